#pragma once

#include "ir/support/text.h"

#include <bit>

namespace quboc {

/// How far a model has been lowered. Each stage is named after the pass that reaches it, in the order in
/// which the passes run.
enum class Stage : std::uint8_t {
  Read,
  Eliminate,
  Bound,
  Lower,
  Encode,
  Scale,
  Simplify,
  Presolve,
  Tabulate,
  Linearize,
  Coarsen,
  Group,
  Weigh,
  Parabola,
  Balance,
  Tune,
  Mixer,
  Clauses,
  Slack,
  Penalize,
  Quadratize,
  Reduce,
  Complement,
  Components,
  Ising,
  Reference,
  Whole,
  Fit
};

inline constexpr EnumNames<Stage, 28> stageNames{
    {"read",     "eliminate",  "bound",      "lower",   "encode",    "scale",    "simplify",
     "presolve", "tabulate",   "linearize",  "coarsen", "group",     "weigh",    "parabola",
     "balance",  "tune",       "mixer",      "clauses", "slack",     "penalize", "quadratize",
     "reduce",   "complement", "components", "ising",   "reference", "whole",    "fit"}};

inline constexpr Stage lastBeforeWeigh{static_cast<int>(Stage::Weigh) - 1};

/// The pass that must have run before this one.
Stage prerequisiteOf(Stage stage);
/// Fails with bad usage when there is no such pass.
Stage stageNamed(std::string_view name);

/// The passes that have run on a model. Options can turn some off, so the last one does not tell them all.
class PassSet {
public:
  [[nodiscard]] bool contains(Stage stage) const { return (bits_ & bitOf(stage)) != 0; }
  [[nodiscard]] Stage last() const { return static_cast<Stage>(31 - std::countl_zero(bits_)); }
  /// In their order, and without `Read`.
  [[nodiscard]] std::vector<Stage> list() const;
  [[nodiscard]] std::vector<std::string> names() const;

  void insert(Stage stage) { bits_ |= bitOf(stage); }
  /// For a name in a file. Faults when there is no such pass.
  void insert(std::string_view name);
  void erase(Stage stage) { bits_ &= ~bitOf(stage); }

private:
  static std::uint32_t bitOf(Stage stage) { return 1U << static_cast<unsigned>(stage); }

  std::uint32_t bits_ = bitOf(Stage::Read);
};

} // namespace quboc
