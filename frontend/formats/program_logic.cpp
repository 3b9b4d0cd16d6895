// Indicators, ordered sets and semi-continuous columns, as linear rows over the columns and a few new bits.

#include "frontend/formats/program.h"

namespace quboc {

Var Program::addBit(std::string name, std::string_view at) {
  while (findColumn(name)) name += '_';
  columns.push_back({at, 0, 1, true});
  const auto var = static_cast<Var>(columns.size() - 1);
  ownNames_[var] = std::move(name);
  return var;
}

void Program::addIndicator(std::string_view name, std::string_view at, Literal condition, Polynomial left,
                           Interval bounds) {
  guardedRows_.push_back(
      {std::string(name), at, std::move(left), std::move(bounds),
       condition.negated ? Polynomial::of(condition.var) : Polynomial::of(condition.var, -1, 1)});
}

void Program::addConverse(std::string_view name, std::string_view at, Literal consequence, Polynomial left,
                          Interval bounds) {
  negatedRows_.push_back(
      {name.empty() ? fmt::format("converse{}", negatedRows_.size() + 1) : fmt::format("{}.converse", name),
       at, std::move(left), std::move(bounds),
       consequence.negated ? Polynomial::of(consequence.var, -1, 1) : Polynomial::of(consequence.var)});
}

/// A row over integers fails where it is at least one step outside its bounds.
void Program::negateRow(const GuardedRow& row) {
  Number step;
  for (const Term& term : row.left.terms) {
    Number size = term.coefficient;
    for (const Var var : term.monomial.vars()) {
      if (columns[var].isContinuous())
        file_.fail(
            row.at,
            fmt::format("this row must fail unless its indicator is set, which is a strict inequality on "
                        "the continuous variable {}",
                        quoteForMessage(nameOf(var))),
            "write one '->' for each value of the indicator, with a gap between them");
      if (!columns[var].isInteger) size *= columns[var].lower;
    }
    step = gcd(step, size);
  }
  if (step.isZero()) step = 1;
  const Polynomial left = Polynomial::of(row.left.terms);
  const auto [low, high] = snapped(shifted(row.bounds, -row.left.constant), step);
  std::vector<Interval> outside;
  if (low != -Number::infinity()) outside.push_back({-Number::infinity(), low - step});
  if (high != Number::infinity()) outside.push_back({high + step, Number::infinity()});
  if (outside.empty()) return guardedRows_.push_back({row.name, row.at, {}, {1, 1}, row.guard});
  std::array guards{row.guard, row.guard};
  if (outside.size() == 2) {
    const Var isAbove = addBit(row.name + ".above", row.at);
    guards[0].add(Polynomial::of(isAbove));
    guards[1].add(Polynomial::of(isAbove, -1, 1));
  }
  for (std::size_t side = 0; side < outside.size(); ++side)
    guardedRows_.push_back({row.name, row.at, left, outside[side], guards[side]});
}

void Program::expandSemicontinuous() {
  for (Var var = 0, count = static_cast<Var>(columns.size()); var < count; ++var) {
    const Column column = columns[var];
    if (!column.isSemicontinuous || contains({column.lower, column.upper}, Number(0))) continue;
    const Var isOn = addBit(nameOf(var) + ".on", column.name);
    const std::string name = nameOf(var) + ".semi";
    addIndicator(name, column.name, {isOn, true}, Polynomial::of(var), {0, 0});
    addIndicator(name, column.name, {isOn, false}, Polynomial::of(var), {column.lower, column.upper});
    columns[var].lower = std::min(column.lower, Number(0));
    columns[var].upper = std::max(column.upper, Number(0));
  }
}

void Program::expandOrderedSet(OrderedSet& set) {
  std::stable_sort(set.members.begin(), set.members.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  const std::string name =
      set.name.empty() ? fmt::format("sos{}", &set - orderedSets.data() + 1) : std::string(set.name);
  const std::size_t width = set.isSecondKind ? 2 : 1;
  if (set.members.size() <= width) return;
  // One window of members may be open. A bit is its own window.
  std::vector<Polynomial> isOpen(set.members.size());
  Polynomial windows;
  for (std::size_t first = 0; first + width <= set.members.size(); ++first) {
    const Var member = set.members[first].second;
    const bool isBit = columns[member].isInteger && columns[member].lower >= 0 && columns[member].upper <= 1;
    const Var window =
        isBit && width == 1 ? member : addBit(fmt::format("{}.open[{}]", name, first + 1), set.at);
    windows.add(Monomial(window), 1);
    for (std::size_t k = first; k < first + width && window != member; ++k)
      isOpen[k].add(Monomial(window), 1);
  }
  normalize(windows);
  addRow(name, placeOf(set.at), windows, -Number::infinity(), 1);
  for (std::size_t k = 0; k < isOpen.size(); ++k)
    if (const Var member = set.members[k].second; !isOpen[k].terms.empty())
      guardedRows_.push_back(
          {name + "." + nameOf(member), set.at, Polynomial::of(member), {0, 0}, std::move(isOpen[k])});
}

void Program::linearizeGuardedRows() {
  if (guardedRows_.empty()) return;
  LargeVector<Column> implied = columns;
  deriveBounds(problem.constraints, implied);
  for (const GuardedRow& row : guardedRows_)
    for (const Var var : variablesOf(row.guard.terms))
      if (const Column& bit = implied[var]; bit.lower < 0 || bit.upper > 1 || bit.isContinuous())
        file_.fail(row.at, fmt::format("the indicator {} is not binary", quoteForMessage(nameOf(var))));
  const auto needsBound = [&](const GuardedRow& row) {
    const auto [low, high] = rangeOver(row.left, implied);
    return (row.bounds.low.isFinite() && isOpen(low)) || (row.bounds.high.isFinite() && isOpen(high));
  };
  if (std::ranges::any_of(guardedRows_, needsBound)) {
    Constraints conditional;
    conditional.families.emplace_back();
    for (const GuardedRow& row : guardedRows_) conditional.add({}, row.left, row.bounds.low, row.bounds.high);
    boundColumns(implied, conditional);
    // The new rows are right only within these bounds.
    for (const GuardedRow& row : guardedRows_)
      for (const Var var : variablesOf(row.left.terms)) columns[var] = implied[var];
  }
  for (const GuardedRow& row : guardedRows_) {
    const Interval reach = rangeOver(row.left, implied);
    for (const bool isUpper : {false, true}) {
      const Number &bound = isUpper ? row.bounds.high : row.bounds.low,
                   &end = isUpper ? reach.high : reach.low;
      if (isUpper ? end <= bound : end >= bound) continue;
      if (!end.isFinite() || !bound.isFinite())
        file_.fail(row.at,
                   fmt::format("this needs {} bound on what it constrains, and the file implies none",
                               isUpper ? "an upper" : "a lower"),
                   "give its variables bounds");
      Polynomial left = row.left;
      left.add(row.guard, bound - end);
      normalize(left);
      addRow(row.name, placeOf(row.at), left, isUpper ? -Number::infinity() : bound,
             isUpper ? bound : Number::infinity());
    }
  }
}

} // namespace quboc
