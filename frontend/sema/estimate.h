#pragma once

#include <cmath>
#include <span>

namespace quboc {

/// A double, and a bound on its distance from what `Number` would give. Where that might be an error, either
/// of them is not finite. Rounding a formula seldom needs more, and doubles are many times quicker.
struct Estimate {
  double value, error;

  /// Above the share by which approximate numbers may cancel, and far above a double's own rounding.
  static constexpr double margin = 1e-12;

  static Estimate of(double value, double error = 0) {
    // Past this, a `Number` may be refused as too large.
    return {value, std::abs(value) < 1e100 ? error + margin * (std::abs(value) + error) + 1e-100 : HUGE_VAL};
  }
  static Estimate unknown() { return {0, HUGE_VAL}; }

  [[nodiscard]] double low() const { return value - error; }
  [[nodiscard]] double high() const { return value + error; }

  /// Of a function that only rises or only falls between the ends.
  template <typename Function> [[nodiscard]] Estimate through(Function function) const {
    const double a = function(low()), b = function(high());
    return of((a + b) / 2, std::abs(a - b) / 2);
  }

  friend Estimate operator+(Estimate a, Estimate b) { return of(a.value + b.value, a.error + b.error); }
  friend Estimate operator*(Estimate a, Estimate b) {
    return of(a.value * b.value, std::abs(a.value) * b.error + (std::abs(b.value) + b.error) * a.error);
  }
};

/// These work on a column in place.
void addEach(std::span<Estimate> values, const Estimate* others);
void multiplyEach(std::span<Estimate> values, const Estimate* others);
void rootOfEach(std::span<Estimate> values);
/// sign x floor(sign x value + shift), which covers each way of rounding.
void floorOfEach(std::span<double> values, double sign, double shift);

} // namespace quboc
