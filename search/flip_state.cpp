#include "search/flip_state.h"

namespace quboc {

FlipIndex::FlipIndex(const Problem& problem) : objective(problem.objective, problem.variables.size()) {
  const Constraints& constraints = problem.constraints;
  for (const Row& row : constraints.rows)
    rows.push_back({row.lower.toDouble(), row.upper.toDouble(),
                    1 / std::max(greatestMagnitude(constraints.terms(row)).toDouble(), 1.0)});
  occurrences = Groups<Occurrence>(problem.variables.size(), [&](auto add) {
    productDegrees.clear();
    const auto addTerms = [&](std::uint32_t row, Terms terms) {
      for (const auto& [monomial, coefficient] : terms) {
        const std::uint32_t product =
            monomial.isLinear() ? none : static_cast<std::uint32_t>(productDegrees.size());
        if (product != none) productDegrees.push_back(static_cast<std::uint32_t>(monomial.degree()));
        for (const Var var : monomial.vars()) add(var, Occurrence{row, product, coefficient.toDouble()});
      }
    };
    for (std::uint32_t row = 0; row < rows.size(); ++row)
      addTerms(row, constraints.terms(constraints.rows[row]));
    addTerms(none, problem.objective.higher());
  });
  members = Groups<Var>(rows.size(), [&](auto add) {
    for (Var var = 0; var < occurrences.size(); ++var) {
      std::uint32_t last = none;
      for (const Occurrence& occurrence : occurrences[var])
        if (occurrence.row != none && std::exchange(last, occurrence.row) != occurrence.row)
          add(occurrence.row, var);
    }
  });
}

FlipState::FlipState(const FlipIndex& index, const Bits& start)
    : index_(index), bits_(start.size()), objective_(index.objective.offset),
      fields_(std::span(index.objective.linear)), activities_(index.rows.size()), weights_(index.rows.size()),
      zeros_(index.productDegrees), placeInViolated_(index.rows.size(), FlipIndex::none),
      violatedSince_(index.rows.size()) {
  forgetStress();
  for (std::uint32_t row = 0; row < index.rows.size(); ++row) updateViolation(row);
  for (Var var = 0; var < start.size(); ++var)
    if (start[var] != 0) flip(var);
  work = 0;
}

void FlipState::forgetStress() {
  for (std::size_t row = 0; row < weights_.size(); ++row) weights_[row] = index_.rows[row].unit;
}

inline double FlipState::excess(std::uint32_t row, double activity) const {
  return std::max({index_.rows[row].lower - activity, activity - index_.rows[row].upper, 0.0});
}

std::uint32_t FlipState::oldestViolatedRow() const {
  return *std::min_element(violated_.begin(), violated_.end(), [&](std::uint32_t a, std::uint32_t b) {
    return violatedSince_[a] < violatedSince_[b];
  });
}

FlipState::Effect FlipState::effect(Var var, std::uint32_t row, bool& eases) {
  const bool on = bits_[var] != 0;
  const double direction = on ? -1 : 1;
  Effect effect{direction * fields_[var], 0};
  eases = false;
  const std::span<const FlipIndex::Occurrence> occurrences = index_.occurrences[var];
  work += 1 + occurrences.size();
  for (std::size_t next = 0; next < occurrences.size();) {
    const std::uint32_t current = occurrences[next].row;
    double change = 0;
    for (; next < occurrences.size() && occurrences[next].row == current; ++next)
      if (occurrences[next].product == FlipIndex::none || zeros_[occurrences[next].product] == (on ? 0U : 1U))
        change += direction * occurrences[next].coefficient;
    if (current == FlipIndex::none) {
      effect.objective += change;
      continue;
    }
    const double activity = activities_[current];
    effect.violation += weights_[current] * (excess(current, activity + change) - excess(current, activity));
    if (current == row) eases = activity > index_.rows[row].upper ? change < 0 : change > 0;
  }
  return effect;
}

void FlipState::flip(Var var) {
  const bool on = (bits_[var] ^= 1U) != 0;
  const double direction = on ? 1 : -1;
  objective_ += direction * fields_[var];
  for (const auto [other, value] : index_.objective.couplings[var]) fields_[other] += direction * value;
  for (const auto& [row, product, coefficient] : index_.occurrences[var]) {
    if (product != FlipIndex::none && (on ? --zeros_[product] : zeros_[product]++) != 0) continue;
    (row == FlipIndex::none ? objective_ : activities_[row]) += direction * coefficient;
    if (row != FlipIndex::none) updateViolation(row);
  }
  work += 1 + index_.objective.couplings[var].size() / 4 + index_.occurrences[var].size();
}

void FlipState::updateViolation(std::uint32_t row) {
  const bool violated = excess(row, activities_[row]) > 0;
  std::uint32_t& place = placeInViolated_[row];
  if (violated == (place != FlipIndex::none)) return;
  if (violated) {
    place = static_cast<std::uint32_t>(violated_.size());
    violated_.push_back(row);
    violatedSince_[row] = work;
  } else {
    placeInViolated_[violated_.back()] = place;
    violated_[place] = violated_.back();
    violated_.pop_back();
    place = FlipIndex::none;
  }
}

} // namespace quboc
