#include "passes/search/move_evaluator.h"

#include <cmath>

namespace quboc {
namespace {

/// What rounding may add to a sum that is not over bits.
constexpr double valueTolerance = 1e-7;
/// What any violation counts for, besides its size.
constexpr double leastViolation = 0.25;

} // namespace

MoveEvaluator::MoveEvaluator(const SearchIndex& index, std::span<const double> values)
    : index_(index), isStale_(index.functions.size()) {
  reserveLarge(rows_, index.rows.size());
  reset(values);
}

void MoveEvaluator::reset(std::span<const double> values) {
  const std::size_t before = work;
  values_.assign(index_.objective.size(), 0);
  fields_ = index_.objective.linear;
  zeros_ = index_.factorCounts;
  objective_ = 0;
  arguments_.clear();
  for (const auto& [constant, function] : index_.arguments) {
    arguments_.push_back(constant);
    markStale(function);
  }
  // The rows have no bounds until their sums are complete, so that the violated ones are listed in order.
  rows_.assign(index_.rows.size(), {0, 0, -HUGE_VAL, HUGE_VAL});
  positionInViolated_.assign(rows_.size(), SearchIndex::none);
  violated_.clear();
  violations_.clear();
  violation_ = 0;
  for (Var var = 0; var < values.size(); ++var)
    if (values[var] != 0) assign(var, values[var]);
  work = before;
  for (std::uint32_t row = 0; row < rows_.size(); ++row) {
    const auto& [lower, upper, unit] = index_.rows[row];
    rows_[row] = {rows_[row].activity, unit, lower, upper};
    updateViolation(row);
  }
  updateStaleFunctions();
}

void MoveEvaluator::forgetStress() {
  for (std::size_t row = 0; row < rows_.size(); ++row) rows_[row].weight = index_.rows[row].unit;
}

void MoveEvaluator::prefetch(std::span<const Var> vars) const {
  for (const Var var : vars) {
    quboc::prefetch(index_.occurrences[var].data());
    quboc::prefetch(&fields_[var]);
    quboc::prefetch(&values_[var]);
  }
  for (const Var var : vars)
    for (const SearchIndex::Occurrence& occurrence : index_.occurrences[var])
      if (occurrence.sum < rows_.size()) quboc::prefetch(&rows_[occurrence.sum]);
}

std::uint32_t MoveEvaluator::oldestViolatedRow() const {
  return violated_[std::ranges::min_element(violations_, {}, &Violation::since) - violations_.begin()];
}

Change MoveEvaluator::apply(Change change) {
  const double old = values_[change.var];
  assign(change.var, change.value);
  if (!stale_.empty()) updateStaleFunctions();
  return {change.var, old};
}

void MoveEvaluator::apply(Move& move) {
  for (Change& change : move) change = apply(change);
  std::ranges::reverse(move);
}

[[gnu::always_inline]] inline void MoveEvaluator::addToSum(std::uint32_t sum, double change) {
  if (sum < rows_.size()) {
    rows_[sum].activity += change;
    updateViolation(sum);
  } else if (sum == rows_.size()) {
    objective_ += change;
  } else {
    arguments_[sum - rows_.size() - 1] += change;
    markStale(index_.arguments[sum - rows_.size() - 1].second);
  }
}

void MoveEvaluator::assign(Var var, double value) {
  const double old = std::exchange(values_[var], value), step = value - old;
  objective_ += step * fields_[var];
  index_.objective.shiftFields(var, step, fields_.data());
  const std::uint32_t wasZero = old == 0 ? 1 : 0, isZero = value == 0 ? 1 : 0;
  for (const auto& [sum, product, coefficient] : index_.occurrences[var]) {
    double change = coefficient * step;
    if (product != SearchIndex::none) {
      const std::uint32_t otherZeros = zeros_[product] - wasZero;
      zeros_[product] = otherZeros + isZero;
      if (otherZeros > 0) continue;
      if (!index_.isOverBits) {
        double before = coefficient, after = coefficient;
        for (const Var factor : index_.factors[product]) {
          before *= factor == var ? old : values_[factor];
          after *= values_[factor];
        }
        change = after - before;
      }
    }
    addToSum(sum, change);
  }
  // The budgets of the searches over bits count four couplings as one term.
  const std::size_t degree = index_.objective.degree(var);
  work += 1 + index_.occurrences[var].size() +
          (index_.isOverBits ? degree / 4 : degree + (index_.objective.linear[var] != 0 ? 1 : 0));
}

void MoveEvaluator::updateViolation(std::uint32_t row) {
  const RowState& state = rows_[row];
  const double excess = state.excess(state.activity) * state.weight;
  const bool isViolated = excess > (index_.isOverBits ? 0 : valueTolerance);
  std::uint32_t& position = positionInViolated_[row];
  if (position == SearchIndex::none) {
    if (!isViolated) return;
    position = static_cast<std::uint32_t>(violated_.size());
    violated_.push_back(row);
    violations_.push_back({0, work});
  }
  const double amount = isViolated ? leastViolation + excess : 0;
  violation_ += amount - std::exchange(violations_[position].amount, amount);
  if (isViolated) return;
  positionInViolated_[violated_.back()] = position;
  violated_[position] = violated_.back();
  violations_[position] = violations_.back();
  violated_.pop_back();
  violations_.pop_back();
  position = SearchIndex::none;
}

void MoveEvaluator::markStale(std::uint32_t function) {
  if (isStale_[function]) return;
  isStale_[function] = true;
  stale_.push(function);
}

void MoveEvaluator::updateStaleFunctions() {
  while (!stale_.empty()) {
    const std::uint32_t function = stale_.top();
    stale_.pop();
    isStale_[function] = false;
    const Var result = index_.functions[function].definition->result;
    if (const double value = valueOf(index_.functions[function]); value != values_[result])
      assign(result, value);
  }
}

double MoveEvaluator::valueOf(const SearchIndex::Function& function) {
  const std::span<const double> arguments(&arguments_[function.first - index_.objectiveSum() - 1],
                                          function.definition->arguments.size());
  work += 2 + arguments.size();
  switch (function.definition->kind) {
  case Construct::Within:
    return arguments[0] >= function.lower - valueTolerance && arguments[0] <= function.upper + valueTolerance
               ? 1
               : 0;
  case Construct::All: return std::ranges::min(arguments) > 0.5 ? 1 : 0;
  case Construct::Max: return std::ranges::max(arguments);
  case Construct::Modulo:
    return arguments[0] - std::floor(arguments[0] / function.modulus + valueTolerance) * function.modulus;
  case Construct::AllDifferent: {
    sorted_.assign(arguments.begin(), arguments.end());
    std::ranges::sort(sorted_);
    work += 2 * arguments.size();
    double clashes = 0;
    for (std::size_t k = 1; k < sorted_.size(); ++k)
      clashes += sorted_[k] - sorted_[k - 1] < valueTolerance ? 1 : 0;
    return 1 - (function.isGraded ? clashes : std::min(clashes, 1.0));
  }
  default:
    const SearchIndex::Entries& table = index_.tables[function.table];
    std::size_t position = 0;
    for (std::size_t k = 0; k < arguments.size(); ++k) {
      const auto found = std::ranges::lower_bound(table.axes[k], arguments[k] - valueTolerance);
      if (found == table.axes[k].end() || *found > arguments[k] + valueTolerance) return table.otherwise;
      position = position * table.axes[k].size() + (found - table.axes[k].begin());
    }
    return table.values[position];
  }
}

} // namespace quboc
