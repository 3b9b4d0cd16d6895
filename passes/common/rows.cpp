#include "passes/common/rows.h"

#include "ir/algebra/interval.h"
#include "ir/analysis/claims.h"
#include "ir/support/parallel.h"
#include "ir/support/random.h"
#include "passes/common/pairs.h"
#include <cmath>

namespace quboc {
namespace {

/// The steps into which the least estimated or tuned weight is divided, so that rounding hardly moves it.
constexpr double estimatedWeightSteps = 8;

std::uint64_t hashOf(Terms terms) {
  std::uint64_t hash = 0;
  for (const Term& term : terms)
    hash = (hash ^ term.monomial.hash()) * 0x9e3779b97f4a7c15U + term.coefficient.hash();
  return mixBits(hash);
}

[[gnu::noinline]] Interval rangeOverDomains(Terms terms, Variables variables) {
  return rangeOfSum(terms, [&](Var var) { return Interval{variables[var].lower, variables[var].upper}; });
}

} // namespace

[[gnu::flatten]] RowState tighten(std::span<Term> terms, Row& row, Variables variables) {
  Number divisor;
  for (const Term& term : terms)
    if (divisor != 1 || !term.coefficient.isSmall())
      divisor = divisor.isZero() ? term.coefficient.abs() : gcd(divisor, term.coefficient);
  if (divisor != 1 && !terms.empty()) {
    for (Term& term : terms) term.coefficient = term.coefficient / divisor;
    row.lower = row.lower / divisor;
    row.upper = row.upper / divisor;
  }
  const auto [low, high] = variables.empty() ? termwiseRange(terms) : rangeOverDomains(terms, variables);
  row.lower = row.lower.isFinite() ? std::max(row.lower.ceil(), low) : low;
  row.upper = row.upper.isFinite() ? std::min(row.upper.floor(), high) : high;
  if (row.lower > row.upper) return RowState::NeverHolds;
  return row.lower == low && row.upper == high ? RowState::AlwaysHolds : RowState::Open;
}

void tightenAll(Lowered& model, const PassContext& context) {
  const Variables variables = context.target.holdsIntegers ? model.problem.variables : Variables();
  Constraints& constraints = model.problem.constraints;
  tightenPairs(constraints);
  std::vector<RowState> states(constraints.rows.size());
  parallelRanges(states.size(), context.threads, [&](std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index)
      model.at(constraints.origin(constraints.rows[index]), [&] {
        states[index] =
            tighten(constraints.terms(constraints.rows[index]), constraints.rows[index], variables);
      });
  });
  if (const auto bad = std::find(states.begin(), states.end(), RowState::NeverHolds); bad != states.end())
    reportInfeasible(model, constraints.rows[bad - states.begin()]);
  if (std::find(states.begin(), states.end(), RowState::AlwaysHolds) != states.end())
    keepRows(constraints,
             [&](const Row& row) { return states[&row - constraints.rows.data()] == RowState::Open; });
}

bool mergeEqualRows(Lowered& model, int threads) {
  Constraints& constraints = model.problem.constraints;
  LargeVector<Row>& rows = constraints.rows;
  LargeVector<std::uint32_t> hashes(rows.size());
  parallelRanges(rows.size(), threads, [&](std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) {
      if (constraints.terms(rows[index])[0].coefficient.sign() < 0) constraints.negate(rows[index]);
      hashes[index] = static_cast<std::uint32_t>(hashOf(constraints.terms(rows[index])));
    }
  });
  // An open hash table of positions plus one.
  LargeVector<std::uint32_t> slots(std::bit_ceil(2 * rows.size() + 1));
  const std::size_t mask = slots.size() - 1;
  bool moved = false, merged = false;
  for (std::uint32_t index = 0; index < rows.size(); ++index) {
    Row& row = rows[index];
    std::size_t slot = hashes[index] & mask;
    const auto matches = [&](std::uint32_t other) {
      return hashes[other] == hashes[index] &&
             std::ranges::equal(constraints.terms(rows[other]), constraints.terms(row)) &&
             constraints.families[rows[other].family].hasSettingsOf(constraints.families[row.family]);
    };
    while (slots[slot] != 0 && !matches(slots[slot] - 1)) slot = (slot + 1) & mask;
    if (slots[slot] == 0) {
      slots[slot] = index + 1;
      continue;
    }
    Row& first = rows[slots[slot] - 1];
    moved = moved || row.lower > first.lower || row.upper < first.upper;
    first.lower = std::max(first.lower, row.lower);
    first.upper = std::min(first.upper, row.upper);
    if (first.lower > first.upper)
      reportInfeasible(model, row, "it contradicts constraint " + quoteForMessage(constraints.name(first)));
    row.size = 0;
    merged = true;
  }
  if (merged) keepRows(constraints, [](const Row& row) { return row.size > 0; });
  return moved;
}

bool hasIrrationalRow(const Constraints& constraints) {
  return std::ranges::any_of(
      constraints.rows, [&](const Row& row) { return hasApproximateCoefficient(constraints.terms(row)); });
}

double rootMeanSquare(Terms terms) {
  double total = 0;
  for (const Term& term : terms) total += term.coefficient.toDouble() * term.coefficient.toDouble();
  return terms.empty() ? 0 : std::sqrt(total / static_cast<double>(terms.size()));
}

Number unitForWeight(double weight) {
  return Number(2).pow(
      static_cast<int>(std::clamp(std::ceil(std::log2(estimatedWeightSteps / weight)), 0.0, 60.0)));
}

void reportInfeasible(const Lowered& model, const Row& row, const std::string& note) {
  const Constraints& constraints = model.problem.constraints;
  refute(model, constraints.origin(row), "constraint " + quoteForMessage(constraints.name(row)), note);
}

} // namespace quboc
