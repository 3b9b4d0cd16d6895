#include "oracle.h"
#include <numeric>

#include <fmt/core.h>

namespace oracle {
namespace {

std::string decimal(std::int64_t tenths) { return fmt::format("{}", static_cast<double>(tenths) / 10); }

Condition comparison(Dice& dice, const Formula& left, const Point& witness) {
  const std::int64_t right = left.tenths(witness) + (dice.chance(50) ? 0 : dice.roll(-25, 25));
  const int relation = dice.roll(0, 6);
  if (relation == 6) return between(left, right - dice.roll(0, 30), right + dice.roll(0, 30));
  std::optional<Inequality> inequality;
  if (left.terms && relation < 3)
    inequality = {*left.terms, relation == 0 ? std::nullopt : std::optional(right),
                  relation == 1 ? std::nullopt : std::optional(right)};
  const std::array signs{"<=", ">=", "==", "<", ">", "!="};
  return {fmt::format("{} {} {}", left.text, signs[relation], decimal(right)),
          [=](const Point& point) {
            const std::int64_t value = left.tenths(point);
            return std::array{value <= right, value >= right, value == right, value<right, value> right,
                              value != right}[relation];
          },
          inequality};
}

Condition randomCondition(Dice& dice, const Point& witness, int depth) {
  const int count = static_cast<int>(witness.size());
  if (depth == 0 || dice.chance(75))
    return comparison(dice,
                      polynomial(randomMonomials(dice, count, dice.roll(1, 4), dice.chance(70) ? 1 : 3, 4,
                                                 dice.chance(25))),
                      witness);
  const Condition a = randomCondition(dice, witness, depth - 1),
                  b = randomCondition(dice, witness, depth - 1);
  const int kind = dice.roll(0, 5);
  const std::array signs{"and", "or", "xor", "=>", "and not", "or not"};
  const bool negated = dice.chance(25);
  return {fmt::format("{}(({}) {} ({}))", negated ? "not " : "", a.text, signs[kind], b.text),
          [=](const Point& point) {
            const bool p = a.holds(point), q = b.holds(point);
            return std::array{p && q, p || q, p != q, !p || q, p && !q, p || !q}[kind] != negated;
          }};
}

Formula randomFunction(Dice& dice, const Point& witness) {
  const int count = static_cast<int>(witness.size());
  const Formula a = polynomial(randomMonomials(dice, count, 2, 1, 3)),
                b = polynomial(randomMonomials(dice, count, 1, 2, 3));
  const Condition condition = randomCondition(dice, witness, 0);
  switch (dice.roll(0, 4)) {
  case 0:
    return {fmt::format("abs({})", a.text), [=](const Point& point) { return std::abs(a.tenths(point)); }};
  case 1:
    return {fmt::format("max({}, {})", a.text, b.text),
            [=](const Point& point) { return std::max(a.tenths(point), b.tenths(point)); }};
  case 2:
    return {fmt::format("({})^2", a.text),
            [=](const Point& point) { return a.tenths(point) * a.tenths(point) / 10; }};
  case 3:
    return {fmt::format("3*({})", condition.text),
            [=](const Point& point) { return condition.holds(point) ? 30 : 0; }};
  default:
    return {fmt::format("({} if {} else {})", a.text, condition.text, b.text),
            [=](const Point& point) { return (condition.holds(point) ? a : b).tenths(point); }};
  }
}

Condition exactlyOne(const std::vector<int>& vars) {
  Monomials terms;
  for (const int var : vars) terms.push_back({10, {var}});
  return between(polynomial(terms), 10, 10);
}

/// A packing row, a covering row, an equality, a range or a product, over the variables from `first` on.
Condition randomRow(Dice& dice, int first, const Point& witness) {
  const int count = static_cast<int>(witness.size()) - first, kind = dice.roll(0, 9);
  Monomials terms = randomMonomials(dice, count, dice.roll(2, 5), kind == 9 ? 2 : 1, dice.chance(50) ? 1 : 6);
  const bool mixedSigns = dice.chance(25);
  for (auto& [tenths, vars] : terms) {
    if (!mixedSigns) tenths = std::max<std::int64_t>(std::abs(tenths), 10);
    for (int& var : vars) var += first;
  }
  const Formula left = polynomial(terms);
  const std::int64_t value = left.tenths(witness), below = 10 * dice.roll(0, 3), above = 10 * dice.roll(0, 3);
  if (kind == 7) return between(left, value, value);
  return between(left, kind < 4 || kind == 9 ? -10000 : value - below,
                 kind >= 4 && kind < 7 ? 10000 : value + above);
}

void addGridLines(Problem& problem, int side) {
  for (int line = 0; line < side; ++line) {
    std::vector<int> row, column;
    for (int other = 0; other < side; ++other) {
      row.push_back(side * line + other);
      column.push_back(side * other + line);
    }
    problem.constraints.push_back(exactlyOne(row));
    problem.constraints.push_back(exactlyOne(column));
  }
}

} // namespace

Formula polynomial(const Monomials& terms) {
  std::string text = "0";
  for (const auto& [tenths, vars] : terms) {
    text += " + " + decimal(tenths);
    for (const int var : vars) text += fmt::format("*x{}", var);
  }
  return {text,
          [=](const Point& point) {
            std::int64_t sum = 0;
            for (const auto& [tenths, vars] : terms) {
              std::int64_t product = tenths;
              for (const int var : vars) product *= point[var];
              sum += product;
            }
            return sum;
          },
          terms};
}

Monomials randomMonomials(Dice& dice, int variables, int count, int mostDegree, int mostSize, bool decimals) {
  Monomials terms(count);
  for (auto& [tenths, vars] : terms) {
    tenths = decimals ? dice.roll(-10 * mostSize, 10 * mostSize) : 10 * dice.roll(-mostSize, mostSize);
    vars.resize(dice.roll(1, mostDegree));
    for (int& var : vars) var = dice.roll(0, variables - 1);
  }
  return terms;
}

Problem overBits(int count, const Monomials& objective) {
  Problem problem{.domains = std::vector<std::vector<std::int64_t>>(count, {0, 1}),
                  .objective = polynomial(objective)};
  for (int var = 0; var < count; ++var) problem.declarations += fmt::format("binary x{};\n", var);
  return problem;
}

Condition between(const Formula& left, std::int64_t lowTenths, std::int64_t highTenths) {
  return {
      fmt::format("{} <= {} <= {}", decimal(lowTenths), left.text, decimal(highTenths)),
      [=](const Point& point) { return lowTenths <= left.tenths(point) && left.tenths(point) <= highTenths; },
      left.terms ? std::optional(Inequality{*left.terms, lowTenths, highTenths}) : std::nullopt};
}

Problem randomProblem(Dice& dice) {
  Problem problem{.maximize = dice.chance(50)};
  const int count = dice.roll(1, 6);
  Point witness;
  for (int var = 0; var < count; ++var) {
    std::vector<std::int64_t>& domain = problem.domains.emplace_back();
    const int kind = dice.roll(0, count > 4 ? 6 : 9);
    if (kind < 6) {
      domain = {kind < 4 ? 0 : -1, 1};
      problem.declarations += fmt::format("{} x{};\n", kind < 4 ? "binary" : "spin", var);
    } else {
      const int low = dice.roll(-3, 2), high = low + dice.roll(0, 4);
      for (int value = low; value <= high; ++value) domain.push_back(value);
      const std::array encodings{"binary", "unary", "bounded", "one_hot", "domain_wall"};
      problem.declarations += fmt::format("integer x{} in {}..{} with encoding = {};\n", var, low, high,
                                          encodings[dice.roll(0, 4)]);
    }
    witness.push_back(domain[dice.roll(0, static_cast<int>(domain.size()) - 1)]);
  }
  problem.objective =
      polynomial(randomMonomials(dice, count, dice.roll(0, 6), dice.chance(60) ? 2 : 6, 5, dice.chance(30)));
  if (dice.chance(25)) {
    const Formula base = problem.objective, extra = randomFunction(dice, witness);
    problem.objective = {base.text + " - " + extra.text,
                         [=](const Point& point) { return base.tenths(point) - extra.tenths(point); }};
  }
  for (int left = dice.roll(0, 3); left > 0; --left)
    problem.constraints.push_back(randomCondition(dice, witness, 2));
  return problem;
}

Problem mixedProblem(Dice& dice) {
  const int cells = dice.chance(20) ? 9 : 0, count = cells + dice.roll(2, cells > 0 ? 3 : 8);
  Monomials objective = randomMonomials(dice, count, dice.roll(3, 14), dice.chance(50) ? 1 : 2, 9);
  if (cells > 0 ? dice.chance(85) : dice.chance(30))
    for (auto& [tenths, vars] : objective) tenths = std::abs(tenths);
  // With a cost on every pair of cells, no feasible value is near the lower bound, and the assignment rule
  // wins.
  if (cells > 0 && dice.chance(70))
    for (int a = 0; a < cells; ++a)
      for (int b = 0; b < a; ++b) objective.push_back({10 * dice.roll(dice.chance(90) ? 3 : 0, 6), {a, b}});
  Problem problem = overBits(count, objective);
  problem.maximize = dice.chance(cells > 0 ? 10 : 50);
  Point witness(count);
  for (int var = 0; var < count; ++var) witness[var] = var < cells ? int{var % 4 == 0} : dice.roll(0, 1);
  if (cells > 0) addGridLines(problem, 3);
  for (int left = dice.roll(cells > 0 ? 0 : 1, 3); left > 0; --left)
    problem.constraints.push_back(randomRow(dice, dice.chance(85) ? cells : 0, witness));
  return problem;
}

Problem assignmentProblem(Dice& dice, int side) {
  const int cells = side * side, least = dice.roll(0, 9), density = dice.chance(50) ? 0 : dice.roll(10, 100);
  Monomials objective;
  for (int a = 0; a < cells; ++a) {
    objective.push_back({dice.chance(15) ? 0 : 10 * dice.roll(least, 9), {a}});
    for (int b = 0; b < a; ++b)
      if (dice.chance(density)) objective.push_back({10 * dice.roll(least, 9), {a, b}});
  }
  Problem problem = overBits(cells, objective);
  addGridLines(problem, side);
  for (int holes = dice.chance(30) ? dice.roll(1, side) : 0; holes > 0; --holes)
    if (const int cell = dice.roll(0, cells - 1); cell % (side + 1) != 0)
      problem.constraints.push_back(between(polynomial({{10, {cell}}}), 0, 0));
  return problem;
}

Problem groupProblem(Dice& dice) {
  const int rows = dice.roll(2, 3), columns = dice.roll(rows, rows == 2 ? 4 : 3 + int{dice.chance(30)}),
            cells = rows * columns;
  const int count = cells + dice.roll(0, 1), least = dice.chance(80) ? dice.roll(0, 8) : -9,
            density = dice.chance(40)   ? 0
                      : dice.chance(60) ? 100
                                        : 50;
  Monomials objective;
  for (int a = 0; a < count; ++a) {
    objective.push_back({10 * dice.roll(a < cells ? least : -9, 9), {a}});
    for (int b = 0; b < a; ++b)
      if (dice.chance(density)) objective.push_back({10 * dice.roll(least, 9), {a, b}});
  }
  Problem problem = overBits(count, objective);
  Point witness(count);
  for (int row = 0; row < rows; ++row) {
    std::vector<int> vars(columns);
    std::iota(vars.begin(), vars.end(), row * columns);
    problem.constraints.push_back(exactlyOne(vars));
    witness[row * columns + row] = 1;
  }
  const int crossed = dice.chance(40) ? 0 : dice.chance(75) ? columns : columns - 1;
  const bool isSquare = crossed == rows && rows == columns && dice.chance(70);
  for (int column = 0; column < crossed; ++column) {
    Monomials terms;
    for (int row = 0; row < rows; ++row) terms.push_back({10, {row * columns + column}});
    problem.constraints.push_back(between(polynomial(terms), isSquare ? 10 : 0, 10));
  }
  for (int left = dice.roll(0, 2); left > 0; --left)
    problem.constraints.push_back(randomRow(dice, 0, witness));
  for (int holes = isSquare ? dice.roll(0, 2) : 0; holes > 0; --holes)
    if (const int cell = dice.roll(0, cells - 1); witness[cell] == 0)
      problem.constraints.push_back(between(polynomial({{10, {cell}}}), 0, 0));
  return problem;
}

Problem linearProblem(Dice& dice) {
  const int count = dice.roll(3, 11), spread = dice.chance(40) ? 2 : 30;
  Monomials objective = randomMonomials(dice, count, dice.chance(75) ? 0 : 2, 3, 4);
  Point witness;
  for (int var = 0; var < count; ++var) {
    objective.push_back({10 * dice.roll(dice.chance(80) ? 1 : -spread, spread), {var}});
    witness.push_back(dice.roll(0, 1));
  }
  Problem problem = overBits(count, objective);
  problem.maximize = dice.chance(50);
  if (dice.chance(50)) {
    Monomials sizes;
    for (int var = 0; var < count; ++var) sizes.push_back({10 * dice.roll(1, 9), {var}});
    const std::int64_t load = polynomial(sizes).tenths(witness);
    problem.constraints.push_back(
        between(polynomial(sizes), problem.maximize ? 0 : load, problem.maximize ? load : 10000));
  }
  for (int left = dice.roll(problem.constraints.empty() ? 1 : 0, 6); left > 0; --left)
    problem.constraints.push_back(randomRow(dice, 0, witness));
  return problem;
}

Problem definedProblem(Dice& dice) {
  const int bits = dice.roll(2, 4);
  Problem problem = overBits(bits, {});
  for (int var = bits, last = bits + dice.roll(0, 1); var <= last; ++var) {
    Monomials terms = randomMonomials(dice, var, dice.roll(1, 3), 1, 2, dice.chance(10));
    if (dice.chance(40))
      terms.push_back({10 * dice.roll(-2, 2), {dice.roll(0, bits - 1), dice.roll(0, bits - 1)}});
    std::int64_t low = 0, high = 0;
    for (const auto& [tenths, vars] : terms) {
      const std::int64_t first = tenths * problem.domains[vars[0]].front(),
                         second = tenths * problem.domains[vars[0]].back();
      low += std::min(first, second);
      high += std::max(first, second);
    }
    std::vector<std::int64_t>& domain = problem.domains.emplace_back();
    low = low / 10 - dice.roll(-1, 2);
    high = std::max(high / 10 + dice.roll(-1, 2), low);
    for (std::int64_t value = low; value <= high; ++value) domain.push_back(value);
    problem.declarations += fmt::format("integer x{} in {}..{};\n", var, low, high);
    terms.push_back({dice.chance(85) ? -10 : -20, {var}});
    problem.constraints.push_back(between(polynomial(terms), 0, 0));
  }
  const int count = static_cast<int>(problem.domains.size());
  problem.objective = polynomial(randomMonomials(dice, count, 5, 2, 5));
  problem.maximize = dice.chance(50);
  if (dice.chance(50)) problem.constraints.push_back(randomCondition(dice, Point(count), 1));
  return problem;
}

} // namespace oracle
