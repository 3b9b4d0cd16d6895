#include "property.h"

#include <map>

using namespace oracle;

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

TEST_CASE("assignments are exact in any form") {
  requireAlways(600, 2, [](Dice& dice) {
    return checkPromise(assignmentProblem(dice, dice.chance(1) ? 4 : dice.roll(2, 3)),
                        {.keep = static_cast<quboc::Keep>(dice.roll(0, 2)), .presolve = dice.chance(50)});
  });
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
