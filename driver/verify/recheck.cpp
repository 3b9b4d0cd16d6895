#include "driver/verify/verify.h"

#include "ir/check/checker.h"
#include "ir/first_release.h"
#include "ir/row_list.h"
#include "ir/text/text.h"
#include "passes/common/domains.h"
#include "passes/recompile.h"
#include "passes/search/solution.h"

namespace quboc {
namespace {

bool isSameModel(const Lowered& given, const Lowered& rebuilt) {
  const Problem &a = given.problem, &b = rebuilt.problem;
  return given.scale == rebuilt.scale && a.objective.expanded() == b.objective.expanded() &&
         std::ranges::equal(a.variables, b.variables,
                            [](const Variable& x, const Variable& y) {
                              return x.name == y.name && x.lower == y.lower && x.upper == y.upper;
                            }) &&
         std::ranges::equal(a.constraints.rows, b.constraints.rows, [&](const Row& row, const Row& other) {
           return row.lower == other.lower && row.upper == other.upper && row.form == other.form &&
                  row.weight == other.weight &&
                  std::ranges::equal(a.constraints.terms(row), b.constraints.terms(other));
         });
}

/// A file's weights may come from its user or from another release. All that counts is that they are above
/// the bounds that can be proved now.
void takeWeights(const ir::Qubo& given, ir::Qubo& rebuilt) {
  rebuilt.listRows();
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

std::string checkWeighed(const ir::Qubo& model) {
  if (model.problem.constraints.rowCount() == 0) return {};
  const std::string flaw = checkCertificates(model.problem, model.proof, model.keep);
  return flaw.empty() ? checkWeights(model.problem, model.proof) : flaw;
}

/// The recorded options. For a small file that has no record, all that its rows and variables hint at.
std::vector<Options> likelyOptions(const ir::Qubo& model) {
  std::vector<Options> candidates{optionsOf(model)};
  // After `reweigh`, the record has other weights than `presolve` saw.
  if (model.hasRun(Stage::Presolve))
    for (const char* penalty : {"", "1"}) candidates.emplace_back(optionsOf(model)).penalty = penalty;
  if (!model.options) first_release::guessOptions(model, candidates);
  return candidates;
}

/// Runs the models' passes on their source. Nothing unless that gives the same models.
std::optional<Recheck> rebuild(std::span<const ir::Qubo> models, Options options, const Options& limits,
                               bool takesWeights, bool cutsWithMargin) try {
  const ir::Qubo& first = models[0];
  options.maxTerms = limits.maxTerms;
  options.threads = limits.threads;
  Recompilation again(first.fromSource(), options);
  again.context.cutsWithMargin = cutsWithMargin;
  ir::Qubo& weighed = again.repeat(first, Stage::Balance).parts.qubos()[0];
  if (takesWeights) takeWeights(first, weighed);
  Recheck result{.weighed = weighed};
  // From here on, states decode to the variables that the certificates are about.
  weighed.source = std::make_shared<Source>(Source{weighed.problem});
  weighed.decoder = Decoder::identity(weighed.problem.variables);
  result.runs = std::move(again.repeat(first, Stage::Components).parts.toQubos());
  for (ir::Qubo& run : result.runs) run.listRows();
  for (ir::Qubo given : models) {
    toBits(given);
    given.listRows();
    if (given.run.count != result.runs.size() || !isSameModel(given, result.runs[given.run.index - 1]))
      return {};
  }
  return result;
} catch (const Error&) {
  return {};
}

} // namespace

bool isUnedited(AnyStage model, const Options& limits) try {
  Options options = optionsOf(model);
  if (const ir::Qubo* qubo = model.qubo())
    return rebuild({qubo, 1}, options, limits, false, true) ||
           rebuild({qubo, 1}, options, limits, false, false);
  options.maxTerms = limits.maxTerms;
  options.threads = limits.threads;
  if (model->keepsIntegers()) options.stopAfter = stageNames[Stage::Presolve];
  Recompilation again(model->fromSource(), options);
  Lowered given = *model;
  given.problem.constraints.listRows();
  again.repeat(given, given.stage()).lowered().problem.constraints.listRows();
  // Such a file is put back without a word, so no edit of any kind may be overlooked.
  if (given.keepsIntegers()) return briefText(given) == briefText(again.lowered());
  return isSameModel(given, again.lowered());
} catch (const Error&) {
  return false;
}

Recheck recheckWeights(std::span<const ir::Qubo> models, const Options& limits) {
  if (models[0].penalties.anyRow([](const Row& row) { return row.rule == Rule::Tuned; }))
    return {"they are tuned"};
  if (models[0].hasRun(Stage::Parabola)) return {"inequalities have no slack"};
  for (const Options& options : likelyOptions(models[0])) {
    for (const bool cutsWithMargin : {true, false}) {
      std::optional<Recheck> result = rebuild(models, options, limits, true, cutsWithMargin);
      if (!result) continue;
      result->flaw = checkWeighed(result->weighed);
      result->weighed.listRows();
      return std::move(*result);
    }
  }
  return {"its source does not compile to the same model, so no certificate applies to it"};
}

void recheckFile(ir::Qubo& model, PassContext& context, bool goesOn) {
  if (!model.isExact() || !model.hasRun(Stage::Weigh)) return;
  const bool hasRows = !model.problem.constraints.rows.empty();
  if (hasRows ? !goesOn : !first_release::mayHaveGridFault(model)) return;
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
