// Turns spins and integers into bits.
//
//   spin s              s = 2 x - 1
//   integer k in 3..8   k = 3 + b0 + 2 b1 + 2 b2
//
// The valid codes of a variable decode to all of its values and to no other, so nothing is lost or gained.
// One-hot and domain-wall codes bring constraints that rule out the invalid ones. For a target that holds
// integers, an integer stays as it is unless an encoding is named for it.
//
// The bounded code is that of Karimi and Ronagh, "Practical integer-to-binary mapping for quantum annealers",
// 2019. The domain wall is that of Chancellor, "Domain wall encoding of discrete variables for quantum
// annealing and QAOA", 2019.

#include "ir/codes.h"
#include "ir/tables.h"
#include "passes/common/domains.h"
#include "passes/common/pass.h"
#include "passes/common/rows.h"
#include "passes/model/order_clauses.h"

namespace quboc {
namespace {

Origin originOf(const Variable& variable) { return {{variable.line, 1}, {}}; }

std::vector<bool> usedVariables(const Lowered& model) {
  std::vector<bool> used(model.problem.variables.size());
  const auto mark = [&](const Term& term) {
    for (const Var var : term.monomial.vars()) used[var] = true;
  };
  std::ranges::for_each(model.problem.objective.listed().terms, mark);
  const Blocks& blocks = model.problem.objective.blocks();
  for (const Square& square : blocks.squares) std::ranges::for_each(blocks.terms(square), mark);
  for (const MatrixProduct& product : blocks.products)
    for (const Var var : product.cells())
      if (var != MatrixProduct::noVariable) used[var] = true;
  for (const Row& row : model.problem.constraints.rows)
    std::ranges::for_each(model.problem.constraints.terms(row), mark);
  return used;
}

void addTableImages(const Lowered& model, const std::vector<Code>& codes, const Options& options,
                    std::vector<Polynomial>& images) {
  const Problem& problem = model.problem;
  if (problem.tables.empty()) return;
  const std::vector<bool> used = usedVariables(model);
  TableBudget budget(options);
  for (const Table& table : problem.tables) {
    if (!used[table.result]) continue;
    std::vector<Code> inputCodes;
    inputCodes.reserve(table.inputs.size());
    for (const Var input : table.inputs) inputCodes.push_back(codes[input]);
    model.at(originOf(problem.variables[table.result]), [&] {
      images[table.result] = expandTable(table, problem.variables, inputCodes);
      budget.charge(table, images[table.result]);
    });
  }
}

/// As in "the reals 'a', 'b', 'c' and 7 more are".
std::string subjectOfReals(std::span<const std::string_view> arrays) {
  constexpr std::size_t mostNamed = 3;
  if (arrays.size() == 1) return fmt::format("the real {} is", quoteForMessage(arrays[0]));
  std::vector<std::string> names;
  for (const std::string_view array : arrays.first(std::min(arrays.size() - 1, mostNamed)))
    names.push_back(quoteForMessage(array));
  const std::size_t others = arrays.size() - names.size();
  return fmt::format("the reals {} and {} are", join(names, ", "),
                     others == 1 ? quoteForMessage(arrays.back()) : withThousands(others) + " more");
}

/// Once for each step, at the first variable that has it.
void warnOfAssumedSteps(Lowered& model, PassContext& context) {
  struct Reals {
    const Variable* first;
    std::vector<std::string_view> arrays = {};
  };
  std::vector<Reals> byStep;
  std::set<std::string_view> seen;
  for (const Variable& variable : model.source->variables) {
    if (!variable.values || !variable.values->isStepAssumed) continue;
    const std::string_view array = arrayOf(variable.name);
    if (!seen.insert(array).second) continue;
    const auto stepOf = [](const Reals& reals) -> const Number& { return reals.first->values->step; };
    if (const auto known = std::ranges::find(byStep, variable.values->step, stepOf); known != byStep.end())
      known->arrays.push_back(array);
    else if (byStep.size() < warningsOfOneKind)
      byStep.push_back({&variable, {array}});
  }
  for (const auto& [first, arrays] : byStep)
    giveUpExactness(
        model, context, originOf(*first),
        {Caveat::AssumedStep, fmt::format("{} put on a grid with the step {}", subjectOfReals(arrays),
                                          first->values->step.decimal())},
        "--step sets another, and in a .qbm file 'with step = ...' makes a grid part of the model");
}

} // namespace

bool encode(Lowered& model, PassContext& context) {
  Problem& problem = model.problem;
  const std::size_t caveats = model.caveats.size();
  warnOfAssumedSteps(model, context);
  const auto has = [&](Domain domain) {
    return std::ranges::any_of(problem.variables,
                               [&](const Variable& each) { return each.domain == domain; });
  };
  if (!has(Domain::Integer) && !has(Domain::Derived)) {
    if (!has(Domain::Spin)) return model.caveats.size() > caveats;
    changeDomain(model, Domain::Binary, context.maxTerms(), context.threads);
    return true;
  }
  // Tables and the rounding of rows need bits.
  const bool mayKeepIntegers = context.target.holdsIntegers && problem.tables.empty() &&
                               context.options.precision == 0 && !hasIrrationalRow(problem.constraints);
  Problem bits;
  NameGuard names(problem.variables);
  std::vector<Code> codes(problem.variables.size());
  std::vector<Polynomial> images(problem.variables.size());
  for (Var var = 0; var < codes.size(); ++var) {
    const Variable& variable = problem.variables[var];
    if (variable.domain == Domain::Derived) continue;
    if (mayKeepIntegers && variable.domain == Domain::Integer && variable.valueCount() > 1 &&
        !variable.isListed() && namedEncoding(variable, context.options) == Encoding::Default) {
      images[var] = Polynomial::of(bits.add(variable));
      continue;
    }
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
        if (!code.weights[bit].isZero()) images[var].add(Monomial(added), code.valueOfBit(variable, bit));
      }
    });
  }
  std::vector<bool> tabulated(codes.size());
  for (const Table& table : problem.tables)
    for (const Var input : table.inputs) tabulated[input] = true;
  addTableImages(model, codes, context.options, images);
  if (shouldMergeSquares(problem, images, context.maxTerms())) problem.objective.flatten(context.threads);
  const std::vector<Variable> before = problem.variables;
  const Constraints clauses = takeOrderClauses(problem, codes, context.options);
  model.substitute(std::move(bits.variables), images, context.maxTerms(), context.threads);
  mergeRows(problem.constraints, clauses);
  for (Var var = 0; var < codes.size(); ++var) {
    // A table is right on valid codes only, so an invalid one could undercut the feasible solution that it
    // decodes to.
    const bool guardsObjective = tabulated[var] && model.keep == Keep::Feasible;
    addValidityRows(
        problem.constraints, codes[var].encoding,
        {.name = before[var].name, .origin = originOf(before[var]), .guardsObjective = guardsObjective},
        codes[var].first, codes[var].weights.size());
  }
  return true;
}

} // namespace quboc
