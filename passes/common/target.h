#pragma once

#include "ir/support/number.h"
#include "quboc/options.h"

namespace quboc {

/// What the output can hold. The pipeline follows from it: a pass runs to remove what the target lacks.
struct Target {
  using Range = std::optional<std::pair<double, double>>;
  /// The rows that it enforces itself. Each kind includes those before it. A machine that takes only
  /// `Inequalities` takes weighted penalties for the equalities.
  enum class Rows : std::uint8_t { None, Inequalities, Linear, Quadratic };
  enum class Numbers : std::uint8_t { Double, Float32, Integer };
  static constexpr std::size_t unlimited = SIZE_MAX;

  /// Empty unless `--target` is given.
  std::string name = {};
  std::size_t maxVariables = unlimited, maxConstraints = unlimited;
  /// Of the objective.
  std::size_t degree = 2;
  Rows rows = Rows::None;
  Numbers numbers = Numbers::Double;
  /// Of `Integer` numbers, with the sign.
  int bits = 0;
  /// The greatest ratio of two coefficients that analog hardware tells apart, or zero.
  int resolution = 0;
  /// Such a model holds constraints too, so its pipeline ends before `weigh`.
  bool holdsIntegers = false;
  /// Whether a QAOA mixer keeps one-hot and like groups of bits.
  bool enforcesGroups = false;
  /// Whether it takes one-hot groups as runs of consecutive bits.
  bool takesOneHotRuns = false;
  /// Whether it takes each connected component on its own.
  bool takesComponents = false;
  bool takesSpins = false, takesFields = true;
  /// The fields and the couplings that a device can set.
  Range hRange = {}, jRange = {};

  /// `--target` with the other options on top. A path must have gone through `resolveTarget`. Fails with bad
  /// usage where they exclude each other.
  static Target of(const Options& options);

  [[nodiscard]] bool holdsConstraints() const { return rows != Rows::None; }
  /// Whether it holds fewer numbers than doubles do.
  [[nodiscard]] bool isNarrow() const { return numbers != Numbers::Double; }
  /// It holds every whole number up to this.
  [[nodiscard]] std::int64_t greatestWhole() const;
  /// As in "8 bits" or "float32".
  [[nodiscard]] std::string numbersName() const;
};

/// Whether the method gives several QUBOs, and no auxiliaries.
constexpr bool makesRuns(Quadratization method) {
  return method == Quadratization::Envelope || method == Quadratization::Split;
}

/// It must hold 0 and have a width.
constexpr bool isDeviceRange(double low, double high) {
  return low <= 0 && high >= 0 && high - low > 1e-100 && high - low < 1e100;
}

/// The built-in targets.
std::vector<std::string> builtInTargets();
/// A name stays. A path or JSON text is checked, and becomes JSON on one line, which a compiled file records.
std::string resolveTarget(const std::string& given);
/// As JSON with a line for each key.
std::string targetText(const std::string& given);

} // namespace quboc
