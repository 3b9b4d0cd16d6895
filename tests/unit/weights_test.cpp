#include "property.h"

#include <map>

using namespace oracle;

namespace {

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

/// Mixes the rules: perhaps a 3 x 3 assignment, and rows of all senses that share variables.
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
  for (int line = 0; line < cells / 3; ++line) {
    problem.constraints.push_back(exactlyOne({3 * line, 3 * line + 1, 3 * line + 2}));
    problem.constraints.push_back(exactlyOne({line, line + 3, line + 6}));
  }
  for (int left = dice.roll(cells > 0 ? 0 : 1, 3); left > 0; --left)
    problem.constraints.push_back(randomRow(dice, dice.chance(85) ? cells : 0, witness));
  return problem;
}

} // namespace

TEST_CASE("proved weights leave no wrong ground state, with every rule in use") {
  std::map<std::string, int> uses;
  requireAlways(2500, 1, [&](Dice& dice) {
    const Problem problem = mixedProblem(dice);
    const quboc::Options options{
        .keep = static_cast<quboc::Keep>(dice.roll(0, 2)), .presolve = false, .optimize = dice.chance(90)};
    quboc::Options proved = options;
    proved.penalty = "proved";
    Finding finding = checkPromise(problem, proved);
    if (finding.verdict == Verdict::Holds && dice.chance(20)) {
      const std::string file = compileText(problem.text(), proved).emit();
      for (const char* rule : {"repair", "assignment", "gap"})
        uses[rule] += file.find(std::string("\"rule\": \"") + rule) != std::string::npos ? 1 : 0;
    }
    return finding;
  });
  for (const auto& use : uses) CHECK_MESSAGE(use.second >= rounds(2500) / 500, use.first);
}

TEST_CASE("the same test fails when the weights are put on their bounds, and only by ties") {
  Dice dice(1);
  int ties = 0;
  for (int round = 0; round < 300; ++round) {
    const Finding finding = checkPromise(mixedProblem(dice), {.penalty = "boundary", .presolve = false});
    if (finding.verdict != Verdict::Broken) continue;
    CHECK_MESSAGE(finding.detail.ends_with("a ground state is not optimal"), finding.detail);
    ++ties;
  }
  CHECK(ties > 5);
}

TEST_CASE("tuned weights are not exact, and solve still judges on the model") {
  const quboc::Result result =
      compileText("binary a, b, c, d; maximize 5*a + 4*b + 3*c + 7*d; constraint 4*a + 3*b + 2*c + 6*d <= 8;",
                  {.keep = quboc::Keep::Feasible, .penalty = "tuned"});
  CHECK(!result.exact());
  CHECK(result.solve().solutions[0].objective == 10);
}
