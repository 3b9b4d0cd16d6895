#include "ir/analysis/derivations.h"

#include "ir/support/limits.h"

#include <llvm/ADT/STLExtras.h>
#include <set>

namespace quboc {
namespace {

void sortDistinct(std::vector<Number>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

/// Replaces `values` by all that `combine` makes of one of them and one of the others.
template <typename Combine>
bool combineValues(std::vector<Number>& values, std::span<const Number> others, std::size_t mostWork,
                   Combine combine) {
  if (values.size() * others.size() > mostWork) return false;
  for (const Number& value : std::exchange(values, {}))
    for (const Number& other : others) values.push_back(combine(value, other));
  sortDistinct(values);
  return true;
}

} // namespace

const Derivations::Facts& Derivations::factsOf(Var var) {
  // In order, so that a long chain of definitions needs no deep recursion.
  while (byResult_.count(var) == 0) {
    const Definition& next = problem_.definitions.at(facts_.size());
    std::vector<Interval> arguments;
    arguments.reserve(next.arguments.size());
    for (const Polynomial& argument : next.arguments) arguments.push_back(range(argument));
    Facts facts{facts_.size(), rangeOf(next, arguments), gridOf(next), support(next.arguments)};
    if (next.kind == Construct::Max && !facts.grid.isZero()) {
      // The greatest is at least the mean, which is how an absolute value is known not to be negative.
      Polynomial sum;
      for (const Polynomial& argument : next.arguments) sum.add(argument);
      normalize(sum);
      const Interval mean = scaled(range(sum), Number(1) / static_cast<std::int64_t>(arguments.size()));
      facts.range.low = std::max(facts.range.low, snapped(mean, facts.grid).low);
    }
    byResult_[next.result] = &facts_.emplace_back(std::move(facts));
  }
  return *byResult_[var];
}

const Derivations::TableFacts& Derivations::factsOf(const std::shared_ptr<const ValueTable>& table) {
  const auto [entry, isNew] = tables_.try_emplace(table.get());
  TableFacts& facts = entry->second;
  if (!isNew) return facts;
  facts = {{table->otherwise, table->otherwise}, 0, table};
  bool isRational = true;
  const auto include = [&](const Number& value) {
    if (value < facts.range.low) facts.range.low = value;
    if (value > facts.range.high) facts.range.high = value;
    isRational = isRational && !value.isApproximate();
    if (isRational && (facts.grid != 1 || !value.isSmall())) facts.grid = gcd(facts.grid, value);
  };
  include(table->otherwise);
  std::ranges::for_each(table->values, include);
  facts.grid = !isRational ? 0 : facts.grid.isZero() ? 1 : facts.grid;
  return facts;
}

Number Derivations::gridOf(const Definition& definition) {
  if (definition.isTruth()) return 1;
  if (definition.kind == Construct::Lookup) return factsOf(definition.table).grid;
  Number common = definition.modulus;
  for (const Polynomial& argument : definition.arguments) {
    if (!isRational(argument)) return 0;
    common = gcd(common, gcd(grid(argument.terms), argument.constant));
  }
  return common.isZero() ? 1 : common;
}

Interval Derivations::rangeOf(const Definition& definition, std::span<const Interval> arguments) {
  if (std::ranges::all_of(arguments, isPoint)) {
    std::vector<Number> values;
    for (const Interval& argument : arguments) values.push_back(argument.low);
    const Number value = definition.apply(values);
    return {value, value};
  }
  switch (definition.kind) {
  case Construct::Within:
    return {int{contains(definition.bounds, arguments[0])}, int{overlap(definition.bounds, arguments[0])}};
  case Construct::All:
    return {0, int{std::ranges::all_of(arguments, [](const Interval& truth) { return truth.high >= 1; })}};
  case Construct::AllDifferent: return {0, 1};
  case Construct::Modulo: return {0, definition.modulus - gridOf(definition)};
  case Construct::Lookup: return factsOf(definition.table).range;
  default:
    Interval greatest = arguments[0];
    for (const auto& [low, high] : arguments)
      greatest = {std::max(greatest.low, low), std::max(greatest.high, high)};
    return greatest;
  }
}

void Derivations::checkArguments() {
  for (const Definition& definition : problem_.definitions) {
    for (const Polynomial& argument : definition.arguments) {
      if (!isRational(argument))
        fault("{} has an argument with irrational numbers",
              quoteForMessage(variable(definition.result).name));
      if (definition.kind == Construct::All && !isTruth(argument))
        fault("{} has an argument that is not a truth", quoteForMessage(variable(definition.result).name));
    }
  }
}

bool Derivations::hasDerived(Terms terms) const {
  return std::ranges::any_of(terms, [&](const Term& term) {
    return std::ranges::any_of(term.monomial.vars(), [&](Var var) { return isDerived(var); });
  });
}

Interval Derivations::range(Var var) {
  return isDerived(var) ? factsOf(var).range : Interval{variable(var).lower, variable(var).upper};
}

Interval Derivations::range(Terms terms) {
  return rangeOfSum(terms, [&](Var var) { return range(var); });
}

Number Derivations::grid(Terms terms) {
  Number common;
  for (const auto& [monomial, coefficient] : terms) {
    Number own = coefficient;
    for (const Var var : monomial.vars()) own *= grid(var);
    if (own.isZero() || own.isApproximate()) return 0;
    common = gcd(common, own);
  }
  return common;
}

bool Derivations::isRational(const Polynomial& polynomial) {
  return !polynomial.constant.isApproximate() &&
         (polynomial.terms.empty() || !grid(polynomial.terms).isZero());
}

bool Derivations::isTruth(Var var) { return contains({0, 1}, range(var)) && grid(var) == 1; }

bool Derivations::isTruth(const Polynomial& polynomial) {
  if (!isRational(polynomial)) return false;
  if (contains({0, 1}, range(polynomial)) && polynomial.constant.isInteger() &&
      grid(polynomial.terms).isInteger())
    return true;
  // Terms can cancel, as in a + b - 2 a b, so a short polynomial is tried at all its points.
  constexpr std::size_t mostTerms = 8;
  const std::vector<Var> vars =
      polynomial.terms.size() <= mostTerms ? variablesOf(polynomial.terms) : std::vector<Var>();
  if (vars.empty() || vars.size() > mostTerms || !std::ranges::all_of(vars, [&](Var var) {
        return variable(var).domain == Domain::Spin || isTruth(var);
      }))
    return false;
  point_.resize(problem_.variables.size());
  for (unsigned point = 0; point < 1U << vars.size(); ++point) {
    for (std::size_t k = 0; k < vars.size(); ++k)
      point_[vars[k]] = ((point >> k) & 1U) != 0 ? 1 : variable(vars[k]).domain == Domain::Spin ? -1 : 0;
    if (const Number value = evaluate(polynomial, point_); value != 0 && value != 1) return false;
  }
  return true;
}

std::optional<Support> Derivations::support(std::span<const Polynomial> polynomials) {
  Support all;
  const auto add = [&](Var var) {
    if (auto* const place = std::lower_bound(all.begin(), all.end(), var);
        place == all.end() || *place != var)
      all.insert(place, var);
  };
  for (const Polynomial& polynomial : polynomials) {
    for (const Term& term : polynomial.terms) {
      for (const Var var : term.monomial.vars()) {
        if (isDerived(var) && !factsOf(var).support) return {};
        if (isDerived(var))
          std::ranges::for_each(*factsOf(var).support, add);
        else if (variable(var).lower < variable(var).upper)
          add(var);
        if (all.size() > limits::tableBits) return {};
      }
    }
  }
  return all;
}

double Derivations::pointCount(std::span<const Var> inputs) const {
  double count = 1;
  for (const Var var : inputs) count *= static_cast<double>(variable(var).valueCount());
  return count;
}

llvm::SmallVector<const Definition*, 8> Derivations::preparePoint(std::span<const Polynomial> polynomials) {
  point_.resize(problem_.variables.size());
  std::set<Var> derived;
  for (llvm::SmallVector<std::span<const Polynomial>, 8> open{polynomials}; !open.empty();)
    for (const Polynomial& polynomial : open.pop_back_val())
      for (const Term& term : polynomial.terms)
        for (const Var var : term.monomial.vars())
          if (!isDerived(var))
            point_[var] = variable(var).lower;
          else if (derived.insert(var).second)
            open.emplace_back(definition(var).arguments);
  llvm::SmallVector<const Definition*, 8> steps;
  for (const Var var : derived) steps.push_back(&definition(var));
  return steps;
}

std::vector<Number> Derivations::valuesAt(std::span<const Polynomial> polynomials,
                                          std::span<const Var> inputs, std::span<const Number> point) {
  const llvm::SmallVector<const Definition*, 8> steps = preparePoint(polynomials);
  for (std::size_t k = 0; k < inputs.size(); ++k) point_[inputs[k]] = point[k];
  for (const Definition* step : steps) point_[step->result] = step->valueAt(point_);
  std::vector<Number> values;
  for (const Polynomial& polynomial : polynomials) values.push_back(evaluate(polynomial, point_));
  return values;
}

void Derivations::forEachPoint(std::span<const Polynomial> polynomials, std::span<const Var> inputs,
                               llvm::function_ref<void(std::span<const Number>)> visit) {
  const llvm::SmallVector<const Definition*, 8> steps = preparePoint(polynomials);
  llvm::SmallVector<std::int64_t, 4> indices(inputs.size());
  llvm::SmallVector<Number, 4> values(polynomials.size());
  for (bool more = true; more;) {
    for (const Definition* step : steps) point_[step->result] = step->valueAt(point_);
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = evaluate(polynomials[k], point_);
    visit(values);
    more = false;
    for (std::size_t k = 0; k < inputs.size() && !more; ++k) {
      more = ++indices[k] < variable(inputs[k]).valueCount();
      if (!more) indices[k] = 0;
      point_[inputs[k]] = variable(inputs[k]).valueAt(indices[k]);
    }
  }
}

std::vector<Number> Derivations::valuesAtPoints(const Polynomial& polynomial, std::span<const Var> inputs) {
  std::vector<Number> values;
  forEachPoint({&polynomial, 1}, inputs, [&](std::span<const Number> at) { values.push_back(at[0]); });
  return values;
}

std::optional<std::vector<Number>> Derivations::valuesOfVariable(Var var, std::size_t most) {
  std::vector<Number> values;
  if (isDerived(var) && definition(var).kind == Construct::Lookup) {
    values = definition(var).table->values;
    values.push_back(definition(var).table->otherwise);
    sortDistinct(values);
    return values;
  }
  const Interval bounds = range(var);
  const Number count =
      isDerived(var) ? (bounds.high - bounds.low) / grid(var) + 1 : variable(var).valueCount();
  if (count > static_cast<std::int64_t>(most)) return {};
  for (std::int64_t index = 0; count > index; ++index)
    values.push_back(isDerived(var) ? bounds.low + grid(var) * index : variable(var).valueAt(index));
  return values;
}

std::optional<std::vector<Number>> Derivations::possibleValues(const Polynomial& polynomial,
                                                               std::size_t most) {
  if (polynomial.terms.empty()) return std::vector{polynomial.constant};
  const auto [low, high] = range(polynomial);
  const Number step = grid(polynomial.terms), onGrid = (high - low) / step + 1;
  // Where the values are dense, all those on the grid will do.
  const bool gridFits = onGrid <= static_cast<std::int64_t>(most);
  const std::size_t mostWork = 16 * (gridFits ? static_cast<std::size_t>(onGrid.floor().small()) : most);
  if (const std::optional<Support> inputs = support(polynomial);
      inputs && pointCount(*inputs) <= static_cast<double>(std::min(most, mostWork))) {
    std::vector<Number> values = valuesAtPoints(polynomial, *inputs);
    sortDistinct(values);
    return values;
  }
  std::vector<Number> sums{polynomial.constant};
  bool fits = true;
  for (const auto& [monomial, coefficient] : polynomial.terms) {
    std::vector<Number> products{coefficient};
    for (const Var var : monomial.vars()) {
      const std::optional<std::vector<Number>> factors = fits ? valuesOfVariable(var, most) : std::nullopt;
      fits = factors && combineValues(products, *factors, mostWork, std::multiplies());
    }
    fits = fits && combineValues(sums, products, mostWork, std::plus());
  }
  if (fits && sums.size() <= most) return sums;
  if (!gridFits) return {};
  for (sums.assign(1, low); sums.back() < high;) sums.push_back(sums.back() + step);
  return sums;
}

std::array<Interval, 2> sidesOutside(const Polynomial& value, const Interval& range,
                                     Derivations& derivations) {
  const Number grid = derivations.spacing(value);
  const Interval inside = shifted(snapped(shifted(range, -value.constant), grid), value.constant), none{1, 0};
  return {range.low.isFinite() ? Interval{-Number::infinity(), inside.low - grid} : none,
          range.high.isFinite() ? Interval{inside.high + grid, Number::infinity()} : none};
}

void redefineTables(Problem& problem) {
  for (Table& table : std::exchange(problem.tables, {})) {
    Definition& lookup =
        problem.definitions.emplace_back(Definition{.kind = Construct::Lookup, .result = table.result});
    auto values = std::make_shared<ValueTable>(ValueTable{{}, std::move(table.values)});
    values->otherwise = values->values[0];
    for (const Var input : llvm::reverse(table.inputs)) {
      lookup.arguments.push_back(Polynomial::of(input));
      std::vector<Number>& axis = values->axes.emplace_back();
      for (std::int64_t index = 0; index < problem.variables[input].valueCount(); ++index)
        axis.emplace_back(problem.variables[input].valueAt(index));
    }
    lookup.table = std::move(values);
  }
  std::ranges::sort(problem.definitions, {}, &Definition::result);
}

} // namespace quboc
