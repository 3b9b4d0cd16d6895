#include "frontend/formats/soft_rows.h"

#include "ir/analysis/definition_builder.h"

namespace quboc {

Number addViolationColumn(const SoftRow& row, Place place, Program& program) {
  const bool isDiscrete = std::ranges::all_of(variablesOf(row.left.terms),
                                              [&](Var var) { return program.columns[var].isInteger; });
  const Interval reach = rangeOver(row.left, program.columns);
  const Var var = program.column(row.violationName);
  Number step;
  if (row.isSquared) {
    Column& column = program.columns[var];
    column.upper = 0;
    if (row.bounds.low.isFinite()) column.upper = std::max(column.upper, row.bounds.low - reach.low);
    if (row.bounds.high.isFinite()) column.upper = std::max(column.upper, reach.high - row.bounds.high);
    if (isDiscrete) {
      step = gcd(commonDivisor(row.left.terms), row.bounds.low.isFinite() ? row.bounds.low : row.bounds.high);
      column.isInteger = true;
      if (column.upper.isFinite()) column.upper = column.upper / step;
    }
  }
  const Number unit = step.isZero() ? 1 : step;
  Polynomial cost;
  cost.add(row.isSquared ? Monomial(var, var) : Monomial(var),
           row.weight * (row.isSquared ? unit * unit : 1));
  program.problem.objective.add(std::move(cost), 1);
  for (const bool isUpper : {true, false}) {
    if (!(isUpper ? row.bounds.high : row.bounds.low).isFinite()) continue;
    Polynomial left = row.left;
    left.add(Monomial(var), isUpper ? -unit : unit);
    normalize(left);
    program.addRow(row.name, place, left, isUpper ? -Number::infinity() : row.bounds.low,
                   isUpper ? row.bounds.high : Number::infinity());
  }
  return step;
}

void defineViolations(std::span<const SoftRow> rows, std::span<const std::string_view> names,
                      Source& problem) {
  if (rows.empty()) return;
  llvm::StringMap<Polynomial> values;
  for (const auto& [name, value] : problem.readout.continuous) values.try_emplace(name, value);
  for (Var var = 0; var < problem.variables.size(); ++var) {
    const Variable& variable = problem.variables[var];
    values.try_emplace(variable.name, Polynomial::of(var, variable.isReal() ? variable.values->step : 1));
  }
  std::vector<Polynomial> images;
  for (const std::string_view name : names) images.push_back(values.lookup(name));
  DefinitionBuilder builder(problem);
  Polynomial costs;
  for (const SoftRow& row : rows) {
    Polynomial left = Algebra{problem.variables}.substitute(row.left.terms, images);
    normalize(left);
    problem.readout.softConstraints.push_back({row.name, negation(builder.within(left, row.bounds))});
    if (row.hasColumn) continue;
    std::vector<Polynomial> excesses;
    if (row.bounds.high.isFinite()) excesses.push_back(difference(left, {row.bounds.high, {}}));
    if (row.bounds.low.isFinite()) excesses.push_back(difference({row.bounds.low, {}}, left));
    const bool isEquality = excesses.size() == 2;
    if (!isEquality) excesses.emplace_back();
    // The square of an equality's violation is a plain polynomial.
    const Polynomial root = excesses[0];
    Polynomial violation = builder.max(std::move(excesses));
    costs.add(row.isSquared ? Algebra{problem.variables}.power(isEquality ? root : violation, 2) : violation,
              row.weight);
    problem.readout.continuous.push_back({std::string(row.violationName), std::move(violation)});
  }
  problem.objective.add(std::move(costs), 1);
}

} // namespace quboc
