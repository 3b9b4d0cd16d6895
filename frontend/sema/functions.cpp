#include "frontend/sema/functions.h"

#include <cmath>

namespace quboc {
namespace {

using Arguments = std::span<const Number>;

Number roundTo(Arguments x) {
  if (x.size() == 1) return x[0].round();
  if (!x[1].isInteger()) fault("the number of digits must be an integer");
  const Number unit = Number(10).pow(x[1]);
  return (x[0] * unit).round() / unit;
}

Number logarithm(Arguments x) {
  for (const Number& value : x)
    if (value.sign() <= 0) fault("{} has no logarithm", value.decimal());
  Number natural = Number::approximately(std::log(x[0].toDouble()));
  if (x.size() == 1) return natural;
  const Number ratio = natural / logarithm(x.subspan(1));
  return ratio == ratio.round() ? ratio.round() : ratio;
}

Number exponential(Arguments x) {
  return x[0].isZero() ? Number(1) : Number::approximately(std::exp(x[0].toDouble()));
}

Estimate estimateAbs(Estimate x) { return {std::abs(x.value), x.error}; }

Estimate estimateExp(Estimate x) {
  return x.through([](double at) { return std::exp(at); });
}

Estimate estimateLog(Estimate x) {
  return x.through([](double at) { return std::log(at); });
}

Estimate estimateAtan(Estimate x) {
  return std::isfinite(x.error) ? x.through([](double at) { return std::atan(at); }) : Estimate::unknown();
}

Estimate estimateReciprocal(Estimate x) {
  return x.error < std::abs(x.value) ? x.through([](double at) { return 1 / at; }) : Estimate::unknown();
}

template <Estimate (*estimate)(Estimate)> void ofEach(std::span<Estimate> values) {
  std::ranges::transform(values, values.begin(), estimate);
}

constexpr std::array<Function, 8> functions{{
    {"abs", 1, 1, [](Arguments x) { return x[0].abs(); }, ofEach<estimateAbs>},
    {"round", 1, 2, roundTo, nullptr, [](std::span<double> x) { floorOfEach(x, 1, 0.5); }},
    {"floor", 1, 1, [](Arguments x) { return x[0].floor(); }, nullptr,
     [](std::span<double> x) { floorOfEach(x, 1, 0); }},
    {"ceil", 1, 1, [](Arguments x) { return x[0].ceil(); }, nullptr,
     [](std::span<double> x) { floorOfEach(x, -1, 0); }},
    {"sqrt", 1, 1, [](Arguments x) { return x[0].sqrt(); }, rootOfEach},
    {"exp", 1, 1, exponential, ofEach<estimateExp>},
    {"log", 1, 2, logarithm, ofEach<estimateLog>},
    {"atan", 1, 1, [](Arguments x) { return Number::approximately(std::atan(x[0].toDouble())); },
     ofEach<estimateAtan>},
}};

} // namespace

std::span<const Function> numericFunctions() { return functions; }

const Function& reciprocal() {
  static constexpr Function function{"/", 1, 1, [](Arguments x) { return 1 / x[0]; },
                                     ofEach<estimateReciprocal>};
  return function;
}

bool holds(ast::Operator relation, std::strong_ordering order) {
  switch (relation) {
  case ast::Operator::Equal: return std::is_eq(order);
  case ast::Operator::Unequal: return std::is_neq(order);
  case ast::Operator::Less: return std::is_lt(order);
  case ast::Operator::AtMost: return std::is_lteq(order);
  case ast::Operator::Greater: return std::is_gt(order);
  default: return std::is_gteq(order);
  }
}

} // namespace quboc
