#pragma once

#include "passes/penalty/tuning/judge.h"
#include "passes/penalty/tuning/row_kinds.h"
#include "passes/penalty/tuning/tuning.h"
#include "passes/penalty/weights/gap.h"

namespace quboc {

/// A point of the search. Strengths are in octaves, from the weight at which a typical step of the row costs
/// a typical term of the objective.
struct Candidate {
  struct OfKind {
    TunedForm form = TunedForm::Plain;
    double strength = 1;
    /// What is added to each multiplier, in weights times steps: towards fewer bits on, or away from the
    /// bound.
    double tilt = 0;
    /// What the multipliers of a priced slack are multiplied by.
    double pull = 1;
    /// Whether calibration leaves its weight small, and holds the rows by their multipliers alone.
    bool isSoft = false;
  };
  /// What calibration has learnt from the samples.
  struct OfRow {
    double multiplier = 0, anchor = 0, strength = 0;
  };
  std::vector<OfKind> kinds;
  std::vector<OfRow> rows;
  bool centres = false;
  /// The whole numbers that a typical term is rounded to, or zero to round nothing that the target holds.
  double resolution = 0;

  /// These are set by `CandidateSpace::compile`.
  std::shared_ptr<const Tuning> tuning = {};
  std::shared_ptr<const ir::Qubo> compiled = {};
  SampleTally tally = {};
};

/// Where a search starts for a row without slack.
inline constexpr Candidate::OfKind withoutSlack{.form = TunedForm::NoSlack, .strength = -1, .isSoft = true};

/// Compiles, samples and calibrates the candidates for one weighed model.
class CandidateSpace {
public:
  CandidateSpace(ir::Qubo model, const PassContext& context, Judge& judge);

  std::vector<RowKind> kinds;

  [[nodiscard]] bool canCentre() const { return centring_ != nullptr; }
  [[nodiscard]] bool hasMultipliers() const;
  [[nodiscard]] bool isCoarse() const { return limit_ > 0; }
  /// What the family or the options ask of the slack of these rows.
  [[nodiscard]] Encoding namedSlack(const RowKind& kind) const;

  /// With every inequality set so, as far as the user has left that open.
  [[nodiscard]] Candidate start(const Candidate::OfKind& inequalities, bool centres) const;
  void changeForm(Candidate& candidate, std::size_t kind, Candidate::OfKind setting) const;

  /// Runs the passes that are left, as for every candidate.
  [[nodiscard]] Parts finish(ir::Qubo trial) const;
  /// Returns whether it fits the target. Its tally starts anew.
  bool compile(Candidate& candidate);
  /// Adds that many reads to its tally, and returns the values of the model's bits in them.
  std::vector<std::vector<Number>> sample(Candidate& candidate, std::size_t reads);
  /// Moves each multiplier against its row's violations, in rounds of a few reads. With `adaptsWeights`, each
  /// kind of rows also tends to the least weight that mostly holds it. Returns as `compile` does.
  bool calibrate(Candidate& candidate, int rounds, double rate, bool adaptsWeights);

  /// As in "once 3.5, fits 0.02 without slack, centred".
  [[nodiscard]] std::string describe(const Candidate& candidate) const;

private:
  [[nodiscard]] double typicalTerm(const Candidate& candidate) const {
    return candidate.centres ? centredTerm_ : plainTerm_;
  }
  [[nodiscard]] double weightOf(const Candidate& candidate, std::size_t kind, std::uint32_t row) const;
  [[nodiscard]] Tuning tuningOf(const Candidate& candidate) const;
  [[nodiscard]] Parts compile(const Tuning& tuning) const;
  void learn(Candidate& candidate, std::size_t kind, std::span<const std::vector<Number>> points, double rate,
             bool adaptsWeights) const;

  ir::Qubo model_;
  Options options_;
  Target target_;
  decltype(PassContext::finishTrial) finishTrial_;
  Judge& judge_;
  std::optional<Gap> gap_;
  std::shared_ptr<const Polynomial> centring_;
  Number centringUnit_ = 1;
  double plainTerm_ = 1, centredTerm_ = 1;
  /// The typical coefficient of each row.
  std::vector<double> steps_;
  /// The greatest coefficient that the target holds or resolves, or zero.
  double limit_ = 0;
};

} // namespace quboc
