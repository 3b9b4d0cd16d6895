// The evaluator of moves, against the problem worked out anew with exact numbers.

#include "frontend/read.h"
#include "ir/analysis/derivations.h"
#include "oracle.h"
#include "passes/search/move_evaluator.h"
#include "passes/search/solution.h"

#include <doctest/doctest.h>

namespace quboc {
namespace {

Problem listedProblem(const std::string& text) {
  Warnings warnings;
  Problem problem = readModel({{"a.qbm", text}}, {}, {}, warnings)[0]->problem;
  problem.constraints.listRows();
  return problem;
}

/// Makes random moves, and undoes some of them.
void followMoves(const Problem& problem, oracle::Dice& dice, int moves) {
  const SearchIndex index(problem);
  std::vector<double> start;
  for (const Variable& variable : problem.variables)
    start.push_back(static_cast<double>(variable.valueAt(0)));
  MoveEvaluator evaluator(index, start);
  for (int count = 0; count < moves; ++count) {
    const std::vector<double> before(evaluator.values().begin(), evaluator.values().end());
    Move move;
    for (int changes = dice.roll(1, 6); changes > 0; --changes) {
      const Var var = dice.roll(0, static_cast<int>(start.size()) - 1);
      if (const Variable& variable = problem.variables[var]; variable.domain != Domain::Derived)
        move.push_back({var, static_cast<double>(variable.valueAt(
                                 dice.roll(0, static_cast<int>(variable.valueCount()) - 1)))});
    }
    evaluator.apply(move);
    if (dice.chance(30)) {
      evaluator.apply(move);
      for (const Change& change : move) REQUIRE(evaluator.values()[change.var] == before[change.var]);
    }
    std::vector<Number> point;
    for (const double value : evaluator.values()) point.push_back(Number::exactly(value));
    const Evaluation exact = evaluatePoint(problem, point);
    const Number varying = exact.objective - problem.objective.constant();
    REQUIRE(evaluator.objective() ==
            doctest::Approx((problem.sense == Sense::Minimize ? varying : -varying).toDouble()));
    REQUIRE(evaluator.violatedRows().size() == exact.violated.size());
  }
}

} // namespace

TEST_CASE("moves keep the objective and the violated rows up to date, over any domains") {
  oracle::Dice dice(1);
  int followed = 0;
  for (int round = 0; round < oracle::rounds(500); ++round) {
    const std::string text = (dice.chance(70) ? randomProblem(dice) : mixedProblem(dice)).text();
    INFO(text);
    Problem problem;
    try {
      problem = listedProblem(text);
    } catch (const Error&) {
      continue;
    }
    redefineTables(problem);
    followMoves(problem, dice, 20);
    ++followed;
  }
  CHECK(followed >= oracle::rounds(500) / 2);
}

TEST_CASE("moves read large blocks as they are") {
  oracle::Dice dice(2);
  for (const char* declaration : {"binary x[S, S];", "spin x[S, S];", "integer x[S, S] in 0..2;"}) {
    const Problem problem = listedProblem(fmt::format(
        "set S = 0..39; param d[a in S, b in S] = (a * 5 + b * b) % 7 - 2; param e[a in S, b in S] = (3 * a "
        "+ b) % 4; {}"
        "maximize sum(d[a, b] * e[k, l] * x[a, k] * x[b, l] for a in S for b in S for k in S for l in S)"
        " - sum((sum((k % 3 + 1) * x[a, k] for k in S) - 2)^2 for a in S) + x[0, 1] * x[2, 3];",
        declaration));
    REQUIRE((problem.objective.isStreamed() && problem.objective.blocks().mostCouplings() > 500'000));
    followMoves(problem, dice, 10);
    CHECK(problem.objective.isStreamed());
  }
}

} // namespace quboc
