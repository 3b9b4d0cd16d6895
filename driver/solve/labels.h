#pragma once

#include "driver/solve/samples.h"
#include "ir/qubo.h"

#include <llvm/ADT/StringMap.h>

namespace quboc {

/// What a list of labels stands for.
struct Columns {
  /// The variable of each label. One past the last is a label to pass over.
  std::vector<Var> variables;
  /// Unless this is empty, the labels could be names or positions. `variables` then takes them as names.
  std::vector<Var> asPositions = {};
  /// Whether those positions count from 1, as in the files for Biq Mac and MQLib.
  bool countFromOne = false;
  /// Whether the names are those of the user's own variables, and do not fit the compiled ones.
  bool areOfSource = false;
};

/// A sample whose labels could be names or positions, read both ways.
struct AmbiguousSample {
  /// Its place among all samples.
  std::size_t index;
  State byName, byPosition;
  std::optional<double> energy;
  bool countsFromOne, isOfSource;
};

/// Finds variables by the labels that solvers give them: their names, other spellings of those, or their
/// positions.
class Labels {
public:
  /// A further spelling, past those of the variables, is a label that samples may have and that is passed
  /// over. `given` is what the user says that labels are.
  Labels(AnyStage model, std::span<const std::string> otherSpellings, std::optional<LabelKind> given);

  [[nodiscard]] std::size_t size() const { return names_.size(); }
  [[nodiscard]] const Lowered& model() const { return model_; }
  [[nodiscard]] std::size_t sourceSize() const { return model_.source->variables.size(); }
  [[nodiscard]] std::span<const std::string> names() const { return names_; }
  [[nodiscard]] std::optional<LabelKind> given() const { return given_; }
  [[nodiscard]] bool hasIntegers() const { return hasIntegers_; }
  [[nodiscard]] bool isInteger(std::size_t var) const {
    return var < size() && model_.problem.variables[var].domain == Domain::Integer;
  }
  [[nodiscard]] bool isName(std::string_view label) const { return positions_.count(label) > 0; }
  /// The variable of a name, or `size()` for one to pass over. Faults if there is none.
  [[nodiscard]] Var find(const std::string& label) const;
  /// Whether the labels give every variable once, as names or as positions, or are the user's own variables.
  [[nodiscard]] bool fit(std::span<const std::string> labels) const;
  /// Faults unless the labels give every variable once.
  [[nodiscard]] Columns resolve(std::span<const std::string> labels) const;
  /// The same for labels that can only be names.
  [[nodiscard]] std::vector<Var> resolveNames(std::span<const std::string> labels) const;
  /// Faults unless it is the number of variables.
  void checkWidth(std::size_t width) const;

  /// Tells by the samples' own energies, or faults. `areStrings` is whether their tool could have written
  /// integers, and did not.
  [[nodiscard]] LabelKind decide(std::span<const AmbiguousSample> samples, bool areStrings,
                                 Warnings& warnings) const;

private:
  /// These are empty unless the labels give every variable once.
  [[nodiscard]] std::optional<std::vector<Var>> asNames(std::span<const std::string> labels) const;
  [[nodiscard]] std::optional<std::vector<Var>> asSourceNames(std::span<const std::string> labels) const;
  [[nodiscard]] std::optional<Columns> asPositions(std::span<const std::string> labels) const;

  const Lowered& model_;
  std::vector<std::string> names_;
  llvm::StringMap<Var> positions_, sourcePositions_;
  std::optional<LabelKind> given_;
  bool hasIntegers_ = model_.keepsIntegers();
};

} // namespace quboc
