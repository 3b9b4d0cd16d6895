#include "ir/codes.h"

#include "ir/support/limits.h"

#include <llvm/Support/xxhash.h>

namespace quboc {
namespace {

std::size_t bitCount(const Number& count, Encoding encoding) {
  if (count > limits::bitsOfOneInteger)
    fault("the {} encoding takes {} bits here, and the limit is {}; use the binary one",
          encodingNames[encoding], count.str(), withThousands(limits::bitsOfOneInteger));
  return static_cast<std::size_t>(count.small());
}

} // namespace

std::vector<Number> doublingWeights(Number first, Number total) {
  std::vector<Number> weights;
  for (; total.sign() > 0; first *= 2) total -= weights.emplace_back(std::min(first, total));
  return weights;
}

std::vector<Number> codeWeights(Encoding encoding, const Number& range, std::int64_t cap) {
  std::vector<Number> weights;
  if (range.isZero()) return weights;
  switch (encoding) {
  case Encoding::Unary:
  case Encoding::DomainWall: weights.resize(bitCount(range, encoding), 1); break;
  case Encoding::OneHot:
    weights.resize(bitCount(range + 1, encoding));
    for (std::size_t value = 0; value < weights.size(); ++value)
      weights[value] = static_cast<std::int64_t>(value);
    break;
  case Encoding::Bounded: {
    const Number most = cap > 0 ? Number(cap) : range.sqrt().ceil();
    bitCount((range / most).ceil(), encoding);
    Number left = range;
    for (Number next = 1; left.sign() > 0; next = std::min(next * 2, most))
      left -= weights.emplace_back(std::min(next, left));
    break;
  }
  default: weights = doublingWeights(1, range);
  }
  return weights;
}

std::string encodingsText(std::span<const ChosenEncoding> chosen) {
  std::string text;
  for (const auto& [array, encoding, cap] : chosen)
    text += fmt::format("{} {} {}\n", encodingNames[encoding], cap, array);
  return text;
}

ChosenEncoding namedCode(const Variable& variable, const Options& options) {
  if (variable.encoding != Encoding::Default) return {{}, variable.encoding, options.cap};
  for (llvm::StringRef rest = options.chosenEncodings; !rest.empty(); rest = rest.split('\n').second) {
    const auto [name, tail] = rest.split('\n').first.split(' ');
    const auto [cap, array] = tail.split(' ');
    if (array == llvm::StringRef(arrayOf(variable.name)))
      return {{}, encodingNames.find(name).value_or(Encoding::Default), parseInteger(cap).value_or(0)};
  }
  return {{}, options.encoding, options.cap};
}

std::size_t addValidityRows(Constraints& constraints, Encoding encoding, Family family, Var first,
                            std::size_t count) {
  if ((encoding != Encoding::OneHot && encoding != Encoding::DomainWall) || count < 2) return 0;
  family.name += fmt::format(".{}", encodingNames[encoding]);
  constraints.families.push_back(std::move(family));
  if (encoding == Encoding::OneHot) {
    Polynomial sum;
    for (Var bit = first; bit < first + count; ++bit) sum.add(Monomial(bit), 1);
    constraints.add({}, sum, 1, 1);
    return 1;
  }
  for (Var bit = first + 1; bit < first + count; ++bit) {
    Polynomial step = Polynomial::of(bit - 1);
    step.add(Monomial(bit), -1);
    constraints.add(std::to_string(bit - first), step, 0, 1);
  }
  return count - 1;
}

NameGuard::NameGuard(Variables existing) {
  for (const Variable& variable : existing)
    if (variable.name.find('.') != std::string::npos || variable.name.starts_with("aux["))
      take(variable.name);
}

bool NameGuard::take(std::string_view name) {
  // The set keeps its greatest keys for itself.
  return taken_.insert(llvm::xxHash64(name) / 2).second;
}

std::string NameGuard::fresh(std::string name) {
  while (!take(name)) name += '_';
  return name;
}

} // namespace quboc
