// At each point of the discrete variables, what is left has the objective of the best continuous values, and
// is feasible just where there are any.
//
//   a + b - r == 1, r in 0..2       r = a + b - 1, with 1 <= a + b <= 3
//   minimize p, 1.3 <= p <= 2 u     p = 1.3, with 1.3 <= 2 u

#include "frontend/formats/continuous.h"

#include "ir/analysis/definition_builder.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/IntEqClasses.h>

#include <map>

namespace quboc {
namespace {

/// The terms that all removals may write.
constexpr std::size_t eliminationWork = 5'000'000;

bool holdsColumn(const Term& term, Var var) { return std::ranges::binary_search(term.monomial.vars(), var); }

bool hasProductWith(const Polynomial& polynomial, Var var) {
  return std::ranges::any_of(Terms(polynomial.terms).subspan(polynomial.linear().size()),
                             [&](const Term& term) { return holdsColumn(term, var); });
}

Number coefficientIn(const Polynomial& polynomial, Var var) {
  const Terms linear = polynomial.linear();
  const auto found =
      std::ranges::lower_bound(linear, var, {}, [](const Term& term) { return term.monomial.first(); });
  return found != linear.end() && found->monomial.first() == var ? found->coefficient : 0;
}

/// The value of the variable at which the sum is `bound`.
Polynomial solveFor(const Polynomial& sum, Var var, const Number& bound) {
  const Number factor = coefficientIn(sum, var);
  Polynomial value{bound / factor, {}};
  for (const Term& term : sum.terms)
    if (!holdsColumn(term, var)) value.add(term.monomial, -term.coefficient / factor);
  return value;
}

Polynomial replaced(const Polynomial& polynomial, Var var, const Polynomial& value, const Algebra& algebra) {
  Polynomial result{polynomial.constant, {}};
  for (const Term& term : polynomial.terms) {
    if (!holdsColumn(term, var)) {
      result.terms.push_back(term);
      continue;
    }
    Polynomial product{term.coefficient, {}};
    for (const Var factor : term.monomial.vars())
      product = algebra.multiply(product, factor == var ? value : Polynomial::of(factor));
    result.add(product);
  }
  normalize(result);
  return result;
}

/// Whether the items can be given signs so that each link joins a plus and a minus. A link is two items, each
/// with its own sign.
bool canBeOpposed(const std::map<std::size_t, std::vector<std::pair<std::size_t, int>>>& links) {
  llvm::DenseMap<std::size_t, unsigned> numbers;
  llvm::IntEqClasses classes;
  for (const auto& [link, ends] : links) {
    if (ends.size() > 2) return false;
    if (ends.size() < 2) continue;
    const unsigned a = numbers.try_emplace(ends[0].first, numbers.size()).first->second,
                   b = numbers.try_emplace(ends[1].first, numbers.size()).first->second;
    classes.grow(2 * numbers.size());
    const unsigned turned = ends[0].second == ends[1].second ? 1 : 0;
    classes.join(2 * a, 2 * b + turned);
    classes.join(2 * a + 1, 2 * b + 1 - turned);
    if (classes.findLeader(2 * a) == classes.findLeader(2 * a + 1)) return false;
  }
  return true;
}

} // namespace

ContinuousRemover::ContinuousRemover(const SourceFile& file, Problem& problem,
                                     std::span<const Column> columns)
    : steps(columns.size()), file_(file), problem_(problem), columns_(columns),
      variables_(columns.size(), {.domain = Domain::Integer}), rowsOn_(columns.size()),
      isInObjectiveProduct_(columns.size()), costs_(columns.size()) {
  for (const Column& column : columns) isLeft_.push_back(column.isContinuous());
  const Constraints constraints = std::exchange(problem.constraints, {});
  for (const Row& row : constraints.rows)
    addRow(constraints.families[row.family], Polynomial::of(constraints.terms(row)), row.lower, row.upper);
  addToObjective(problem.objective.listed(), 1);
}

void ContinuousRemover::addRow(Family family, Polynomial left, const Number& lower, const Number& upper) {
  for (const Term& term : left.terms)
    for (const Var var : term.monomial.vars())
      if (isLeft_[var]) rowsOn_[var].push_back(rows_.size());
  work_ += left.terms.size();
  const Number constant = std::exchange(left.constant, 0);
  rows_.push_back({std::move(family), std::move(left), lower - constant, upper - constant});
}

void ContinuousRemover::addToObjective(const Polynomial& value, const Number& factor) {
  if (factor.isZero()) return;
  products_.constant += value.constant * factor;
  for (const Term& term : value.terms) {
    if (term.monomial.isLinear()) {
      costs_[term.monomial.first()] += term.coefficient * factor;
      continue;
    }
    products_.add(term.monomial, term.coefficient * factor);
    for (const Var var : term.monomial.vars()) isInObjectiveProduct_[var] = true;
  }
}

const std::vector<std::size_t>& ContinuousRemover::rowsOn(Var var) {
  std::vector<std::size_t>& list = rowsOn_[var];
  list.erase(std::unique(list.begin(), list.end()), list.end());
  std::erase_if(list, [&](std::size_t row) { return rows_[row].isGone; });
  work_ += list.size();
  return list;
}

bool ContinuousRemover::substitute(Var var, std::size_t allowance) {
  const std::vector<std::size_t> on = rowsOn(var);
  const LooseRow* pivot = nullptr;
  for (const std::size_t index : on)
    if (const LooseRow& row = rows_[index];
        row.lower == row.upper && !hasProductWith(row.left, var) &&
        (pivot == nullptr || row.left.terms.size() < pivot->left.terms.size()))
      pivot = &row;
  if (pivot == nullptr || (pivot->left.terms.size() - 1) * (on.size() - 1) > allowance + on.size())
    return false;
  const Polynomial value = solveFor(pivot->left, var, pivot->lower);
  const Algebra algebra{variables_};
  const Column& column = columns_[var];
  for (const std::size_t index : on) {
    LooseRow& row = rows_[index];
    if (&row != pivot)
      addRow(row.family, replaced(row.left, var, value, algebra), row.lower, row.upper);
    else if (column.lower.isFinite() || column.upper.isFinite())
      addRow(row.family, value, column.lower, column.upper);
    row.left = {};
    row.isGone = true;
  }
  addToObjective(value, std::exchange(costs_[var], 0));
  if (isInObjectiveProduct_[var]) {
    work_ += products_.terms.size();
    addToObjective(replaced(std::exchange(products_, {}), var, value, algebra), 1);
  }
  removed.push_back({var, {value}});
  return true;
}

void ContinuousRemover::dropDominated(std::vector<Limit>& limits, bool areUpper) const {
  const auto rangeOf = [&](const Limit& limit) {
    return scaled(rangeOver(limit.value, columns_), areUpper ? -1 : 1);
  };
  if (limits.size() < 2) return;
  std::iter_swap(limits.begin(), std::ranges::max_element(
                                     limits, {}, [&](const Limit& limit) { return rangeOf(limit).low; }));
  const Number surely = rangeOf(limits[0]).low;
  limits.erase(std::remove_if(limits.begin() + 1, limits.end(),
                              [&](const Limit& limit) { return rangeOf(limit).high <= surely; }),
               limits.end());
}

/// Fourier and Motzkin's elimination: a value exists where each lower limit is below each upper one.
bool ContinuousRemover::project(Var var, std::size_t allowance) {
  const std::vector<std::size_t> on = rowsOn(var);
  if (isInObjectiveProduct_[var]) return false;
  std::array<std::vector<Limit>, 2> limits;
  const Column& column = columns_[var];
  if (column.lower.isFinite()) limits[0].push_back({{column.lower, {}}, nullptr});
  if (column.upper.isFinite()) limits[1].push_back({{column.upper, {}}, nullptr});
  std::size_t termsBefore = 0;
  for (const std::size_t index : on) {
    const LooseRow& row = rows_[index];
    if (row.lower == row.upper || hasProductWith(row.left, var)) return false;
    termsBefore += row.left.terms.size();
    const bool isNegative = coefficientIn(row.left, var).sign() < 0;
    if (row.lower.isFinite())
      limits[isNegative ? 1 : 0].push_back({solveFor(row.left, var, row.lower), &row});
    if (row.upper.isFinite())
      limits[isNegative ? 0 : 1].push_back({solveFor(row.left, var, row.upper), &row});
  }
  work_ += termsBefore;
  std::size_t termsAfter = 0;
  for (const int side : {0, 1}) dropDominated(limits[side], side == 1);
  for (const int side : {0, 1})
    for (const Limit& limit : limits[side]) termsAfter += limit.value.terms.size() * limits[1 - side].size();
  if (termsAfter > termsBefore + allowance) return false;

  const int push = costs_[var].sign() * -signOf(problem_.sense);
  RemovedColumn gone{var, {}, push > 0 || (push == 0 && limits[0].empty())};
  for (const Limit& limit : limits[gone.takesLeast ? 1 : 0]) gone.candidates.push_back(limit.value);
  if (gone.candidates.empty() && push != 0)
    file_.fail(column.name,
               fmt::format("the objective is unbounded: nothing limits {}",
                           quoteForMessage(column.ownName.empty() ? column.name : column.ownName)),
               "give it a bound");
  if (gone.candidates.empty()) gone.candidates.emplace_back();
  const auto holdsContinuous = [&](const Polynomial& value) {
    return std::ranges::any_of(variablesOf(value.terms),
                               [&](Var other) { return columns_[other].isContinuous(); });
  };
  if (gone.candidates.size() == 1)
    addToObjective(gone.candidates[0], costs_[var]);
  else if (push != 0 && std::ranges::any_of(gone.candidates, holdsContinuous))
    return false;
  else
    gone.cost = costs_[var];
  costs_[var] = 0;
  for (const Limit& below : limits[0]) {
    for (const Limit& above : limits[1]) {
      Polynomial excess = difference(below.value, above.value);
      if (rangeOver(excess, columns_).high <= 0) continue;
      Family family = (below.row != nullptr ? below.row : above.row)->family;
      if (below.row != nullptr && above.row != nullptr &&
          family.name.size() + above.row->family.name.size() < 80)
        family.name += "." + above.row->family.name;
      addRow(std::move(family), std::move(excess), -Number::infinity(), 0);
    }
  }
  for (const std::size_t index : on) rows_[index] = {.isGone = true};
  removed.push_back(std::move(gone));
  return true;
}

void ContinuousRemover::removeAll(std::size_t allowance) {
  const std::size_t mostWork = work_ + eliminationWork;
  for (std::size_t before = SIZE_MAX; std::exchange(before, removed.size()) != removed.size();)
    for (const auto method : {&ContinuousRemover::substitute, &ContinuousRemover::project})
      for (Var var = 0; var < columns_.size() && work_ < mostWork; ++var)
        if (isLeft_[var] && (this->*method)(var, allowance)) isLeft_[var] = false;
}

/// Where each row joins two columns, as precedences do, or each column two rows, as flows do, the matrix is
/// totally unimodular. Every vertex is then a multiple of what divides all the other numbers.
Number ContinuousRemover::gridOf(std::span<const Var> network) {
  std::map<std::size_t, std::vector<std::pair<std::size_t, int>>> byRow, byColumn;
  Number step;
  const auto divide = [&](const Number& number) {
    if (number.isFinite()) step = gcd(step, number);
  };
  for (const Var var : network) {
    if (isInObjectiveProduct_[var]) return 0;
    divide(columns_[var].lower);
    divide(columns_[var].upper);
    for (const std::size_t row : rowsOn(var)) {
      if (hasProductWith(rows_[row].left, var)) return 0;
      byRow[row].emplace_back(var, coefficientIn(rows_[row].left, var).sign());
    }
  }
  for (const auto& [index, entries] : byRow) {
    const LooseRow& row = rows_[index];
    const Number unit = coefficientIn(row.left, static_cast<Var>(entries[0].first)).abs();
    divide(row.lower / unit);
    divide(row.upper / unit);
    for (const Term& term : row.left.terms) {
      if (term.monomial.isLinear() && isLeft_[term.monomial.first()]) {
        if (term.coefficient.abs() != unit) return 0;
        continue;
      }
      Number size = term.coefficient / unit;
      for (const Var var : term.monomial.vars())
        if (!columns_[var].isInteger) size *= columns_[var].lower;
      divide(size);
    }
    for (const auto& [var, sign] : entries)
      if (entries.size() > 1) byColumn[var].emplace_back(index, sign);
  }
  return !canBeOpposed(byRow) && !canBeOpposed(byColumn) ? 0 : step.isZero() ? 1 : step;
}

void ContinuousRemover::findGrids() {
  llvm::IntEqClasses classes(static_cast<unsigned>(columns_.size() + rows_.size()));
  for (Var var = 0; var < columns_.size(); ++var)
    if (isLeft_[var])
      for (const std::size_t row : rowsOn(var))
        classes.join(var, static_cast<unsigned>(columns_.size() + row));
  std::map<unsigned, std::vector<Var>> networks;
  for (Var var = 0; var < columns_.size(); ++var)
    if (isLeft_[var]) networks[classes.findLeader(var)].push_back(var);
  for (const auto& [leader, network] : networks) {
    const Number step = gridOf(network);
    for (const Var var : network) {
      steps[var] = step;
      isLeft_[var] = step.isZero();
    }
  }
}

void ContinuousRemover::finish() {
  // In the order of the file.
  std::vector<LooseRow*> kept;
  for (LooseRow& row : rows_)
    if (!row.isGone) kept.push_back(&row);
  std::stable_sort(kept.begin(), kept.end(), [](const LooseRow* a, const LooseRow* b) {
    return a->family.origin.place.line < b->family.origin.place.line;
  });
  for (LooseRow* row : kept) {
    problem_.constraints.families.push_back(std::move(row->family));
    problem_.constraints.add({}, row->left, row->lower, row->upper);
  }
  for (Var var = 0; var < costs_.size(); ++var) products_.add(Monomial(var), costs_[var]);
  normalize(products_);
  problem_.objective = Energy(std::move(products_));
}

} // namespace quboc
