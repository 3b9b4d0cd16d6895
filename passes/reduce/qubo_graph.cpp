#include "passes/reduce/qubo_graph.h"

namespace quboc {

QuboGraph::QuboGraph(const Polynomial& energy, std::size_t size)
    : nodes_(size), edgeCount_(energy.quadratic().size()), incident_(size), aliases_(size), isChanged_(size),
      edgeTo_(size) {
  for (const Term& term : energy.linear()) nodes_[term.monomial.first()].linear = term.coefficient.small();
  std::vector<std::uint32_t> degrees(size);
  edges_.reserve(energy.quadratic().size());
  for (const auto& [pair, coefficient] : energy.quadratic()) {
    edges_.push_back({pair.first(), pair.second(), coefficient.small()});
    for (const Var end : {pair.first(), pair.second()}) {
      ++degrees[end];
      account(nodes_[end], coefficient.small());
    }
  }
  for (Var var = 0; var < size; ++var) {
    incident_[var].reserve(degrees[var]);
    touch(var);
  }
  for (std::uint32_t index = 0; index < edges_.size(); ++index)
    for (const Var end : {edges_[index].a, edges_[index].b}) incident_[end].push_back(index);
}

void QuboGraph::touch(Var var) {
  if (isChanged_[var]) return;
  isChanged_[var] = true;
  changed_.push_back(var);
}

std::vector<Var> QuboGraph::takeChanged() {
  for (const Var var : changed_) isChanged_[var] = false;
  return std::exchange(changed_, {});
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
    std::erase_if(incident_[kept], [&](std::uint32_t index) { return edges_[index].value == 0; });
    for (const std::uint32_t index : incident_[kept])
      edgeTo_[edges_[index].a ^ edges_[index].b ^ kept] = index + 1;
  }
  for (const std::uint32_t index : std::exchange(incident_[gone], {})) {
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
      incident_[kept].push_back(index);
    }
  }
  if (merges)
    for (const std::uint32_t index : incident_[kept]) edgeTo_[edges_[index].a ^ edges_[index].b ^ kept] = 0;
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
