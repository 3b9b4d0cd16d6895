#include "frontend/data/whole_table.h"

#include "frontend/data/header_words.h"

namespace quboc {
namespace {

bool holdsText(SheetRows rows, std::string_view text) {
  return std::ranges::any_of(
      rows, [&](const SheetRow& row) { return std::ranges::count(row, text, &SheetCell::text) > 0; });
}

/// Whether the text is a key or a value in this table's other rows, in other data or in the model.
bool occursAsData(const std::string& text, const DataTable& table, const Surroundings& around) {
  const std::string quoted = jsonQuoted(text);
  return holdsText(table.body(), text) ||
         std::ranges::any_of(around.tables,
                             [&](const DataTable& other) { return holdsText(other.body(), text); }) ||
         std::ranges::any_of(around.otherTexts, [&](const SourceFile* file) {
           return file->text().find(quoted) != std::string_view::npos;
         });
}

/// Whether it names something of the model, or heads a column elsewhere.
bool isHeading(const std::string& text, const Surroundings& around) {
  const auto isNamed = [&](const Declared& each) {
    return each.name.size() > 1 && namesKeyOf(text, each.name);
  };
  return namesKey(text) || std::ranges::any_of(around.declared, isNamed) ||
         std::ranges::any_of(around.tables, [&](const DataTable& other) {
           return !other.columns().empty() && holdsText({&other.top(), 1}, text);
         });
}

/// "s1000" and "t7" have one shape.
std::string shapeOf(std::string_view text) {
  std::string shape;
  for (const char c : text)
    if (!isDigit(c) || !shape.ends_with('0'))
      shape += isDigit(c) ? '0' : !isLetter(c) ? c : c < 'a' ? 'A' : 'a';
  return shape;
}

} // namespace

bool hasTextOverNumbers(const DataTable& table) {
  for (std::size_t column = 0; column < table.top().size() && !table.body().empty(); ++column)
    if (!Sheet::isNumeric(table.top()[column]) && isAllNumeric(table.body(), column)) return true;
  return false;
}

std::optional<bool> findCornerEvidence(const DataTable& table, const Surroundings& around) {
  const std::string& corner = table.top()[0].text;
  if (occursAsData(corner, table, around)) return false;
  if (isHeading(corner, around) || corner.find_first_of("/\\") != std::string::npos) return true;
  if (std::ranges::any_of(corner, isDigit) && shapeOf(corner) == shapeOf(table.body()[0][0].text))
    return false;
  return {};
}

std::optional<bool> findHeaderEvidence(const DataTable& table, const Declared& name,
                                       std::span<const KeySlot> slots, const Surroundings& around) {
  const SheetRow& top = table.top();
  if (table.sheet().frame) return table.sheet().frame->hasHeader;
  if (name.header) return name.header;
  if (top.size() > 1 && (top[0].text.empty() || hasEnds(top))) return true;
  if (namesKeyOf(top[0].text, name.name) || (top.size() == 1 && namesKey(top[0].text))) return true;
  if (table.body().empty()) return false;
  if (!slots.empty() && slots[0].members && top.size() > 1) {
    if (slots[0].holds(top[0].text, around.symbols)) return false;
    if (!Sheet::isNumeric(top.back())) return true;
  }
  const bool recurs = std::ranges::any_of(top, [&](const SheetCell& cell) {
    return !Sheet::isNumeric(cell) && occursAsData(cell.text, table, around);
  });
  // In "depot", 1, 2 the word may be a member.
  if (hasTextOverNumbers(table) && (top.size() > 1 || name.kind == Declared::Kind::Param) && !recurs)
    return true;
  if (recurs)
    return hasTextOverNumbers(table) && !Sheet::isNumeric(top.back()) && name.kind == Declared::Kind::Param;
  if (!slots.empty() && top.size() > 1 && (namesKey(top[0].text) || namesKeyOf(top[0].text, slots[0].set)))
    return true;
  if (std::ranges::all_of(top, [&](const SheetCell& cell) { return isHeading(cell.text, around); }))
    return true;
  for (std::size_t column = 0; column < top.size(); ++column) {
    const SheetCell &first = top[column], &second = table.body()[0][column];
    if (Sheet::isNumeric(first) ||
        (std::ranges::any_of(first.text, isDigit) && shapeOf(first.text) == shapeOf(second.text)))
      return false;
  }
  return {};
}

} // namespace quboc
