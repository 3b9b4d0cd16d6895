// Turns spins and integers into bits.
//
//   spin s              s = 2 x - 1
//   integer k in 3..8   k = 3 + b0 + 2 b1 + 2 b2
//
// The valid codes of a variable decode to all of its values and to no other, so nothing is lost or gained.
// One-hot and domain-wall codes bring constraints that rule out the invalid ones.

#include "algebra/truth_table.h"
#include "ir/codes.h"
#include "passes/common/domains.h"
#include "passes/common/pass.h"
#include "support/limits.h"

namespace quboc {
namespace {

struct Code {
  Encoding encoding = Encoding::Binary;
  Var first = 0;
  std::vector<Number> weights;

  [[nodiscard]] bool hasBitPerValue() const {
    return !weights.empty() && (encoding == Encoding::OneHot || encoding == Encoding::DomainWall);
  }
};

/// Rewrites the values of a function along one input as coefficients of monomials in that input's bits.
std::vector<Number> coefficientsOf(const Code& code, std::vector<Number> values) {
  if (code.hasBitPerValue()) {
    if (code.encoding == Encoding::DomainWall)
      for (std::size_t value = values.size(); value-- > 1;) values[value] -= values[value - 1];
    return values;
  }
  std::vector<Number> byPattern(std::size_t{1} << code.weights.size());
  std::vector<std::size_t> decoded(byPattern.size());
  for (std::size_t pattern = 0; pattern < byPattern.size(); ++pattern) {
    if (pattern > 0)
      decoded[pattern] = decoded[pattern & (pattern - 1)] + code.weights[std::countr_zero(pattern)].small();
    byPattern[pattern] = values[decoded[pattern]];
  }
  differenceOverSubsets(byPattern);
  return byPattern;
}

/// The bits of the monomial that `coefficientsOf` has at `position`.
void appendMonomial(const Code& code, std::size_t position, std::vector<Var>& vars) {
  if (!code.hasBitPerValue())
    for (; position != 0; position &= position - 1) vars.push_back(code.first + std::countr_zero(position));
  else if (code.encoding == Encoding::OneHot)
    vars.push_back(code.first + position);
  else if (position > 0)
    vars.push_back(code.first + position - 1);
}

Polynomial expandTable(const Table& table, Variables variables, const std::vector<Code>& codes) {
  std::vector<Number> entries = table.values;
  std::vector<std::size_t> sizes;
  std::size_t stride = 1;
  for (const Var input : table.inputs) {
    const Code& code = codes[input];
    const auto count = static_cast<std::size_t>(variables[input].valueCount());
    constexpr std::size_t mostBits = limits::tableBits + 3;
    if (!code.hasBitPerValue() &&
        (code.weights.size() > mostBits || (entries.size() / count) << code.weights.size() > std::size_t{1}
                                                                                                 << mostBits))
      fault("a function of {} is too large as a table over its {}; use the binary, one_hot or domain_wall "
            "encoding",
            quoteForMessage(variables[input].name), counted(code.weights.size(), "bit"));
    const std::size_t size =
        sizes.emplace_back(code.hasBitPerValue() ? count : std::size_t{1} << code.weights.size());
    std::vector<Number> next(entries.size() / count * size), line(count);
    for (std::size_t other = 0; other < entries.size() / count; ++other) {
      const std::size_t inner = other % stride, outer = other / stride;
      for (std::size_t value = 0; value < count; ++value)
        line[value] = entries[(outer * count + value) * stride + inner];
      std::vector<Number> coefficients = coefficientsOf(code, line);
      for (std::size_t position = 0; position < size; ++position)
        next[(outer * size + position) * stride + inner] = std::move(coefficients[position]);
    }
    entries = std::move(next);
    stride *= size;
  }
  Polynomial result;
  std::vector<Var> vars;
  for (std::size_t index = 0; index < entries.size(); ++index) {
    if (entries[index].isZero()) continue;
    vars.clear();
    for (std::size_t axis = 0, rest = index; axis < sizes.size(); rest /= sizes[axis++])
      appendMonomial(codes[table.inputs[axis]], rest % sizes[axis], vars);
    result.addProduct(vars, entries[index]);
  }
  normalize(result);
  return result;
}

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
      Code& code = codes[var];
      const bool isInteger = variable.domain == Domain::Integer;
      if (isInteger)
        code.encoding = variable.encoding != Encoding::Default ? variable.encoding : context.options.encoding;
      if (isInteger && variable.encoding == Encoding::Default) context.markUsed(Option::Encoding);
      if (code.encoding == Encoding::Bounded) context.markUsed(Option::Cap);
      code.first = static_cast<Var>(bits.variables.size());
      code.weights = codeWeights(code.encoding, variable.valueCount() - 1, context.options.cap);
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
  for (const Table& table : problem.tables) {
    model.at(originOf(problem.variables[table.result]),
             [&] { images[table.result] = expandTable(table, problem.variables, codes); });
    for (const Var input : table.inputs) tabulated[input] = true;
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
