#include "passes/qubo/reduce/flows.h"
#include "passes/qubo/reduce/precheck.h"
#include "passes/qubo/reduce/roof_dual.h"
#include "property.h"

#include <numeric>
#include <set>

using namespace oracle;
using quboc::Var;

namespace {

/// Small coefficients make many ties.
struct RandomQubo {
  std::vector<std::vector<int>> matrix;
  quboc::Polynomial energy;
  std::set<unsigned> optima;
  int optimum = 0;

  explicit RandomQubo(Dice& dice) {
    const auto size = static_cast<Var>(dice.roll(2, 10));
    const int density = dice.roll(20, 100), range = dice.roll(1, 5);
    matrix.assign(size, std::vector<int>(size));
    for (Var i = 0; i < size; ++i) {
      for (Var j = i; j < size; ++j) {
        matrix[i][j] =
            i == j || dice.chance(density) ? dice.roll(-range, range) * (i == j ? 1 : dice.roll(1, 2)) : 0;
      }
    }
    solve();
  }

  /// Each QUBO comes twice, in two forms.
  void next(Dice& dice, int round) {
    if (round % 2 == 0)
      *this = RandomQubo(dice);
    else
      disguise(dice);
  }

  /// Shuffles the variables and complements some, which leaves as many optima.
  void disguise(Dice& dice) {
    std::vector<Var> places(matrix.size());
    std::iota(places.begin(), places.end(), 0);
    dice.shuffle(places);
    std::vector<int> signs;
    for (std::size_t var = 0; var < places.size(); ++var) signs.push_back(dice.chance(50) ? -1 : 1);
    const auto before = std::exchange(matrix, std::vector(places.size(), std::vector<int>(places.size())));
    for (Var i = 0; i < places.size(); ++i) {
      const Var a = places[i];
      matrix[a][a] += signs[i] * before[i][i];
      for (Var j = i + 1; j < places.size(); ++j) {
        const Var b = places[j];
        matrix[std::min(a, b)][std::max(a, b)] = signs[i] * signs[j] * before[i][j];
        if (signs[j] < 0) matrix[a][a] += signs[i] * before[i][j];
        if (signs[i] < 0) matrix[b][b] += signs[j] * before[i][j];
      }
    }
    const std::size_t count = optima.size();
    solve();
    REQUIRE(optima.size() == count);
  }

  void solve() {
    const auto size = static_cast<Var>(matrix.size());
    energy = {};
    optima.clear();
    optimum = 0;
    for (Var i = 0; i < size; ++i)
      for (Var j = i; j < size; ++j)
        energy.add(i == j ? quboc::Monomial(i) : quboc::Monomial(i, j), matrix[i][j]);
    normalize(energy);
    for (unsigned state = 0; state < 1U << size; ++state) {
      const int value = at(state);
      if (value < optimum) optima.clear();
      if (value <= (optimum = std::min(optimum, value))) optima.insert(state);
    }
  }

  [[nodiscard]] int at(unsigned state) const {
    int value = 0;
    for (std::size_t i = 0; i < matrix.size(); ++i)
      for (std::size_t j = i; j < matrix.size(); ++j)
        value += matrix[i][j] * static_cast<int>((state >> i) & (state >> j) & 1U);
    return value;
  }

  [[nodiscard]] std::size_t optimaKeptBy(const quboc::Aliases& aliases) const {
    return std::count_if(optima.begin(), optima.end(), [&](unsigned state) {
      for (Var var = 0; var < matrix.size(); ++var)
        if (const auto [root, negated] = aliases.find(var);
            (((state >> var) ^ (state >> root)) & 1U) != unsigned{negated})
          return false;
      return true;
    });
  }
};

void applyAlone(const std::string& method, quboc::QuboGraph& graph, bool strict, quboc::RuleCounts& counts) {
  if (method == "roof duality") {
    applyRoofDuality(graph, strict, counts);
  } else if (method == "probing") {
    for (quboc::Prober prober; prober.probe(graph, counts);) {
    }
  } else {
    applyDominanceRules(graph, strict, counts, method == "all rules" ? "" : method);
  }
}

} // namespace

TEST_CASE("each reduction alone keeps every optimum when strict, and otherwise one") {
  for (const std::string method : {"rule 1.0", "rule 2.0", "rule 2.5", "rule 2.6", "rule 3.1", "rule 3.2",
                                   "rule 3.3", "rule 3.4", "all rules", "roof duality", "probing"}) {
    for (const bool strict : {true, false}) {
      Dice dice(1);
      quboc::RuleCounts counts;
      RandomQubo qubo(dice);
      for (int round = 0; round < std::max(rounds(600), 300); ++round) {
        qubo.next(dice, round);
        quboc::QuboGraph graph(qubo.energy, qubo.matrix.size());
        applyAlone(method, graph, strict, counts);
        REQUIRE_MESSAGE(qubo.optimaKeptBy(graph.aliases()) >= (strict ? qubo.optima.size() : 1), method,
                        " in round ", round);
        const auto precheck = precheckReductions(quboc::Energy(qubo.energy), qubo.matrix.size(), strict, 1);
        if (method != "all rules" || precheck.rulesMayApply) continue;
        REQUIRE(graph.aliases().eliminated() == precheck.loners.size());
        for (const auto [var, isOff] : precheck.loners)
          REQUIRE((graph.aliases().find(var) == quboc::Literal{graph.aliases().zero(), !isOff}));
      }
      CHECK_MESSAGE(!counts.empty(), method, " never applied");
    }
  }
}

TEST_CASE("the roof bound and the implied inequalities hold") {
  Dice dice(2);
  std::size_t inequalities = 0;
  RandomQubo qubo(dice);
  for (int round = 0; round < rounds(1000); ++round) {
    qubo.next(dice, round);
    REQUIRE(quboc::RoofDual(qubo.energy, qubo.matrix.size()).finding().lowerBound <= qubo.optimum);
    for (const auto& [a, b, rule] :
         quboc::impliedInequalities({qubo.energy, qubo.matrix.size()}, true, 100)) {
      for (const unsigned state : qubo.optima)
        REQUIRE((((state >> a.var) & 1U) == unsigned{a.negated} ||
                 ((state >> b.var) & 1U) == unsigned{b.negated}));
      ++inequalities;
    }
  }
  CHECK(inequalities > 0);
}

TEST_CASE("all reductions together keep the promise on QUBOs with many ties") {
  requireAlways(1500, 3, [](Dice& dice) {
    const int size = dice.roll(2, 11);
    Problem problem = overBits(size, randomMonomials(dice, size, dice.roll(size, 6 * size), 2, 2));
    if (dice.chance(20)) {
      // Over spins, the energy often has the symmetry of a cut.
      for (auto& domain : problem.domains) domain = {-1, 1};
      for (std::size_t at = 0; (at = problem.declarations.find("binary")) != std::string::npos;)
        problem.declarations.replace(at, 6, "spin");
      Monomials pairs = randomMonomials(dice, size, 2 * size, 1, 2);
      for (auto& [tenths, vars] : pairs) vars.push_back(dice.roll(0, size - 1));
      problem.objective = polynomial(pairs);
    }
    return checkPromise(problem, {.keep = dice.chance(50) ? quboc::Keep::Optima : quboc::Keep::One});
  });
}
