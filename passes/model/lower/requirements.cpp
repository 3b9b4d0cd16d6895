// The rows that make a polynomial of constructs lie within bounds, always or unless a guard holds.

#include "passes/model/lower/lowering.h"

#include "ir/support/limits.h"

#include <llvm/Support/SaveAndRestore.h>

namespace quboc {
namespace {

/// Up to this, a row on one integer is smaller as its table than with a slack for each side.
constexpr int rowTableBits = 8;

Interval atLeast(Number bound) { return {std::move(bound), Number::infinity()}; }
Interval atMost(Number bound) { return {-Number::infinity(), std::move(bound)}; }

} // namespace

Lowering::Guard Lowering::Guard::with(const Polynomial& truth) const {
  Guard wider{sum, most + 1};
  wider.sum.add(truth);
  normalize(wider.sum);
  return wider;
}

std::pair<Lowering::PlainBound*, Number> Lowering::plainBoundOf(Terms terms, bool mayAdd) {
  const Number grid = builder_.grid(terms);
  if (grid.isZero() || (!mayAdd && plainBounds_.empty())) return {nullptr, 1};
  Polynomial whole = Polynomial::of(terms);
  whole.multiplyBy(1 / grid);
  const std::string key = keyOf(whole.terms);
  return {mayAdd || plainBounds_.count(key) > 0 ? &plainBounds_[key] : nullptr, grid};
}

void Lowering::notePlainRow(Terms terms, const Interval& bounds) {
  Polynomial side = Polynomial::of(terms);
  for (const Number& high : {bounds.high, -bounds.low}) {
    if (high.isFinite() && !high.isApproximate())
      if (const auto [bound, grid] = plainBoundOf(side.terms, true); bound != nullptr)
        bound->high = std::min(bound->high, (high / grid).floor());
    side.multiplyBy(-1);
  }
}

bool Lowering::isImplied(Terms terms, const Interval& bounds) {
  if (isFinite(bounds) || bounds.low.isApproximate() || bounds.high.isApproximate()) return false;
  Polynomial side = Polynomial::of(terms);
  if (bounds.low.isFinite()) side.multiplyBy(-1);
  const PlainBound* bound = plainBoundOf(side.terms, false).first;
  return bound != nullptr && bound->isImplied;
}

Polynomial Lowering::withoutFixed(const Polynomial& value) {
  Polynomial rest{value.constant, {}};
  llvm::SmallVector<Var, 4> open;
  for (const Term& term : value.terms) {
    Number coefficient = term.coefficient;
    open.clear();
    for (const Var var : term.monomial.vars())
      if (const Interval range = builder_.range(var); isPoint(range))
        coefficient *= range.low;
      else
        open.push_back(var);
    rest.addProduct(open, coefficient);
  }
  normalize(rest);
  return rest;
}

void Lowering::require(Polynomial value, Interval bounds, const Guard& unless) {
  value = withoutFixed(value);
  bounds = shifted(bounds, -std::exchange(value.constant, 0));
  const bool isRational =
      builder_.isRational(value) && !bounds.low.isApproximate() && !bounds.high.isApproximate();
  if (isRational && !value.terms.empty()) bounds = snapped(bounds, builder_.grid(value.terms));
  const Interval reach = builder_.range(value);
  if (contains(bounds, reach)) return;
  if (bounds.low > bounds.high || !overlap(bounds, reach)) return output_.addRow(unless.sum, atLeast(1));
  if (requireByValues(value, bounds, unless) || (isRational && requireByParts(value, bounds, unless))) return;
  const bool hasLower = reach.low<bounds.low, hasUpper = reach.high> bounds.high;
  if (unless.most == 0) {
    // The reach says more than the terms do once they are over value bits, and so shortens the slack.
    const Polynomial left = image(value, hasLower && hasUpper ? Push::Both
                                         : hasUpper           ? Push::Down
                                                              : Push::Up);
    return output_.addRow(
        left,
        isRational ? Interval{std::max(bounds.low, reach.low), std::min(bounds.high, reach.high)} : bounds);
  }
  if (hasUpper) requireAtMost(value, bounds.high, unless);
  value.multiplyBy(-1);
  if (hasLower) requireAtMost(value, -bounds.low, unless);
}

/// g <= b + M x guard, where M is just enough to let g reach its greatest value.
void Lowering::requireAtMost(const Polynomial& value, const Number& bound, const Guard& unless) {
  auto [low, high] = builder_.range(value);
  if (const auto [plain, grid] = plainBoundOf(value.terms, false);
      plain != nullptr && plain->high * grid < high) {
    high = plain->high * grid;
    if (high <= bound) return;
    plain->isImplied =
        plain->isImplied ||
        (unless.most == 1 && output_.problem.constraints.families[output_.family].penalty.isZero());
  }
  Polynomial left = image(value, Push::Down);
  left.add(unless.sum, bound - high);
  output_.addRow(std::move(left), {low - (high - bound) * unless.most, bound});
}

/// A row on a few bits is its own table of violations, unless it comes apart into rows that need no helper.
bool Lowering::requireByTable(const Polynomial& value, const Interval& bounds, const Support& support) {
  if (output_.hasValueBits(support) ||
      binaryWidth(support, builder_) > (support.size() == 1 ? rowTableBits : smallTableBits))
    return false;
  std::vector<Number> violations = builder_.valuesAtPoints(value, support);
  for (Number& violation : violations) violation = int{!contains(bounds, violation)};
  if (std::ranges::find(violations, Number(1)) == violations.end()) return true;
  std::vector<Var> derived = variablesOf(value.terms);
  std::erase_if(derived, [&](Var var) { return !builder_.isDerived(var); });
  const Definition& first = builder_.definition(derived[0]);
  const auto isNested = [&](const Polynomial& argument) { return builder_.hasDerived(argument.terms); };
  const bool isLinearAsItIs =
      first.kind == Construct::All || (first.kind == Construct::Within && !isFinite(first.bounds));
  if (derived.size() == 1 && std::ranges::none_of(first.arguments, isNested) &&
      (boundedMax(value.terms, bounds, builder_) != nullptr ||
       (isLinearAsItIs && asClause(value.terms, bounds, builder_))))
    return false;
  output_.addRow(output_.tabulate(std::move(violations), support), {0, 0});
  return true;
}

/// For one or two variables with value bits, the values that are ruled out tell it all.
bool Lowering::requireByValues(const Polynomial& value, const Interval& bounds, const Guard& unless) {
  const std::optional<Support> support = builder_.support(value);
  if (!support) return false;
  const bool hasDerived = builder_.hasDerived(value.terms);
  if (!output_.hasIndicators(support, 2))
    return hasDerived && unless.most == 0 &&
           (!takesRows(value) || bounds.low.isApproximate() || bounds.high.isApproximate()) &&
           requireByTable(value, bounds, *support);
  // A guarded inequality takes fewer slack bits as one row than as a row for each value.
  if (!hasDerived &&
      (!output_.hasValueBits(*support) || (unless.most > 0 && support->size() == 2 && !isPoint(bounds))))
    return false;
  if (unless.most > 0 && support->size() == 2 && value.terms.size() == 1 && value.degree() == 1 && hasDerived)
    if (const Definition& sole = builder_.definition(value.terms[0].monomial.first());
        sole.kind == Construct::Within && !isFinite(sole.bounds))
      return false;
  output_.algebra().checkSize(builder_.pointCount(*support));
  std::vector<bool> allowed;
  builder_.forEachPoint({&value, 1}, *support,
                        [&](std::span<const Number> at) { allowed.push_back(contains(bounds, at[0])); });
  if (std::ranges::find(allowed, true) == allowed.end()) {
    output_.addRow(unless.sum, atLeast(1));
  } else if (support->size() == 2) {
    requireByPairs(*support, allowed, unless);
  } else {
    Polynomial forbidden;
    for (std::size_t index = 0; index < allowed.size(); ++index)
      if (!allowed[index])
        output_.addIndicator(forbidden, support->front(), static_cast<std::int64_t>(index));
    if (!forbidden.terms.empty()) output_.addRow(difference(forbidden, unless.sum), {-unless.most, 0});
  }
  return true;
}

void Lowering::requireByPairs(const Support& support, const std::vector<bool>& allowed, const Guard& unless) {
  const std::int64_t width = builder_.variable(support[0]).valueCount(),
                     height = builder_.variable(support[1]).valueCount();
  for (std::int64_t first = 0; first < width; ++first) {
    const Polynomial own = output_.indicator(support[0], first);
    std::array<std::vector<std::int64_t>, 2> others;
    for (std::int64_t second = 0; second < height; ++second)
      others[int{allowed[second * width + first]}].push_back(second);
    if (others[0].empty()) continue;
    if (unless.most == 0) {
      for (const std::int64_t second : others[0])
        output_.addConflict(own, output_.indicator(support[1], second));
      continue;
    }
    // One row for all that this value rules out, by the shorter of the two lists.
    const int listsAllowed = int{others[1].size() < others[0].size()};
    Polynomial left = difference(own, unless.sum);
    left.constant += listsAllowed;
    for (const std::int64_t second : others[listsAllowed])
      left.add(output_.indicator(support[1], second), 1 - 2 * listsAllowed);
    output_.addRow(std::move(left), {-unless.most, 1});
  }
}

/// A construct that holds others is taken apart once, and then gets a helper. Otherwise a chain of them in
/// which each uses the last one twice would double the rows at each link.
bool Lowering::mayTakeApart(Var var) {
  const auto isNested = [&](const Polynomial& argument) { return builder_.hasDerived(argument.terms); };
  return std::ranges::none_of(builder_.definition(var).arguments, isNested) || takenApart_.insert(var).second;
}

/// Where the requirement comes apart into requirements on its parts.
bool Lowering::requireByParts(const Polynomial& value, const Interval& bounds, const Guard& unless) {
  const bool hasDerived = builder_.hasDerived(value.terms);
  if (const Term& first = value.terms[0]; hasDerived && value.terms.size() == 1 &&
                                          first.monomial.isLinear() && mayTakeApart(first.monomial.first()))
    if (requireOf(Definition(builder_.definition(first.monomial.first())),
                  scaled(bounds, 1 / first.coefficient), unless))
      return true;
  const Interval reach = builder_.range(value);
  if (const bool atLow = bounds.high == reach.low; (atLow || bounds.low == reach.high) &&
                                                   value.terms.size() > 1 && unless.most <= 1 &&
                                                   (hasDerived || unless.most == 1)) {
    for (const Term& term : value.terms) {
      const auto [low, high] = builder_.range(Terms(&term, 1));
      require(Polynomial::of({&term, 1}), atLow ? atMost(low) : atLeast(high), unless);
    }
    return true;
  }
  if (!hasDerived) return false;
  if (value.terms.size() > 1)
    if (const auto truths = asClause(value.terms, bounds, builder_)) {
      requireAny(*truths, unless);
      return true;
    }
  const Term* greatest = boundedMax(value.terms, bounds, builder_);
  // Where the objective has a helper for it already, one row on that will do.
  if (greatest == nullptr || value.terms.size() == 1 || helpers_.contains(greatest->monomial.first()) ||
      !mayTakeApart(greatest->monomial.first()))
    return false;
  const Polynomial rest = difference(value, Polynomial::of({greatest, 1}));
  const Interval side = greatest->coefficient.sign() > 0 ? atMost(bounds.high) : atLeast(bounds.low);
  for (const Polynomial& part : std::vector(builder_.definition(greatest->monomial.first()).arguments)) {
    Polynomial sum = rest;
    sum.add(part, greatest->coefficient);
    require(std::move(sum), side, unless);
  }
  return true;
}

bool Lowering::requireOf(const Definition& definition, const Interval& bounds, const Guard& unless) {
  const Interval range = builder_.range(definition.result),
                 wanted{std::max(bounds.low, range.low), std::min(bounds.high, range.high)};
  if (definition.isTruth()) {
    requireTruth(definition, wanted.high == 1, unless);
  } else if (definition.kind == Construct::Modulo && unless.most == 0) {
    require(lessMultiple(definition, wanted), wanted);
  } else if (definition.kind == Construct::Max) {
    std::vector<Polynomial> reached;
    for (const Polynomial& part : definition.arguments) {
      require(part, atMost(wanted.high), unless);
      if (wanted.low > range.low) reached.push_back(builder_.within(part, atLeast(wanted.low)));
    }
    if (!reached.empty()) requireAny(reached, unless);
  } else {
    return false;
  }
  return true;
}

void Lowering::requireTruth(const Definition& definition, bool wanted, const Guard& unless) {
  const std::vector<Polynomial>& arguments = definition.arguments;
  std::vector<Polynomial> alternatives;
  if (definition.kind == Construct::Within) {
    if (wanted) return require(arguments[0], definition.bounds, unless);
    std::vector<Interval> sides;
    for (const Interval& side : sidesOutside(definition, builder_))
      if (side.low <= side.high && overlap(side, builder_.range(arguments[0]))) sides.push_back(side);
    if (sides.empty()) return output_.addRow(unless.sum, atLeast(1));
    if (sides.size() == 1) return require(arguments[0], sides[0], unless);
    if (const Polynomial truth = Polynomial::of(definition.result);
        output_.hasIndicators(builder_.support(truth), 2) && requireByValues(truth, {0, 0}, unless))
      return;
    const Polynomial isAbove = Polynomial::of(output_.addBit(nameOf(definition, "above"), "logic"));
    require(arguments[0], sides[0], unless.with(isAbove));
    return require(arguments[0], sides[1], unless.with(negation(isAbove)));
  }
  if (definition.kind == Construct::AllDifferent && wanted) return requireDifferent(definition, unless);
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    if (wanted)
      require(arguments[k], atLeast(1), unless);
    else if (definition.kind == Construct::All)
      alternatives.push_back(negation(arguments[k]));
    else
      for (std::size_t other = 0; other < k; ++other)
        alternatives.push_back(builder_.within(difference(arguments[other], arguments[k]), {0, 0}));
  }
  if (!wanted) requireAny(alternatives, unless);
}

/// All but one of the truths that need a helper get one, and together guard the last.
void Lowering::requireAny(const std::vector<Polynomial>& truths, Guard unless) {
  const Polynomial* last = nullptr;
  for (const Polynomial& truth : truths) {
    if (builder_.range(truth).low >= 1) return;
    if (truth.terms.size() == 1 && truth.degree() == 1 && builder_.hasDerived(truth.terms) &&
        !isLinearInBits(truth) && !helpers_.contains(truth.terms[0].monomial.first()))
      last = &truth;
  }
  for (const Polynomial& truth : truths) {
    if (&truth == last || builder_.range(truth).high < 1) continue;
    unless.sum.add(image(truth, Push::Up));
    ++unless.most;
  }
  normalize(unless.sum);
  if (last != nullptr) return require(*last, atLeast(1), unless);
  output_.addRow(std::move(unless.sum), {1, std::max(unless.most, 1)});
}

void Lowering::requireDifferent(const Definition& definition, const Guard& unless) {
  const std::vector<Polynomial>& arguments = definition.arguments;
  std::vector<bool> isCounted;
  std::map<Number, std::pair<Polynomial, std::size_t>> takers;
  for (const Polynomial& argument : arguments) {
    isCounted.push_back(isLinearInBits(argument));
    if (!isCounted.back()) continue;
    // The values mostly ascend, and then each is found where the last one was.
    auto next = takers.begin();
    addIndicators(argument, [&](const Number& value) -> Polynomial& {
      if (next == takers.end() || next->first != value) next = takers.try_emplace(value).first;
      auto& [sum, count] = next++->second;
      ++count;
      return sum;
    });
  }
  const bool takesAll =
      unless.most == 0 && static_cast<std::size_t>(std::ranges::count(isCounted, true)) == takers.size();
  for (auto& [value, entry] : takers) {
    auto& [sum, count] = entry;
    if (count < 2 && !takesAll) continue;
    const llvm::SaveAndRestore<std::string> label(
        output_.label, output_.label + (output_.label.empty() ? "" : ",") + value.decimal());
    sum.add(unless.sum, 1 - static_cast<std::int64_t>(count));
    output_.addRow(std::move(sum), takesAll ? Interval{1, 1} : atMost(1));
  }
  for (std::size_t k = 0; k < arguments.size(); ++k)
    for (std::size_t other = 0; !isCounted[k] && other < arguments.size(); ++other)
      if (other < k || isCounted[other])
        require(builder_.within(difference(arguments[other], arguments[k]), {0, 0}), {0, 0}, unless);
}

} // namespace quboc
