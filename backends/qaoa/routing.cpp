// Tries parity chains on a line of the device, and greedy swaps from many placements, and keeps the best.

#include "backends/qaoa/routing.h"

#include <map>

namespace quboc {
namespace {

/// A few tenths of a second of routing attempts, each judged on `routedTrialLayers` layers.
constexpr std::size_t routingWork = 60'000'000, routingAttempts = 200, routedTrialLayers = 3;
/// The steps of one search for a placement.
constexpr std::size_t placementWorkPerQubit = 10'000;
/// Over the square of the couplings, how many of them are weighed for each swap.
constexpr std::size_t routingWindowWork = 50'000'000;
/// Parity chains are tried first if they take fewer gates than this for each coupling.
constexpr std::size_t denseGatesPerCoupling = 40;

/// All that decides a routing.
struct Attempt {
  const Device* device;
  bool usesChains;
  Placement start;
  std::uint64_t seed;
};

class LayerRouter {
public:
  LayerRouter(const Ansatz& ansatz, const Attempt& attempt, std::size_t mostGates)
      : placement(attempt.start), ansatz_(ansatz), attempt_(attempt), random_(attempt.seed),
        gatesLeft_(mostGates) {}

  /// Nothing past the most gates.
  std::optional<Circuit> run(std::size_t layers) {
    circuit_.layers = layers;
    addInOrder(ansatz_.start, 0);
    for (std::size_t layer = 0; layer < layers; ++layer) {
      addInOrder(ansatz_.fields, layer);
      circuit_.steps.back().opensLayer = true;
      if (!addCouplings(layer)) return {};
      addInOrder(ansatz_.higher, layer);
      addInOrder(ansatz_.mixer, layer);
    }
    addInOrder(ansatz_.finish, 0);
    const auto label = [&](Qubit& node) {
      node = attempt_.device->label(node);
      circuit_.qubits = std::max<std::size_t>(circuit_.qubits, node + 1);
    };
    for (GateList& block : circuit_.blocks) {
      for (Gate& gate : block.gates) {
        label(gate.target);
        if (gate.kind == Gate::Cx) label(gate.control);
      }
    }
    circuit_.measured = placement.nodes;
    std::ranges::for_each(circuit_.measured, label);
    return std::move(circuit_);
  }

  Placement placement;
  std::size_t work = 0;

private:
  /// A part of the ansatz, or null for the couplings, and the placement before it.
  using Situation = std::pair<const GateList*, std::vector<Device::Node>>;

  struct Known {
    std::size_t block;
    Placement after;
  };

  void replay(const Known& known, std::size_t layer) {
    circuit_.steps.push_back({known.block, layer});
    placement = known.after;
    gatesLeft_ -= std::min(gatesLeft_, circuit_.blocks[known.block].twoQubitGates());
  }

  void addInOrder(const GateList& list, std::size_t layer) {
    const auto [entry, isNew] = known_.try_emplace({&list, placement.nodes});
    if (isNew) {
      Swapper swapper(*attempt_.device, placement);
      routeInOrder(list, swapper);
      entry->second = {circuit_.addBlock(swapper.finish()), placement};
      work += swapper.work;
    }
    replay(entry->second, layer);
  }

  bool addCouplings(std::size_t layer) {
    const Placement before = placement;
    const auto [entry, isNew] = known_.try_emplace({nullptr, placement.nodes});
    if (isNew) {
      Swapper swapper(*attempt_.device, placement);
      const std::size_t count = ansatz_.couplings.size() + 1,
                        window = std::clamp<std::size_t>(routingWindowWork / count / count, 1, count);
      const bool fits =
          attempt_.usesChains || routeCouplings(ansatz_.couplings, swapper, window, gatesLeft_, random_);
      work += swapper.work;
      if (!fits) return false;
      GateList list = attempt_.usesChains ? parityChains(ansatz_.couplings, placement) : swapper.finish();
      entry->second = {circuit_.addBlock(list), placement};
      // The same gates backwards apply the same phases, and take the qubits home.
      std::reverse(list.gates.begin(), list.gates.end());
      known_.try_emplace({nullptr, placement.nodes}, Known{circuit_.addBlock(std::move(list)), before});
    }
    replay(entry->second, layer);
    return true;
  }

  const Ansatz& ansatz_;
  const Attempt& attempt_;
  Random random_;
  std::size_t gatesLeft_;
  Circuit circuit_;
  std::map<Situation, Known> known_;
};

class RoutingSearch {
public:
  RoutingSearch(const Ansatz& ansatz, std::size_t layers)
      : ansatz_(ansatz), triedLayers_(std::min(layers, routedTrialLayers)) {}

  void tryOn(const Device& device, bool usesChains, std::size_t budget) {
    const Partners partners = partnersOf(!usesChains);
    const std::size_t annealWork = std::min(placementWorkPerQubit * ansatz_.qubits, budget / 4);
    const std::size_t attempts = std::min(routingAttempts, 1 + ansatz_.qubits * ansatz_.qubits);
    for (std::size_t work = 0, count = 0; work < budget && count < attempts; ++count) {
      Placement start = searchPlacement(partners, device, annealWork, random_);
      work += annealWork;
      // Where a routing ends is often a better place to start.
      for (int bounce = 0; bounce < 4 && work < budget; ++bounce) {
        const Attempt attempt{&device, usesChains, std::move(start), random_.next()};
        LayerRouter router(ansatz_, attempt, best_ ? score_.first + score_.first / 4 : SIZE_MAX);
        const std::optional<Circuit> circuit = router.run(triedLayers_);
        work += router.work + ansatz_.couplings.size();
        if (!circuit) break;
        const CircuitSize size = circuit->size();
        if (const std::pair score{size.twoQubitGates, size.depth}; !best_ || score < score_) {
          best_ = attempt;
          score_ = score;
        }
        start = std::move(router.placement);
      }
      if (score_.first == leastGates() || std::ranges::all_of(partners, &std::vector<Qubit>::empty)) return;
    }
  }

  /// With no swap at all.
  [[nodiscard]] std::size_t leastGates() const {
    return ansatz_.start.twoQubitGates() +
           triedLayers_ * (2 * ansatz_.couplings.size() + ansatz_.higher.twoQubitGates() +
                           ansatz_.mixer.twoQubitGates());
  }
  [[nodiscard]] std::size_t gatesPerLayer() const { return score_.first / triedLayers_; }
  [[nodiscard]] Circuit finish(std::size_t layers) const {
    return LayerRouter(ansatz_, best_.value(), SIZE_MAX).run(layers).value();
  }

private:
  [[nodiscard]] Partners partnersOf(bool withCouplings) const {
    Partners partners(ansatz_.qubits);
    const auto join = [&](Qubit a, Qubit b) {
      partners[a].push_back(b);
      partners[b].push_back(a);
    };
    for (const GateList* list : {&ansatz_.higher, &ansatz_.mixer})
      for (const Gate& gate : list->gates)
        if (gate.kind == Gate::Cx) join(gate.control, gate.target);
    if (withCouplings)
      for (const Ansatz::Coupling& coupling : ansatz_.couplings) join(coupling.a, coupling.b);
    for (std::vector<Qubit>& list : partners) {
      std::sort(list.begin(), list.end());
      list.erase(std::unique(list.begin(), list.end()), list.end());
    }
    return partners;
  }

  const Ansatz& ansatz_;
  std::size_t triedLayers_;
  Random random_{1};
  std::optional<Attempt> best_;
  /// Two-qubit gates, and then depth.
  std::pair<std::size_t, std::size_t> score_;
};

} // namespace

Circuit routed(const Ansatz& ansatz, std::size_t layers, const Device& device) {
  if (ansatz.qubits == 0) return unrouted(ansatz, layers);
  RoutingSearch search(ansatz, layers);
  std::optional<Device> line;
  const auto tryChains = [&] {
    line = device.findLine(ansatz.qubits);
    if (line) search.tryOn(*line, true, routingWork / 4);
  };
  // Chains have the same size for any couplings. Where they are likely to win, they bound the other search.
  const std::size_t chainGates = ansatz.qubits * ansatz.qubits - 1;
  const bool isDense = chainGates < denseGatesPerCoupling * ansatz.couplings.size();
  if (isDense) tryChains();
  search.tryOn(device, false, routingWork);
  if (!isDense && search.gatesPerLayer() > chainGates) tryChains();
  return search.finish(layers);
}

} // namespace quboc
