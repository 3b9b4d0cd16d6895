#include "ir/algebra/affine_map.h"
#include "oracle.h"

#include <doctest/doctest.h>

#include <map>

namespace quboc {

TEST_CASE("merging by rows equals summing every term in a map") {
  oracle::Dice dice(1);
  for (int round = 0; round < oracle::rounds(24); ++round) {
    // Rows are built in one way when they are dense, in another when sparse, and in a third when nearly
    // empty.
    const int size = dice.roll(5, round % 8 == 3 ? 20 : 500), spread = round % 4 == 1 ? 100 : 1;
    std::map<std::vector<Var>, std::int64_t> expected;
    std::array<Polynomial, 2> parts;
    for (int left = dice.roll(0, round % 2 == 0 ? 100 : 100000); left > 0; --left) {
      std::vector<Var> vars(dice.chance(round % 8 == 3 ? 50 : 5) ? dice.roll(3, 6) : dice.roll(1, 2));
      for (Var& var : vars) var = dice.roll(0, size * spread - 1);
      std::sort(vars.begin(), vars.end());
      const int coefficient = dice.roll(-2, 2);
      parts[left % 2].add(Monomial(vars), coefficient);
      expected[vars] += coefficient;
    }
    std::erase_if(expected, [](const auto& entry) { return entry.second == 0; });

    normalize(parts[0], 1 + round % 2);
    normalizeWith(parts[0], parts[1].terms, 1 + round % 3);
    REQUIRE(isNormal(parts[0].terms));
    std::map<std::vector<Var>, std::int64_t> found;
    for (const auto& [monomial, coefficient] : parts[0].terms)
      found[{monomial.vars().begin(), monomial.vars().end()}] = coefficient.small();
    REQUIRE((found == expected));
  }
}

TEST_CASE("rows start where a count of their terms says, on any number of threads") {
  oracle::Dice dice(3);
  for (int round = 0; round < std::max(oracle::rounds(12), 3); ++round) {
    LargeVector<Term> couplings;
    std::vector<std::uint32_t> expected{0};
    Var size = 0;
    for (Var row = 0, rows = dice.roll(0, 12); row < rows; ++row) {
      const Var length = dice.chance(30) ? 0 : dice.roll(1, dice.chance(50) ? 3 : 120'000);
      for (Var column = 1; column <= length; ++column) couplings.emplace_back(Monomial(row, row + column), 1);
      expected.push_back(couplings.size());
      if (length > 0) size = std::max(size, row + length + 1);
    }
    expected.resize(std::max(size, Var{20}) + 1, expected.back());
    REQUIRE((rowStarts(couplings, 20, 1 + round % 3) == expected));
  }
}

TEST_CASE("an affine map keeps the value at every point") {
  oracle::Dice dice(2);
  for (int round = 0; round < oracle::rounds(200); ++round) {
    const bool isLong = round % 100 == 0;
    const int size = isLong ? 1200 : dice.roll(1, 30);
    const Domain domain = dice.chance(50) ? Domain::Binary : Domain::Spin;
    std::vector<Affine> images;
    images.reserve(size);
    Var newSize = 1;
    const int parts = dice.chance(70) ? 1 : dice.roll(2, 3);
    for (int var = 0; var < size; ++var)
      images.push_back(
          {Number(dice.roll(-1, 1)) / parts,
           dice.chance(round % 7 == 6 ? 90 : 10) ? 0 : Number(dice.roll(-2, 2)) / parts,
           dice.chance(80) ? newSize++ : static_cast<Var>(dice.roll(0, static_cast<int>(newSize) - 1))});
    Polynomial before{dice.roll(-5, 5), {}};
    for (int left = isLong ? 250'000 : dice.roll(0, 200); left > 0; --left) {
      std::vector<Var> vars(dice.chance(isLong ? 99 : 50) ? 2 : dice.roll(1, 5));
      for (Var& var : vars) var = dice.roll(0, size - 1);
      std::sort(vars.begin(), vars.end());
      before.add(Monomial(vars), dice.roll(-9, 9));
    }
    normalize(before);
    const std::vector<Variable> variables(newSize, {.domain = domain});
    Polynomial after = before;
    AffineMap(images, {.variables = variables, .threads = 1 + round % 3}).apply(after);
    REQUIRE(isNormal(after.terms));
    for (int trial = 0; trial < 4; ++trial) {
      std::vector<Number> point, oldPoint;
      for (const Variable& variable : variables) point.emplace_back(dice.chance(50) ? variable.lower : 1);
      for (const auto& [constant, slope, var] : images) oldPoint.push_back(constant + slope * point[var]);
      REQUIRE((evaluate(after, point) == evaluate(before, oldPoint)));
    }
  }
}

} // namespace quboc
