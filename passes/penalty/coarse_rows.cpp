#include "passes/penalty/coarse_rows.h"

#include <cmath>

namespace quboc {
namespace {

enum class Direction : std::uint8_t { Nearest, Up, Down };

struct Rounding {
  Number factor;
  Direction direction = Direction::Nearest;
  /// How far the bounds typically move, in the units of the old row.
  double shift = HUGE_VAL;
};

/// Those that make a typical coefficient whole, and the greatest at most `levels`.
std::vector<Number> factorsToTry(Terms terms, std::int64_t levels) {
  constexpr std::size_t sampledSizes = 8;
  std::vector<Number> sizes, factors;
  for (const Term& term : terms) sizes.push_back(term.coefficient.abs());
  std::sort(sizes.begin(), sizes.end());
  for (std::size_t k = 0; k < sampledSizes; ++k) {
    const Number& size = sizes[(sizes.size() - 1) * k / (sampledSizes - 1)];
    const Number most = (size * levels / sizes.back()).floor();
    for (const Number& steps : {most, most - 1})
      if (steps.sign() > 0 && std::ranges::count(factors, steps / size) == 0) factors.push_back(steps / size);
  }
  return factors;
}

/// A bound must allow for the worst errors, while a point at that bound has only its share of them all.
Rounding bestRounding(Terms terms, const Row& row, std::int64_t levels, bool isSafe) {
  const auto [low, high] = termwiseRange(terms);
  Rounding best;
  for (const Number& factor : factorsToTry(terms, levels)) {
    const double times = factor.toDouble();
    for (const Direction direction : {Direction::Nearest, Direction::Up, Direction::Down}) {
      double shift = 0;
      for (const int side : {1, -1}) {
        if (side > 0 ? row.upper >= high : row.lower <= low) continue;
        const double filled = (((side > 0 ? row.upper : row.lower) - low) / (high - low)).toDouble();
        shift += 0.5;
        for (const Term& term : terms) {
          const double exact = term.coefficient.toDouble() * times;
          const double near = direction == Direction::Nearest ? std::round(exact)
                              : direction == Direction::Up    ? std::ceil(exact - 1e-9)
                                                              : std::floor(exact + 1e-9);
          const double error = (near - exact) * (isSafe ? side : -side);
          shift += error * (exact > 0 ? filled : 1 - filled) - std::min(error, 0.0);
        }
      }
      if (shift / times < best.shift) best = {factor, direction, shift / times};
    }
  }
  return best;
}

CoarseRow roundRow(Terms terms, const Row& row, std::int64_t levels, bool isSafe) {
  const auto [low, high] = termwiseRange(terms);
  const auto [factor, direction, shift] = bestRounding(terms, row, levels, isSafe);
  CoarseRow coarse{{}, -Number::infinity(), Number::infinity(), factor};
  Number under, over;
  for (const auto& [monomial, coefficient] : terms) {
    const Number exact = coefficient * factor;
    const Number near = direction == Direction::Nearest ? exact.round()
                        : direction == Direction::Up    ? exact.ceil()
                                                        : exact.floor();
    if (!near.isZero()) coarse.left.add(monomial, near);
    (near < exact ? under : over) += near - exact;
  }
  // The old row takes whole values, so it holds up to just short of the next one.
  const auto below = [](const Number& value) { return value.ceil() - 1; };
  if (row.upper < high)
    coarse.upper = isSafe ? below((row.upper + 1) * factor + under) : (row.upper * factor + over).floor();
  if (row.lower > low)
    coarse.lower = isSafe ? -below((1 - row.lower) * factor - over) : (row.lower * factor + under).ceil();
  const Number room = std::min(row.upper - low, high - row.lower);
  coarse.loss = shift / std::max(room, greatestMagnitude(terms)).toDouble();
  return coarse;
}

} // namespace

std::optional<CoarseRow> roundSafely(Terms terms, const Row& row, std::int64_t levels) {
  CoarseRow coarse = roundRow(terms, row, levels, true);
  const auto [low, high] = termwiseRange(coarse.left.terms);
  if (std::max(coarse.lower, low) > std::min(coarse.upper, high)) return {};
  return coarse;
}

CoarseRow roundLoosely(Terms terms, const Row& row, std::int64_t levels) {
  return roundRow(terms, row, levels, false);
}

} // namespace quboc
