#include "passes/search/solution.h"

namespace quboc {
namespace {

double totalViolation(const Evaluation& evaluation) {
  double total = 0;
  for (const auto& [name, amount] : evaluation.violated) total += amount.toDouble();
  return total;
}

} // namespace

bool Evaluation::isBetterThan(const Evaluation& other, Sense sense) const {
  if (isFeasible() != other.isFeasible()) return isFeasible();
  if (const double own = totalViolation(*this), theirs = totalViolation(other); own != theirs)
    return own < theirs;
  return sense == Sense::Minimize ? objective < other.objective : objective > other.objective;
}

Evaluation evaluatePoint(const Problem& problem, std::vector<Number> values) {
  problem.fillDerived(values);
  Evaluation evaluation{.objective = evaluate(problem.objective, values)};
  for (Var var = 0; var < values.size(); ++var) {
    const Variable& variable = problem.variables[var];
    if (const Number amount = excess(values[var], variable.lower, variable.upper);
        variable.domain != Domain::Derived && !amount.isZero())
      evaluation.violated.emplace_back(variable.name + ".bounds", amount);
    else if (variable.isListed() && values[var].isInteger())
      if (const Number next = variable.valueAt(variable.indexNear(values[var])); next != values[var])
        evaluation.violated.emplace_back(variable.name + ".values", next - values[var]);
    // Only a rounded decode map gives a fraction.
    if (variable.domain != Domain::Derived && !values[var].isInteger())
      evaluation.violated.emplace_back(variable.name + ".integer", (values[var] - values[var].round()).abs());
  }
  problem.constraints.visitViolations(values, [&](std::string name, Number amount) {
    evaluation.violated.emplace_back(std::move(name), std::move(amount));
  });
  evaluation.values = std::move(values);
  return evaluation;
}

Bits encodeValues(const Lowered& model, std::span<const Number> values) {
  Bits bits(model.problem.variables.size());
  for (Var var = 0; var < model.decoder.size(); ++var) {
    Number rest = values[var] - model.decoder[var].constant;
    const Terms terms = model.decoder[var].terms;
    for (auto term = terms.rbegin(); term != terms.rend(); ++term) {
      if (rest < term->coefficient) continue;
      rest -= term->coefficient;
      bits[term->monomial.first()] = 1;
    }
  }
  return bits;
}

PointSpace::PointSpace(const Problem& problem) : problem_(problem) {
  for (const Variable& variable : problem.variables)
    if (variable.domain != Domain::Derived)
      size_ = std::min(size_ * static_cast<double>(variable.valueCount()), 1e100);
}

double PointSpace::work() const {
  std::size_t arguments = 0;
  for (const Definition& definition : problem_.definitions)
    for (const Polynomial& argument : definition.arguments) arguments += 2 + argument.terms.size();
  return size_ * static_cast<double>(1 + arguments + problem_.variables.size() +
                                     problem_.objective.termCount() + problem_.constraints.termCount());
}

void PointSpace::pointAt(std::size_t index, std::vector<Number>& values) const {
  values.resize(problem_.variables.size());
  for (Var var = 0; var < values.size(); ++var) {
    const Variable& variable = problem_.variables[var];
    if (variable.domain == Domain::Derived) continue;
    const auto count = static_cast<std::size_t>(variable.valueCount());
    values[var] = variable.valueAt(static_cast<std::int64_t>(count == 2 ? index % 2 : index % count));
    index = count == 2 ? index / 2 : index / count;
  }
  problem_.fillDerived(values);
}

std::optional<std::size_t> PointSpace::indexOf(std::span<const Number> values) const {
  std::size_t index = 0;
  for (std::size_t var = values.size(); var-- > 0;) {
    const Variable& variable = problem_.variables[var];
    if (variable.domain == Domain::Derived) continue;
    const std::int64_t position = variable.indexNear(values[var]);
    if (values[var] != variable.valueAt(position)) return {};
    index = index * variable.valueCount() + position;
  }
  return index;
}

} // namespace quboc
