#pragma once

#include "frontend/eval/constructs.h"
#include "frontend/eval/fast_paths.h"
#include "frontend/sema/evaluator.h"

namespace quboc {

/// Expands expressions of variables into polynomials.
class Expander {
public:
  Expander(Evaluator evaluator, Problem& problem, const Options& options, const FastPaths& fastPaths,
           Constructs& constructs);

  Evaluator evaluator;
  Problem& problem;
  int threads;
  FastPaths fastPaths;
  DefinitionBuilder& builder;

  /// Appends factor x expr, without normalizing.
  void addTo(Polynomial& sum, const Expr& expr, const Number& factor);
  Polynomial expand(const Expr& expr);
  /// 1 where the expression is not zero, and 0 elsewhere.
  Polynomial truth(const Expr& expr);
  /// The truth of `difference relation 0`.
  Polynomial truth(const Polynomial& difference, ast::Operator relation);
  /// The entry of a variable or a `let` of variables.
  Polynomial entryAt(const Entity& entity, std::size_t position);
  /// Whether the polynomials together have few enough points for a table.
  bool canTabulate(std::span<const Polynomial> arguments);

  [[nodiscard]] Algebra algebra() const { return {problem.variables, maxTerms_, threads}; }

private:
  void addProduct(Polynomial& sum, const Expr& product, const Number& factor);
  Polynomial nonlinear(const Expr& expr);
  Polynomial logic(const Expr& expr);
  Polynomial power(const Expr& expr);
  Polynomial comparison(const Expr& expr);
  Polynomial function(const Expr& expr);
  std::optional<Polynomial> construct(const Expr& expr, std::vector<Polynomial>& arguments);

  // lookups.cpp
  /// Faults where it has no value.
  using PointFunction = std::function<Number(std::span<const Number>)>;
  /// Something that holds a number for some tuples of keys.
  struct Directory;
  Polynomial tableOf(std::vector<Polynomial> arguments, const PointFunction& function,
                     std::string_view where = {});
  static Constructs::KnownTable makeTable(ValueTable table, const std::optional<Number>& otherwise);
  Polynomial lookUp(const Expr& expr);
  Polynomial lookUp(const Expr& expr, std::span<const Expr> indices, const Directory& directory);
  Polynomial elementOf(const Entity& entity, const Polynomial& position);
  Polynomial mapMembers(const Expr& expr);

  Constructs& constructs_;
  std::size_t maxTerms_, higherTerms_ = 0;
};

void checkRowCount(std::size_t rows);
/// Faults when there are too many rows, or too many terms in them.
void checkRowLimits(const Constraints& constraints, const Algebra& algebra);

} // namespace quboc
