#include "ir/analysis/count_rows.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/IntEqClasses.h>

#include <map>

namespace quboc {
namespace {

using LiteralPair = std::pair<std::uint32_t, std::uint32_t>;

LiteralPair pairOf(Literal a, Literal b) {
  return {std::min(codeOf(a), codeOf(b)), std::max(codeOf(a), codeOf(b))};
}

bool isConflict(const CountRow& row) { return row.literals.size() == 2 && row.isAtMostOne(); }

void complement(CountRow& row) {
  for (Literal& literal : row.literals) literal.negated = !literal.negated;
  row.lower = row.literals.size() - std::exchange(row.upper, row.literals.size() - row.lower);
}

void tightenClause(CountRow& row, const llvm::DenseSet<LiteralPair>& conflicts) {
  const std::size_t size = row.literals.size();
  if (size < 3 || row.lower > 0 || row.upper + 1 != size) return;
  const auto opposite = [&](std::size_t k) { return Literal{row.literals[k].var, !row.literals[k].negated}; };
  for (std::size_t a = 0; a < size; ++a)
    for (std::size_t b = 0; b < a; ++b)
      if (!conflicts.contains(pairOf(opposite(a), opposite(b)))) return;
  complement(row);
  row.upper = 1;
}

} // namespace

std::vector<CountRow> findCountRows(const Problem& problem) {
  std::vector<CountRow> counts;
  const Constraints& constraints = problem.constraints;
  for (std::uint32_t index = 0; index < constraints.rows.size(); ++index) {
    const Row& row = constraints.rows[index];
    const Terms terms = constraints.terms(row);
    if (terms.size() < 2 || row.form == Form::Parabola || !isLinear(terms) ||
        std::ranges::any_of(terms, [](const Term& term) { return term.coefficient.abs() != 1; }))
      continue;
    const auto [low, high] = termwiseRange(terms);
    const Number lower = std::max(row.lower, low) - low, upper = std::min(row.upper, high) - low;
    if (lower > upper) continue;
    CountRow count{
        {}, static_cast<std::size_t>(lower.small()), static_cast<std::size_t>(upper.small()), index};
    for (const Term& term : terms) count.literals.push_back({term.monomial.first(), term.coefficient < 0});
    if (count.lower + count.upper > terms.size()) complement(count);
    if (count.upper > 0 && count.upper < terms.size()) counts.push_back(std::move(count));
  }
  return counts;
}

std::vector<CountRow> mergeCliques(std::vector<CountRow> rows, std::size_t variables) {
  llvm::DenseSet<LiteralPair> conflicts;
  for (const CountRow& row : rows)
    if (isConflict(row)) conflicts.insert(pairOf(row.literals[0], row.literals[1]));
  if (conflicts.empty()) return rows;
  std::vector<std::vector<std::size_t>> holders(2 * variables);
  for (std::size_t index = 0; index < rows.size(); ++index) {
    tightenClause(rows[index], conflicts);
    if (rows[index].upper == 1 && !isConflict(rows[index]))
      for (const Literal& literal : rows[index].literals) holders[codeOf(literal)].push_back(index);
  }
  std::vector<LiteralPair> loose;
  llvm::IntEqClasses classes(static_cast<unsigned>(2 * variables));
  for (const auto& [a, b] : conflicts) {
    if (std::ranges::find_first_of(holders[a], holders[b]) != holders[a].end()) continue;
    loose.emplace_back(a, b);
    classes.join(a, b);
  }
  std::map<unsigned, std::size_t> edgeCounts;
  for (const auto& [a, b] : loose) ++edgeCounts[classes.findLeader(a)];
  std::map<unsigned, CountRow> components;
  for (std::uint32_t code = 0; code < 2 * variables; ++code)
    if (const unsigned leader = classes.findLeader(code); edgeCounts.contains(leader))
      components[leader].literals.push_back(literalOfCode(code));
  for (auto& [leader, component] : components) {
    const std::size_t size = component.literals.size();
    component.upper = 1;
    if (size > 2 && 2 * edgeCounts[leader] == size * (size - 1)) rows.push_back(std::move(component));
  }
  return rows;
}

} // namespace quboc
