// Clients disagree on where qubit 0 is in a string of bits, and their files look the same. A sampler favours
// low energies, so the wrong order shows.

#include "driver/solve/solve.h"

#include <cmath>

namespace quboc {
namespace {

/// How many terms `decode` evaluates in each order of the bits, to compare them.
constexpr std::size_t bitOrderTerms = 20'000'000;
/// The fewest samples that it compares, whatever that costs.
constexpr std::size_t bitOrderSamples = 16;
/// A clear difference, in standard deviations of what samples without a preferred order would show.
constexpr double bitOrderDeviations = 3;
/// With fewer variables, a mirrored sample is too often feasible by chance.
constexpr std::size_t bitOrderVariables = 12;

} // namespace

std::optional<Diagnostic> warnOfBitOrder(const Lowered& model, std::span<const Sample> samples,
                                         FirstBit taken) {
  const Energy& energy = model.problem.objective;
  const std::size_t most = std::max(bitOrderTerms / (1 + energy.storedSize()), bitOrderSamples);
  std::vector<const Sample*> frequent;
  for (const Sample& sample : samples) frequent.push_back(&sample);
  std::ranges::stable_sort(frequent, std::greater(), &Sample::count);
  frequent.resize(std::min(frequent.size(), most));

  const auto isFeasibleState = [&](const State& bits) {
    return evaluatePoint(*model.source, model.decode(bits)).isFeasible();
  };
  // Too few samples for statistics can still tell, if only their mirror images are feasible.
  bool onlyMirrorsAreFeasible = model.problem.variables.size() >= bitOrderVariables;
  double shots = 0, asRead = 0, mirrored = 0, squares = 0;
  for (const Sample* sample : frequent) {
    const State mirror(sample->state.rbegin(), sample->state.rend());
    const double count = static_cast<double>(sample->count),
                 own = evaluate(energy, model.valuesAt(sample->state)).toDouble(),
                 other = evaluate(energy, model.valuesAt(mirror)).toDouble();
    shots += count;
    asRead += count * own;
    mirrored += count * other;
    squares += count * (own - other) * (own - other);
    onlyMirrorsAreFeasible =
        onlyMirrorsAreFeasible && !isFeasibleState(sample->state) && isFeasibleState(mirror);
  }
  if (asRead - mirrored <= (onlyMirrorsAreFeasible ? 0 : bitOrderDeviations * std::sqrt(squares))) return {};
  const std::string_view other = firstBitNames[taken == FirstBit::Left ? FirstBit::Right : FirstBit::Left];
  return Diagnostic::warning(
      {},
      fmt::format(
          "the bits may be mirrored: the mean energy is {:.6g} with variable 0 on the {}, as they were "
          "read, but {:.6g} with --first-bit {}",
          asRead / shots, firstBitNames[taken], mirrored / shots, other),

      "Braket, PennyLane and Cirq put qubit 0 on the left, and Qiskit on the right; either value of "
      "--first-bit ends this warning");
}

} // namespace quboc
