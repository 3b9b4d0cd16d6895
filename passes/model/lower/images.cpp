// What stands for each construct where it is used as a value.

#include "passes/model/lower/lowering.h"

#include "ir/support/limits.h"
#include "passes/qubo/quadratize/gadgets.h"

#include <llvm/Support/SaveAndRestore.h>

#include <numeric>

namespace quboc {
namespace {

Push pushTimes(Push push, int sign) {
  if (sign == 0 || push == Push::Both) return Push::Both;
  return (sign > 0) == (push == Push::Down) ? Push::Down : Push::Up;
}

/// Whether the push is new, and notes it.
bool isNewPush(unsigned& known, Push wanted, Push single) {
  const auto bit = static_cast<unsigned>(single);
  return (static_cast<unsigned>(wanted) & bit) != 0 && (std::exchange(known, known | bit) & bit) == 0;
}

constexpr double mostTablePoints = 1 << limits::tableBits;

} // namespace

std::string Lowering::nameOf(const Definition& definition, std::string_view part) const {
  return fmt::format("{}.{}", builder_.variable(definition.result).name, part);
}

bool Lowering::isLinearInBits(const Polynomial& value) {
  return output_.hasIndicators(builder_.support(value), 1);
}

bool Lowering::takesRows(const Polynomial& value) {
  return output_.prefersRows() && builder_.isRational(value) &&
         !output_.hasIndicators(builder_.support(value), 2);
}

Polynomial Lowering::objectiveImage(Terms terms, Push push) {
  Polynomial sum;
  for (const Term& term : terms) {
    std::optional<Polynomial> direct;
    if (const std::optional<Support> support = smallSupportOf(term, builder_);
        support && !output_.hasValueBits(*support) && !takesRows(Polynomial::of({&term, 1}))) {
      sum.add(tableImage(Polynomial::of({&term, 1}), *support));
      continue;
    }
    if (term.monomial.isLinear())
      direct = imageInObjective(term.monomial.first(), pushTimes(push, term.coefficient.sign()));
    direct ? sum.add(*direct, term.coefficient) : addImage(term, push, sum);
    output_.algebra().checkSize(static_cast<double>(sum.terms.size()));
  }
  return sum;
}

Polynomial Lowering::image(const Polynomial& value, Push push) {
  Polynomial sum{value.constant, {}};
  for (const Term& term : value.terms) addImage(term, push, sum);
  normalize(sum);
  return sum;
}

void Lowering::addImage(const Term& term, Push push, Polynomial& sum) {
  const std::span<const Var> vars = term.monomial.vars();
  if (vars.size() == 1 && !builder_.isDerived(vars[0]))
    return sum.add(output_.image(vars[0]), term.coefficient);
  if (vars.size() > 1 && builder_.hasDerived({&term, 1}))
    if (const Polynomial whole = Polynomial::of({&term, 1}); isLinearInBits(whole))
      return sum.add(tableImage(whole, *builder_.support(whole)));
  Polynomial product{term.coefficient, {}};
  for (std::size_t k = 0; k < vars.size(); ++k) {
    // Every image stays within its variable's range, so factors of a known sign keep it.
    int sign = term.coefficient.sign();
    for (std::size_t other = 0; other < vars.size() && builder_.isDerived(vars[k]); ++other)
      if (const auto [low, high] = builder_.range(vars[other]); other != k)
        sign *= low.sign() >= 0 ? 1 : high.sign() <= 0 ? -1 : 0;
    const Polynomial factor =
        builder_.isDerived(vars[k]) ? imageOfDerived(vars[k], pushTimes(push, sign)) : output_.image(vars[k]);
    product = output_.algebra().multiply(product, factor);
  }
  sum.add(product);
}

Polynomial Lowering::tableImage(const Polynomial& value, const Support& support) {
  output_.algebra().checkSize(builder_.pointCount(support));
  return output_.tabulate(builder_.valuesAtPoints(value, support), support);
}

/// No penalty squares a term of the objective, so it may be quadratic, and may leave its range.
std::optional<Polynomial> Lowering::imageInObjective(Var var, Push push) {
  const Polynomial value = Polynomial::of(var);
  const Definition definition = builder_.definition(var);
  const std::optional<Support> support = builder_.support(value);
  if (isPoint(builder_.range(var)) || isLinearInBits(value)) return {};
  if (output_.hasIndicators(support, 2)) return tableImage(value, *support);
  if (takesRows(value)) return {};
  // Any function of two domain walls is quadratic in their bits.
  const auto isWall = [&](Var each) {
    const Variable& variable = builder_.variable(each);
    return !output_.hasValueBits(each) &&
           (variable.valueCount() == 2 || namedEncoding(variable, options_) == Encoding::DomainWall);
  };
  if (support && support->size() <= 2 && std::ranges::all_of(*support, isWall) &&
      builder_.pointCount(*support) <= mostTablePoints)
    return tableImage(value, *support);
  // Under an explicit --quadratize, keep the polynomial for that method to work on.
  if (options_.quadratize != Quadratization::Auto && support &&
      binaryWidth(*support, builder_) <= limits::tableBits && !output_.hasValueBits(*support))
    return tableImage(value, *support);
  const auto isLinearArgument = [&](const Polynomial& argument) {
    return isLinearInBits(argument) || (isLinear(argument.terms) && !builder_.hasDerived(argument.terms));
  };
  if (!std::ranges::all_of(definition.arguments, isLinearArgument)) return {};
  if (definition.kind == Construct::All) return literalProduct(definition, push);
  if (definition.kind != Construct::Max || push != Push::Up || definition.arguments.size() != 2) return {};
  const Polynomial first = image(definition.arguments[0], push),
                   second = image(definition.arguments[1], push);
  const Polynomial picks = Polynomial::of(output_.addBit(nameOf(definition, "pick"), "max"));
  Polynomial picked = output_.algebra().multiply(picks, difference(second, first));
  picked.add(first);
  return picked;
}

/// By the formulas for a single monomial, over the literals in place of variables.
Polynomial Lowering::literalProduct(const Definition& definition, Push push) {
  std::vector<Polynomial> literals;
  for (const Polynomial& argument : definition.arguments) literals.push_back(image(argument, Push::Both));
  std::vector<Var> places(literals.size());
  std::iota(places.begin(), places.end(), 0);
  const Term monomial(Monomial(places), push == Push::Down ? 1 : -1);
  if (push == Push::Down) output_.algebra().checkSize(static_cast<double>(places.size() * places.size()) / 2);
  Reduction reduction(static_cast<Var>(places.size()));
  reduceMonomial(monomial, monomialAuxiliaries(monomial, true) == monomialAuxiliaries(monomial, false),
                 reduction);
  for (std::size_t index = 0; index < reduction.auxiliaries(); ++index)
    literals.push_back(
        Polynomial::of(output_.addBit(nameOf(definition, fmt::format("count[{}]", index)), "logic")));
  Polynomial result = output_.algebra().substitute(reduction.polynomial.terms, literals);
  result.constant += reduction.polynomial.constant;
  result.multiplyBy(monomial.coefficient);
  return result;
}

Polynomial Lowering::imageOfDerived(Var var, Push push) {
  if (const Interval range = builder_.range(var); isPoint(range)) return {range.low, {}};
  Helper& helper = helpers_[var];
  if (helper.exact) return *helper.exact;
  const Polynomial value = Polynomial::of(var);
  if (isLinearInBits(value)) return *(helper.exact = tableImage(value, *builder_.support(value)));
  const Definition definition = builder_.definition(var);
  const std::string_view construct = definition.isTruth() ? "logic" : constructNames[definition.kind];
  const llvm::SaveAndRestore<std::uint32_t> family(output_.family, output_.helperFamily(construct));
  const llvm::SaveAndRestore<std::string> label(output_.label, builder_.variable(var).name);
  if (definition.isTruth()) return truthImage(definition, push);
  if (definition.kind == Construct::Max) return maxImage(definition, push);
  if (definition.kind == Construct::Lookup) return *(helper.exact = lookupImage(definition));
  const Polynomial remainder = lessMultiple(definition, builder_.range(var));
  require(remainder, builder_.range(var));
  return *(helper.exact = image(remainder, Push::Both));
}

Polynomial Lowering::lessMultiple(const Definition& modulo, const Interval& remainders) {
  const Interval reach = builder_.range(modulo.arguments[0]);
  const Number least = ((reach.low - remainders.high) / modulo.modulus).ceil(),
               greatest = std::max(floorDivide(reach.high - remainders.low, modulo.modulus), least);
  const Var quotient = output_.addHelper(nameOf(modulo, "quotient"), "modulo", greatest - least);
  return difference(modulo.arguments[0], Polynomial::of(quotient, modulo.modulus, least * modulo.modulus));
}

Polynomial Lowering::truthImage(const Definition& definition, Push push) {
  Helper& helper = helpers_[definition.result];
  if (!helper.value)
    helper.value = Polynomial::of(output_.addHelper(nameOf(definition, "holds"), "logic", 1));
  Polynomial bit = image(*helper.value, Push::Both);
  if (isNewPush(helper.pushes, push, Push::Down)) requireTruth(definition, false, Guard().with(bit));
  if (isNewPush(helper.pushes, push, Push::Up)) requireTruth(definition, true, Guard().with(negation(bit)));
  return bit;
}

Polynomial Lowering::maxImage(const Definition& definition, Push push) {
  Helper& helper = helpers_[definition.result];
  if (push == Push::Down && std::ranges::all_of(definition.arguments, [&](const Polynomial& part) {
        return isLinearInBits(part);
      })) {
    if (!helper.fromOrderBits) helper.fromOrderBits = orderBits(definition);
    return *helper.fromOrderBits;
  }
  if (!helper.value) {
    const Interval range = builder_.range(definition.result);
    const Number grid = builder_.grid(definition.result);
    const auto [low, high] = snapped(
        {std::max(range.low, definition.bounds.low), std::min(range.high, definition.bounds.high)}, grid);
    const Var steps =
        output_.addHelper(nameOf(definition, "value"), "max", std::max((high - low) / grid, Number(0)));
    helper.value = Polynomial::of(steps, grid, low);
  }
  const Polynomial value = *helper.value;
  if (isNewPush(helper.pushes, push, Push::Down))
    for (const Polynomial& part : definition.arguments)
      require(difference(part, value), {-Number::infinity(), 0});
  if (isNewPush(helper.pushes, push, Push::Up)) {
    std::vector<Polynomial> reached;
    for (const Polynomial& part : definition.arguments)
      reached.push_back(builder_.within(difference(value, part), {-Number::infinity(), 0}));
    requireAny(reached, {});
  }
  return image(value, Push::Both);
}

/// A bit for each level that the greatest part may reach. A value of a part turns on all levels up to it.
Polynomial Lowering::orderBits(const Definition& definition) {
  const Number floor = builder_.range(definition.result).low;
  std::map<Number, std::vector<Polynomial>> reaching;
  for (const Polynomial& part : definition.arguments)
    for (auto& [value, indicator] : indicatorsOf(part, definition))
      if (value > floor) reaching[value].push_back(std::move(indicator));
  Polynomial sum{floor, {}};
  Number below = floor;
  for (auto level = reaching.begin(); level != reaching.end(); below = (level++)->first) {
    const Var bit =
        output_.addBit(nameOf(definition, fmt::format("reaches[{}]", level->first.decimal())), "max");
    sum.add(Monomial(bit), level->first - below);
    for (auto above = level; above != reaching.end(); ++above)
      for (const Polynomial& indicator : above->second)
        output_.addConflict(indicator, negation(Polynomial::of(bit)));
  }
  return sum;
}

void Lowering::addIndicators(const Polynomial& argument,
                             llvm::function_ref<Polynomial&(const Number&)> sumFor) {
  const Support support = *builder_.support(argument);
  std::int64_t index = 0;
  builder_.forEachPoint({&argument, 1}, support, [&](std::span<const Number> at) {
    if (Polynomial& sum = sumFor(at[0]); support.empty())
      sum.constant += 1;
    else
      output_.addIndicator(sum, support[0], index++);
  });
}

/// The argument's values, each with a polynomial that is 1 just where it has that value.
std::vector<std::pair<Number, Polynomial>> Lowering::indicatorsOf(const Polynomial& argument,
                                                                  const Definition& user) {
  std::vector<std::pair<Number, Polynomial>> indicators;
  if (isLinearInBits(argument)) {
    addIndicators(argument, [&](const Number& value) -> Polynomial& {
      return indicators.emplace_back(value, Polynomial()).second;
    });
    return indicators;
  }
  const std::optional<std::vector<Number>> values = builder_.possibleValues(argument, mostValueBits);
  if (!values)
    fault("this is not a polynomial, and has too many values for a table: the limit is {} bits in all, or {} "
          "values for each argument",
          limits::tableBits, withThousands(mostValueBits));
  Polynomial count, mismatch = image(argument, Push::Both);
  for (const Number& value : *values) {
    const Var bit = output_.addBit(nameOf(user, fmt::format("at[{}]", value.decimal())), "lookup");
    indicators.emplace_back(value, Polynomial::of(bit));
    count.add(Monomial(bit), 1);
    mismatch.add(Monomial(bit), values->front() - value);
  }
  output_.addRow(std::move(count), {1, 1});
  output_.addRow(std::move(mismatch), {values->front(), values->front()});
  return indicators;
}

Polynomial Lowering::lookupImage(const Definition& definition) {
  const Polynomial value = Polynomial::of(definition.result);
  const std::optional<Support> support = builder_.support(value);
  const auto hasFewValues = [&](const Polynomial& argument) {
    return isLinearInBits(argument) || builder_.possibleValues(argument, comparedValueBits);
  };
  if (output_.hasIndicators(support, 2) || (support && builder_.pointCount(*support) <= mostTablePoints &&
                                            (binaryWidth(*support, builder_) <= smallTableBits ||
                                             !std::ranges::all_of(definition.arguments, hasFewValues))))
    return tableImage(value, *support);
  std::vector<std::vector<std::pair<Number, Polynomial>>> axes;
  double points = 1;
  for (const Polynomial& argument : definition.arguments)
    points *= static_cast<double>(axes.emplace_back(indicatorsOf(argument, definition)).size());
  output_.algebra().checkSize(axes.size() > 2 ? points * limits::higherTermCost : points);
  Polynomial sum;
  std::vector<Number> arguments(axes.size());
  for (std::size_t point = 0; static_cast<double>(point) < points; ++point) {
    Polynomial product{1, {}};
    for (std::size_t axis = 0, rest = point; axis < axes.size(); rest /= axes[axis++].size()) {
      const auto& [at, indicator] = axes[axis][rest % axes[axis].size()];
      arguments[axis] = at;
      product = output_.algebra().multiply(product, indicator);
    }
    sum.add(product, definition.table->at(arguments));
  }
  normalize(sum);
  return sum;
}

} // namespace quboc
