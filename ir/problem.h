#pragma once

#include "ir/constraints.h"
#include "ir/definition.h"
#include "ir/energy.h"

namespace quboc {

enum class Sense : std::uint8_t { Minimize, Maximize };
inline constexpr EnumNames<Sense, 2> senseNames{{"minimize", "maximize"}};
/// The factor that makes an objective one to minimize.
constexpr int signOf(Sense sense) { return sense == Sense::Minimize ? 1 : -1; }

/// The last resort of `lower`: a function of a few variables that is no polynomial until they are bits.
struct Table {
  Var result;
  /// Sorted. In `values`, the first varies fastest.
  std::vector<Var> inputs;
  std::vector<Number> values;
};

/// An optimization problem, over any domains and at any stage.
struct Problem {
  std::vector<Variable> variables;
  /// Both are in the order of their results.
  std::vector<Definition> definitions;
  std::vector<Table> tables;
  Sense sense = Sense::Minimize;
  Energy objective;
  Origin objectiveOrigin;
  Constraints constraints;

  /// At least the number of terms in the objective and the rows.
  [[nodiscard]] std::size_t mostTerms() const;
  Var add(Variable variable);
  /// Faults past the limit.
  static void checkVariableCount(std::size_t count);
  /// Sets the value of every derived variable from those of the free ones.
  void fillDerived(std::span<Number> values) const;
};

/// The problem as the user wrote it, on which answers are evaluated. Every stage shares it, and none changes
/// it.
struct Source : Problem {
  /// For messages. Empty for a model that came from no file.
  std::string file = {};
  Readout readout = {};
};

} // namespace quboc
