#pragma once

#include "ir/problem.h"
#include "ir/stage.h"

#include <map>
#include <set>
#include <vector>

namespace quboc {

/// The most families of constraints that `explain` shows.
inline constexpr std::size_t explainedFamilies = 200;

struct PassRecord {
  Stage stage;
  double seconds = 0;
  /// What the pass left, summed over the runs.
  std::size_t variables = 0, terms = 0, constraints = 0;
};

/// What the passes found out on the way, for `explain`. It is no part of the IR.
struct Report {
  /// The penalty of the first row of each form, for the first families.
  std::map<std::pair<std::uint32_t, Form>, std::string> formulas;
  std::vector<PassRecord> passes;
  /// The part of the passes' time that went into checking certificates.
  double checkSeconds = 0;
  /// A bit for each `Option` that found something to act on.
  std::uint32_t usedOptions = 0;
  /// The families of which `simplify` enforced a row, by fixing or merging variables.
  std::set<std::uint32_t> enforced;
  /// How many auxiliaries each method of quadratization added, over all runs.
  std::map<std::string, std::size_t> auxiliaries;
  /// How many bits `lower` added for each construct.
  std::map<std::string, std::size_t> helpers;
  /// The lines on which it fell back to a table of many bits.
  std::set<std::uint32_t> tableLines;
  /// How many variables each rule removed from the QUBO.
  std::map<std::string, std::size_t> reductions;
  /// How many rows of each family the gap let have a shorter slack.
  std::map<std::uint32_t, std::size_t> shortened;
  /// How many variables each method removed from the model.
  std::map<std::string, std::size_t> presolved;
  /// The best feasible value and the bound of the last fixing by reduced cost, as in its certificate.
  std::optional<Interval> fixingGap;
  /// For each family whose weights `balance` raised, the family with the stiffest row on its variables.
  std::map<std::uint32_t, std::uint32_t> stifferFamilies;
  /// What tuning tried and gained, as lines for the summary.
  std::vector<std::string> tuning;
};

/// Writes some penalties out for `explain`, before their rows lose their terms.
void recordFormulas(const Problem& problem, Report& report);

} // namespace quboc
