#include "frontend/formats/program.h"

#include "ir/analysis/claims.h"
#include "ir/analysis/definition_builder.h"
#include "ir/support/limits.h"

namespace quboc {
namespace {

/// The terms that removing one continuous column may add.
constexpr std::size_t eliminationFill = 200;
/// A bound from the objective can give the next integer one.
constexpr int boundClosingRounds = 8;

bool isFixedAtFraction(const Column& column) { return column.isFixed() && !column.lower.isInteger(); }

} // namespace

Number boundOf(const Number& written) {
  return written.isSmall() || written.abs().toDouble() < 1e20 ? written : Number::infinity() * written.sign();
}

Var Program::column(std::string_view name) {
  const Var var = positions_.insert(name);
  if (var == columns.size()) columns.push_back({name});
  if (columns.size() > limits::variables)
    file_.fail(name, fmt::format("the model has more variables than the limit of {}",
                                 withThousands(limits::variables)));
  return var;
}

void Program::nameColumn(Var var, std::string name, std::string_view at) {
  columns[var].name = at;
  columns[var].ownName = ownNames_[var] = std::move(name);
}

void Program::addRow(std::string_view name, Place place, const Polynomial& left, const Number& lower,
                     const Number& upper) {
  Constraints& constraints = problem.constraints;
  if (constraints.families.size() == constraints.families.capacity())
    reserveLarge(constraints.families, 2 * constraints.families.size());
  constraints.families.push_back(
      {.name = name.empty() ? fmt::format("R{}", constraints.rows.size() + 1) : std::string(name),
       .origin = {place, {}}});
  // Nothing reaches an infinite bound.
  if (lower == Number::infinity() || upper == -Number::infinity())
    constraints.add({}, {}, 1, 1);
  else
    constraints.add({}, left, lower, upper);
}

std::string Program::nameOf(Var var) const {
  if (const auto own = ownNames_.find(var); own != ownNames_.end()) return own->second;
  return std::string(columns[var].name);
}

Variable Program::variableOf(Var var) const {
  const Column& column = columns[var];
  const auto grid = grids_.find(var);
  const bool isReal = grid != grids_.end();
  for (const auto& [bound, side] : {std::pair{column.lower, "lower"}, std::pair{column.upper, "upper"}}) {
    if (!bound.isFinite())
      file_.fail(column.name,
                 fmt::format("the {} {} has no {} bound, and the constraints imply none",
                             isReal ? "variable" : "integer", quoteForMessage(nameOf(var)), side),
                 "give it one among the bounds");
    if (bound.abs() > greatestIntegerBound)
      file_.fail(column.name,
                 fmt::format("the {} bound of {} is past 2^60", side, quoteForMessage(nameOf(var))));
  }
  return {.name = nameOf(var),
          .domain = column.isSpin                                       ? Domain::Spin
                    : column.lower == 0 && column.upper == 1 && !isReal ? Domain::Binary
                                                                        : Domain::Integer,
          .line = placeOf(column.name).line,
          .lower = column.lower.small(),
          .upper = column.upper.small(),
          .values = isReal ? grid->second : nullptr};
}

void Program::roundBounds() {
  for (Var var = 0; var < columns.size(); ++var) {
    Column& column = columns[var];
    if (column.isInteger) {
      column.lower = column.lower.ceil();
      column.upper = column.upper.floor();
    }
    if (column.lower > column.upper || (column.lower == column.upper && !column.lower.isFinite()))
      refuteBounds(file_, file_.offsetOf(column.name),
                   fmt::format("no {} lies within the bounds of {}", column.isInteger ? "integer" : "value",
                               quoteForMessage(nameOf(var))));
  }
}

void Program::removeContinuous(const Number& step, std::string_view mend) {
  if (std::ranges::none_of(columns, &Column::isContinuous)) return;
  ContinuousRemover remover(file_, problem, columns);
  // A network is sought before the removals that would fill it in.
  for (const std::size_t allowance : {std::size_t{0}, eliminationFill}) {
    remover.removeAll(allowance);
    remover.findGrids();
  }
  remover.finish();
  removed_ = std::move(remover.removed);
  std::vector<Var> left;
  for (Var var = 0; var < columns.size(); ++var)
    if (remover.isLeft(var)) left.push_back(var);
  if (!left.empty() && step.isZero())
    file_.fail(
        columns[left[0]].name,
        fmt::format("the variable {} is continuous{}, and cannot be removed exactly",
                    quoteForMessage(nameOf(left[0])),
                    left.size() > 1 ? fmt::format(", as are {} more", withThousands(left.size() - 1)) : ""),
        fmt::format("--step STEP puts it on a grid, which is not exact; if it takes whole values, {}", mend));
  for (const RemovedColumn& gone : removed_)
    columns[gone.column] = {columns[gone.column].name, 0, 0, true, true};
  std::vector<Affine> images;
  for (Var var = 0; var < columns.size(); ++var) {
    const Number& exact = remover.steps[var];
    // Those who give a step want no finer grid, even an exact one.
    const bool isAssumed = remover.isLeft(var) || (!exact.isZero() && exact < step);
    const Number own = isAssumed ? step : exact;
    images.push_back({0, own.isZero() ? 1 : own, var});
    if (own.isZero()) continue;
    grids_[var] = std::make_shared<ValueSet>(ValueSet{.step = own, .isStepAssumed = isAssumed});
    Column& column = columns[var];
    column = {column.name, (column.lower / own).ceil(), (column.upper / own).floor(), true};
    if (column.lower > column.upper)
      file_.fail(column.name,
                 fmt::format("no multiple of {} lies within the bounds of {}", own.decimal(),
                             quoteForMessage(nameOf(var))),
                 "give a finer --step");
  }
  if (grids_.empty()) return;
  const std::vector<Variable> integers(columns.size(), {.domain = Domain::Integer});
  Lowered model{.problem = std::move(problem)};
  model.problem.variables = integers;
  model.substitute(integers, images, SIZE_MAX, 1);
  problem = std::move(model.problem);
  problem.variables.clear();
}

void Program::boundColumns(std::span<Column> bounded, const Constraints& conditional) const {
  std::vector<bool> hasOtherCost(columns.size());
  for (const RemovedColumn& gone : removed_)
    for (const Polynomial& candidate : gone.candidates)
      for (const Var var : variablesOf(candidate.terms))
        hasOtherCost[var] = hasOtherCost[var] || !gone.cost.isZero();
  deriveBounds(problem.constraints, bounded);
  for (int round = 0;
       round < boundClosingRounds && closeIdleSides(problem, conditional, bounded, hasOtherCost); ++round)
    deriveBounds(problem.constraints, bounded);
}

void Program::makeDiscrete(const Number& step, std::string_view mend) {
  const auto lacksBound = [](const Column& column) {
    return column.isInteger && (isOpen(column.lower) || isOpen(column.upper));
  };
  std::optional<std::pair<Problem, LargeVector<Column>>> written;
  if (std::ranges::any_of(columns, lacksBound) && std::ranges::any_of(columns, &Column::isContinuous))
    written = {problem, columns};
  removeContinuous(step, mend);
  boundColumns(columns);
  if (!written || std::ranges::none_of(columns, lacksBound)) return;
  // A removed column's cost hides which way the objective pushes the others, but the rows as written show it.
  std::tie(problem, columns) = std::move(*written);
  removed_.clear();
  grids_.clear();
  LargeVector<Column> bounded = columns;
  boundColumns(bounded);
  for (Var var = 0; var < columns.size(); ++var)
    if (columns[var].isInteger) columns[var] = bounded[var];
  removeContinuous(step, mend);
  boundColumns(columns);
}

void Program::decodeContinuous(std::vector<Polynomial> images, Source& lowered) const {
  for (const auto& [var, grid] : grids_) images[var].multiplyBy(grid->step);
  DefinitionBuilder builder(lowered);
  Polynomial costs;
  std::map<Var, Polynomial> values;
  for (Var var = 0; var < columns.size(); ++var)
    if (isFixedAtFraction(columns[var])) values[var] = images[var];
  for (auto gone = removed_.rbegin(); gone != removed_.rend(); ++gone) {
    const int sign = gone->takesLeast ? -1 : 1;
    std::vector<Polynomial> candidates;
    for (const Polynomial& candidate : gone->candidates) {
      Polynomial& image =
          candidates.emplace_back(Algebra{lowered.variables}.substitute(candidate.terms, images));
      image.constant += candidate.constant;
      image.multiplyBy(sign);
      normalize(image);
    }
    builder.line = placeOf(columns[gone->column].name).line;
    Polynomial& value = images[gone->column];
    value = candidates.size() == 1 ? std::move(candidates[0]) : builder.max(std::move(candidates));
    value.multiplyBy(sign);
    if (!gone->cost.isZero()) costs.add(value, gone->cost);
    values[gone->column] = value;
  }
  lowered.objective.add(std::move(costs), 1);
  for (auto& [var, value] : values) lowered.readout.continuous.push_back({nameOf(var), std::move(value)});
}

Source Program::finish(const Number& step, std::string_view mend) {
  expandSemicontinuous();
  roundBounds();
  for (OrderedSet& set : orderedSets) expandOrderedSet(set);
  for (const GuardedRow& row : negatedRows_) negateRow(row);
  linearizeGuardedRows();
  // An objective that has a place is one that the model states, whatever a grid leaves of it.
  const bool hasObjective = !problem.objective.isConstant();
  makeDiscrete(step, mend);
  if (!hasObjective && !grids_.empty()) problem.objectiveOrigin = {};

  Lowered model{.problem = std::move(problem)};
  Problem kept;
  reserveLarge(kept.variables, columns.size());
  std::vector<Affine> images;
  const auto isConstant = [](const Column& column) {
    return (column.isFixed() && column.isHelper) || isFixedAtFraction(column);
  };
  const Constraints& constraints = model.problem.constraints;
  const bool plain = std::none_of(columns.begin(), columns.end(), isConstant) &&
                     isLinear(model.problem.objective.listed().terms) &&
                     std::all_of(constraints.rows.begin(), constraints.rows.end(),
                                 [&](const Row& row) { return isLinear(constraints.terms(row)); });
  for (Var var = 0; var < columns.size(); ++var) {
    const Column& column = columns[var];
    if (!isConstant(column)) kept.add(variableOf(var));
    if (!plain)
      images.push_back(isConstant(column) ? Affine{column.lower, 0}
                                          : Affine{0, 1, static_cast<Var>(kept.variables.size() - 1)});
  }
  // Substituting also reduces the square of what has turned out to be a bit.
  if (plain)
    model.problem.variables = std::move(kept.variables);
  else
    model.substitute(std::move(kept.variables), images, SIZE_MAX, 1);
  Source source{std::move(model.problem)};
  if (removed_.empty() && std::ranges::none_of(columns, isFixedAtFraction)) return source;
  std::vector<Polynomial> values;
  values.reserve(images.size());
  for (const auto& [constant, factor, var] : images)
    values.push_back(factor.isZero() ? Polynomial{constant, {}} : Polynomial::of(var));
  decodeContinuous(std::move(values), source);
  return source;
}

} // namespace quboc
