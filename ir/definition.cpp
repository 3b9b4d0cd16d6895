#include "ir/definition.h"

#include "ir/algebra/interval.h"

#include <llvm/ADT/SmallVector.h>

namespace quboc {

const Number& ValueTable::at(std::span<const Number> arguments) const {
  std::size_t position = 0;
  for (std::size_t k = 0; k < axes.size(); ++k) {
    const auto found = std::lower_bound(axes[k].begin(), axes[k].end(), arguments[k]);
    if (found == axes[k].end() || *found != arguments[k]) return otherwise;
    position = position * axes[k].size() + (found - axes[k].begin());
  }
  return values[position];
}

Number Definition::apply(std::span<const Number> values) const {
  switch (kind) {
  case Construct::Within: return int{contains(bounds, values[0])};
  case Construct::All:
    return int{std::ranges::all_of(values, [](const Number& value) { return value == 1; })};
  case Construct::Max: return *std::max_element(values.begin(), values.end());
  case Construct::Modulo: return modulo(values[0], modulus);
  case Construct::Lookup: return table->at(values);
  default:
    std::vector<Number> sorted(values.begin(), values.end());
    std::sort(sorted.begin(), sorted.end());
    return int{std::adjacent_find(sorted.begin(), sorted.end()) == sorted.end()};
  }
}

Number Definition::valueAt(std::span<const Number> point) const {
  llvm::SmallVector<Number, 4> values;
  for (const Polynomial& argument : arguments) values.push_back(evaluate(argument, point));
  return apply(values);
}

} // namespace quboc
