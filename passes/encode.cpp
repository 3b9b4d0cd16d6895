// Turns spins and integers into bits.
//
//   spin s              s = 2 x - 1
//   integer k in 3..8   k = 3 + b0 + 2 b1 + 2 b2
//
// The valid codes of a variable decode to all of its values and to no other, so nothing is lost or gained.
// One-hot and domain-wall codes bring constraints that rule out the invalid ones.

#include "ir/codes.h"
#include "ir/tables.h"
#include "passes/common/domains.h"
#include "passes/common/pass.h"
#include "support/limits.h"

namespace quboc {
namespace {

Origin originOf(const Variable& variable) { return {{variable.line, 1}, {}}; }

} // namespace

void encode(Model& model, PassContext& context) {
  Problem& problem = model.problem;
  const auto has = [&](Domain domain) {
    return std::ranges::any_of(problem.variables,
                               [&](const Variable& each) { return each.domain == domain; });
  };
  if (!has(Domain::Integer) && !has(Domain::Table)) {
    if (has(Domain::Spin)) changeDomain(model, Domain::Binary, context.maxTerms(), context.threads);
    return;
  }
  Problem bits;
  NameGuard names(problem.variables);
  std::vector<Code> codes(problem.variables.size());
  std::vector<Polynomial> images(problem.variables.size());
  for (Var var = 0; var < codes.size(); ++var) {
    const Variable& variable = problem.variables[var];
    if (variable.domain == Domain::Table) continue;
    model.at(originOf(variable), [&] {
      Code& code = codes[var] = Code::of(variable, context.options);
      const bool isInteger = variable.domain == Domain::Integer;
      if (isInteger && variable.encoding == Encoding::Default) context.markUsed(Option::Encoding);
      if (code.encoding == Encoding::Bounded) context.markUsed(Option::Cap);
      code.first = static_cast<Var>(bits.variables.size());
      images[var].constant = variable.lower;
      for (std::size_t bit = 0; bit < code.weights.size(); ++bit) {
        const std::string name =
            isInteger ? names.fresh(fmt::format("{}.bit[{}]", variable.name, bit)) : variable.name;
        const Var added = bits.add({.name = name, .role = variable.role, .line = variable.line});
        if (!code.weights[bit].isZero())
          images[var].add(Monomial(added), code.weights[bit] * variable.step());
      }
    });
  }
  std::vector<bool> tabulated(codes.size());
  std::size_t cost = 0;
  for (const Table& table : problem.tables) {
    std::vector<Code> inputCodes;
    for (const Var input : table.inputs) {
      tabulated[input] = true;
      inputCodes.push_back(codes[input]);
    }
    model.at(originOf(problem.variables[table.result]), [&] {
      const Polynomial& image = images[table.result] = expandTable(table, problem.variables, inputCodes);
      cost += image.terms.size() + (limits::higherTermCost - 1) * image.higher().size();
      Algebra{{}, context.maxTerms()}.checkSize(static_cast<double>(cost));
    });
  }
  const std::vector<Variable> before = problem.variables;
  model.substitute(std::move(bits.variables), images, context.maxTerms(), context.threads);
  for (Var var = 0; var < codes.size(); ++var) {
    // A table is right on valid codes only, so an invalid one could undercut the feasible solution that it
    // decodes to.
    const bool guardsObjective = tabulated[var] && model.keep == Keep::Feasible;
    addValidityRows(
        problem.constraints, codes[var].encoding,
        {.name = before[var].name, .origin = originOf(before[var]), .guardsObjective = guardsObjective},
        codes[var].first, codes[var].weights.size());
  }
}

} // namespace quboc
