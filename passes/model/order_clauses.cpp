// A limit or a ramp between two levels needs no slack, where each bit says "at least this value".
//
//   p - q <= 2      p >= 3 => q >= 1,  p >= 4 => q >= 2,  ...
//   p <= 5 on       p >= 1 => on
//
// On valid codes the clauses hold just where the row does. This is the order encoding: Tamura, Taga, Kitagawa
// and Banbara, "Compiling finite linear CSP into SAT", 2009.

#include "passes/model/order_clauses.h"

#include "passes/common/rows.h"

namespace quboc {
namespace {

/// The values of a term, ascending, each with the truth that the term is at least that.
class TermLevels {
public:
  TermLevels(const Variable& variable, const Code& code, Number coefficient)
      : variable_(variable), first_(code.first), coefficient_(std::move(coefficient)) {}

  [[nodiscard]] std::int64_t count() const { return variable_.valueCount(); }
  [[nodiscard]] Number valueAt(std::int64_t level) const {
    return coefficient_ * variable_.valueAt(coefficient_.sign() > 0 ? level : count() - 1 - level);
  }
  void addReached(std::int64_t level, Polynomial& sum) const {
    const bool rises = coefficient_.sign() > 0;
    if (level == 0 || !rises) sum.constant += 1;
    if (level > 0)
      sum.add(Monomial(first_ + static_cast<Var>(rises ? level - 1 : count() - 1 - level)), rises ? 1 : -1);
  }

private:
  const Variable& variable_;
  Var first_;
  Number coefficient_;
};

/// Calls `add` on a sum that must be at most 1, for each least pair of levels that passes the bound.
void forEachOrderClause(const TermLevels& first, const TermLevels& second, const Number& bound,
                        llvm::function_ref<void(const Polynomial&)> add) {
  std::int64_t excluded = second.count();
  for (std::int64_t level = 0; level < first.count(); ++level) {
    const std::int64_t before = excluded;
    while (excluded > 0 && first.valueAt(level) + second.valueAt(excluded - 1) > bound) --excluded;
    if (excluded == before) continue;
    Polynomial both;
    first.addReached(level, both);
    second.addReached(excluded, both);
    normalize(both);
    add(both);
  }
}

} // namespace

Constraints takeOrderClauses(Problem& problem, std::span<const Code> codes, const Options& options) {
  Constraints clauses;
  const auto isWall = [](const Code& code) {
    return code.encoding == Encoding::DomainWall && code.weights.size() > 1;
  };
  if (!options.optimize || std::ranges::none_of(codes, isWall)) return clauses;
  Constraints& constraints = problem.constraints;
  clauses.families.emplace_back();
  keepRows(constraints, [&](const Row& row) {
    const Terms terms = constraints.terms(row);
    const Encoding slack = slackOf(constraints.families[row.family], options);
    if (terms.size() != 2 || !isLinear(terms) || hasApproximateCoefficient(terms) ||
        row.lower.isApproximate() || row.upper.isApproximate() ||
        (slack != Encoding::Default && slack != Encoding::None))
      return true;
    const Var a = terms[0].monomial.first(), b = terms[1].monomial.first();
    const auto isOrdered = [&](Var var) { return isWall(codes[var]) || codes[var].weights.size() == 1; };
    if (!isOrdered(a) || !isOrdered(b) || (!isWall(codes[a]) && !isWall(codes[b]))) return true;

    const std::string_view label = constraints.label(row);
    std::size_t count = 0;
    const auto add = [&](const Polynomial& both) {
      clauses
          .add(fmt::format("{}{}{}", label, label.empty() ? "" : ",", ++count), both, -Number::infinity(), 1)
          .family = row.family;
    };
    for (const int sign : {1, -1})
      if (const Number bound = sign > 0 ? row.upper : -row.lower; bound.isFinite())
        forEachOrderClause({problem.variables[a], codes[a], terms[0].coefficient * sign},
                           {problem.variables[b], codes[b], terms[1].coefficient * sign}, bound, add);
    return false;
  });
  return clauses;
}

void mergeRows(Constraints& constraints, const Constraints& more) {
  if (more.rows.empty()) return;
  constraints.listRows();
  const std::size_t kept = constraints.rows.size();
  for (const Row& row : more.rows)
    constraints.add(more.label(row), Polynomial::of(more.terms(row)), row.lower, row.upper).family =
        row.family;
  std::ranges::inplace_merge(constraints.rows, constraints.rows.begin() + kept, {}, &Row::family);
}

} // namespace quboc
