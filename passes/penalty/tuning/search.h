#pragma once

#include "passes/penalty/tuning/candidates.h"

namespace quboc {

/// Searches the candidates of one space. With the aim `TypicalSample` it keeps to those under which every
/// feasible point has its objective as its energy.
class TuningSearch {
public:
  TuningSearch(ir::Qubo model, const PassContext& context, Judge& judge, Aim aim);

  CandidateSpace space;
  /// The best of each start, and at the front the best of all. Empty if none fits the target.
  std::vector<Candidate> leaders;
  /// How many candidates were judged.
  std::size_t tried = 0;

  /// Calibrates a candidate for each form of slack, with and without centring. `share` of the usual rounds.
  void explore(double share = 1);
  /// Changes one setting of the best at a time, until the judge's effort reaches `effort`.
  void refine(double effort);

private:
  struct Change;

  void climb(double effort);
  void tryStart(Candidate candidate, int rounds);
  [[nodiscard]] std::vector<Change> changesOf(const Candidate& candidate) const;
  /// Returns whether the result fits the target.
  bool make(const Change& change, Candidate& candidate, double size);
  bool beatsBest(Candidate& candidate);
  void showProgress() const;

  Judge& judge_;
  Aim aim_;
  std::function<void(std::string_view)> onProgress_;
};

/// The effort that a whole search may take, given the reads that it would like.
double affordableEffort(const Judge& judge, double reads);

} // namespace quboc
