#include "driver/verify/verify.h"

#include "ir/check/checker.h"
#include "ir/row_list.h"
#include "ir/support/parallel.h"
#include "passes/common/domains.h"
#include "passes/pass_manager.h"
#include "passes/search/solution.h"

namespace quboc {
namespace {

/// Below this, a model is cheap enough to compile once for each guess at its options.
constexpr std::size_t mostGuessedTerms = 50'000;

bool isSameModel(const Model& given, const Model& rebuilt) {
  const Problem &a = given.problem, &b = rebuilt.problem;
  return given.scale == rebuilt.scale && a.objective.expanded() == b.objective.expanded() &&
         std::ranges::equal(a.variables, b.variables, {}, &Variable::name, &Variable::name) &&
         std::ranges::equal(a.constraints.rows, b.constraints.rows, [&](const Row& row, const Row& other) {
           return row.lower == other.lower && row.upper == other.upper && row.form == other.form &&
                  row.weight == other.weight &&
                  std::ranges::equal(a.constraints.terms(row), b.constraints.terms(other));
         });
}

/// A file's weights may come from its user or from another release. All that counts is that they are above
/// the bounds that can be proved now.
void takeWeights(const Model& given, Model& rebuilt) {
  rebuilt.unpackPairs();
  const RowList rows =
      given.hasPenalties() ? RowList::penaltiesOf(given) : RowList(given.problem.constraints, &given.proof);
  const Number factor = given.scale / given.deviceFactor / rebuilt.scale;
  if (!factor.isInteger() || rows.size() < rebuilt.problem.constraints.rows.size()) return;
  rebuilt.refineUnit(factor);
  RowList::Entry entry;
  std::size_t index = 0;
  for (Row& row : rebuilt.problem.constraints.rows) {
    rows.load(index++, entry);
    row.weight = entry.row.weight;
  }
}

std::string checkWeighed(const Model& model) {
  if (model.problem.constraints.rowCount() == 0) return {};
  const std::string flaw = checkCertificates(model.problem, model.proof, model.keep);
  return flaw.empty() ? checkWeights(model.problem, model.proof) : flaw;
}

/// The first release could find one grid twice, and then gave all its lines the weight 1.
bool mayHaveGridFault(const Model& model) {
  return !model.options && std::ranges::any_of(model.penalties, [](const Row& row) {
    return row.rule == Rule::Assignment && row.weight == 1;
  });
}

/// The recorded options. For a small file that has no record, all that its rows and variables hint at.
std::vector<Options> likelyOptions(const Model& model) {
  std::vector<Options> candidates{optionsOf(model)};
  const Problem& source = *model.source;
  // After `reweigh`, the record has other weights than `presolve` saw.
  if (model.hasRun(Stage::Presolve))
    for (const char* penalty : {"", "1"}) candidates.emplace_back(optionsOf(model)).penalty = penalty;
  if (model.options || source.mostTerms() > mostGuessedTerms) return candidates;
  const auto vary = [&]<typename Value>(Value Options::*field, const std::vector<Value>& values) {
    for (const Options& known : std::vector(candidates))
      for (const Value& value : values) candidates.emplace_back(known).*field = value;
  };
  const std::span<const Row> rows =
      model.penalties.empty() ? model.problem.constraints.rows : model.penalties;
  const auto given = std::ranges::find_if(rows, [&](const Row& row) {
    return row.rule == Rule::Given && row.family < source.constraints.families.size() &&
           source.constraints.families[row.family].penalty.isZero();
  });
  if (given != rows.end())
    vary(&Options::penalty, {(given->weight * model.deviceFactor / model.scale).decimal()});
  else if (std::ranges::all_of(
               rows, [](const Row& row) { return row.rule <= Rule::Range || row.rule == Rule::Given; }))
    vary(&Options::penalty, {"textbook"});
  using enum Encoding;
  if (std::ranges::any_of(source.variables,
                          [](const Variable& each) { return each.domain == Domain::Integer; }))
    vary(&Options::encoding, {Unary, Bounded, OneHot, DomainWall});
  if (std::ranges::any_of(rows, [](const Row& row) { return row.slackBits > 0 && row.form == Form::Square; }))
    vary(&Options::slack, {Binary, Unary, Bounded, OneHot, DomainWall});
  return candidates;
}

/// Runs the models' passes on their source. Nothing unless that gives the same models.
std::optional<Recheck> rebuild(std::span<const Model> models, Options options, const Options& limits,
                               bool takesWeights, bool cutsWithMargin) try {
  const Model& first = models[0];
  options.maxTerms = limits.maxTerms;
  Warnings warnings;
  Report report;
  PassContext context{options, warnings, report, threadCount(limits.threads)};
  context.cutsWithMargin = cutsWithMargin;
  Recheck result;
  result.runs.push_back({.problem = *first.source, .keep = first.keep});
  PassManager manager(result.runs, context);
  for (const Stage pass : first.passesDone.list()) {
    if (pass >= Stage::Ising) break;
    manager.run(pass);
    if (pass != (first.hasRun(Stage::Balance) ? Stage::Balance : Stage::Weigh)) continue;
    if (takesWeights) takeWeights(first, result.runs[0]);
    result.weighed = result.runs[0];
    result.runs[0].rememberSource();
  }
  for (Model& run : result.runs) run.unpackPairs();
  for (Model given : models) {
    toBits(given);
    given.unpackPairs();
    if (given.run.count != result.runs.size() || !isSameModel(given, result.runs[given.run.index - 1]))
      return {};
  }
  return result;
} catch (const Error&) {
  return {};
}

} // namespace

bool isUnedited(const Model& model, const Options& limits) {
  return rebuild({&model, 1}, optionsOf(model), limits, false, true) ||
         rebuild({&model, 1}, optionsOf(model), limits, false, false);
}

Recheck recheckWeights(std::span<const Model> models, const Options& limits) {
  if (std::ranges::find(models[0].penalties, Rule::Tuned, &Row::rule) != models[0].penalties.end())
    return {"they are tuned"};
  if (models[0].hasRun(Stage::Parabola)) return {"inequalities have no slack"};
  for (const Options& options : likelyOptions(models[0])) {
    for (const bool cutsWithMargin : {true, false}) {
      std::optional<Recheck> result = rebuild(models, options, limits, true, cutsWithMargin);
      if (!result) continue;
      result->flaw = checkWeighed(result->weighed);
      result->weighed.unpackPairs();
      return std::move(*result);
    }
  }
  return {"its source does not compile to the same model, so no certificate applies to it"};
}

void recheckFile(Model& model, PassContext& context, bool goesOn) {
  if (!model.isExact() || !model.hasRun(Stage::Weigh)) return;
  const bool hasRows = !model.problem.constraints.rows.empty();
  if (hasRows ? !goesOn : !mayHaveGridFault(model)) return;
  // The certificates are about the rows as `weigh` left them.
  const bool isAsWeighed = model.stage() <= Stage::Balance && !model.proof.certificates.empty();
  const std::string flaw =
      isAsWeighed ? checkWeighed(model) : recheckWeights({&model, 1}, context.options).flaw;
  if (flaw.empty()) return;
  model.proof = {};
  // So that no later pass takes them for proved.
  for (Row& row : model.problem.constraints.rows) row.rule = Rule::Given;
  giveUpExactness(
      model, context, {},
      {Caveat::UnprovedWeights,
       hasRows ? "the weights in this file are not proved: " + flaw
               : "the first release of quboc may have given this file's assignment too small a weight"},
      "compile the model that it came from again");
}

} // namespace quboc
