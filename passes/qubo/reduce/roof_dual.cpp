// The energy is written with positive terms over literals. A term c u v gives the arcs u -> not v and v ->
// not u, and a term c u gives source -> not u and u -> sink. Half the maximum flow bounds the terms' sum, and
// the literals that the source still reaches hold in every optimum.

#include "passes/qubo/reduce/roof_dual.h"

#include <boost/graph/compressed_sparse_row_graph.hpp>

#include <boost/graph/boykov_kolmogorov_max_flow.hpp>
#include <boost/graph/push_relabel_max_flow.hpp>
#include <boost/graph/strong_components.hpp>
#include <boost/range/iterator_range.hpp>

#include <numeric>

namespace quboc {
namespace {

using Vertex = std::uint32_t;
using FlowGraph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                                     boost::no_property, Vertex, Vertex>;
using Arc = FlowGraph::edge_descriptor;
using Capacities = std::vector<std::int64_t>;

/// The two literals of a variable differ in the last bit, as do the source and the sink.
Vertex vertexOf(Literal literal) { return 2 * literal.var + (literal.negated ? 1 : 0); }
Literal literalAt(Vertex vertex) { return {vertex / 2, vertex % 2 == 1}; }

} // namespace

class RoofDual::Network {
public:
  Network(const Polynomial& energy, std::size_t size)
      : source_(static_cast<Vertex>(2 * size)), sink_(source_ + 1), fromSource_(2 * size), toSink_(2 * size) {
    std::vector<std::int64_t> linear(size);
    for (const Term& term : energy.linear()) linear[term.monomial.first()] = term.coefficient.small();
    for (const auto& [pair, coefficient] : energy.quadratic())
      linear[pair.first()] += std::min<std::int64_t>(coefficient.small(), 0);
    for (const std::int64_t value : linear) constant_ += std::min<std::int64_t>(value, 0);

    const auto forEachArc = [&](auto add) {
      for (Vertex vertex = 0; vertex < source_; ++vertex) {
        const std::int64_t cost =
            std::max<std::int64_t>(vertex % 2 == 0 ? linear[vertex / 2] : -linear[vertex / 2], 0);
        fromSource_[vertex ^ 1U] = add(source_, vertex ^ 1U, cost);
        toSink_[vertex] = add(vertex, sink_, cost);
      }
      for (const auto& [pair, coefficient] : energy.quadratic()) {
        const Vertex u = vertexOf({pair.first(), false}),
                     v = vertexOf({pair.second(), coefficient.sign() < 0});
        add(u, v ^ 1U, std::abs(coefficient.small()));
        add(v, u ^ 1U, std::abs(coefficient.small()));
      }
    };
    std::vector<Vertex> next(sink_ + 2);
    forEachArc(
        [&](Vertex from, Vertex to, std::int64_t /*capacity*/) { return ++next[from + 1] + ++next[to + 1]; });
    std::partial_sum(next.begin(), next.end(), next.begin());
    std::vector<std::pair<Vertex, Vertex>> ends(next.back());
    residual_.resize(ends.size());
    reverse_.resize(ends.size());
    forEachArc([&](Vertex from, Vertex to, std::int64_t capacity) {
      const Vertex forward = next[from]++, backward = next[to]++;
      ends[forward] = {from, to};
      ends[backward] = {to, from};
      residual_[forward] = capacity;
      reverse_[forward] = Arc(to, backward);
      reverse_[backward] = Arc(from, forward);
      return forward;
    });
    graph_ = FlowGraph(boost::edges_are_sorted, ends.begin(), ends.end(), sink_ + 1,
                       static_cast<Vertex>(ends.size()));
    flow_ = saturate(residual_, Flow::FromNothing);
  }

  [[nodiscard]] std::size_t arcs() const { return residual_.size(); }
  [[nodiscard]] Finding finding() const { return findingOf(residual_, flow_); }

  [[nodiscard]] Finding assuming(Literal literal) const {
    // More than all the terms together, and little enough that the flow cannot overflow.
    constexpr std::int64_t unbounded = std::int64_t{1} << 60;
    Capacities residual = residual_;
    residual[fromSource_[vertexOf(literal)]] = residual[toSink_[vertexOf(literal) ^ 1U]] = unbounded;
    const std::int64_t flow = flow_ + saturate(residual, Flow::FromNearlyFull);
    return findingOf(residual, flow);
  }

  /// As in 2-SAT: of two literals in different strong components, the one that is later in the order of the
  /// arcs.
  [[nodiscard]] std::vector<Literal> weaklyForced() const {
    std::vector<bool> decided(source_ / 2 + 1);
    decided.back() = true;
    for (const Literal literal : finding().forced) decided[literal.var] = true;
    std::vector<std::pair<Vertex, Vertex>> open;
    for (const Arc arc : boost::make_iterator_range(edges(graph_)))
      if (residual_[arc.idx] > 0 && !decided[arc.src / 2] && !decided[target(arc, graph_) / 2])
        open.emplace_back(arc.src, target(arc, graph_));
    const FlowGraph implications(boost::edges_are_sorted, open.begin(), open.end(), source_);
    std::vector<Vertex> components(source_);
    boost::strong_components(implications, boost::make_iterator_property_map(
                                               components.begin(), get(boost::vertex_index, implications)));
    std::vector<Literal> literals;
    for (Vertex vertex = 0; vertex < source_; ++vertex)
      if (!decided[vertex / 2] && components[vertex] < components[vertex ^ 1U])
        literals.push_back(literalAt(vertex));
    return literals;
  }

private:
  enum class Flow : std::uint8_t { FromNothing, FromNearlyFull };

  /// Pushes all the flow that the capacities allow, and leaves what remains of them.
  std::int64_t saturate(Capacities& capacities, Flow start) const {
    const auto byArc = [&](auto* values) {
      return boost::make_iterator_property_map(values, get(boost::edge_index, graph_));
    };
    const Capacities before = capacities;
    // Augmenting paths are quick while they are few, and far too slow on a large, dense network.
    if (start == Flow::FromNothing)
      return boost::push_relabel_max_flow(graph_, source_, sink_, byArc(before.data()),
                                          byArc(capacities.data()), byArc(reverse_.data()),
                                          get(boost::vertex_index, graph_));
    return boost::boykov_kolmogorov_max_flow(graph_, byArc(before.data()), byArc(capacities.data()),
                                             byArc(reverse_.data()), get(boost::vertex_index, graph_),
                                             source_, sink_);
  }

  [[nodiscard]] Finding findingOf(const Capacities& residual, std::int64_t flow) const {
    Finding result{constant_ + (flow + 1) / 2, {}};
    std::vector<bool> reached(sink_ + 1);
    reached[source_] = true;
    for (std::vector<Vertex> stack{source_}; !stack.empty();) {
      const Vertex from = stack.back();
      stack.pop_back();
      for (const Arc arc : boost::make_iterator_range(out_edges(from, graph_))) {
        const Vertex to = target(arc, graph_);
        if (residual[arc.idx] == 0 || reached[to]) continue;
        reached[to] = true;
        stack.push_back(to);
        result.forced.push_back(literalAt(to));
      }
    }
    return result;
  }

  Vertex source_, sink_;
  std::vector<Vertex> fromSource_, toSink_;
  /// The algorithm takes it by reference, but does not change it.
  mutable FlowGraph graph_;
  std::vector<Arc> reverse_;
  Capacities residual_;
  std::int64_t constant_ = 0, flow_ = 0;
};

RoofDual::RoofDual(const Polynomial& energy, std::size_t size)
    : network_(std::make_unique<Network>(energy, size)), finding_(network_->finding()) {}
RoofDual::~RoofDual() = default;
std::vector<Literal> RoofDual::weaklyForced() const { return network_->weaklyForced(); }
RoofDual::Finding RoofDual::assuming(Literal literal) const { return network_->assuming(literal); }
std::size_t RoofDual::arcs() const { return network_->arcs(); }

} // namespace quboc
