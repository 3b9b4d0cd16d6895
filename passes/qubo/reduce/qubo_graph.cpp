#include "passes/qubo/reduce/qubo_graph.h"

namespace quboc {

QuboGraph::QuboGraph(const Polynomial& energy, std::size_t size)
    : nodes_(size), edgeCount_(energy.quadratic().size()), slices_(size), incidences_(2 * edgeCount_),
      aliases_(size), isChanged_(size), edgeTo_(size) {
  for (const Term& term : energy.linear()) nodes_[term.monomial.first()].linear = term.coefficient.small();
  const Terms couplings = energy.quadratic();
  const auto farEndAhead = [&](std::size_t index, std::size_t distance) {
    return couplings[std::min(index + distance, couplings.size() - 1)].monomial.second();
  };
  for (std::size_t index = 0; index < couplings.size(); ++index) {
    __builtin_prefetch(&nodes_[farEndAhead(index, 16)]);
    __builtin_prefetch(&slices_[farEndAhead(index, 16)]);
    const auto& [pair, coefficient] = couplings[index];
    edges_.push_back({pair.first(), pair.second(), coefficient.small()});
    for (const Var end : {pair.first(), pair.second()}) {
      ++slices_[end].room;
      account(nodes_[end], coefficient.small());
    }
  }
  for (Var var = 0; var < size; ++var) {
    if (var > 0) slices_[var].begin = slices_[var - 1].begin + slices_[var - 1].room;
    touch(var);
  }
  for (std::uint32_t index = 0; index < couplings.size(); ++index) {
    __builtin_prefetch(&slices_[farEndAhead(index, 32)]);
    const Slice& later = slices_[farEndAhead(index, 16)];
    __builtin_prefetch(incidences_.data() + later.begin + later.size);
    for (const Var end : {couplings[index].monomial.first(), couplings[index].monomial.second()})
      incidences_[slices_[end].begin + slices_[end].size++] = index;
  }
}

void QuboGraph::tidy(Var var, std::uint32_t more) {
  Slice& slice = slices_[var];
  std::uint32_t* const list = incidences_.data() + slice.begin;
  slice.size =
      std::remove_if(list, list + slice.size, [&](std::uint32_t index) { return edges_[index].value == 0; }) -
      list;
  if (slice.size + more <= slice.room) return;
  slice.room = 2 * slice.size + more;
  const std::size_t old = std::exchange(slice.begin, incidences_.size());
  incidences_.resize(slice.begin + slice.room);
  std::copy_n(incidences_.data() + old, slice.size, incidences_.data() + slice.begin);
}

void QuboGraph::touch(Var var) {
  if (isChanged_[var]) return;
  isChanged_[var] = true;
  changed_.push_back(var);
}

bool QuboGraph::takeChanged(std::vector<Var>& changed) {
  changed.clear();
  changed.swap(changed_);
  for (const Var var : changed) isChanged_[var] = false;
  return !changed.empty();
}

void QuboGraph::prefetch(Var var, std::size_t step) const {
  if (step == 0) {
    quboc::prefetch(&slices_[var]);
    return quboc::prefetch(&nodes_[var]);
  }
  if (step == 1) return quboc::prefetch(incident(var).data());
  for (const std::uint32_t index : incident(var).first(std::min(slices_[var].size, 8U))) {
    const Edge& edge = edges_[index];
    if (step == 2) {
      quboc::prefetch(&edge);
    } else if (edge.value != 0) {
      quboc::prefetch(&nodes_[edge.a ^ edge.b ^ var]);
      quboc::prefetch(&slices_[edge.a ^ edge.b ^ var]);
    }
  }
}

void QuboGraph::setEdge(Edge& edge, std::int64_t value) {
  for (const Var end : {edge.a, edge.b}) {
    account(nodes_[end], edge.value, -1);
    account(nodes_[end], value);
    touch(end);
  }
  edgeCount_ += int{value != 0} - int{edge.value != 0};
  edge.value = value;
}

bool QuboGraph::equate(Var a, Var b, bool opposite) {
  const Literal x = aliases_.find(a), y = aliases_.find(b);
  if (x.var == y.var) return false;
  opposite = opposite != (x.negated != y.negated);
  const Var gone = aliases_.link(x.var, y.var, opposite), kept = x.var ^ y.var ^ gone;
  const bool merges = kept != aliases_.zero();
  // gone = shift + sign x kept
  const std::int64_t sign = opposite ? -1 : 1, shift = opposite ? 1 : 0;
  if (merges) {
    nodes_[kept].linear += sign * nodes_[gone].linear;
    touch(kept);
    tidy(kept, slices_[gone].size);
    for (const std::uint32_t index : incident(kept))
      edgeTo_[edges_[index].a ^ edges_[index].b ^ kept] = index + 1;
  }
  for (const std::uint32_t index : incident(gone)) {
    Edge& edge = edges_[index];
    const std::int64_t value = edge.value;
    if (value == 0) continue;
    const Var other = edge.a ^ edge.b ^ gone;
    setEdge(edge, 0);
    // For x = 1 - y, this is the step that Implementation Remark 5 of Glover et al. leaves out.
    nodes_[other].linear += shift * value;
    if (!merges) continue;
    if (other == kept) {
      nodes_[kept].linear += sign * value;
    } else if (edgeTo_[other] != 0) {
      Edge& parallel = edges_[edgeTo_[other] - 1];
      setEdge(parallel, parallel.value + sign * value);
    } else {
      edge = {kept, other, 0};
      setEdge(edge, sign * value);
      incidences_[slices_[kept].begin + slices_[kept].size++] = index;
    }
  }
  slices_[gone].size = 0;
  if (merges)
    for (const std::uint32_t index : incident(kept)) edgeTo_[edges_[index].a ^ edges_[index].b ^ kept] = 0;
  return true;
}

Polynomial QuboGraph::snapshot(std::vector<Var>& alive) const {
  Polynomial energy;
  std::vector<Var> numbers(size());
  alive.clear();
  for (Var var = 0; var < size(); ++var) {
    if (!isAlive(var)) continue;
    energy.add(Monomial(numbers[var] = static_cast<Var>(alive.size())), nodes_[var].linear);
    alive.push_back(var);
  }
  for (const auto [a, b, value] : edges_)
    if (value != 0) energy.add(Monomial(numbers[std::min(a, b)], numbers[std::max(a, b)]), value);
  normalize(energy);
  return energy;
}

} // namespace quboc
