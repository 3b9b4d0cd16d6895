#pragma once

#include "ir/support/text.h"

namespace quboc {

/// A reason why a result is not exact.
struct Caveat {
  enum Kind : std::uint8_t {
    Other,
    RoundedObjective,
    RoundedRows,
    UnprovedWeights,
    WideNumbers,
    WideValues,
    AssumedStep,
    /// Exact only at the states that its circuit reaches.
    NeedsMixer,
    /// Rounded to the safe side, with a point that is known to meet them all.
    TightenedRows
  } kind;
  /// For people. No logic reads it.
  std::string text;

  bool operator==(const Caveat&) const = default;
};

inline constexpr EnumNames<Caveat::Kind, 9> caveatNames{{"other", "rounded_objective", "rounded_rows",
                                                         "unproved_weights", "wide_numbers", "wide_values",
                                                         "assumed_step", "needs_mixer", "tightened_rows"}};

} // namespace quboc
