// Learns multipliers and weights from where the samples of a candidate fall.
//
// For a row without slack this is the alternating direction method of multipliers, with the samples' mean in
// the place of the minimum. The factors here are empirical.

#include <numeric>

#include "passes/penalty/tuning/candidates.h"

namespace quboc {
namespace {

constexpr std::size_t calibrationReads = 8;
/// The share of samples that may violate some row, for `--tune` and for `--penalty tuned`.
constexpr double allowedForBest = 0.5, allowedForTypical = 0.15;

/// The values that a row took in some samples.
struct RowValues {
  double mean = 0, deviation = 0, shareAbove = 0, shareBelow = 0;
};

/// Also marks the samples that violate the row.
RowValues measureRow(Terms terms, const Row& row, std::span<const std::vector<Number>> points,
                     std::vector<bool>& fails) {
  const double each = 1 / static_cast<double>(points.size());
  RowValues values;
  double meanSquare = 0;
  for (std::size_t read = 0; read < points.size(); ++read) {
    const Number value = evaluate(terms, points[read]);
    values.mean += each * value.toDouble();
    meanSquare += each * value.toDouble() * value.toDouble();
    values.shareAbove += value > row.upper ? each : 0;
    values.shareBelow += value < row.lower ? each : 0;
    fails[read] = fails[read] || value > row.upper || value < row.lower;
  }
  values.deviation = std::sqrt(std::max(meanSquare - values.mean * values.mean, 0.0));
  return values;
}

/// One round's change to one row.
struct RowUpdate {
  const Row& row;
  Terms terms;
  RowValues values;
  /// Its weight, its typical coefficient, and what its multiplier moves by for a distance of that much.
  double weight, step, stride;
  /// The share of samples that may violate it.
  double allowedShare;

  [[nodiscard]] double inSteps(double distance) const { return std::clamp(distance / step, -2.0, 2.0); }

  /// A violation presses, however small it is beside the coefficients.
  [[nodiscard]] double pressure(double distance, double share) const {
    return share > allowedShare ? std::max(inSteps(distance), 0.3 * (share - allowedShare))
                                : inSteps(distance);
  }

  /// The force at the samples' mean keeps them `deviations` away from each bound, and is zero if they are.
  void moveParabola(Candidate::OfRow& learnt, double deviations) const {
    const auto [low, high] = termwiseRange(terms);
    const double margin = deviations * values.deviation;
    const double force = learnt.multiplier + 2 * weight * (values.mean - learnt.anchor);
    const double pastUpper = pressure(values.mean + margin - row.upper.toDouble(), values.shareAbove);
    const double pastLower = pressure(row.lower.toDouble() + margin - values.mean, values.shareBelow);
    learnt.multiplier = (row.upper < high ? std::max(force + 2 * stride * pastUpper, 0.0) : 0) +
                        (row.lower > low ? std::min(force - 2 * stride * pastLower, 0.0) : 0);
    learnt.anchor = values.mean;
  }
};

} // namespace

bool CandidateSpace::calibrate(Candidate& candidate, int rounds, double rate, bool adaptsWeights) {
  for (int round = 0; round < rounds; ++round) {
    if (!compile(candidate)) return false;
    const std::vector<std::vector<Number>> points = sample(candidate, calibrationReads);
    for (std::size_t kind = 0; kind < kinds.size(); ++kind)
      if (kinds[kind].shape != RowKind::Fixed && candidate.kinds[kind].form != TunedForm::Dropped)
        learn(candidate, kind, points, rate * (1 - 0.75 * round / rounds), adaptsWeights);
  }
  return compile(candidate);
}

void CandidateSpace::learn(Candidate& candidate, std::size_t kind,
                           std::span<const std::vector<Number>> points, double rate,
                           bool adaptsWeights) const {
  const Constraints& constraints = model_.problem.constraints;
  const std::vector<std::uint32_t>& rows = kinds[kind].rows;
  Candidate::OfKind& own = candidate.kinds[kind];
  const auto count = static_cast<double>(rows.size());
  const double allowed =
      (options_.tune ? allowedForBest : allowedForTypical) / static_cast<double>(kinds.size());
  std::vector<bool> fails(points.size());
  std::vector<double> shares;
  for (const std::uint32_t index : rows) {
    const Row& row = constraints.rows[index];
    const Terms terms = constraints.terms(row);
    const double weight = weightOf(candidate, kind, index), step = steps_[index];
    const RowUpdate update{row,
                           terms,
                           measureRow(terms, row, points, fails),
                           weight,
                           step,
                           rate * (weight * step + 0.2 * typicalTerm(candidate) / step),
                           0.6 * allowed / std::sqrt(count)};
    shares.push_back(update.values.shareAbove + update.values.shareBelow);
    Candidate::OfRow& learnt = candidate.rows[index];
    if (kinds[kind].shape == RowKind::Equality)
      learnt.multiplier += update.stride * update.inSteps(update.values.mean - row.upper.toDouble());
    else if (own.form == TunedForm::NoSlack)
      update.moveParabola(learnt, 0.4 * std::log(2 + count));
    else if (own.isSoft)
      learnt.multiplier *= 1 + 0.2 * rate * (shares.back() - update.allowedShare);
  }
  if (own.isSoft) return;
  // Weight moves from the rows that hold to those that fail.
  const double meanShare = std::accumulate(shares.begin(), shares.end(), 0.0) / count;
  for (std::size_t k = 0; k < rows.size(); ++k)
    candidate.rows[rows[k]].strength += rate * (shares[k] - meanShare);
  if (!adaptsWeights) return;
  const double excess =
      static_cast<double>(std::ranges::count(fails, true)) / static_cast<double>(fails.size()) - allowed;
  own.strength += rate * (excess > 0 ? excess / (1 - allowed) : 0.6 * excess / allowed);
}

} // namespace quboc
