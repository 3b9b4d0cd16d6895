#include "ir/analysis/propagation.h"

#include "ir/support/interrupt.h"

namespace quboc {
namespace {

/// Propagation stops after `propagationWork` terms plus `propagationRounds` for each term of the model. Only
/// a slow creep, as from x < y and y < x, gets there.
constexpr std::size_t propagationWork = 200'000, propagationRounds = 50;
/// The most times that a requirement which is no row is narrowed again.
constexpr int imposedRounds = 8;
/// Propagation leaves out further unlisted rows, which seldom bear on an integer.
constexpr std::size_t propagatedUnlistedRows = 100'000;
/// A row on two variables is checked point by point, up to these numbers of points in the row and in all.
constexpr double propagatedRowPoints = 5000;
constexpr std::size_t propagatedPoints = 2'000'000;
/// The branchings within which a value must be shown to be ruled out.
constexpr std::size_t refutationNodes = 2000;

} // namespace

Propagation::Propagation(const Problem& problem, Derivations& derivations,
                         llvm::function_ref<bool(const Row&, Terms)> usesRow)
    : problem_(problem), derivations_(derivations) {
  for (const Variable& variable : problem.variables) {
    State& state = states_.emplace_back(State{everything()});
    if (variable.domain == Domain::Derived) continue;
    if (variable.lower > -greatestIntegerBound) state.bounds.low = variable.lower;
    if (variable.upper < greatestIntegerBound) state.bounds.high = variable.upper;
    if (variable.isListed()) state.values = {variable.values, &variable.values->listed};
    if (variable.domain == Domain::Spin)
      state.values = std::make_shared<std::vector<std::int64_t>>(std::vector<std::int64_t>{-1, 1});
  }
  const Constraints& constraints = problem.constraints;
  for (const Row& row : constraints.rows)
    if (!usesRow || usesRow(row, constraints.terms(row)))
      addEntry(constraints.terms(row), {row.lower, row.upper}, &row);
  constraints.visitUnlistedRows(propagatedUnlistedRows, [&](const Row& row, Terms terms) {
    if (unlistedTerms_.size() == propagatedUnlistedRows) return;
    const Terms kept = unlistedTerms_.emplace_back(terms.begin(), terms.end());
    if (!usesRow || usesRow(row, kept)) addEntry(kept, {row.lower, row.upper}, nullptr);
  });
  watchers_ = Groups<std::uint32_t>(states_.size(), [&](auto add) {
    std::uint32_t step = 0;
    const auto watch = [&](Terms terms) {
      for (const Term& term : terms)
        for (const Var var : term.monomial.vars()) add(var, step);
    };
    for (const Entry& entry : entries_) {
      watch(entry.requirement.terms);
      for (const Var var : entry.support) add(var, step);
      ++step;
    }
    for (const Definition& definition : problem.definitions) {
      for (const Polynomial& argument : definition.arguments) watch(argument.terms);
      add(definition.result, step++);
    }
  });
  isQueued_.assign(entries_.size() + problem.definitions.size(), true);
  // The definitions come first, to give the derived variables their ranges.
  for (std::size_t step = 0; step < isQueued_.size(); ++step)
    queue_.push_back(static_cast<std::uint32_t>((step + entries_.size()) % isQueued_.size()));
  budget_ = propagationWork + propagationRounds * watchers_.itemCount();
}

void Propagation::addEntry(Terms terms, const Interval& bounds, const Row* row) {
  const Number grid = terms.empty() ? 1 : derivations_.grid(terms);
  if (grid.isZero()) return;
  // An irrational bound counts as equal to what is near it, so it is moved outward to the grid.
  const Interval exact{bounds.low.isApproximate() ? (bounds.low / grid).floor() * grid : bounds.low,
                       bounds.high.isApproximate() ? (bounds.high / grid).ceil() * grid : bounds.high};
  Entry& entry = entries_.emplace_back(Entry{{terms, exact}, row});
  if (isLinear(terms) && !derivations_.hasDerived(terms)) return;
  if (const std::optional<Support> support = derivations_.support(Polynomial::of(terms));
      support && support->size() <= 2 && derivations_.pointCount(*support) <= propagatedRowPoints)
    entry.support = *support;
}

void Propagation::change(Var var, State state) {
  std::swap(states_[var], state);
  if (keepsTrail_) trail_.emplace_back(var, std::move(state));
  for (const std::uint32_t step : watchers_[var]) {
    if (!isQueued_[step]) queue_.push_back(step);
    isQueued_[step] = true;
  }
}

void Propagation::undoTo(std::size_t size) {
  for (; trail_.size() > size; trail_.pop_back())
    states_[trail_.back().first] = std::move(trail_.back().second);
  for (const std::uint32_t step : queue_) isQueued_[step] = false;
  queue_.clear();
}

bool Propagation::restrict(Var var, Interval wanted) {
  const State& state = states_[var];
  if (contains(wanted, state.bounds)) return true;
  const Number grid = derivations_.grid(var);
  if (grid.isZero()) return true;
  wanted = snapped({std::max(wanted.low, state.bounds.low), std::min(wanted.high, state.bounds.high)}, grid);
  if (wanted.low > wanted.high) return false;
  if (state.values)
    return keepValues(var, [&](std::int64_t value) { return contains(wanted, Number(value)); });
  // Past the limit on bounds there is nothing to learn, and a creep would never end.
  if (!derivations_.isDerived(var) && !overlap(wanted, derivations_.range(var))) return true;
  change(var, {std::move(wanted)});
  return true;
}

bool Propagation::keepValues(Var var, llvm::function_ref<bool(std::int64_t)> keeps) {
  const State& state = states_[var];
  if (!state.values && (!isFinite(state.bounds) || state.bounds.high - state.bounds.low >= mostValueBits))
    return true;
  std::vector<std::int64_t> kept;
  const std::int64_t count = state.values ? static_cast<std::int64_t>(state.values->size())
                                          : (state.bounds.high - state.bounds.low).small() + 1;
  for (std::int64_t index = 0; index < count; ++index)
    if (const std::int64_t value = state.values ? (*state.values)[index] : state.bounds.low.small() + index;
        keeps(value))
      kept.push_back(value);
  work_ += count / 8;
  if (kept.empty()) return false;
  if (static_cast<std::int64_t>(kept.size()) == count) return true;
  Interval ends{kept.front(), kept.back()};
  change(var, {std::move(ends), std::make_shared<std::vector<std::int64_t>>(std::move(kept))});
  return true;
}

bool Propagation::hasValue(Var var, std::int64_t value) const {
  return values(var) != nullptr ? std::ranges::binary_search(*values(var), value)
                                : contains(bounds(var), Number(value));
}

Interval Propagation::range(Terms terms) {
  work_ += 1 + terms.size();
  return rangeOfSum(terms, [&](Var var) { return bounds(var); });
}

bool Propagation::narrow(const Polynomial& polynomial, const Interval& wanted) {
  return narrow(polynomial.terms, shifted(wanted, -polynomial.constant));
}

bool Propagation::narrow(Terms terms, const Interval& wanted) {
  const Interval total = range(terms);
  if (!overlap(total, wanted)) return false;
  if (contains(wanted, total)) return true;
  std::vector<Interval> parts;
  EndSum lows(-1), highs(1);
  for (const Term& term : terms) {
    lows.add(parts.emplace_back(range({&term, 1})).low);
    highs.add(parts.back().high);
  }
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const Interval room{wanted.low.isFinite() ? wanted.low - highs.without(parts[k].high) : wanted.low,
                        wanted.high.isFinite() ? wanted.high - lows.without(parts[k].low) : wanted.high};
    if (!contains(room, parts[k]) &&
        !narrowProduct(terms[k].monomial.vars(), scaled(room, 1 / terms[k].coefficient)))
      return false;
  }
  return true;
}

bool Propagation::narrowProduct(std::span<const Var> vars, const Interval& wanted) {
  if (vars.size() == 1) return restrict(vars[0], wanted);
  if (vars.size() == 2 && vars[0] == vars[1] && wanted.high.isFinite()) {
    if (wanted.high.sign() < 0) return false;
    // The least whole number that is not below the root, without a rounded square root.
    Number root = 1;
    while (root * root < wanted.high) root *= 2;
    for (Number step = root / 2; step >= 1; step = step / 2)
      if ((root - step) * (root - step) >= wanted.high) root -= step;
    return restrict(vars[0], {-root, root});
  }
  work_ += vars.size() * vars.size();
  for (std::size_t k = 0; k < vars.size(); ++k) {
    llvm::SmallVector<Var, 4> rest(vars.begin(), vars.end());
    rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(k));
    Interval others = rangeOfProduct(rest, [&](Var var) { return bounds(var); });
    if (contains(others, Number(0)) && contains(wanted, Number(0))) continue;
    // A product that is not zero has no factor that is, so the others are at least their grid in size.
    Number grid = 1;
    for (const Var var : rest) grid *= derivations_.grid(var);
    if (others.low.isZero()) others.low = grid;
    if (others.high.isZero()) others.high = -grid;
    if (others.low > others.high) return false;
    const auto inverse = [](const Number& end) { return end.isFinite() ? 1 / end : 0; };
    const Interval inverses = contains(others, Number(0))
                                  ? Interval{-1 / grid, 1 / grid}
                                  : Interval{inverse(others.high), inverse(others.low)};
    if (!restrict(vars[k], multiplied(wanted, inverses))) return false;
  }
  return true;
}

bool Propagation::revisePoints(Entry& entry) {
  const Support& inputs = entry.support;
  if (inputs.empty() || points_ > propagatedPoints) return true;
  if (entry.allowed.empty())
    for (const Number& value : derivations_.valuesAtPoints(Polynomial::of(entry.requirement.terms), inputs))
      entry.allowed.push_back(contains(entry.requirement.bounds, value));
  points_ += entry.allowed.size();
  const std::array ends{&problem_.variables[inputs.front()], &problem_.variables[inputs.back()]};
  const auto width = static_cast<std::size_t>(ends[0]->valueCount());
  std::array<std::vector<bool>, 2> supported{std::vector<bool>(width),
                                             std::vector<bool>(entry.allowed.size() / width)};
  for (std::size_t second = 0; second < supported[1].size(); ++second) {
    if (inputs.size() == 2 && !hasValue(inputs[1], ends[1]->valueAt(static_cast<std::int64_t>(second))))
      continue;
    for (std::size_t first = 0; first < width; ++first)
      if (entry.allowed[second * width + first] &&
          hasValue(inputs[0], ends[0]->valueAt(static_cast<std::int64_t>(first))))
        supported[0][first] = supported[1][second] = true;
  }
  for (std::size_t end = 0; end < inputs.size(); ++end)
    if (!keepValues(inputs[end],
                    [&](std::int64_t value) -> bool { return supported[end][ends[end]->indexNear(value)]; }))
      return false;
  return true;
}

bool Propagation::reviseDifferent(const Definition& definition, std::span<const Interval> ranges) {
  std::vector<Number> taken;
  for (const Interval& range : ranges)
    if (isPoint(range)) taken.push_back(range.low);
  std::sort(taken.begin(), taken.end());
  if (std::adjacent_find(taken.begin(), taken.end()) != taken.end()) return false;
  for (std::size_t k = 0; k < ranges.size() && !taken.empty(); ++k) {
    const Polynomial& argument = definition.arguments[k];
    if (isPoint(ranges[k]) || argument.terms.size() != 1 || argument.degree() != 1 ||
        derivations_.hasDerived(argument.terms))
      continue;
    const Term& term = argument.terms[0];
    if (!keepValues(term.monomial.first(), [&](std::int64_t value) {
          return !std::binary_search(taken.begin(), taken.end(),
                                     argument.constant + term.coefficient * value);
        }))
      return false;
  }
  return true;
}

bool Propagation::revise(const Definition& definition) {
  const std::vector<Polynomial>& arguments = definition.arguments;
  if (!std::ranges::all_of(arguments,
                           [&](const Polynomial& argument) { return derivations_.isRational(argument); }))
    return restrict(definition.result, derivations_.range(definition.result));
  std::vector<Interval> ranges;
  ranges.reserve(arguments.size());
  for (const Polynomial& argument : arguments)
    ranges.push_back(shifted(range(argument.terms), argument.constant));
  if (!restrict(definition.result, derivations_.rangeOf(definition, ranges))) return false;
  const Interval result = bounds(definition.result);
  const auto narrowAll = [&](const Interval& wanted) {
    return std::ranges::all_of(arguments,
                               [&](const Polynomial& argument) { return narrow(argument, wanted); });
  };
  if (definition.kind == Construct::Max) return narrowAll({-Number::infinity(), result.high});
  if (!definition.isTruth() || !isPoint(result)) return true;
  const bool holds = result.low == 1;
  if (definition.kind == Construct::AllDifferent) return !holds || reviseDifferent(definition, ranges);
  if (holds) return narrowAll(definition.kind == Construct::All ? Interval{1, 1} : definition.bounds);
  if (definition.kind == Construct::All) {
    const auto isOpen = [](const Interval& truth) { return truth.low < 1; };
    const auto open = std::ranges::find_if(ranges, isOpen);
    return std::count_if(open, ranges.end(), isOpen) != 1 || narrow(arguments[open - ranges.begin()], {0, 0});
  }
  const std::array<Interval, 2> sides = sidesOutside(definition, derivations_);
  const auto isPossible = [&](const Interval& side) {
    return side.low <= side.high && overlap(side, ranges[0]);
  };
  if (isPossible(sides[0]) && isPossible(sides[1])) return true;
  const Interval& side = sides[isPossible(sides[0]) ? 0 : 1];
  return isPossible(side) && narrowAll(side);
}

bool Propagation::propagate() {
  for (const std::size_t end = work_ + budget_; !queue_.empty() && work_ < end;) {
    Interrupt::check();
    const std::uint32_t step = queue_.front();
    queue_.pop_front();
    isQueued_[step] = false;
    if (step >= entries_.size()) {
      if (!revise(problem_.definitions[step - entries_.size()])) return false;
      continue;
    }
    Entry& entry = entries_[step];
    if (entry.row != nullptr) failedRow_ = entry.row;
    if (!narrow(entry.requirement.terms, entry.requirement.bounds) || !revisePoints(entry)) return false;
  }
  return true;
}

bool Propagation::impose(const Requirement& requirement) {
  for (int round = 0; round < imposedRounds; ++round) {
    if (!narrow(requirement.terms, requirement.bounds)) return false;
    if (queue_.empty()) break;
    if (!propagate()) return false;
  }
  return true;
}

/// Branching would take long to see that a long sum cannot be both above and below a bound.
bool Propagation::contradictsRow(const Requirement& requirement) const {
  const Terms terms = requirement.terms;
  if (terms.empty()) return false;
  return std::ranges::any_of(watchers_[terms[0].monomial.vars()[0]], [&](std::uint32_t step) {
    if (step >= entries_.size() || entries_[step].requirement.terms.size() != terms.size()) return false;
    const auto& [others, bounds] = entries_[step].requirement;
    const Number ratio = terms[0].coefficient / others[0].coefficient;
    const auto isMultiple = [&](const Term& a, const Term& b) {
      return a.monomial == b.monomial && a.coefficient == b.coefficient * ratio;
    };
    return std::ranges::equal(terms, others, isMultiple) &&
           !overlap(scaled(bounds, ratio), requirement.bounds);
  });
}

bool Propagation::branch(std::span<const Requirement> requirements, std::span<const Var> first,
                         std::size_t& nodes) {
  if (!propagate() ||
      !std::ranges::all_of(requirements, [&](const Requirement& each) { return impose(each); }))
    return false;
  const auto isOpen = [&](Var var) {
    return !derivations_.isDerived(var) && !isPoint(bounds(var)) && isFinite(bounds(var));
  };
  const auto preferred = std::ranges::find_if(first, isOpen);
  Var var = preferred != first.end() ? *preferred : 0;
  while (var < states_.size() && !isOpen(var)) ++var;
  if (var == states_.size() || ++nodes > refutationNodes) return true;
  const Interval whole = bounds(var);
  const Number middle = floorDivide(whole.low + whole.high, 2);
  const std::size_t mark = trail_.size();
  for (const Interval& half : {Interval{whole.low, middle}, Interval{middle + 1, whole.high}}) {
    if (restrict(var, half) && branch(requirements, first, nodes)) return true;
    undoTo(mark);
  }
  return false;
}

std::optional<std::vector<Interval>> Propagation::search(std::span<const Requirement> requirements,
                                                         std::span<const Var> first) {
  keepsTrail_ = true;
  points_ = 0;
  std::optional<std::vector<Interval>> found;
  if (std::size_t nodes = 0;
      std::ranges::none_of(requirements, [&](const Requirement& each) { return contradictsRow(each); }) &&
      branch(requirements, first, nodes)) {
    found.emplace();
    for (const Var var : first) found->push_back(bounds(var));
  }
  undoTo(0);
  keepsTrail_ = false;
  return found;
}

} // namespace quboc
