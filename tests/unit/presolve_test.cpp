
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

} // namespace

TEST_CASE("presolve keeps what --keep promises, with every method in use") {
  requireUses(1200, 1, linearProblem,
              {"reduced cost", "probing", "dominated columns", "probing within the gap"});
}

TEST_CASE("an integer goes only where its equality implies its bounds") {
  requireUses(800, 2, definedProblem, {"the equalities that define them"});
}
