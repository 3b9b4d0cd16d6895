// Blocks against a plain table of every term.

#include "ir/algebra/coupling_statistics.h"
#include "ir/lowered.h"
#include "oracle.h"

#include <doctest/doctest.h>

#include <map>

namespace quboc {
namespace {

using oracle::Dice;

/// An energy, and the same as the integer coefficient of each ordered pair of variables.
struct Example {
  static constexpr int one = -1;

  std::vector<Variable> variables;
  Energy energy;
  std::map<std::pair<int, int>, std::int64_t> table;

  Example(Dice& dice, int size, Domain domain) : variables(size, {.domain = domain}) {
    Polynomial listed;
    Blocks blocks;
    for (int count = dice.roll(0, 2 * size); count > 0; --count) {
      const int a = dice.roll(0, size - 2), b = dice.roll(a + 1, size - 1), value = dice.roll(-2, 2);
      listed.add(Monomial(a, b), value);
      table[{a, b}] += value;
    }
    for (int count = dice.roll(0, 2); count > 0; --count) addSquare(dice, blocks);
    for (int count = dice.roll(0, 2); count > 0; --count) addProduct(dice, blocks);
    energy.add(std::move(listed), std::move(blocks), {variables});
  }

  void addSquare(Dice& dice, Blocks& blocks) {
    const int weight = dice.chance(50) ? 1 : -2, shift = dice.roll(0, 1);
    std::vector<std::pair<int, int>> sum{{one, dice.roll(-3, 3)}};
    Polynomial terms;
    for (int var = dice.roll(0, 1); var < static_cast<int>(variables.size()); var += dice.roll(1, 2))
      terms.add(Monomial(var), sum.emplace_back(var, dice.chance(50) ? 1 : -3).second);
    blocks.add({weight * (1 + shift), sum[0].second, shift != 0}, terms.terms);
    for (const auto& [a, left] : sum)
      for (const auto& [b, right] : sum)
        table[{a, b}] += std::int64_t{weight} * left * (right - (b == one ? shift : 0));
  }

  static SparseMatrix randomMatrix(Dice& dice, int size) {
    const bool isSymmetric = dice.chance(30);
    LargeVector<Term> entries;
    for (int count = dice.roll(0, 2 * size * size); count > 0; --count) {
      const int row = dice.roll(0, size - 1), column = dice.roll(0, size - 1), value = dice.roll(-2, 3);
      entries.emplace_back(Monomial(row, column), value);
      if (isSymmetric) entries.emplace_back(Monomial(column, row), value);
    }
    return {static_cast<std::size_t>(size), entries};
  }

  void addProduct(Dice& dice, Blocks& blocks) {
    const int size = static_cast<int>(variables.size()), height = dice.roll(2, size < 100 ? size / 2 : 30),
              width = size / height;
    std::vector<Var> cells(static_cast<std::size_t>(height) * width);
    std::iota(cells.begin(), cells.end(), 0);
    if (dice.chance(30)) dice.shuffle(cells);
    if (dice.chance(30)) cells[dice.roll(0, height * width - 1)] = MatrixProduct::noVariable;
    const MatrixProduct& product =
        blocks.products.emplace_back(3, randomMatrix(dice, height), randomMatrix(dice, width), cells);
    for (const auto& [outer, left] : product.left().entries()) {
      for (const auto& [inner, right] : product.right().entries()) {
        const Var a = cells[outer.first() * width + inner.first()],
                  b = cells[outer.second() * width + inner.second()];
        if (a != MatrixProduct::noVariable && b != MatrixProduct::noVariable)
          table[{a, b}] += 3 * left.small() * right.small();
      }
    }
  }

  [[nodiscard]] Number valueAt(const std::vector<Number>& point) const {
    Number sum;
    for (const auto& [pair, value] : table)
      sum += Number(value) * (pair.first == one ? 1 : point[pair.first]) *
             (pair.second == one ? 1 : point[pair.second]);
    return sum;
  }

  /// Both halves.
  [[nodiscard]] std::vector<std::vector<std::int64_t>> matrix() const {
    std::vector rows(variables.size(), std::vector<std::int64_t>(variables.size()));
    for (const auto& [pair, value] : table)
      if (const auto [a, b] = pair; a != b && a != one && b != one) rows[b][a] = rows[a][b] += value;
    return rows;
  }
};

void checkRows(CouplingRows rows, const std::vector<std::vector<std::int64_t>>& matrix, bool isUpper) {
  std::vector<LargeVector<Term>> found(matrix.size());
  rows.forEachRow([&](Terms row, int /*worker*/) { found[row[0].monomial.first()].append(row); });
  for (Var row = 0; row < matrix.size(); ++row) {
    LargeVector<Term> expected;
    for (Var column = isUpper ? row : 0; column < matrix.size(); ++column)
      if (matrix[row][column] != 0) expected.emplace_back(Monomial(row, column), matrix[row][column]);
    REQUIRE((found[row] == expected));
  }
}

/// As doubles, straight into arrays of just their size.
void checkWrittenRows(CouplingRows rows, const std::vector<std::vector<std::int64_t>>& matrix,
                      const Number& unit) {
  for (std::size_t band = 0; band < rows.bandCount(); ++band) {
    rows.writeBand(band, 0, [&](Var row, auto write) {
      std::vector<Var> columns;
      std::vector<double> values;
      for (Var column = row; column < matrix.size(); ++column) {
        if (matrix[row][column] == 0) continue;
        columns.push_back(column);
        values.push_back((unit * matrix[row][column]).toDouble());
      }
      std::vector<Var> foundColumns(columns.size());
      std::vector<double> foundValues(columns.size());
      REQUIRE(write(foundColumns.data(), foundValues.data()) == columns.size());
      REQUIRE((foundColumns == columns && foundValues == values));
    });
  }
}

/// A product over a grid with squares along its lines, and the near misses in which they overlap.
Blocks randomGridBlocks(Dice& dice) {
  const int height = dice.roll(3, 5), width = dice.roll(3, 5);
  const auto factor = [&](int size) {
    const int kind = dice.roll(0, 3);
    LargeVector<Term> entries;
    for (int count = dice.roll(1, size * size); count > 0; --count) {
      const int a = dice.roll(0, size - 1), b = dice.roll(kind == 0 ? a : 0, size - 1),
                value = dice.roll(-3, 4);
      if (a == b && !dice.chance(5)) continue;
      entries.emplace_back(Monomial(a, b), value);
      if (kind > 1) entries.emplace_back(Monomial(b, a), value);
    }
    return SparseMatrix(size, entries);
  };
  Blocks blocks;
  std::vector<Var> cells(static_cast<std::size_t>(height) * width);
  std::iota(cells.begin(), cells.end(), 1);
  if (dice.chance(5)) std::swap(cells[0], cells[4]);
  for (int count = dice.chance(90) ? 1 : dice.roll(0, 2); count > 0; --count)
    blocks.products.emplace_back(dice.chance(50) ? 2 : -1, factor(height), factor(width), cells);
  for (int count = dice.roll(1, 3); count > 0; --count) {
    const bool isRow = dice.chance(50);
    const int line = dice.roll(0, 2);
    Polynomial sum;
    if (dice.chance(20)) sum.add(Monomial(dice.chance(80) ? 0 : dice.roll(0, 9)), 5);
    for (int k = 0; k < (isRow ? width : height); ++k)
      sum.add(Monomial(1 + (isRow ? line * width + k : k * width + line)),
              dice.chance(70) ? dice.roll(1, 9) : -2);
    normalize(sum);
    blocks.add({dice.chance(70) ? 3 : -2, 1, dice.chance(50)}, sum.terms);
  }
  return blocks;
}

void checkStatistics(const CouplingStatistics& statistics,
                     const std::vector<std::vector<std::int64_t>>& matrix) {
  std::size_t ends = 0;
  double least = HUGE_VAL, greatest = 0;
  for (Var row = 0; row < matrix.size(); ++row) {
    std::int64_t positive = 0, negative = 0, degree = 0;
    for (const std::int64_t value : matrix[row]) {
      if (value == 0) continue;
      (value > 0 ? positive : negative) += value;
      ++degree;
      least = std::min(least, std::abs(static_cast<double>(value)));
      greatest = std::max(greatest, std::abs(static_cast<double>(value)));
    }
    ends += degree;
    if (degree > 0)
      REQUIRE((statistics.degrees[row] == degree && statistics.extents[row].positive == positive &&
               statistics.extents[row].negative == negative));
  }
  REQUIRE((2 * statistics.count == ends && statistics.range.greatest == greatest &&
           (ends == 0 || statistics.range.least == least)));
}

} // namespace

TEST_CASE("an energy's rows and statistics are those of its table, streamed or kept") {
  Dice dice(1);
  for (int round = 0; round < oracle::rounds(200); ++round) {
    const Example example(dice, round % 50 == 1 ? 700 : dice.roll(7, 30), Domain::Binary);
    const std::vector<std::vector<std::int64_t>> matrix = example.matrix();
    const Energy& energy = example.energy;
    const int threads = 1 + round % 3;
    checkRows({energy.listed().quadratic(), energy.blocks(), CouplingRows::Both, threads}, matrix, false);
    checkStatistics(energy.statistics(threads, true), matrix);
    checkRows(energy.upperRows(threads), matrix, true);
    checkRows(energy.fullRows(threads), matrix, false);
    // Doubles hold the first two, and not the others.
    for (const Number& unit : {Number(1), Number(1) / 4, Number(1) / 3, Number(2).pow(53) + 1}) {
      Energy scaled = energy;
      scaled.multiplyBy(unit);
      if (unit == 1 || matrix.size() < 100)
        checkWrittenRows({scaled.listed().quadratic(), scaled.blocks(), CouplingRows::Upper, 1}, matrix,
                         unit);
    }
    const Interval range = energy.termwiseRange(threads),
                   plain = termwiseRange(energy.expanded(threads).terms);
    REQUIRE((range.low == plain.low && range.high == plain.high));
    checkRows(energy.fullRows(threads), matrix, false);
  }
}

TEST_CASE("a matrix plus its transpose is that of its table") {
  Dice dice(4);
  for (int round = 0; round < oracle::rounds(100); ++round) {
    // The larger ones have several bands.
    const int size = round % 50 < 2 ? 500 : dice.roll(1, 12), density = size == 500 ? 95 : dice.roll(0, 100);
    std::vector table(size, std::vector<Number>(size));
    LargeVector<Term> entries;
    for (int row = 0; row < size; ++row)
      for (int column = round % 2 == 0 ? row + 1 : 0; column < size; ++column)
        if (dice.chance(density))
          entries.emplace_back(Monomial(row, column),
                               table[row][column] = Number(dice.roll(-9, 9)) / (round % 3 == 2 ? 2 : 1));
    LargeVector<Term> expected;
    for (int row = 0; row < size; ++row)
      for (int column = 0; column < size; ++column)
        if (const Number sum = table[row][column] + table[column][row]; !sum.isZero())
          expected.emplace_back(Monomial(row, column), sum);
    const SparseMatrix sum = SparseMatrix(size, entries).plusItsTranspose(1 + round % 3);
    REQUIRE(std::ranges::equal(sum.entries(), expected));
    REQUIRE((sum.isSymmetric() && sum.hasSmallEntries() == hasSmallCoefficients(expected)));
  }
}

TEST_CASE("the statistics from factors are those of every coupling") {
  Dice dice(3);
  int measured = 0;
  const int count = std::max(oracle::rounds(2000), 100);
  for (int round = 0; round < count; ++round) {
    Blocks blocks = randomGridBlocks(dice);
    const bool isWhole = dice.chance(80);
    blocks.multiplyBy(isWhole ? Number(2).pow(dice.chance(90) ? 0 : dice.roll(36, 46)) : Number(1) / 4);
    Polynomial listed;
    if (dice.chance(30)) {
      if (dice.chance(80)) blocks.products.clear();
      for (int pairs = dice.roll(1, 3); pairs > 0; --pairs)
        listed.add(Monomial(dice.roll(0, 8), dice.roll(9, 30)), dice.roll(-40, 40));
      normalize(listed);
    }
    const std::optional<CouplingStatistics> found = statisticsFromFactors(blocks, listed.terms, isWhole, 1);
    if (!found) continue;
    ++measured;
    CouplingRows rows(listed.terms, blocks, CouplingRows::Upper, 1);
    const CouplingStatistics plain = couplingStatistics(rows, true, 1);
    const auto counts = [](const CouplingStatistics& statistics) {
      return std::tie(statistics.count, statistics.first, statistics.degrees, statistics.laterDegrees,
                      statistics.range.least, statistics.range.greatest, statistics.range.fitsDoubles);
    };
    REQUIRE((counts(*found) == counts(plain)));
    if (!isWhole) continue;
    REQUIRE((found->isSmall == plain.isSmall && found->sums.low == plain.sums.low &&
             found->sums.high == plain.sums.high && found->extents == plain.extents));
  }
  CHECK((measured > count / 4 && measured < count));
}

TEST_CASE("a substitution keeps the value of blocks at every point") {
  Dice dice(2);
  std::size_t keptProducts = 0;
  for (int round = 0; round < std::max(oracle::rounds(400), 40); ++round) {
    const auto domain = [&] { return static_cast<Domain>(dice.roll(0, 2)); };
    const Example example(dice, dice.roll(7, 16), domain());
    const Domain from = example.variables[0].domain;
    // The images take only values that the old variables can.
    const Domain to = from == Domain::Integer ? domain() : static_cast<Domain>(dice.roll(0, 1));
    const Number low = from == Domain::Spin ? -1 : 0, slope = (1 - low) / (to == Domain::Spin ? 2 : 1);
    const int oddness = dice.chance(50) ? 0 : 15;
    std::vector<Variable> variables(1, {.domain = to});
    std::vector<Polynomial> images;
    while (images.size() < example.variables.size()) {
      if (!dice.chance(oddness)) variables.push_back({.domain = to});
      const auto var = static_cast<Var>(variables.size() - 1);
      images.push_back(dice.chance(15)        ? Polynomial{dice.chance(50) ? low : 1, {}}
                       : dice.chance(oddness) ? Polynomial::of(var, -slope, low + slope)
                                              : Polynomial::of(var, slope, 1 - slope));
      if (from == Domain::Integer && dice.chance(oddness)) images.back().add(Monomial(0, 1), 2);
    }
    variables.push_back({.domain = to});
    Lowered model{.problem = {.variables = example.variables, .objective = example.energy}};
    if (dice.chance(50)) (void)model.problem.objective.flatten();
    model.substitute(variables, images, SIZE_MAX, 1);
    const Energy& energy = model.problem.objective;
    keptProducts += energy.blocks().products.size();
    for (int trial = 0; trial < 8; ++trial) {
      std::vector<Number> point, oldPoint;
      for (const Variable& variable : variables)
        point.emplace_back(to == Domain::Integer ? dice.roll(-2, 2) : dice.chance(50) ? variable.lower : 1);
      for (const Polynomial& image : images) oldPoint.push_back(evaluate(image, point));
      const Number expected = example.valueAt(oldPoint);
      REQUIRE((evaluate(energy, point) == expected && evaluate(energy.expanded(), point) == expected));
    }
  }
  CHECK(keptProducts > 0);
}

} // namespace quboc
