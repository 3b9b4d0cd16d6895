#pragma once

#include "ir/problem.h"

namespace quboc {

/// What is asked of some weights. At most one of the two is not zero.
struct WeightSetting {
  /// In the objective's units.
  Number weight = 0;
  /// Of the weights that they would have otherwise.
  Number multiple = 0;
};

/// What `--penalty` says.
struct PenaltyMode {
  enum Kind : std::uint8_t { Proved, Boundary, Textbook, Tuned } kind = Proved;
  WeightSetting forAll = {};
  /// In the order given.
  std::vector<std::pair<std::string, WeightSetting>> byFamily = {};

  /// A setting by name comes first, then the family's own weight, and then the setting for all.
  [[nodiscard]] WeightSetting settingOf(const Family& family) const;
  [[nodiscard]] bool hasMultiples() const;
  /// Whether the aim is a QUBO that samples well, rather than weights of one formula.
  [[nodiscard]] bool aimsAtSampling() const { return kind == Proved || kind == Tuned; }
  /// Whether some weight is a number from the user, who then means the model as it is written.
  [[nodiscard]] bool hasHandWeights(const Constraints& constraints) const;
};

/// Fails with bad usage when the option is not valid.
PenaltyMode penaltyMode(const Options& options);

/// A kept row has no stiffness to match, and a circuit does best under the least weights.
bool balancesWeights(const Options& options);

/// Adds a repeated `--penalty`. One for all rows takes the place of an earlier one of its kind.
void addPenaltySetting(std::string& penalty, std::string_view text);

/// Whether the name is that of the family, or of the statement or the array that it was made for.
bool namesFamily(std::string_view name, const Family& family);

/// Fails with bad usage when a setting names no family.
void checkFamilyNames(const PenaltyMode& mode, const Constraints& constraints);

/// Empties the option if it only spells out the default.
void dropDefaultPenalty(Options& options);

} // namespace quboc
