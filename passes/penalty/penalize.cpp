// Moves every row into the objective, as its weight times its penalty.
//
//   a + b + c == 1      w (a + b + c - 1)^2
//   0 <= a + b <= 1     w t (t - 1) / 2 with t = a + b, which is w a b
//   a b == 0            w a b
//
// A penalty is 0 where its row holds, and at least the violation elsewhere, which is all that the weights
// assume. The penalty of a longer linear row stays a block of the energy, under the row's name.
//
// The method is the quadratic penalty: see Quintero and Zuluaga, "QUBO formulations of combinatorial
// optimization problems for quantum computing devices", 2023.

#include "passes/common/pass.h"
#include "passes/common/report.h"
#include "passes/penalty/pair_weights.h"

namespace quboc {
namespace {

class Penalizer {
public:
  Penalizer(ir::Qubo& model, PassContext& context)
      : model_(model), context_(context),
        constraints_(model.problem.constraints), algebra_{model.problem.variables, context.maxTerms(),
                                                          context.threads},
        linear_(model.problem.variables.size()),
        termCount_(static_cast<double>(model.problem.objective.termCount(context.threads))) {}

  void run() {
    penalizePairs(model_, linear_, added_.constant, context_.threads);
    for (const Row& row : constraints_.rows) {
      if (row.form == Form::TwoValue && isPairClause(constraints_.terms(row), row)) {
        addPairClause(row);
        continue;
      }
      model_.at(constraints_.origin(row), [&] {
        const Number widest =
            isLinear(constraints_.terms(row)) && row.form != Form::Direct ? addLinear(row) : addExpanded(row);
        algebra_.checkSize(termCount_);
        if (widest > greatestExactInteger) warnOfWidth(row);
      });
    }
    model_.problem.objective.add({0, linearTerms(linear_)}, context_.threads);
    model_.problem.objective.add(std::move(added_), std::move(squares_), algebra_);
  }

private:
  void addPairClause(const Row& row) {
    const std::array literals = pairClauseLiterals(constraints_.terms(row), row);
    added_.add(Monomial(literals[0].var, literals[1].var),
               literals[0].negated == literals[1].negated ? row.weight : -row.weight);
    addUncoupledPart(literals, row.weight, linear_, added_.constant);
  }

  /// Returns the size of the greatest coefficient.
  Number addLinear(const Row& row) {
    const Terms terms = constraints_.terms(row);
    const bool halved = row.form == Form::TwoValue;
    // Both products are even when the bounds differ by one.
    const auto weighted = [&](const Number& product) {
      return row.weight * (halved ? product / 2 : product);
    };
    const Number constant = weighted(row.lower * row.upper), boundSum = row.lower + row.upper;
    const bool isListed = terms.size() < leastSquareTerms;
    if (isListed)
      added_.constant += constant;
    else if (row.form == Form::Parabola)
      added_.constant += row.weight * (row.upper - row.lower) * row.lower;
    Number widest = constant.abs(), greatest, second;
    for (const auto& [monomial, a] : terms) {
      const Number own = weighted(a * (a - boundSum));
      if (isListed) linear_[monomial.first()] += own;
      // The block is the square of the distance to the lower bound.
      else if (row.form == Form::Parabola)
        linear_[monomial.first()] -= row.weight * (row.upper - row.lower) * a;
      widest = std::max(widest, own.abs());
      second = std::max(second, std::min(greatest, a.abs()));
      greatest = std::max(greatest, a.abs());
    }
    const Number crossWeight = halved ? row.weight : row.weight * 2;
    if (terms.size() == 2)
      added_.add(Monomial(terms[0].monomial.first(), terms[1].monomial.first()),
                 crossWeight * terms[0].coefficient * terms[1].coefficient);
    else if (!isListed)
      squares_.add({row.weight, -row.lower, halved, row.family, row.label}, terms);
    const auto count = static_cast<double>(terms.size());
    termCount_ += count * (count - 1) / 2;
    return std::max(widest, crossWeight * greatest * second);
  }

  Number addExpanded(const Row& row) {
    Polynomial penalty = Polynomial::of(constraints_.terms(row), -row.upper);
    if (row.form != Form::Direct)
      penalty = algebra_.multiply(penalty, Polynomial::of(constraints_.terms(row), -row.lower));
    penalty.multiplyBy(row.form == Form::TwoValue ? row.weight / 2 : row.weight);
    for (const Term& term : penalty.higher())
      for (const Var var : term.monomial.vars())
        if (std::uint32_t& line = model_.problem.variables[var].penaltyLine; line == 0)
          line = constraints_.origin(row).place.line;
    added_.constant += penalty.constant;
    added_.add(penalty.terms, 1);
    termCount_ += static_cast<double>(penalty.terms.size());
    return std::max(greatestMagnitude(penalty.terms), penalty.constant.abs());
  }

  void warnOfWidth(const Row& row) {
    if (std::exchange(warnedFamily_, row.family) == row.family) return;
    giveUpExactness(
        model_, context_, constraints_.origin(row),
        {Caveat::WideNumbers,
         fmt::format("the penalty of constraint {} has coefficients past 2^53, where doubles round",
                     quoteForMessage(constraints_.name(row)))},
        context_.adviseOnWideNumbers());
  }

  ir::Qubo& model_;
  PassContext& context_;
  const Constraints& constraints_;
  Algebra algebra_;
  Polynomial added_;
  LargeVector<Number> linear_;
  Blocks squares_;
  double termCount_;
  std::uint32_t warnedFamily_ = UINT32_MAX;
};

} // namespace

bool penalize(ir::Qubo& model, PassContext& context) {
  Constraints& constraints = model.problem.constraints;
  const bool hadEvidence = !model.fixings.empty() || model.incumbent;
  model.proof.dropWitnesses();
  model.fixings.clear();
  model.incumbent.reset();
  if (constraints.rowCount() == 0) return hadEvidence;
  recordFormulas(model.problem, context.report);
  Penalizer(model, context).run();
  model.penalties = constraints.takeRows();
  return true;
}

} // namespace quboc
