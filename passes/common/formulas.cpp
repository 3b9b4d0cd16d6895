#include "passes/common/report.h"

namespace quboc {
namespace {

/// A long sum shows its ends.
std::string sumText(Terms terms, const Number& constant, Variables variables) {
  constexpr std::size_t leading = 3, trailing = 1;
  std::string text;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (k == leading && terms.size() > leading + trailing + 2) {
      text += " + ...";
      k = terms.size() - trailing;
    }
    const auto& [monomial, coefficient] = terms[k];
    text += coefficient.sign() < 0 ? (k == 0 ? "-" : " - ") : k == 0 ? "" : " + ";
    if (coefficient.abs() != 1) text += coefficient.abs().str() + " ";
    std::vector<std::string> names;
    for (const Var var : monomial.vars()) names.push_back(variables[var].name);
    text += join(names, " * ");
  }
  return constant.isZero()
             ? text
             : fmt::format("{} {} {}", text, constant.sign() < 0 ? '-' : '+', constant.abs().str());
}

std::string penaltyText(Terms terms, const Row& row, Variables variables) {
  if (row.form == Form::TwoValue && isPairClause(terms, row)) {
    const auto factor = [&](Literal literal) {
      const std::string& name = variables[literal.var].name;
      return literal.negated ? fmt::format("(1 - {})", name) : name;
    };
    const auto [first, second] = pairClauseLiterals(terms, row);
    return factor(first) + " * " + factor(second);
  }
  std::string sum = sumText(terms, -row.lower, variables);
  switch (row.form) {
  case Form::Direct: return sum;
  case Form::Square: return fmt::format("({})^2", sum);
  case Form::TwoValue: return "t (t - 1) / 2, where t = " + sum;
  default: return fmt::format("t (t - {}), where t = {}", (row.upper - row.lower).str(), sum);
  }
}

} // namespace

void recordFormulas(const Problem& problem, Report& report) {
  const Constraints& constraints = problem.constraints;
  const auto record = [&](const Row& row, Terms terms) {
    if (row.family >= explainedFamilies) return;
    if (const auto [entry, isNew] = report.formulas.try_emplace({row.family, row.form}); isNew)
      entry->second = penaltyText(terms, row, problem.variables);
  };
  for (const Row& row : constraints.rows) record(row, constraints.terms(row));
  constraints.visitUnlistedRows(1, record);
}

} // namespace quboc
