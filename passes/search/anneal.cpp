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

Bits randomBits(std::size_t size, Random& random) {
  Bits bits(size);
  for (std::uint8_t& bit : bits) bit = random.next() >> 63;
  return bits;
}

class Walker {
public:
  Walker(const QuadraticForm& qubo, Bits start)
      : bits(std::move(start)), qubo_(qubo), fields_(qubo.fields(bits)) {}

  Bits bits;
  std::size_t visitedCouplings = 0;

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
      visitedCouplings += qubo_.degree(var);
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

SimulatedSampler::SimulatedSampler(const QuadraticForm& qubo, std::size_t sweeps)
    : qubo_(qubo), sweeps_(sweeps) {
  double greatestField = 0, greatestCoupling = 0, finest = HUGE_VAL, timesFinest = 0;
  std::vector<double> merged(qubo.size());
  for (Var var = 0; var < qubo.size(); ++var) {
    double field = qubo.linear[var] / 2, sizes = 0, least = HUGE_VAL;
    qubo.shiftFields(var, 1, merged.data());
    qubo.forEachCoupling(var, [&](Var other, double /*part*/) {
      const double value = std::exchange(merged[other], 0) / 4;
      field += value;
      sizes += std::abs(value);
      if (value != 0) least = std::min(least, std::abs(value));
      greatestCoupling = std::max(greatestCoupling, 4 * std::abs(value));
    });
    if (field != 0) least = std::min(least, std::abs(field));
    greatestField = std::max(greatestField, sizes + std::abs(field));
    timesFinest = least < finest ? 1 : timesFinest + (least == finest ? 1 : 0);
    finest = std::min(finest, least);
  }
  if (greatestField == 0) return;
  const double hot = 2 * greatestField / std::log(2), cold = 2 * finest / std::log(100 * timesFinest);
  cooling_ = std::pow(cold / hot, 1 / static_cast<double>(sweeps));
  // The hottest sweeps cost the most and only stir, so they are passed over.
  const double stirring = std::max(greatestCoupling, 0.1 * std::sqrt(hot * greatestCoupling));
  for (start_ = hot; start_ > stirring && sweeps_ > sweeps / 4; --sweeps_) start_ *= cooling_;
}

Bits SimulatedSampler::read(Random& random, std::size_t& work) const {
  // After this many sweeps without a flip, a colder one will not make any.
  constexpr int frozenSweeps = 24;
  Walker walker(qubo_, randomBits(qubo_.size(), random));
  double temperature = start_;
  std::size_t sweep = 0;
  for (int still = 0; sweep < sweeps_ && still < frozenSweeps; ++sweep)
    still = walker.sweep(temperature *= cooling_, random.next()) ? 0 : still + 1;
  work += sweep * qubo_.size() + walker.visitedCouplings;
  return std::move(walker.bits);
}

Bits Annealer::read(std::size_t sweeps, Random& random, StopCheck stop) const {
  Walker walker(qubo_, randomBits(qubo_.size(), random));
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
