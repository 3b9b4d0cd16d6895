#include "ir/polynomial.h"
#include "oracle.h"

#include <doctest/doctest.h>

#include <map>

namespace quboc {

TEST_CASE("building rows from unexpanded squares equals summing every term in a map") {
  oracle::Dice dice(1);
  for (int round = 0; round < oracle::rounds(24); ++round) {
    const int size = dice.roll(5, 500);
    std::map<std::vector<Var>, std::int64_t> expected;
    std::array<Polynomial, 2> parts;
    for (int left = dice.roll(0, round % 2 == 0 ? 100 : 40000); left > 0; --left) {
      std::vector<Var> vars(dice.roll(1, 3));
      for (Var& var : vars) var = dice.roll(0, size - 1);
      std::sort(vars.begin(), vars.end());
      const int coefficient = dice.roll(-2, 2);
      parts[left % 2].add(Monomial(vars), coefficient);
      expected[vars] += coefficient;
    }
    std::vector<Polynomial> sums(dice.roll(0, 3));
    std::vector<CrossTerms> squares;
    for (Polynomial& sum : sums) {
      for (int var = 0; var < size; var += dice.roll(1, 2)) sum.add(Monomial(var), dice.chance(50) ? 1 : -3);
      squares.push_back({dice.roll(1, 2), sum.terms});
      for (const Term& a : sum.terms)
        for (const Term& b : sum.terms)
          if (a.monomial < b.monomial)
            expected[{a.monomial.first(), b.monomial.first()}] +=
                (squares.back().weight * a.coefficient * b.coefficient).small();
    }
    std::erase_if(expected, [](const auto& entry) { return entry.second == 0; });

    normalize(parts[0], 1 + round % 2);
    normalizeWith(parts[0], parts[1].terms, squares, 1 + round % 3);
    REQUIRE(isNormal(parts[0].terms));
    std::map<std::vector<Var>, std::int64_t> found;
    for (const auto& [monomial, coefficient] : parts[0].terms)
      found[{monomial.vars().begin(), monomial.vars().end()}] = coefficient.small();
    REQUIRE((found == expected));
  }
}

} // namespace quboc
