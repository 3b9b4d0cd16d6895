#include "backends/qaoa/qaoa.h"

#include "backends/qaoa/angles.h"
#include "backends/qaoa/cost.h"
#include "backends/qaoa/mixer.h"
#include "backends/qaoa/routing.h"
#include "ir/support/limits.h"

#include <numeric>

namespace quboc {
namespace {

Polynomial overLiterals(Polynomial cost, const std::vector<bool>& isComplemented) {
  for (Term& term : cost.terms)
    for (const Var var : term.monomial.vars())
      if (isComplemented[var]) term.coefficient *= -1;
  return cost;
}

} // namespace

std::size_t layerCount(const WriteOptions& options) {
  const std::size_t given = options.gamma.size();
  if (options.layers < 0 || options.layers > limits::layers)
    fail(Status::BadUsage, fmt::format("--layers must be in 1..{}", limits::layers));
  if (given != options.beta.size() ||
      (given > 0 && options.layers > 0 && given != static_cast<std::size_t>(options.layers)))
    fail(Status::BadUsage, fmt::format("--gamma and --beta need one angle for each layer, but have {} and {}",
                                       given, options.beta.size()));
  return given > 0 ? given : std::max(options.layers, 1);
}

Qaoa::Qaoa(const ir::Qubo& model, int threads)
    : isComplemented_(complementedQubits(model)), cost_(overLiterals(costOperator(model), isComplemented_)),
      sum_(cost_, isComplemented_.size()), factors_(mixerFactors(model)), threads_(threads) {}

std::vector<LayerAngles> Qaoa::angles(const WriteOptions& options) const {
  const std::size_t layers = layerCount(options);
  std::vector<LayerAngles> angles;
  for (std::size_t layer = 0; layer < options.gamma.size(); ++layer)
    angles.push_back({options.gamma[layer], options.beta[layer]});
  if (!angles.empty()) return angles;
  angles = rampAngles(sum_, factors_, layers);
  if (options.angles == Angles::Tuned) {
    if (std::optional<Simulator> simulator = Simulator::create(sum_, factors_, simulatedStates, threads_))
      angles = tunedAngles(*simulator, angles, [&](double share) {
        if (options.onProgress) options.onProgress(fmt::format("tuning the angles: {:.0f}%", 100 * share));
      });
    else if (options.onWarning)
      options.onWarning(
          fmt::format("quboc: warning: --angles tuned has no effect: a circuit of {} is too large to "
                      "simulate, so it gets the ramp",
                      counted(sum_.qubits(), "qubit")));
  }
  for (LayerAngles& layer : angles) layer.gamma /= sum_.unit();
  return angles;
}

Ansatz Qaoa::ansatz() const {
  Ansatz ansatz{sum_.qubits()};
  for (const MixerFactor& factor : factors_) {
    addStart(factor, ansatz.start);
    for (const MixerMove& move : factor.moves) addMove(move, ansatz.mixer);
  }
  const auto angleOf = [](const Term& term) { return Angle{2 * term.coefficient.toDouble(), Angle::Gamma}; };
  for (const Term& term : cost_.linear()) ansatz.fields.rotateParity(term.monomial.vars(), angleOf(term));
  for (const Term& term : cost_.higher()) ansatz.higher.rotateParity(term.monomial.vars(), angleOf(term));
  // Couplings of one colour share no qubit, so they run at once.
  const Terms couplings = cost_.quadratic();
  const std::vector<std::uint32_t> colours = colourEdges(couplings, ansatz.qubits);
  std::vector<std::size_t> order(couplings.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return colours[a] < colours[b]; });
  for (const std::size_t index : order)
    ansatz.couplings.push_back(
        {couplings[index].monomial.first(), couplings[index].monomial.second(), angleOf(couplings[index])});
  for (Qubit qubit = 0; qubit < ansatz.qubits; ++qubit)
    if (isComplemented_[qubit]) ansatz.finish.add(Gate::X, qubit);
  return ansatz;
}

Circuit Qaoa::circuit(const WriteOptions& options) const {
  const std::size_t layers = layerCount(options);
  if (!options.coupling) return unrouted(ansatz(), layers);
  const Device device = Device::open(*options.coupling, sum_.qubits());
  if (options.onProgress) options.onProgress("routing");
  return routed(ansatz(), layers, device);
}

std::optional<std::vector<Qaoa::Outcome>> Qaoa::simulate(std::vector<LayerAngles> angles,
                                                         std::size_t mostStates) const {
  std::optional<Simulator> simulator = Simulator::create(sum_, factors_, mostStates, threads_);
  if (!simulator) return {};
  for (LayerAngles& layer : angles) layer.gamma *= sum_.unit();
  simulator->run(angles);
  std::uint64_t complemented = 0;
  for (Qubit qubit = 0; qubit < sum_.qubits(); ++qubit)
    complemented |= std::uint64_t{isComplemented_[qubit]} << qubit;
  std::vector<Outcome> outcomes;
  for (std::size_t index = 0; index < simulator->size(); ++index)
    outcomes.emplace_back(simulator->basisState(index) ^ complemented, simulator->chanceOf(index));
  return outcomes;
}

} // namespace quboc
