#pragma once

#include "ir/lowered.h"

namespace quboc {

/// Values for the variables of a problem, judged on it with exact numbers.
struct Evaluation {
  std::vector<Number> values;
  Number objective;
  /// The name of each violated constraint, and how far off it is.
  std::vector<std::pair<std::string, Number>> violated;

  [[nodiscard]] bool isFeasible() const { return violated.empty(); }
  /// Feasible comes first, then less violated, then the better objective.
  [[nodiscard]] bool isBetterThan(const Evaluation& other, Sense sense) const;
};

Evaluation evaluatePoint(const Problem& problem, std::vector<Number> values);
/// A state that decodes to the values, or to the nearest ones. Each variable must have its own binary code.
Bits encodeValues(const Lowered& model, std::span<const Number> values);

/// Numbers the points of a problem's free variables, the first varying fastest.
class PointSpace {
public:
  explicit PointSpace(const Problem& problem);

  /// As a double, since it may be astronomical.
  [[nodiscard]] double size() const { return size_; }
  /// The work of judging every point.
  [[nodiscard]] double work() const;
  void pointAt(std::size_t index, std::vector<Number>& values) const;
  /// Nothing when a value is outside its variable's domain.
  [[nodiscard]] std::optional<std::size_t> indexOf(std::span<const Number> values) const;

private:
  const Problem& problem_;
  double size_ = 1;
};

} // namespace quboc
