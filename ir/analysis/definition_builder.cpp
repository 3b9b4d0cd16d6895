#include "ir/analysis/definition_builder.h"

#include "ir/algebra/truth_table.h"
#include "ir/support/limits.h"

namespace quboc {
namespace {

std::string keyOfDefinition(const Definition& definition) {
  std::string key = fmt::format("{} {} {} {} {}", constructNames[definition.kind],
                                definition.bounds.low.str(), definition.bounds.high.str(),
                                definition.modulus.str(), static_cast<const void*>(definition.table.get()));
  for (const Polynomial& argument : definition.arguments)
    key += ";" + argument.constant.str() + keyOf(argument.terms);
  return key;
}

} // namespace

Polynomial negation(Polynomial truth) {
  truth.multiplyBy(-1);
  truth.constant += 1;
  return truth;
}

Polynomial difference(Polynomial a, const Polynomial& b) {
  a.add(b, -1);
  normalize(a);
  return a;
}

std::optional<Var> soleVariable(const Polynomial& polynomial) {
  if (!polynomial.constant.isZero() || polynomial.terms.size() != 1 || polynomial.degree() != 1 ||
      polynomial.terms[0].coefficient != 1)
    return {};
  return polynomial.terms[0].monomial.first();
}

std::string keyOf(Terms terms) {
  std::string key;
  for (const auto& [monomial, coefficient] : terms) {
    key += " " + coefficient.str();
    for (const Var var : monomial.vars()) key += "*" + std::to_string(var);
  }
  return key;
}

Polynomial interpolateOver(std::vector<Number> values, std::span<const Var> inputs, Variables variables) {
  // A spin's first value becomes the mean of both, which is the value at 0.
  for (std::size_t k = 0; k < inputs.size(); ++k)
    if (const std::size_t bit = std::size_t{1} << k; variables[inputs[k]].domain == Domain::Spin)
      for (std::size_t point = bit; point < values.size(); point = (point + 1) | bit)
        values[point ^ bit] = (values[point ^ bit] + values[point]) / 2;
  return interpolate(std::move(values), inputs);
}

Polynomial DefinitionBuilder::define(Definition definition) {
  std::vector<Interval> ranges;
  ranges.reserve(definition.arguments.size());
  for (const Polynomial& argument : definition.arguments) ranges.push_back(range(argument));
  if (const Interval bounds = rangeOf(definition, ranges); isPoint(bounds)) return {bounds.low, {}};
  if (const std::optional<Support> inputs = support(definition.arguments);
      inputs && inputs->size() <= 2 &&
      std::ranges::all_of(*inputs, [&](Var var) { return variable(var).domain != Domain::Integer; })) {
    std::vector<Number> values;
    forEachPoint(definition.arguments, *inputs,
                 [&](std::span<const Number> at) { values.push_back(definition.apply(at)); });
    return interpolateOver(std::move(values), *inputs, problem_.variables);
  }
  std::size_t depth = 1;
  for (const Polynomial& argument : definition.arguments)
    for (const Term& term : argument.terms)
      for (const Var var : term.monomial.vars()) depth = std::max(depth, depths_.lookup(var) + 1);
  if (depth > limits::definitionDepth)
    fault("this nests comparisons, logic and functions of variables more than {} deep",
          limits::definitionDepth);
  const auto [entry, isNew] = known_.try_emplace(keyOfDefinition(definition), problem_.variables.size());
  if (!isNew) return Polynomial::of(entry->second);
  definition.result = problem_.add(
      {.name = fmt::format("{}.{}", constructNames[definition.kind], problem_.definitions.size() + 1),
       .domain = Domain::Derived,
       .line = line});
  depths_[definition.result] = depth;
  return Polynomial::of(problem_.definitions.emplace_back(std::move(definition)).result);
}

std::vector<Polynomial> DefinitionBuilder::flattened(std::vector<Polynomial> values, Construct kind) {
  // Copying a long list into each link of a chain would take quadratic space.
  constexpr std::size_t mostCopied = 64;
  std::vector<Polynomial> parts;
  for (Polynomial& value : values) {
    const std::optional<Var> var = soleVariable(value);
    if (var && isDerived(*var) && definition(*var).kind == kind &&
        definition(*var).arguments.size() <= mostCopied)
      parts.insert(parts.end(), definition(*var).arguments.begin(), definition(*var).arguments.end());
    else
      parts.push_back(std::move(value));
  }
  return parts;
}

Polynomial DefinitionBuilder::within(Polynomial value, const Interval& bounds) {
  if (value.terms.empty()) return {int{contains(bounds, value.constant)}, {}};
  const Number factor = value.terms[0].coefficient.sign() / grid(value.terms);
  Interval wanted = snapped(scaled(shifted(bounds, -std::exchange(value.constant, 0)), factor), 1);
  if (wanted.low > wanted.high) return {};
  value.multiplyBy(factor);
  if (const std::optional<Var> var = soleVariable(value); var && isTruth(*var)) {
    const int atZero = int{contains(wanted, Number(0))}, atOne = int{contains(wanted, Number(1))};
    return atZero == atOne ? Polynomial{atZero, {}} : Polynomial::of(*var, atOne - atZero, atZero);
  }
  const Interval reach = range(value);
  if (wanted.low <= reach.low) wanted.low = -Number::infinity();
  if (wanted.high >= reach.high) wanted.high = Number::infinity();
  // `g >= b` is kept as `not g <= b - 1`, so that a comparison and its opposite share one variable.
  const bool isOpposite = wanted.low.isFinite() && !wanted.high.isFinite();
  if (isOpposite) wanted = {-Number::infinity(), wanted.low - 1};
  Definition comparison{.kind = Construct::Within, .bounds = wanted};
  comparison.arguments.push_back(std::move(value));
  return isOpposite ? negation(define(std::move(comparison))) : define(std::move(comparison));
}

Polynomial DefinitionBuilder::all(std::vector<Polynomial> truths) {
  truths = flattened(std::move(truths), Construct::All);
  if (std::ranges::find(truths, Polynomial()) != truths.end()) return {};
  std::erase(truths, Polynomial{1, {}});
  // So that the IR shows that each argument is a truth.
  for (Polynomial& truth : truths)
    if (!isTruth(truth)) truth = within(std::move(truth), {1, Number::infinity()});
  if (truths.size() <= 1) return truths.empty() ? Polynomial{1, {}} : std::move(truths[0]);
  const auto isPlain = [&](const Polynomial& truth) {
    return truth.terms.size() == 1 && !hasDerived(truth.terms);
  };
  std::size_t degree = 0;
  bool areMonomials = true;
  for (const Polynomial& truth : truths) {
    degree += truth.degree();
    areMonomials = areMonomials && truth.constant.isZero();
  }
  if (!std::ranges::all_of(truths, isPlain) || degree > (areMonomials ? limits::degree : 2))
    return define({Construct::All, std::move(truths)});
  Polynomial product{1, {}};
  for (const Polynomial& truth : truths) product = Algebra{problem_.variables}.multiply(product, truth);
  return product;
}

Polynomial DefinitionBuilder::any(std::vector<Polynomial> truths) {
  for (Polynomial& truth : truths) truth = negation(std::move(truth));
  return negation(all(std::move(truths)));
}

Polynomial DefinitionBuilder::allDifferent(std::vector<Polynomial> values) {
  return values.size() < 2 ? Polynomial{1, {}} : define({Construct::AllDifferent, std::move(values)});
}

Polynomial DefinitionBuilder::max(std::vector<Polynomial> values) {
  values = flattened(std::move(values), Construct::Max);
  std::swap(values[0],
            *std::ranges::max_element(values, {}, [&](const Polynomial& value) { return range(value).low; }));
  const Number floor = range(values[0]).low;
  values.erase(std::remove_if(values.begin() + 1, values.end(),
                              [&](const Polynomial& value) { return range(value).high <= floor; }),
               values.end());
  if (values.size() == 1) return std::move(values[0]);
  if (!std::ranges::all_of(values, [&](const Polynomial& value) { return isTruth(value); }))
    return define({Construct::Max, std::move(values)});
  return any(std::move(values));
}

Polynomial DefinitionBuilder::remainder(Polynomial value, const Number& modulus) {
  if ((grid(value.terms) / modulus).isInteger()) return {modulo(value.constant, modulus), {}};
  const auto [low, high] = range(value);
  if (const Number quotient = floorDivide(low, modulus); quotient == floorDivide(high, modulus)) {
    value.constant -= quotient * modulus;
    return value;
  }
  Definition definition{.kind = Construct::Modulo, .modulus = modulus};
  definition.arguments.push_back(std::move(value));
  return define(std::move(definition));
}

Polynomial DefinitionBuilder::lookup(std::vector<Polynomial> arguments,
                                     std::shared_ptr<const ValueTable> table) {
  return define({.kind = Construct::Lookup, .arguments = std::move(arguments), .table = std::move(table)});
}

} // namespace quboc
