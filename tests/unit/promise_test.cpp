#include "property.h"

using namespace oracle;
using quboc::Keep;

TEST_CASE("the promise holds on random models, at each --keep") {
  for (const Keep keep : {Keep::Feasible, Keep::Optima, Keep::One})
    requireAlways(700, 1 + static_cast<int>(keep),
                  [&](Dice& dice) { return checkPromise(randomProblem(dice), {.keep = keep}); });
}

TEST_CASE("the promise holds under every option") {
  requireAlways(1000, 4, [](Dice& dice) {
    const quboc::Options options{.keep = static_cast<Keep>(dice.roll(0, 2)),
                                 .slack = static_cast<quboc::Encoding>(dice.roll(0, 5)),
                                 .cap = dice.roll(0, 3),
                                 .quadratize = static_cast<quboc::Quadratization>(dice.roll(0, 6)),
                                 .maxRuns = dice.roll(1, 6),
                                 .presolve = dice.chance(70),
                                 .optimize = dice.chance(75),
                                 .ising = dice.chance(30)};
    return checkPromise(randomProblem(dice), options);
  });
}

TEST_CASE("the oracle notices a weight that is too small") {
  Problem problem = overBits(2, {{-30, {0}}, {-30, {1}}});
  problem.constraints.push_back(between(polynomial({{10, {0}}, {10, {1}}}), 0, 10));
  CHECK(checkPromise(problem, {.penalty = "3"}).verdict == Verdict::Broken);
  CHECK(checkPromise(problem, {.penalty = "3.5"}).verdict == Verdict::Holds);
}

TEST_CASE("IR text reads back after every pass, and compiles on to the same bytes") {
  Dice dice(5);
  int compared = 0;
  for (int round = 0; round < rounds(150); ++round) {
    const Problem problem = std::array{mixedProblem,  randomProblem, groupProblem,
                                       randomProblem, linearProblem, definedProblem}[round % 6](dice);
    const quboc::File form =
        dice.chance(50) ? otherForm(problem, dice) : quboc::File{"model.qbm", problem.text()};
    std::vector<std::string> dumps;
    const quboc::Options options{.ising = dice.chance(30), .verifyEach = true};
    std::string expected;
    try {
      expected = quboc::compile({form}, options).emit();
      quboc::Options stopping = options;
      for (const char* pass :
           {"read", "eliminate", "encode", "scale", "simplify", "presolve", "tabulate", "weigh", "balance",
            "clauses", "slack", "penalize", "quadratize", "reduce", "ising"}) {
        stopping.stopAfter = pass;
        dumps.push_back(quboc::compile({form}, stopping).emit({.format = "ir"}));
      }
    } catch (const quboc::Error&) {
      continue;
    }
    for (const std::string& dump : dumps) {
      INFO(dump);
      REQUIRE(quboc::runPasses({{"dump.qir", dump}}, {}).emit({.format = "ir"}) == dump);
      REQUIRE(quboc::compile({{"dump.qir", dump}}, options).emit() == expected);
    }
    REQUIRE(quboc::compile({{"compiled.json", expected}}).emit() == expected);
    ++compared;
  }
  CHECK(compared > rounds(150) / 3);
}

TEST_CASE("solve and verify agree with brute force") {
  Dice dice(6);
  for (int round = 0; round < rounds(150); ++round) {
    const Problem problem = randomProblem(dice);
    const Verdict verdict = checkPromise(problem, {}).verdict;
    if (verdict != Verdict::Holds) continue;
    INFO(problem.text());
    const quboc::Result result =
        round % 2 == 0 ? compileText(problem.text()) : quboc::compile({otherForm(problem, dice)});
    const quboc::Verification verification = result.verify();
    CHECK((verification.holds && verification.weightsProved));
    const quboc::Answer answer = result.solve();
    REQUIRE(answer.outcome == quboc::Outcome::Optimal);
    const Point point = pointOf(problem, answer.solutions[0].values);
    const std::int64_t found = problem.objective.tenths(point);
    CHECK(answer.solutions[0].objective == doctest::Approx(static_cast<double>(found) / 10));
    for (const Condition& condition : problem.constraints) CHECK(condition.holds(point));
    Problem better = problem;
    better.constraints.push_back(problem.maximize ? between(problem.objective, found + 1, 1'000'000'000)
                                                  : between(problem.objective, -1'000'000'000, found - 1));
    better.constraints.back().text = "1 == 1";
    better.constraints.back().inequality.reset();
    CHECK(checkPromise(better, {}).verdict == Verdict::Infeasible);
  }
}

TEST_CASE("encode gives each feasible point a state that decodes to it, with its objective as the energy") {
  Dice dice(7);
  int encoded = 0;
  for (int round = 0; round < rounds(300); ++round) {
    const Problem problem = std::array{randomProblem, mixedProblem, definedProblem}[round % 3](dice);
    const quboc::Options options{.keep = Keep::Feasible,
                                 .slack = static_cast<quboc::Encoding>(dice.chance(50) ? 0 : dice.roll(0, 5)),
                                 .ising = dice.chance(30)};
    INFO(problem.text());
    std::optional<quboc::Result> result;
    for (int attempt = 0; attempt < 10; ++attempt) {
      Point point;
      std::string values;
      for (const std::vector<std::int64_t>& domain : problem.domains) {
        point.push_back(domain[dice.roll(0, static_cast<int>(domain.size()) - 1)]);
        values += (values.empty() ? "{\"x" : ", \"x") + std::to_string(point.size() - 1) +
                  "\": " + std::to_string(point.back());
      }
      if (!std::ranges::all_of(problem.constraints, [&](const Condition& each) { return each.holds(point); }))
        continue;
      if (!result) result = compileText(problem.text(), options);
      if (!result->exact() || result->variables().size() > 60) break;
      const quboc::EncodedSolution state = result->encode({"a.json", values + "}"});
      REQUIRE(state.energy / result->scale() ==
              doctest::Approx(static_cast<double>(problem.objective.tenths(point)) /
                              (problem.maximize ? -10 : 10)));
      if (!state.values.empty())
        REQUIRE(pointOf(problem, result->decode(quboc::File{"b.json", state.json()}).solutions[0].values) ==
                point);
      ++encoded;
    }
  }
  CHECK(encoded > rounds(300));
}
