#include "passes/search/anneal.h"

#include "ir/support/interrupt.h"

#include <cmath>

namespace quboc {
namespace {

constexpr int drawBits = 12;

const std::array<float, 1 << drawBits>& exponentialTable() {
  static const auto table = [] {
    std::array<float, 1 << drawBits> values{};
    for (std::size_t k = 0; k < values.size(); ++k)
      values[k] = static_cast<float>(-std::log((static_cast<double>(k) + 0.5) / (1 << drawBits)));
    return values;
  }();
  return table;
}

class Walker {
public:
  Walker(const QuadraticForm& qubo, Bits start)
      : bits(std::move(start)), qubo_(qubo), fields_(qubo.fields(bits)) {}

  Bits bits;

  /// Tries each flip once, and returns whether any was made.
  bool sweep(double temperature, std::uint64_t noise) {
    Interrupt::check();
    const float* const draws = exponentialTable().data();
    double* const fields = fields_.data();
    const std::size_t size = bits.size();
    bool moved = false;
    for (Var var = 0; var < size; ++var) {
      // The top bits of a linear congruential step are random enough, and cost one multiplication.
      noise = noise * 6364136223846793005U + 1442695040888963407U;
      const double direction = 1 - 2 * bits[var];
      if (direction * fields[var] >= temperature * draws[noise >> (64 - drawBits)]) continue;
      bits[var] ^= 1U;
      moved = true;
      qubo_.shiftFields(var, direction, fields);
    }
    return moved;
  }

private:
  const QuadraticForm& qubo_;
  std::vector<double> fields_;
};

} // namespace

double exponentialDraw(Random& random) { return exponentialTable()[random.next() >> (64 - drawBits)]; }

Annealer::Annealer(const QuadraticForm& qubo) : qubo_(qubo) {
  // Hot is where a typical field starts to matter, and cold is well below the finest step of the energy.
  double typicalField = 0, finest = HUGE_VAL;
  std::vector<double> merged(qubo.size());
  for (Var var = 0; var < qubo.size(); ++var) {
    double squares = qubo.degree(var) == 0 ? qubo.linear[var] * qubo.linear[var] : 0;
    qubo.shiftFields(var, 1, merged.data());
    qubo.forEachCoupling(var, [&](Var other, double /*part*/) {
      const double value = std::exchange(merged[other], 0);
      squares += value * value / 4;
      if (value != 0) finest = std::min(finest, std::abs(value));
    });
    if (qubo.linear[var] != 0) finest = std::min(finest, std::abs(qubo.linear[var]));
    typicalField += std::sqrt(std::min(squares, 1e300)) / static_cast<double>(qubo.size());
  }
  if (typicalField == 0) return;
  hot_ = typicalField / 2;
  cold_ = std::min(finest / 8, hot_ / 4);
}

Bits Annealer::read(std::size_t sweeps, Random& random, StopCheck stop) const {
  Bits start(qubo_.size());
  for (std::uint8_t& bit : start) bit = random.next() >> 63;
  Walker walker(qubo_, std::move(start));
  const double cooling = std::pow(cold_ / hot_, 1 / static_cast<double>(sweeps));
  const std::size_t checkEvery = 1 + 500'000 / (1 + qubo_.size() + qubo_.sumOfDegrees());
  double temperature = hot_;
  for (std::size_t sweep = 1; sweep <= sweeps && !(sweep % checkEvery == 0 && stop && stop()); ++sweep)
    walker.sweep(temperature *= cooling, random.next());
  // Bounded, since rounding could make a cycle of flips look downhill all the way.
  for (int sweep = 0; sweep < 100 && walker.sweep(0, 0); ++sweep) {
  }
  return std::move(walker.bits);
}

} // namespace quboc
