#include "backends/qaoa/cost.h"
#include "oracle.h"

#include <doctest/doctest.h>

#include <set>

TEST_CASE("couplings on one variable get different colours, of at most its degree plus one") {
  oracle::Dice dice(1);
  for (int round = 0; round < oracle::rounds(300); ++round) {
    const auto size = static_cast<quboc::Var>(dice.roll(2, 30));
    const int density = round % 4 == 0 ? 100 : dice.roll(5, 100);
    quboc::Polynomial graph;
    for (quboc::Var a = 0; a < size; ++a)
      for (quboc::Var b = a + 1; b < size; ++b)
        if (dice.chance(density) || (a == 1 && round % 4 == 1)) graph.add(quboc::Monomial(a, b), 1);
    const std::vector<std::uint32_t> colours = colourEdges(graph.terms, size);
    std::vector<std::set<std::uint32_t>> used(size);
    bool proper = true;
    for (std::size_t edge = 0; edge < colours.size(); ++edge)
      for (const quboc::Var end : graph.terms[edge].monomial.vars())
        proper = used[end].insert(colours[edge]).second && proper;
    std::size_t degree = 0;
    for (const auto& each : used) degree = std::max(degree, each.size());
    REQUIRE(proper);
    REQUIRE(
        std::all_of(colours.begin(), colours.end(), [&](std::uint32_t colour) { return colour <= degree; }));
  }
}
