#include "ir/tables.h"

#include "ir/algebra/truth_table.h"
#include "ir/codes.h"
#include "ir/support/limits.h"

#include <cmath>

namespace quboc {
namespace {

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

/// Calls `visit(bits, coefficient)` for each term of the table's polynomial.
template <typename Visit>
void forEachTableTerm(const Table& table, Variables variables, std::span<const Code> codes, Visit visit) {
  std::vector<Number> entries = table.values;
  std::vector<std::size_t> sizes;
  std::size_t stride = 1;
  for (const Var input : table.inputs) {
    const Code& code = codes[sizes.size()];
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
  std::vector<Var> vars;
  for (std::size_t index = 0; index < entries.size(); ++index) {
    if (entries[index].isZero()) continue;
    vars.clear();
    for (std::size_t axis = 0, rest = index; axis < sizes.size(); rest /= sizes[axis++])
      appendMonomial(codes[axis], rest % sizes[axis], vars);
    visit(vars, entries[index]);
  }
}

std::vector<Code> codesOf(const Table& table, Variables variables, const Options& options) {
  std::vector<Code> codes;
  codes.reserve(table.inputs.size());
  for (const Var input : table.inputs) codes.push_back(Code::of(variables[input], options));
  return codes;
}

} // namespace

Code Code::of(const Variable& variable, const Options& options) {
  Code code;
  const ChosenEncoding named = namedCode(variable, options);
  if (variable.domain == Domain::Integer) code.encoding = named.encoding;
  if (!isEvenlySpaced(variable) && code.encoding != Encoding::DomainWall) code.encoding = Encoding::OneHot;
  code.weights = codeWeights(code.encoding, variable.valueCount() - 1, named.cap);
  return code;
}

Number Code::valueOfBit(const Variable& variable, std::size_t bit) const {
  const auto index = static_cast<std::int64_t>(bit);
  if (encoding == Encoding::OneHot) return variable.valueAt(index) - variable.lower;
  if (encoding == Encoding::DomainWall) return variable.valueAt(index + 1) - variable.valueAt(index);
  return weights[bit] * (variable.valueAt(1) - variable.lower);
}

bool isEvenlySpaced(const Variable& variable) {
  for (std::int64_t index = 2; variable.isListed() && index < variable.valueCount(); ++index)
    if (variable.valueAt(index) - variable.valueAt(index - 1) != variable.valueAt(1) - variable.lower)
      return false;
  return true;
}

Polynomial expandTable(const Table& table, Variables variables, std::span<const Code> codes) {
  Polynomial result;
  forEachTableTerm(table, variables, codes, [&](std::span<const Var> bits, const Number& coefficient) {
    result.addProduct(bits, coefficient);
  });
  normalize(result);
  return result;
}

void TableBudget::charge(const Table& table, std::size_t cost) {
  std::size_t& known = costs_[table.inputs];
  if (cost > known) total_ += cost - std::exchange(known, cost);
  Algebra{{}, static_cast<std::size_t>(options_.maxTerms)}.checkSize(static_cast<double>(total_));
}

void TableBudget::charge(const Table& table, const Polynomial& expansion) {
  charge(table, expansion.terms.size() + (limits::higherTermCost - 1) * expansion.higher().size());
}

void TableBudget::chargeLast(const Problem& problem) {
  const Table& last = problem.tables.back();
  // The first table over these inputs stands for all, which is enough for an early refusal.
  if (!costs_.try_emplace(last.inputs).second) return;
  waiting_.push_back(problem.tables.size() - 1);
  // Each input has fewer than twice as many codes as values, but for the redundant encodings.
  mostCost_ += std::ldexp(last.values.size() * limits::higherTermCost, static_cast<int>(last.inputs.size()));
  if (mostCost_ <= static_cast<double>(options_.maxTerms)) return;
  for (const std::size_t index : std::exchange(waiting_, {})) {
    const Table& table = problem.tables[index];
    std::size_t cost = 0;
    forEachTableTerm(table, problem.variables, codesOf(table, problem.variables, options_),
                     [&](std::span<const Var> bits, const Number& /*coefficient*/) {
                       cost += bits.size() > 2 ? limits::higherTermCost : 1;
                     });
    charge(table, cost);
  }
}

} // namespace quboc
