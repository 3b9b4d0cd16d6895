// Narrows every row to one or two allowed values, with slack bits, and so settles the form of its penalty.
//
//   0 <= g <= 5      0 <= g - 2 y0 - 2 y1 <= 1      the two-value form
//   0 <= g <= 5      g - y0 - 2 y1 - 2 y2 == 0      with --slack binary
//
// The slack can be set to meet the new row exactly where the old one holds, and elsewhere it comes no
// closer than the old row's violation. The two-value form takes one bit fewer, since gaps of two will do.
//
// For slack in a squared penalty, see Quintero and Zuluaga, "QUBO formulations of combinatorial optimization
// problems for quantum computing devices", 2023. The two-value form saves one of its bits.

#include "ir/check/checker.h"
#include "ir/codes.h"
#include "passes/common/pass.h"

namespace quboc {
namespace {

struct CodedSlack {
  Encoding encoding;
  Family family;
  Var first;
  std::size_t count;
};

void chooseEqualityForm(Constraints& constraints, Row& row) {
  const auto [low, high] = termwiseRange(constraints.terms(row));
  row.form = row.upper == low || row.upper == high ? Form::Direct : Form::Square;
  if (row.upper == high) constraints.negate(row);
}

/// They double up to the row's greatest coefficient, and then stay there.
std::vector<Number> cappedWeights(Terms terms, const Row& row) {
  const Number first = row.form == Form::TwoValue ? 2 : 1, cap = std::max(greatestMagnitude(terms), first);
  std::vector<Number> weights;
  for (Number left = row.upper - row.lower + 1 - first, next = first; left.sign() > 0;
       next = std::min(next * 2, cap))
    left -= weights.emplace_back(std::min(next, left));
  return weights;
}

/// An invalid domain wall stands for a slack that a valid one has too, so any weight will do.
/// An invalid one-hot code can hide a violation, so it must cost more than the objective can gain.
void addSlackValidityRows(ir::Qubo& model, std::vector<CodedSlack>& slacks, PassContext& context) {
  if (slacks.empty()) return;
  Problem& problem = model.problem;
  Constraints& constraints = problem.constraints;
  const std::size_t first = constraints.rows.size();
  const auto [low, high] = problem.objective.termwiseRange();
  for (CodedSlack& slack : slacks) {
    const std::size_t added =
        addValidityRows(constraints, slack.encoding, std::move(slack.family), slack.first, slack.count);
    const bool oneHot = slack.encoding == Encoding::OneHot;
    for (Row& row : std::span(constraints.rows).last(added)) {
      row.weight = oneHot ? high - low + 1 : 1;
      row.rule = oneHot ? Rule::Range : Rule::Constant;
      row.form = oneHot ? Form::Square : Form::TwoValue;
      if (!model.proof.isEmpty()) model.proof.certificates.push_back({row.weight - 1, row.rule});
    }
  }
  requireAccepted(checkSlackCodes(problem, first), model, context);
}

} // namespace

bool addSlack(ir::Qubo& model, PassContext& context) {
  Problem& problem = model.problem;
  Constraints& constraints = problem.constraints;
  const Options& options = context.options;
  const Encoding usual =
      options.slack == Encoding::Default && !options.optimize ? Encoding::Binary : options.slack;
  // Rows that `parabola` has left need no slack in the two-value form.
  const auto encodingOf = [&](const Family& family) {
    const Encoding asked = family.slack != Encoding::Default ? family.slack : usual;
    return asked == Encoding::None ? Encoding::Default : asked;
  };
  if (constraints.anyUnlisted(
          [&](const Row& row) { return encodingOf(constraints.families[row.family]) != Encoding::Default; }))
    model.listRows();
  constraints.forEachUnlisted([](Row& row) { row.form = Form::TwoValue; });
  std::optional<NameGuard> names;
  std::vector<CodedSlack> coded;
  for (Row& row : constraints.rows) {
    if (row.form != Form::Open) continue;
    const Family& family = constraints.families[row.family];
    const Encoding encoding = encodingOf(family);
    const Number width = row.upper - row.lower;
    if (width.isZero()) {
      chooseEqualityForm(constraints, row);
      continue;
    }
    if (family.slack == Encoding::Default && usual != Encoding::None) context.markUsed(Option::Slack);
    if (encoding == Encoding::Bounded) context.markUsed(Option::Cap);
    row.form = encoding == Encoding::Default ? Form::TwoValue : Form::Square;
    if (row.form == Form::TwoValue && width == 1) continue;
    model.at(family.origin, [&] {
      const std::vector<Number> weights =
          family.capsSlack && isLogarithmic(encoding) ? cappedWeights(constraints.terms(row), row)
          : encoding == Encoding::Default             ? doublingWeights(2, width - 1)
                                                      : codeWeights(encoding, width, options.cap);
      const std::string stem = constraints.name(row) + ".slack";
      if (encoding == Encoding::OneHot || encoding == Encoding::DomainWall)
        coded.push_back({encoding,
                         {.name = stem, .origin = family.origin},
                         static_cast<Var>(problem.variables.size()),
                         weights.size()});
      if (!names) names.emplace(problem.variables);
      Polynomial left = Polynomial::of(constraints.terms(row));
      for (std::size_t bit = 0; bit < weights.size(); ++bit) {
        const Var added = problem.add({.name = names->fresh(fmt::format("{}[{}]", stem, bit)),
                                       .role = Role::Slack,
                                       .line = family.origin.place.line});
        left.add(Monomial(added), -weights[bit]);
      }
      normalize(left);
      constraints.assign(row, left);
      row.upper = row.form == Form::TwoValue ? row.lower + 1 : row.lower;
      row.slackBits = static_cast<std::uint32_t>(weights.size());
    });
  }
  addSlackValidityRows(model, coded, context);
  // Tuning has chosen encodings of its own.
  if (!model.hasRun(Stage::Tune))
    warnOfIdleSettings(
        model, context, "slack", "no inequality of it is left that needs a slack",
        [&](std::uint32_t family) { return constraints.families[family].slack != Encoding::Default; },
        [](const Row& row) { return row.slackBits > 0 || row.form == Form::Parabola; });
  return constraints.rowCount() > 0;
}

} // namespace quboc
