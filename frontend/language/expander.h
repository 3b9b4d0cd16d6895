#pragma once

#include "frontend/fast_paths.h"
#include "frontend/language/evaluator.h"
#include "frontend/language/tabulate.h"
#include "ir/tables.h"

namespace quboc {

/// Expands expressions of variables into polynomials.
class Expander {
public:
  Expander(Evaluator evaluator, Problem& problem, const Options& options, const FastPaths& fastPaths,
           TableBudget& tables, std::uint32_t line);

  Evaluator evaluator;
  Problem& problem;
  int threads;
  FastPaths fastPaths;
  /// Whether new tables count towards `--max-terms` at once. Those of a `let` may never be used.
  bool chargesTables = true;

  /// Appends factor x expr, without normalizing.
  void addTo(Polynomial& sum, const Expr& expr, const Number& factor);
  Polynomial expand(const Expr& expr);
  /// 1 where the expression is not zero, and 0 elsewhere.
  Polynomial truth(const Expr& expr);
  /// The truth of `difference relation 0`.
  Polynomial truth(const Polynomial& difference, ast::Operator relation);

  [[nodiscard]] Algebra algebra() const { return {problem.variables, maxTerms_, threads}; }

private:
  Polynomial expandFactor(const Expr& operand, const Expr& product, const Number& factor);
  void addProduct(Polynomial& sum, const Expr& product, const Number& factor);
  Polynomial nonlinear(const Expr& expr);
  Polynomial logic(const Expr& expr);
  Polynomial power(const Expr& expr);
  Polynomial comparison(const Expr& expr);
  Polynomial function(const Expr& expr);
  Polynomial tableOf(std::span<const Polynomial> arguments, PointFunction function);

  TableBudget& tables_;
  std::size_t maxTerms_, higherTerms_ = 0;
  std::uint32_t line_;
};

void checkRowCount(std::size_t rows);
/// Faults when there are too many rows, or too many terms in them.
void checkRowLimits(const Constraints& constraints, const Algebra& algebra);

/// 1 - truth.
Polynomial negation(Polynomial truth);

} // namespace quboc
