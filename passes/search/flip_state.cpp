#include "passes/search/flip_state.h"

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
      fields_(std::span(index.objective.linear)), zeros_(index.productDegrees),
      placeInViolated_(index.rows.size(), FlipIndex::none), violatedSince_(index.rows.size()) {
  reserveLarge(rows_, index.rows.size());
  for (const auto& [lower, upper, unit] : index.rows) rows_.push_back({0, unit, lower, upper});
  for (std::uint32_t row = 0; row < index.rows.size(); ++row) updateViolation(row);
  for (Var var = 0; var < start.size(); ++var)
    if (start[var] != 0) flip(var);
  work = 0;
}

void FlipState::forgetStress() {
  for (std::size_t row = 0; row < rows_.size(); ++row) rows_[row].weight = index_.rows[row].unit;
}

void FlipState::prefetch(std::span<const Var> vars) const {
  for (const Var var : vars) {
    quboc::prefetch(index_.occurrences[var].data());
    quboc::prefetch(&fields_[var]);
    quboc::prefetch(&bits_[var]);
  }
  for (const Var var : vars)
    for (const FlipIndex::Occurrence& occurrence : index_.occurrences[var])
      if (occurrence.row != FlipIndex::none) quboc::prefetch(&rows_[occurrence.row]);
}

std::uint32_t FlipState::oldestViolatedRow() const {
  return *std::min_element(violated_.begin(), violated_.end(), [&](std::uint32_t a, std::uint32_t b) {
    return violatedSince_[a] < violatedSince_[b];
  });
}

void FlipState::flip(Var var) {
  const bool on = (bits_[var] ^= 1U) != 0;
  const double direction = on ? 1 : -1;
  objective_ += direction * fields_[var];
  for (const auto [other, value] : index_.objective.couplings[var]) fields_[other] += direction * value;
  for (const auto& [row, product, coefficient] : index_.occurrences[var]) {
    if (product != FlipIndex::none && (on ? --zeros_[product] : zeros_[product]++) != 0) continue;
    (row == FlipIndex::none ? objective_ : rows_[row].activity) += direction * coefficient;
    if (row != FlipIndex::none) updateViolation(row);
  }
  work += 1 + index_.objective.couplings[var].size() / 4 + index_.occurrences[var].size();
}

void FlipState::updateViolation(std::uint32_t row) {
  const bool violated = rows_[row].excess(rows_[row].activity) > 0;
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
