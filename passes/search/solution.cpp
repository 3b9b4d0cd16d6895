#include "passes/search/solution.h"

namespace quboc {
namespace {

Number excess(const Number& value, const Number& lower, const Number& upper) {
  return value < lower ? lower - value : value > upper ? value - upper : 0;
}

bool violates(const PairRows& family, const PairRows::Ends& ends, std::span<const Number> values) {
  return values[ends[0]].isZero() != family.forbidden[0] && values[ends[1]].isZero() != family.forbidden[1];
}

void judgePairs(const Family& named, const PairRows& family, std::span<const Number> values, Evaluation& evaluation) {
  PairTerms terms;
  for (std::size_t index = 0; index < family.size(); ++index) {
    if (!violates(family, family.ends[index], values)) continue;
    std::string label;
    family.appendLabel(index, label);
    const Row row = family.row(index, terms);
    evaluation.violated.emplace_back(named.rowName(label), excess(evaluate(terms, values), row.lower, row.upper));
  }
}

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
  const Constraints& constraints = problem.constraints;
  auto pairs = constraints.pairs.begin();
  const auto judgePairsBefore = [&](std::size_t family) {
    for (; pairs != constraints.pairs.end() && pairs->shared.family < family; ++pairs)
      judgePairs(constraints.families[pairs->shared.family], *pairs, values, evaluation);
  };
  for (const Row& row : constraints.rows) {
    judgePairsBefore(row.family);
    if (const Number amount = excess(evaluate(constraints.terms(row), values), row.lower, row.upper);
        !amount.isZero())
      evaluation.violated.emplace_back(constraints.name(row), amount);
  }
  judgePairsBefore(constraints.families.size());
  evaluation.values = std::move(values);
  return evaluation;
}

bool isFeasible(const Problem& problem, std::span<const Number> values) {
  for (const PairRows& family : problem.constraints.pairs)
    for (const PairRows::Ends& ends : family.ends)
      if (violates(family, ends, values)) return false;
  return std::all_of(problem.constraints.rows.begin(), problem.constraints.rows.end(), [&](const Row& row) {
    const Number value = evaluate(problem.constraints.terms(row), values);
    return value >= row.lower && value <= row.upper;
  });
}

std::vector<Number> valuesOf(const Model& model, const Bits& bits) {
  std::vector<Number> values(bits.size());
  for (Var var = 0; var < bits.size(); ++var)
    values[var] = bits[var] != 0 ? 1 : model.problem.variables[var].lower;
  return values;
}

std::vector<Number> decodeState(const Model& model, const Bits& bits) {
  const std::vector<Number> state = valuesOf(model, bits);
  std::vector<Number> values;
  values.reserve(model.decode.size());
  for (Var var = 0; var < model.decode.size(); ++var) values.push_back(model.decode[var].at(state));
  return values;
}

Bits encodeValues(const Model& model, std::span<const Number> values) {
  Bits bits(model.problem.variables.size());
  for (Var var = 0; var < model.decode.size(); ++var) {
    Number rest = values[var] - model.decode[var].constant;
    const Terms terms = model.decode[var].terms;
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
