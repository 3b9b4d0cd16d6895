// Replaces a nonlinear row by its table of violations, where that takes no more bits than its square.
//
//   a b + b c + a c <= 1      a b c == 0
//
// The new left side is at least 1 where the old row fails and 0 elsewhere, so it is its own penalty. Over
// three variables, one violation can often cost so much more that the cubic term cancels, as for a gate:
//
//   c - a b == 0      a b - 2 a c - 2 b c + 3 c == 0
//
// The polynomial is the multilinear form of that table: Boros and Hammer, "Pseudo-Boolean optimization",
// 2002.

#include "ir/algebra/truth_table.h"
#include "ir/codes.h"
#include "ir/support/limits.h"
#include "passes/common/pairs.h"
#include "passes/common/pass.h"
#include "passes/common/rows.h"
#include "passes/qubo/quadratize/methods.h"

namespace quboc {
namespace {

/// Past this, `tabulate` counts an auxiliary for each higher term rather than searching for shared ones.
constexpr std::size_t estimatedTerms = 2000;

constexpr std::size_t hopeless = SIZE_MAX / 2;

std::size_t auxiliariesFor(const Polynomial& penalty) {
  return penalty.higher().size() > estimatedTerms ? penalty.higher().size()
                                                  : estimateAuxiliaries(penalty.higher());
}

/// The slack bits and the auxiliaries of the usual penalty.
std::size_t bitsOfSquare(Terms terms, const Row& row, Variables variables) {
  if (terms.size() * terms.size() > 100 * estimatedTerms) return hopeless;
  // The slack multiplies the row, and is no part of its variables here.
  const std::size_t slack =
      row.upper - row.lower > 1 ? doublingWeights(2, row.upper - row.lower - 1).size() : 0;
  Polynomial square = Algebra{variables, SIZE_MAX}.multiply(Polynomial::of(terms, -row.lower),
                                                            Polynomial::of(terms, -row.upper));
  std::vector<Var> vars;
  for (std::size_t bit = 0; bit < slack; ++bit) {
    for (const Term& term : terms) {
      vars.assign(term.monomial.vars().begin(), term.monomial.vars().end());
      vars.push_back(static_cast<Var>(variables.size() + bit));
      square.add(Monomial(vars), -term.coefficient);
    }
  }
  normalize(square);
  return slack + auxiliariesFor(square);
}

/// The cubic coefficient is the sum of the violations with an odd number of bits on, less the others.
void cancelCubicTerm(std::span<Number> violations) {
  const auto signAt = [](std::size_t point) { return std::popcount(point) % 2 == 1 ? 1 : -1; };
  Number cubic;
  for (std::size_t point = 0; point < violations.size(); ++point) cubic += violations[point] * signAt(point);
  for (std::size_t point = 0; point < violations.size(); ++point)
    if (!violations[point].isZero() && signAt(point) == -cubic.sign())
      violations[point] += std::exchange(cubic, 0).abs();
}

/// Returns whether the row can still fail.
bool tabulateRow(Lowered& model, Row& row) {
  Constraints& constraints = model.problem.constraints;
  const Terms terms = constraints.terms(row);
  const std::vector<Var> vars = variablesOf(terms);
  // A table is not worth making when it is far longer than the square.
  if (vars.size() > limits::tableBits || (std::size_t{1} << vars.size()) > 256 * terms.size() * terms.size())
    return true;
  std::vector<Number> values = valuesAtAllPoints(terms, vars);
  const Number least = *std::min_element(values.begin(), values.end()),
               greatest = *std::max_element(values.begin(), values.end());
  for (Number& value : values) value = int{value < row.lower || value > row.upper};
  if (vars.size() == 3) cancelCubicTerm(values);
  const Polynomial violations = interpolate(std::move(values), vars);
  if (violations.terms.empty() && !violations.constant.isZero()) reportInfeasible(model, row);
  if (violations.terms.empty()) return false;

  Polynomial best = violations;
  if (row.upper == least || row.lower == greatest) {
    // The row asks for an extreme, so the distance to that is a penalty too.
    Polynomial distance = Polynomial::of(terms, row.upper == least ? -least : -greatest);
    if (row.upper != least) distance.multiplyBy(-1);
    if (auxiliariesFor(distance) < auxiliariesFor(best)) best = std::move(distance);
  } else if (bitsOfSquare(terms, row, model.problem.variables) < auxiliariesFor(best)) {
    return true;
  }
  row.lower = row.upper = 0;
  row.form = Form::Direct;
  constraints.assign(row, best);
  return true;
}

} // namespace

bool tabulateRows(Lowered& model, PassContext& context) {
  listUnsimplifiedPairs(model.problem.constraints);
  Constraints& constraints = model.problem.constraints;
  const bool isAllLinear =
      std::ranges::all_of(constraints.rows, [&](const Row& row) { return isLinear(constraints.terms(row)); });
  if (isAllLinear) return false;
  keepRows(constraints, [&](Row& row) {
    const Encoding slack = slackOf(constraints.families[row.family], context.options);
    const bool asksForSlack = slack != Encoding::Default && slack != Encoding::None;
    return isLinear(constraints.terms(row)) || row.form != Form::Open ||
           (asksForSlack && row.lower != row.upper) || tabulateRow(model, row);
  });
  return true;
}

} // namespace quboc
