// A model with the labels 2, 0, 1 has samples that look the same by name and by position. Only the right
// reading gives each of them the energy that the sampler reported.

#include "driver/solve/labels.h"

#include <cmath>

namespace quboc {
namespace {

/// What a sampler may have reported for a state: the energy, that less the offset, which some formats lack,
/// and the negation of that for MQLib or else the user's own objective.
using Reports = std::array<double, 3>;

Reports reportsOf(const Lowered& model, const AmbiguousSample& sample, LabelKind kind) {
  if (kind == LabelKind::Names && sample.isOfSource) {
    std::vector<Number> values;
    for (Var var = 0; var < model.source->variables.size(); ++var)
      values.emplace_back(sample.byName[var] != 0                               ? 1
                          : model.source->variables[var].domain == Domain::Spin ? -1
                                                                                : 0);
    const double objective = evaluatePoint(*model.source, std::move(values)).objective.toDouble();
    return {objective, objective, objective};
  }
  const Energy& energy = model.problem.objective;
  const Number whole = evaluate(energy,
                                model.valuesAt(kind == LabelKind::Names ? sample.byName : sample.byPosition)),
               bare = whole - energy.constant();
  return {whole.toDouble(), bare.toDouble(),
          (kind == LabelKind::Names ? model.objectiveAt(whole)
           : sample.countsFromOne   ? -bare
                                    : bare)
              .toDouble()};
}

/// The greatest relative error of any sample, under the kind of report that suits them all best.
double misfitOf(const Lowered& model, std::span<const AmbiguousSample* const> samples, LabelKind kind) {
  Reports worst{};
  for (const AmbiguousSample* sample : samples) {
    const Reports reports = reportsOf(model, *sample, kind);
    const double own = sample->energy.value_or(0);
    for (std::size_t k = 0; k < worst.size(); ++k)
      worst[k] = std::max(worst[k],
                          std::abs(reports[k] - own) / std::max({std::abs(reports[k]), std::abs(own), 1e-3}));
  }
  return std::ranges::min(worst);
}

} // namespace

LabelKind Labels::decide(std::span<const AmbiguousSample> samples, bool areStrings,
                         Warnings& warnings) const {
  const auto isMoot = [](const AmbiguousSample& sample) {
    return !sample.isOfSource && sample.byName == sample.byPosition;
  };
  if (std::ranges::all_of(samples, isMoot)) return LabelKind::Names;
  constexpr std::size_t mostTerms = 20'000'000, fewestSamples = 16;
  const std::size_t most = std::max(mostTerms / (1 + model_.problem.objective.storedSize()), fewestSamples);
  std::vector<const AmbiguousSample*> witnesses;
  // Those that read alike still tell which kind of report it is.
  for (const bool moot : {false, true})
    for (const AmbiguousSample& sample : samples)
      if (sample.energy && isMoot(sample) == moot && witnesses.size() < most) witnesses.push_back(&sample);

  const bool isOfSource = std::ranges::any_of(samples, &AmbiguousSample::isOfSource);
  std::string_view reason = "the samples have no energies to tell";
  if (!witnesses.empty()) {
    const double byName = misfitOf(model_, witnesses, LabelKind::Names),
                 byPosition = misfitOf(model_, witnesses, LabelKind::Positions);
    // Doubles, and failing that a float32 or six printed digits.
    const double tolerance = std::min(byName, byPosition) <= 1e-12 ? 1e-12 : 1e-5;
    const bool namesFit = byName <= tolerance, positionsFit = byPosition <= tolerance;
    if (positionsFit && !namesFit) return LabelKind::Positions;
    if (namesFit && !isOfSource && (!positionsFit || areStrings)) return LabelKind::Names;
    if (namesFit && !positionsFit)
      fault(
          "by their energies these are samples of the model before it was compiled, whose variables differ");
    reason = namesFit ? "the samples' energies fit both" : "the samples' energies fit neither";
  } else if (!isOfSource && std::ranges::all_of(samples, &AmbiguousSample::countsFromOne)) {
    warnings.push_back(
        Diagnostic::warning({}, "these labels are read as names, though they could be positions from 1",
                            "either value of --labels ends this warning"));
    return LabelKind::Names;
  }
  if (isOfSource)
    fault("these labels could be positions, or names from before the model was compiled, and {}; if they are "
          "positions, say so with --labels positions",
          reason);
  fault(
      "these labels could be names or positions, and {}; say which with --labels names or --labels positions",
      reason);
}

} // namespace quboc
