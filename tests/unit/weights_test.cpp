#include "property.h"
#include <fmt/core.h>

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

TEST_CASE("groups and grids are exact in any form, with side rows too") {
  requireAlways(900, 3, [](Dice& dice) {
    return checkPromise(groupProblem(dice), {.keep = static_cast<quboc::Keep>(dice.roll(0, 2)),
                                             .presolve = dice.chance(30),
                                             .balance = dice.chance(30)});
  });
}

TEST_CASE("multiples of at least 1 keep the result exact") {
  requireAlways(300, 4, [](Dice& dice) {
    return checkPromise(mixedProblem(dice),
                        {.keep = quboc::Keep::Feasible, .penalty = dice.chance(50) ? "1.25x" : "3x"});
  });
}

TEST_CASE("reweigh gives what compiling with those weights does") {
  Dice dice(5);
  for (int round = 0; round < rounds(120); ++round) {
    const std::string text = (round % 2 == 0 ? groupProblem(dice) : mixedProblem(dice)).text();
    INFO(text);
    const quboc::Result first =
        compileText(text, {.keep = quboc::Keep::Feasible, .penalty = round % 3 == 0 ? "4x" : ""});
    for (const char* penalty : {"", "0.3x", "7", "constraint.1=2x\nconstraint.2=5", "boundary", "textbook"}) {
      if (text.find("constraint") == text.rfind("constraint") &&
          std::string_view(penalty).starts_with("constraint"))
        continue;
      const quboc::Result compiled = compileText(text, {.keep = quboc::Keep::Feasible, .penalty = penalty});
      REQUIRE(first.reweigh(penalty).emit() == compiled.emit());
    }
  }
}

TEST_CASE("under tuned weights, every feasible point has its objective as its energy") {
  Dice dice(6);
  for (int round = 0; round < rounds(12); ++round) {
    Problem problem = groupProblem(dice);
    // With a slack, a multiplier can make a state whose slack is wrong lower still.
    std::erase_if(problem.constraints,
                  [](const Condition& each) { return *each.inequality->high - *each.inequality->low > 10; });
    INFO(problem.text());
    const quboc::Result result =
        compileText(problem.text(), {.keep = quboc::Keep::Feasible, .penalty = "tuned"});
    Point point(problem.domains.size());
    for (unsigned state = 0; state < 1U << point.size(); ++state) {
      std::string values;
      for (std::size_t var = 0; var < point.size(); ++var) {
        point[var] = (state >> var) & 1U;
        values += fmt::format("{}\"x{}\": {}", var == 0 ? "{" : ", ", var, point[var]);
      }
      if (std::ranges::all_of(problem.constraints, [&](const Condition& each) { return each.holds(point); }))
        REQUIRE(result.encode({"a.json", values + "}"}).energy ==
                result.scale() * static_cast<double>(problem.objective.tenths(point)) / 10);
    }
  }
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
      compileText("binary a, b, c, d, e, f; maximize 11*a + 7*b + 5*c + 8*d + 4*e + 13*f;"
                  "constraint 7*a + 4*b + 3*c + 5*d + 2*e + 9*f <= 15;",
                  {.keep = quboc::Keep::Feasible, .penalty = "tuned"});
  CHECK(!result.exact());
  CHECK(result.solve().solutions[0].objective == 24);
}
