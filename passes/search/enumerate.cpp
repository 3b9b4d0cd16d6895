#include "passes/search/enumerate.h"

#include "ir/support/parallel.h"

#include <atomic>
#include <cmath>

namespace quboc {
namespace {

/// The first variables are enumerated by table, and the others in Gray-code order, one flip at a time.
constexpr std::size_t mostTableBits = 10;

struct Minimum {
  double energy = HUGE_VAL;
  std::uint64_t state = 0;
};

Bits bitsOf(std::uint64_t state, std::size_t size) {
  Bits bits(size);
  for (std::size_t var = 0; var < size; ++var) bits[var] = (state >> var) & 1U;
  return bits;
}

/// The least of table[state] + sums[state], kept in four lanes so that the comparisons overlap.
double leastSum(const std::vector<double>& table, const std::vector<double>& sums) {
  std::array<double, 4> least{HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
  for (std::size_t state = 0; state + 3 < table.size(); state += 4)
    for (std::size_t lane = 0; lane < 4; ++lane)
      least[lane] = std::min(least[lane], table[state + lane] + sums[state + lane]);
  return table.size() < 4 ? -HUGE_VAL : *std::min_element(least.begin(), least.end());
}

/// Over the states whose variables from `end` on are as in `state`.
Minimum searchBlock(const QuadraticForm& qubo, const std::vector<double>& table, std::uint64_t state,
                    std::size_t end) {
  const auto tableBits = static_cast<std::size_t>(std::countr_zero(table.size()));
  const Bits start = bitsOf(state, qubo.size());
  std::vector<double> fields = qubo.fields(start), sums(table.size());
  double energy = qubo.energy(start);
  Minimum best;
  for (std::uint64_t step = 1;; ++step) {
    for (std::size_t var = 0; var < tableBits; ++var) {
      const double field = fields[var] - qubo.linear[var];
      const std::size_t half = std::size_t{1} << var;
      for (std::size_t low = 0; low < half; ++low) sums[half + low] = sums[low] + field;
    }
    if (energy + leastSum(table, sums) < best.energy)
      for (std::size_t low = 0; low < table.size(); ++low)
        if (const double total = energy + (table[low] + sums[low]); total < best.energy)
          best = {total, state | low};
    const std::size_t var = tableBits + std::countr_zero(step);
    if (var >= end) return best;
    state ^= std::uint64_t{1} << var;
    const double direction = ((state >> var) & 1U) != 0 ? 1 : -1;
    energy += direction * fields[var];
    qubo.shiftFields(static_cast<Var>(var), direction, fields.data());
  }
}

/// An objective's value with its irrational terms apart, so that they do not drown in large rational ones.
struct SplitCost {
  Number rational, irrational;

  void add(const Number& value) { (value.isApproximate() ? irrational : rational) += value; }
  [[nodiscard]] bool isBelow(const SplitCost& other) const {
    return irrational == other.irrational ? rational < other.rational
                                          : rational - other.rational < other.irrational - irrational;
  }
};

/// The objective without its constant, to be minimized.
class PointCosts {
public:
  explicit PointCosts(const Problem& problem) : objective_(problem.objective), sign_(signOf(problem.sense)) {
    for (const Term& term : objective_.listed().terms) coefficients_.push_back(term.coefficient.toDouble());
  }

  [[nodiscard]] SplitCost at(std::span<const Number> values) const {
    SplitCost cost{objective_.blocks().evaluateCouplings(values), 0};
    for (const Term& term : objective_.listed().terms) cost.add(evaluate({&term, 1}, values));
    return {cost.rational * sign_, cost.irrational * sign_};
  }

  /// The least and the most that it can be, in doubles, which spares most points the work on long fractions.
  [[nodiscard]] std::pair<double, double> estimateAt(std::span<const Number> values) const {
    double sum = objective_.blocks().evaluateCouplings(values).toDouble(), size = std::abs(sum);
    for (std::size_t index = 0; index < coefficients_.size(); ++index) {
      double product = coefficients_[index];
      for (const Var var : objective_.listed().terms[index].monomial.vars())
        product *= values[var].toDouble();
      sum += product;
      size += std::abs(product);
    }
    const double error = 1e-9 * size + 1e-100;
    return {sign_ * sum - error, sign_ * sum + error};
  }

private:
  const Energy& objective_;
  int sign_;
  std::vector<double> coefficients_;
};

} // namespace

std::optional<Bits> groundState(const QuadraticForm& qubo, int threads, StopCheck stop) {
  std::vector<double> table(std::size_t{1} << std::min(qubo.size(), mostTableBits));
  for (std::size_t low = 1; low < table.size(); ++low) {
    const auto var = static_cast<Var>(std::countr_zero(low));
    table[low] = table[low & (low - 1)] + qubo.linear[var];
    qubo.forEachCoupling(
        var, [&](Var other, double value) { table[low] += ((low >> other) & 1U) != 0 ? value : 0; });
  }
  const std::size_t blockBits = std::min<std::size_t>(qubo.size(), 22);
  std::vector<Minimum> minima(std::size_t{1} << (qubo.size() - blockBits));
  std::atomic<bool> stopped = false;
  parallelFor(minima.size(), threads, [&](std::size_t block, int /*worker*/) {
    if (block > 0 && stop())
      stopped = true;
    else
      minima[block] = searchBlock(qubo, table, block << blockBits, blockBits);
  });
  if (stopped) return {};
  const auto best = std::min_element(minima.begin(), minima.end(),
                                     [](Minimum a, Minimum b) { return a.energy < b.energy; });
  return bitsOf(best->state, qubo.size());
}

std::optional<std::vector<Number>> bestPoint(const Problem& problem) {
  const PointSpace space(problem);
  std::optional<std::vector<Number>> best;
  std::vector<Number> values;
  const PointCosts costs(problem);
  SplitCost least;
  double mostOfBest = HUGE_VAL;
  for (std::size_t index = 0; static_cast<double>(index) < space.size(); ++index) {
    space.pointAt(index, values);
    if (!problem.constraints.holdAt(values)) continue;
    const auto [low, high] = costs.estimateAt(values);
    if (low > mostOfBest) continue;
    const SplitCost cost = costs.at(values);
    if (best && !cost.isBelow(least)) continue;
    best = values;
    least = cost;
    mostOfBest = high;
  }
  return best;
}

} // namespace quboc
