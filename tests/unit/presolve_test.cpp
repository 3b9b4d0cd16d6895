
#include "ir/text/text.h"
#include "passes/search/solution.h"
#include "property.h"

#include <map>

using namespace oracle;
using quboc::Keep;

namespace {

/// Also makes sure that each method has removed variables from some of the problems.
void requireUses(int count, unsigned seed, Problem (*draw)(Dice&), const std::vector<std::string>& methods) {
  std::map<std::string, int> uses;
  requireAlways(count, seed, [&](Dice& dice) {
    const Problem problem = draw(dice);
    const quboc::Options options{.keep = static_cast<Keep>(dice.roll(0, 2))};
    Finding finding = checkPromise(problem, options);
    if (finding.verdict == Verdict::Holds &&
        std::ranges::any_of(methods, [&](const std::string& method) { return uses[method] == 0; })) {
      const std::string report = compileText(problem.text(), options).explain("json");
      for (const std::string& method : methods)
        uses[method] += int{report.find('"' + method + '"') != std::string::npos};
    }
    return finding;
  });
  if (rounds(count) >= count)
    for (const std::string& method : methods) CHECK_MESSAGE(uses[method] > 0, method);
}

/// The least objective of the feasible points of a lowered model, by the point that they decode to.
std::map<Point, double> leastObjectives(const Problem& problem, const quboc::Lowered& model) {
  const quboc::PointSpace space(model.problem);
  std::map<Point, double> least;
  std::vector<quboc::Number> values;
  for (std::size_t index = 0; static_cast<double>(index) < space.size(); ++index) {
    space.pointAt(index, values);
    if (!model.problem.constraints.holdAt(values)) continue;
    const std::vector<quboc::Number> decoded = model.decoder.decode(values);
    std::vector<std::pair<std::string, std::int64_t>> named;
    for (quboc::Var var = 0; var < decoded.size(); ++var)
      if (model.source->variables[var].domain != quboc::Domain::Derived)
        named.emplace_back(model.source->variables[var].name, decoded[var].small());
    const double objective = (evaluate(model.problem.objective, values) / model.scale).toDouble();
    double& entry = least.try_emplace(pointOf(problem, named), objective).first->second;
    entry = std::min(entry, objective);
  }
  return least;
}

} // namespace

TEST_CASE("presolve keeps what --keep promises, with every method in use") {
  requireUses(1200, 1, linearProblem,
              {"reduced cost", "probing", "dominated columns", "probing within the gap"});
}

TEST_CASE("an integer goes only where its equality implies its bounds") {
  requireUses(800, 2, definedProblem, {"the equalities that define them"});
}

TEST_CASE("a model that is presolved with its integers has the same optima") {
  int withIntegers = 0;
  requireAlways(600, 3, [&](Dice& dice) {
    const Problem problem = dice.chance(60) ? randomProblem(dice) : definedProblem(dice);
    const auto keep = static_cast<Keep>(dice.roll(0, 2));
    const quboc::File file =
        dice.chance(50) ? otherForm(problem, dice) : quboc::File{"a.qbm", problem.text()};
    INFO(*file.content);
    std::string text;
    try {
      text = quboc::compile({file}, {.keep = keep, .stopAfter = "presolve", .verifyEach = true})
                 .emit({.format = "ir"});
    } catch (const quboc::Error& error) {
      REQUIRE_MESSAGE(error.status() != quboc::Status::CheckFailed, error.what());
      return error.status() == quboc::Status::Infeasible ? checkEnergies(problem, {}, keep)
                                                         : Finding{Verdict::TooLarge};
    }
    const quboc::Lowered model = quboc::parseModel({"a.qir", text});
    if (!model.isExact() || quboc::PointSpace(model.problem).size() > 20'000)
      return Finding{Verdict::TooLarge};
    withIntegers += int{model.keepsIntegers()};
    return checkEnergies(problem, leastObjectives(problem, model), keep);
  });
  CHECK(withIntegers >= rounds(600) / 10);
}
