#include "passes/qubo/quadratize/methods.h"
#include "property.h"

#include <map>

using namespace oracle;
using quboc::Quadratization;

namespace {

Monomials higherTerms(Dice& dice, int variables, int count, int mostDegree, bool decimals) {
  Monomials terms = randomMonomials(dice, variables, count, 1, 6, decimals);
  for (auto& [tenths, vars] : terms)
    for (int left = dice.roll(2, mostDegree + 1); left > 0; --left)
      vars.push_back(dice.roll(0, variables - 1));
  return terms;
}

std::int64_t valueAt(const quboc::Polynomial& polynomial, unsigned point) {
  std::int64_t value = polynomial.constant.small();
  for (const auto& [monomial, coefficient] : polynomial.terms) {
    std::int64_t product = coefficient.small();
    for (const quboc::Var var : monomial.vars()) product *= (point >> var) & 1U;
    value += product;
  }
  return value;
}

using Products = std::vector<std::vector<quboc::Var>>;

/// Counts all pairs anew for each auxiliary.
Products substitutedPlainly(Products products, std::size_t degree, quboc::Var auxiliary) {
  for (;; ++auxiliary) {
    std::map<std::pair<quboc::Var, quboc::Var>, int> counts;
    for (const std::vector<quboc::Var>& vars : products)
      for (const quboc::Var later : vars)
        for (const quboc::Var earlier : vars)
          if (earlier < later && vars.size() > degree) ++counts[{later, earlier}];
    if (counts.empty()) return products;
    const auto [b, a] =
        std::ranges::max_element(counts, {}, [](const auto& each) { return each.second; })->first;
    for (std::vector<quboc::Var>& vars : products) {
      if (vars.size() <= degree || std::ranges::count(vars, a) + std::ranges::count(vars, b) < 2) continue;
      std::erase(vars, a);
      std::erase(vars, b);
      vars.push_back(auxiliary);
    }
  }
}

} // namespace

TEST_CASE("each auxiliary of a substitution is for the most frequent pair") {
  Dice dice(9);
  for (int round = 0; round < rounds(300); ++round) {
    const int size = dice.roll(3, 12);
    const std::size_t degree = dice.chance(70) ? 2 : 4;
    Products products, found;
    quboc::Polynomial polynomial;
    for (int left = dice.roll(1, 30); left > 0; --left) {
      std::vector<quboc::Var> vars;
      for (int var = 0; var < size; ++var)
        if (dice.chance(40)) vars.push_back(var);
      if (!vars.empty()) polynomial.addProduct(products.emplace_back(vars), 1);
    }
    quboc::Reduction reduction(size);
    for (const quboc::Term& term : substituteFrequentPairs(polynomial.terms, degree, reduction))
      found.emplace_back(term.monomial.vars().begin(), term.monomial.vars().end());
    REQUIRE((found == substitutedPlainly(products, degree, size)));
  }
}

TEST_CASE("every method of quadratization is perfect, on integers and on decimals") {
  for (int method = 0; method <= static_cast<int>(Quadratization::Split); ++method) {
    INFO("method ", method);
    requireAlways(150, method, [&](Dice& dice) {
      const int variables = dice.roll(3, 7);
      const Problem problem = overBits(
          variables, higherTerms(dice, variables, dice.roll(1, 7), dice.roll(3, 8), dice.chance(50)));
      return checkPromise(problem, {.keep = quboc::Keep::Feasible,
                                    .quadratize = static_cast<Quadratization>(method),
                                    .maxRuns = dice.roll(1, 9)});
    });
  }
}

TEST_CASE("dense polynomials, where covers and complements come into play, are quadratized perfectly") {
  requireAlways(100, 1, [](Dice& dice) {
    const int variables = dice.roll(5, 6);
    Problem problem = overBits(variables, higherTerms(dice, variables, dice.chance(50) ? 30 : 1, 3, false));
    const Formula base = problem.objective;
    const int size = dice.roll(-4, 4);
    problem.objective = {
        base.text + " + " + std::to_string(size) + " * (1 - x0) * (1 - x1) * x2 * (1 - x3) * (1 - x4)",
        [=](const Point& x) {
          return base.tenths(x) + 10 * size * (1 - x[0]) * (1 - x[1]) * x[2] * (1 - x[3]) * (1 - x[4]);
        }};
    return checkPromise(problem, {.keep = quboc::Keep::Feasible});
  });
}

TEST_CASE("clauses that share pairs keep the promise as products") {
  requireAlways(200, 1, [](Dice& dice) {
    Problem problem = overBits(6, randomMonomials(dice, 6, 6, 2, 5));
    for (int left = dice.roll(2, 6); left > 0; --left) {
      Monomials literals;
      std::int64_t least = 0;
      for (int var = 0; var < 6; var += 2)
        least += std::min<std::int64_t>(
            0, literals.emplace_back(dice.chance(50) ? 10 : -10, std::vector{var + dice.roll(0, 1)}).first);
      problem.constraints.push_back(between(polynomial(literals), least + 10, 30));
    }
    return checkPromise(problem, {.keep = static_cast<quboc::Keep>(dice.roll(0, 2))});
  });
}

TEST_CASE("four variables take one auxiliary, for every coefficient vector in -3..3") {
  const std::vector<std::vector<quboc::Var>> monomials{
      {0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
  constexpr int vectors = 7 * 7 * 7 * 7 * 7;
  for (int code = 0; code < vectors; code += std::max(1, vectors / rounds(vectors))) {
    quboc::Polynomial given;
    for (int k = 0, rest = code; k < 5; ++k, rest /= 7)
      if (rest % 7 != 3) given.add(quboc::Monomial(monomials[k]), rest % 7 - 3);
    quboc::MethodCounts counts;
    const quboc::Reduction result =
        reduceTerms(given.terms, 4, Quadratization::FourVariable, quboc::Effort::Search, counts);
    bool perfect = result.auxiliaries() <= 1 && result.polynomial.degree() <= 2;
    for (unsigned point = 0; point < 16; ++point)
      perfect = perfect && std::min(valueAt(result.polynomial, point),
                                    valueAt(result.polynomial, point + 16)) == valueAt(given, point);
    REQUIRE_MESSAGE(perfect, code);
  }
}
