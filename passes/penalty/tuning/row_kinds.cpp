#include "passes/penalty/tuning/row_kinds.h"

#include <map>

namespace quboc {
namespace {

/// A search has the time for no more.
constexpr std::size_t mostRowKinds = 8;

RowKind::Shape shapeOf(const Constraints& constraints, const Row& row) {
  if (row.rule == Rule::Given || row.form == Form::Parabola) return RowKind::Fixed;
  if (constraints.families[row.family].name.ends_with(".domain_wall")) return RowKind::Wall;
  const auto [low, high] = termwiseRange(constraints.terms(row));
  if (row.lower == row.upper)
    return row.form == Form::Direct || row.upper == low || row.upper == high ? RowKind::Clause
                                                                             : RowKind::Equality;
  return row.upper - row.lower == 1 ? RowKind::Clause : RowKind::Inequality;
}

/// As in "level.one_hot" for "level[3].one_hot".
std::string withoutIndices(std::string_view name) {
  const std::size_t close = name.rfind(']');
  return std::string(arrayOf(name))
      .append(close == std::string_view::npos || arrayOf(name) == name ? "" : name.substr(close + 1));
}

std::vector<RowKind> kindsBy(const Constraints& constraints, bool usesNames) {
  constexpr EnumNames<RowKind::Shape, 5> shapeNames{
      {"fixed rows", "clauses", "domain walls", "equalities", "inequalities"}};
  std::vector<RowKind> kinds;
  std::map<std::pair<RowKind::Shape, std::string>, std::size_t> positions;
  for (std::uint32_t index = 0; index < constraints.rows.size(); ++index) {
    const Row& row = constraints.rows[index];
    const RowKind::Shape shape = shapeOf(constraints, row);
    const std::string name =
        usesNames ? withoutIndices(constraints.families[row.family].name) : std::string(shapeNames[shape]);
    const auto [position, isNew] = positions.try_emplace({shape, name}, kinds.size());
    if (isNew) kinds.push_back({shape, name});
    kinds[position->second].rows.push_back(index);
  }
  return kinds;
}

} // namespace

std::vector<RowKind> findRowKinds(const Constraints& constraints) {
  std::vector<RowKind> kinds = kindsBy(constraints, true);
  return kinds.size() <= mostRowKinds ? kinds : kindsBy(constraints, false);
}

} // namespace quboc
