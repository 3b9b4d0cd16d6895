#include "frontend/formats/program.h"

#include "support/limits.h"

namespace quboc {
namespace {

using Column = Program::Column;

Interval rangeOf(const Term& term, std::span<const Column> columns) {
  const Column &a = columns[term.monomial.first()], &b = columns[term.monomial.vars().back()];
  Interval range{a.lower, a.upper};
  if (term.monomial.isQuadratic()) {
    const auto [low, high] =
        std::minmax({a.lower * b.lower, a.lower * b.upper, a.upper * b.lower, a.upper * b.upper});
    range = {&a == &b ? std::max(low, Number(0)) : low, high};
  }
  const auto [low, high] = std::minmax({range.low * term.coefficient, range.high * term.coefficient});
  return {low, high};
}

/// Which bounds of a variable the file leaves open.
struct Open {
  bool lower, upper;
};

/// Uses sign x terms <= bound. Returns whether a variable gained a bound that it lacked.
bool propagate(Terms terms, int sign, const Number& bound, std::span<Column> columns,
               const std::vector<Open>& open) {
  if (!bound.isFinite()) return false;
  std::vector<Number> least;
  Number room = bound;
  std::size_t unbounded = 0;
  for (const Term& term : terms) {
    const Interval range = rangeOf(term, columns);
    if (least.emplace_back(sign > 0 ? range.low : -range.high).isFinite())
      room -= least.back();
    else
      ++unbounded;
  }
  bool gained = false;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const auto& [monomial, coefficient] = terms[k];
    const Var var = monomial.first();
    const bool positive = coefficient.sign() == sign,
               isSquare = monomial.isQuadratic() && monomial.second() == var;
    if (unbounded > (least[k].isFinite() ? 0U : 1U) || !(monomial.isLinear() || (isSquare && positive)))
      continue;
    Number limit = (least[k].isFinite() ? room + least[k] : room) / (coefficient * sign);
    if (isSquare) limit = std::max(limit, Number(0)).sqrt();
    if (limit.abs() > greatestIntegerBound) continue;
    Column& column = columns[var];
    // A bound that crosses the other leaves one value, and the rows then prove the model infeasible.
    if (positive && open[var].upper) {
      gained = gained || !column.upper.isFinite();
      column.upper = std::max(column.lower, std::min(column.upper, limit.floor()));
    }
    if ((isSquare || !positive) && open[var].lower) {
      gained = gained || !column.lower.isFinite();
      column.lower = std::min(column.upper, std::max(column.lower, (isSquare ? -limit : limit).ceil()));
    }
  }
  return gained;
}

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

void Program::deriveBounds() {
  std::vector<Open> open;
  for (const Column& column : columns) open.push_back({!column.lower.isFinite(), !column.upper.isFinite()});
  if (std::ranges::none_of(open, [](const Open& ends) { return ends.lower || ends.upper; })) return;
  const Constraints& constraints = problem.constraints;
  std::vector<const Row*> rows;
  const auto holdsOpen = [&](const Term& term) {
    return open[term.monomial.first()].lower || open[term.monomial.first()].upper;
  };
  for (const Row& row : constraints.rows)
    if (std::ranges::any_of(constraints.terms(row), holdsOpen)) rows.push_back(&row);
  // Back and forth, so that a chain of rows is followed in either direction. The last rounds only tighten.
  constexpr int idleRounds = 4, mostRounds = 200;
  for (int round = 0, idle = 0; idle < idleRounds && round < mostRounds; ++round, ++idle) {
    for (const Row* row : rows)
      for (const int sign : {1, -1})
        if (propagate(constraints.terms(*row), sign, sign > 0 ? row->upper : -row->lower, columns, open))
          idle = 0;
    std::reverse(rows.begin(), rows.end());
  }
}

Variable Program::variableOf(const Column& column) const {
  for (const auto& [bound, side] : {std::pair{column.lower, "lower"}, std::pair{column.upper, "upper"}}) {
    if (!bound.isFinite())
      file_.fail(column.name,
                 fmt::format("the integer {} has no {} bound, and the constraints imply none",
                             quoteForMessage(column.name), side),
                 "give it one among the bounds");
    if (bound.abs() > greatestIntegerBound)
      file_.fail(column.name,
                 fmt::format("the {} bound of {} is past 2^60", side, quoteForMessage(column.name)));
  }
  return {.name = std::string(column.name),
          .domain = column.lower == 0 && column.upper == 1 ? Domain::Binary : Domain::Integer,
          .line = file_.place(file_.offsetOf(column.name)).line,
          .lower = column.lower.small(),
          .upper = column.upper.small()};
}

Model Program::finish(std::string_view mend) {
  // A continuous variable that is fixed is just a constant.
  const auto isContinuous = [](const Column& column) {
    return !column.isInteger && (column.lower != column.upper || !column.lower.isFinite());
  };
  if (auto* const found = std::find_if(columns.begin(), columns.end(), isContinuous);
      found != columns.end()) {
    const std::size_t others = std::count_if(found + 1, columns.end(), isContinuous);
    file_.fail(
        found->name,
        fmt::format("the variable {} is continuous{}, and a QUBO has only discrete ones",
                    quoteForMessage(found->name),
                    others > 0 ? fmt::format(", like {} more", withThousands(others)) : ""),
        fmt::format("if it takes whole values, {}; otherwise scale it to a unit in which it does", mend));
  }
  for (Column& column : columns) {
    if (column.isInteger) column = {column.name, column.lower.ceil(), column.upper.floor(), true};
    if (column.lower > column.upper || (column.lower == column.upper && !column.lower.isFinite()))
      throw Error(
          Status::Infeasible,
          file_.diagnostic(file_.offsetOf(column.name), "error",
                           fmt::format("the model is infeasible: no integer lies within the bounds of {}",
                                       quoteForMessage(column.name))));
  }
  deriveBounds();

  Model model{.problem = std::move(problem)};
  Problem kept;
  reserveLarge(kept.variables, columns.size());
  std::vector<Affine> images;
  const auto isConstant = [](const Column& column) {
    return column.lower == column.upper && (column.isHelper || !column.lower.isInteger());
  };
  const Constraints& constraints = model.problem.constraints;
  const bool plain = std::none_of(columns.begin(), columns.end(), isConstant) &&
                     isLinear(model.problem.objective.listed().terms) &&
                     std::all_of(constraints.rows.begin(), constraints.rows.end(),
                                 [&](const Row& row) { return isLinear(constraints.terms(row)); });
  for (const Column& column : columns) {
    if (!isConstant(column)) kept.add(variableOf(column));
    if (!plain)
      images.push_back(isConstant(column) ? Affine{column.lower, 0}
                                          : Affine{0, 1, static_cast<Var>(kept.variables.size() - 1)});
  }
  // Substituting also reduces the square of what has turned out to be a bit.
  if (plain)
    model.problem.variables = std::move(kept.variables);
  else
    model.substitute(std::move(kept.variables), images, SIZE_MAX, 1);
  return model;
}

} // namespace quboc
