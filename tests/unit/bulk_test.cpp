#include "frontend/read.h"
#include "ir/text/text.h"
#include "oracle.h"

#include <doctest/doctest.h>
#include <fmt/core.h>

using oracle::Dice;

namespace {

std::string pick(Dice& dice, std::initializer_list<const char*> choices) {
  return choices.begin()[dice.roll(0, static_cast<int>(choices.size()) - 1)];
}

std::string randomIndex(Dice& dice) {
  return dice.chance(3) ? "i + 1"
                        : pick(dice, {"i", "j", "(i + j) % 6", "(i - j) % 6", "(i * j) // 5", "5 - i",
                                      "next[j]", "min(i, j)", "i % -4 + 3"});
}

std::string randomConstant(Dice& dice) {
  return dice.chance(3) ? pick(dice, {"1 / (i - j)", "name[i]", "sparse[i]", "G.weight[i, j]"})
                        : pick(dice, {"2", "0.5", "i", "w[i]", "next[j]", "(i - j)", "(i < j)", "sqrt(j)",
                                      "10^18 * 9", "sum(k for k in 0..i)", "(next[i] * 2^61)"});
}

/// Many of these lie on a half or a whole number, where a double could round the other way.
std::string randomFormula(Dice& dice, int depth) {
  if (depth == 0)
    return pick(dice,
                {"i", "j", "w[i]", "w[j]", "0.1", "0.35", "3", "i / 10", "(j + 1) / 3", "10^15", "10^-15"});
  const std::string inner = randomFormula(dice, depth - 1);
  if (dice.chance(50))
    return "(" + inner + pick(dice, {" + ", " - ", " * ", " * ", " + ", " / "}) +
           randomFormula(dice, dice.roll(0, depth - 1)) + ")";
  return fmt::format(fmt::runtime(pick(dice, {"sqrt(abs({}))", "sqrt({})", "({})^2", "({})^3", "abs({})^0.5",
                                              "exp({})", "log(1 + abs({}))", "log({})", "atan({})", "-({})",
                                              "floor({})", "max({}, 1)", "sqrt(abs({}))^2"})),
                     inner);
}

std::string randomTerm(Dice& dice, int depth) {
  std::string variable =
      dice.chance(10) ? "c[name[i]]" : fmt::format("{}[{}]", pick(dice, {"x", "s", "k"}), randomIndex(dice));
  switch (depth == 0 ? 0 : dice.roll(0, 5)) {
  case 1: return randomConstant(dice) + " * " + randomTerm(dice, depth - 1);
  case 2: return variable + " * " + randomTerm(dice, depth - 1);
  case 3: return fmt::format("({} - {})", randomTerm(dice, depth - 1), randomTerm(dice, depth - 1));
  case 4: return fmt::format("({} + {}) / 2", randomConstant(dice), randomTerm(dice, depth - 1));
  default: return variable;
  }
}

/// Rows that are held as pairs, and near misses.
std::string randomConflict(Dice& dice) {
  const auto bit = [&] {
    return dice.chance(10) ? pick(dice, {"s[i]", "c[name[j]]"}) : "x[" + randomIndex(dice) + "]";
  };
  const std::string first = bit();
  if (dice.chance(15))
    return fmt::format("sum(x[t] for t in {{{}, {}}}) <= 1 ", randomIndex(dice), pick(dice, {"i", "j", "2"}));
  if (dice.chance(20))
    return pick(dice, {"(i + 3) * x[i] + (j + 3) * x[j] <= 8 ", "(j + 1) * (x[i] - x[next[i]]) >= 0 ",
                       "(i + 1) * x[j] * x[i] == 0 ", "(i + 1) * (x[i] + x[j]) <= i + 1 "});
  if (dice.chance(40))
    return pick(dice, {"", "not ", "w[i] > 0 => "}) + "(" + first +
           pick(dice, {" and ", " or ", " => ", " >= ", " != "}) + bit() + ") ";
  return first + pick(dice, {" + ", " * "}) + bit() +
         pick(dice, {" <= 1 ", " == 0 ", " <= 1 ", " == 0 ", " >= 1 "});
}

std::string randomLoops(Dice& dice) {
  const auto filter = [&] {
    return dice.chance(40) ? ""
                           : " if " + pick(dice, {"i != j", "i < j", "w[i] - 0.5", "w[j] > 0.5",
                                                  "(i, j) in P", "(j, i) in G.edges", "not adjacent(G, i, j)",
                                                  "i < 5 and w[i + 1] > 0", "name[i] != name[j]",
                                                  "name[i] < name[j]", "i == 0 or 6 % i == 0", "i in {}"});
  };
  const std::string loops = pick(
      dice, {"for i in S for j in S", "for (i, j) in P",
             "for i in 0..max(S) for j in {t for t in S if t != i}", "for i in 0..5 if i != 2 for j in i..5",
             "for i in S for j in neighbors(G, i)", "for r in 1..40 for i in S for j in S"});
  return loops + filter() + filter();
}

/// The IR, or the error.
std::string outcome(const std::string& text, double leastBulkRounds, int threads,
                    double leastLetEntries = 1e18) try {
  const quboc::Input input{
      {"model.qbm", text},
      {{"data.json", R"({"G": [[0, 1], [1, 2, 3], [2, 5], [3, 4]], "sparse": {"1": 2}})"}}};
  quboc::Warnings warnings;
  return modelText(readModel(input, {.threads = threads},
                             {leastBulkRounds, leastBulkRounds == 0, true, leastLetEntries}, warnings)[0]);
} catch (const quboc::Error& error) {
  return error.what();
}

const std::string prelude =
    R"(set S = 0..5; set P = {(i, j) for i in S for j in S if (i + 2 * j) % 3 > 0}; graph G; param sparse[S];
    param w[S] = [0.5, 2, 0, -1, 3.25, 1]; param next[S] = [3, 0, 5, 1, 1, 2]; param name[S] = ["b", "a", "b", "c", "a", "c"];
    binary x[S], c[{"a", "b", "c"}]; spin s[S]; integer k[S] in 0..2;)";

} // namespace

TEST_CASE("loops in bulk give the same IR, and the same errors, as the plain path") {
  Dice dice(1);
  int compiled = 0;
  for (int round = 0; round < oracle::rounds(1000); ++round) {
    std::string text =
        prelude + (dice.chance(50)
                       ? fmt::format("minimize sum({} {});", randomTerm(dice, 3), randomLoops(dice))
                       : fmt::format("constraint {} {} {} {};", dice.chance(80) ? randomTerm(dice, 2) : "1",
                                     pick(dice, {"<=", ">=", "=="}), randomTerm(dice, 1), randomLoops(dice)));
    if (dice.chance(25))
      text += "constraint " + randomConflict(dice) + randomLoops(dice) + "; constraint x[0] >= x[1];";
    // Sums of irrational numbers depend on their order in the last digit.
    if (text.find("sqrt") != std::string::npos && text.find("minimize") != std::string::npos) continue;
    const std::string plain = outcome(text, 1e18, 1);
    REQUIRE_MESSAGE(outcome(text, 0, 1) == plain, text);
    compiled += plain.starts_with("quboc_ir") ? 1 : 0;
  }
  CHECK(compiled > oracle::rounds(1000) / 2);
}

TEST_CASE("a rounded formula in doubles is what exact numbers give") {
  Dice dice(3);
  int compiled = 0;
  for (int round = 0; round < oracle::rounds(1500); ++round) {
    const std::string formula = randomFormula(dice, dice.roll(1, 4));
    const std::string text = fmt::format(
        "{} param p[i in S, j in S] = {}; binary y[S, S]; minimize sum(p[i, j] * y[i, j] for i in S for j in "
        "S);",
        prelude,
        fmt::format(
            fmt::runtime(pick(dice, {"round({})", "round({}, 1)", "round({}, 9)", "floor({})", "ceil({})"})),
            formula));
    const std::string plain = outcome(text, 1e18, 1);
    REQUIRE_MESSAGE(outcome(text, 0, 1) == plain, text);
    compiled += plain.starts_with("quboc_ir") ? 1 : 0;
  }
  CHECK(compiled > oracle::rounds(1500) / 2);
}

TEST_CASE("a short let that stands in the place of its uses gives the same rows, and the same errors") {
  Dice dice(2);
  int compiled = 0;
  for (int round = 0; round < oracle::rounds(300); ++round) {
    const std::string text =
        fmt::format("{} let e[{}] = {}; constraint e[{}, {}] + x[0] <= 1 {};", prelude,
                    pick(dice, {"i in S, j in S", "i in S, j in S", "(i, j) in P", "(i, j) in G.edges"}),
                    randomTerm(dice, 2), randomIndex(dice), randomIndex(dice), randomLoops(dice));
    if (text.find("sqrt") != std::string::npos) continue;
    const std::string plain = outcome(text, 1e18, 1);
    REQUIRE_MESSAGE(outcome(text, 0, 1, 0) == plain, text);
    compiled += plain.starts_with("quboc_ir") ? 1 : 0;
  }
  CHECK(compiled > oracle::rounds(300) / 5);
}

TEST_CASE("chunks on several threads are joined in order") {
  const std::string loops = " for r in 1..3000 for i in S for j in S if (r + i) % 97 == j";
  const std::string text = prelude + "minimize sum(r * w[i] * x[i] * s[j] + 1" + loops +
                           "); constraint x[i] + r * s[j] <= 1" + loops + ";";
  CHECK((outcome(text, 0, 3) == outcome(text, 1e18, 1)));
}
