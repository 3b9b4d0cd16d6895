#pragma once

#include "frontend/sema/evaluator.h"

namespace quboc {

/// Gives the variables of one integer, choice or real their values. The evaluator holds each one's indices.
class DomainReader {
public:
  /// The domain and the step may be null. `usualStep` is that of `--step`, or zero.
  DomainReader(Evaluator& evaluator, Entity& entity, const Expr* domain, const Expr* step, Number usualStep)
      : evaluator_(evaluator), entity_(entity), domain_(domain), step_(step),
        usualStep_(std::move(usualStep)) {}

  /// For a choice, call this for all its variables first.
  void collectMembers();
  void apply(Variable& variable);

private:
  std::int64_t wholeBound(const Number& value, const Expr& source) const;
  void applyMembers(Variable& variable);
  void applyGrid(Variable& variable);

  Evaluator& evaluator_;
  Entity& entity_;
  const Expr *domain_, *step_;
  Number usualStep_;
  std::shared_ptr<Set> members_;
  bool areIntegers_ = true;
  std::shared_ptr<std::vector<std::string>> memberTexts_;
  /// The last set and variable, which the next one usually repeats.
  SetPtr lastSet_;
  Variable last_;
};

} // namespace quboc
