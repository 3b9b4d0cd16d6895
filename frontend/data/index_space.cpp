#include "frontend/data/set.h"
#include "ir/support/text.h"

#include <fmt/core.h>

namespace quboc {

std::size_t IndexSpace::arity() const {
  std::size_t total = 0;
  for (const Axis& axis : axes) total += axis.set->arity();
  return total;
}

double IndexSpace::size() const {
  double total = 1;
  for (const Axis& axis : axes) total = std::min(total * static_cast<double>(axis.set->size()), 1e18);
  return total;
}

void IndexSpace::tupleAt(std::size_t position, std::vector<Key>& tuple) const {
  tuple.resize(arity());
  std::size_t end = tuple.size();
  for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis) {
    for (std::size_t part = axis->set->arity(); part-- > 0;)
      tuple[--end] = axis->set->at(position % axis->set->size(), part);
    position /= axis->set->size();
  }
}

Key IndexSpace::partAt(std::size_t position, std::size_t part) const {
  const Axis* axis = axes.data();
  for (; part >= axis->set->arity(); ++axis) part -= axis->set->arity();
  for (const Axis& later : std::span(axis + 1, axes.data() + axes.size())) position /= later.set->size();
  return axis->set->at(axis == axes.data() ? position : position % axis->set->size(), part);
}

std::string describeAbsence(const IndexSpace::Axis& axis, Tuple tuple, const Symbols& symbols,
                            std::string& hint) {
  const Set& set = *axis.set;
  if (tuple.size() == 1 && isString(tuple[0]) && set.arity() == 1) {
    std::vector<std::string> names;
    for (std::size_t position = 0; position < set.size() && !set.isRange(); ++position)
      if (isString(set.at(position))) names.emplace_back(symbols.text(set.at(position)));
    hint = suggestion(symbols.text(tuple[0]), names);
  }
  const std::string members = set.show(symbols);
  return fmt::format("{} is not in {}{}", symbols.show(tuple), axis.text,
                     members == axis.text ? "" : ", which is " + members);
}

} // namespace quboc
