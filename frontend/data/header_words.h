#pragma once

#include "frontend/data/declared.h"
#include "frontend/data/sheet.h"

namespace quboc {

/// Lower case, without spaces and other separators. The capitals of Latin-1, Greek and Cyrillic fold too.
std::string folded(std::string_view text);

/// "Protein" of "Protein (g)".
std::string_view withoutUnit(std::string_view header);

/// From the weakest up.
enum class HeaderMatch : std::uint8_t { None, WithUnit, Folded, Exact };
/// With the name, or with its setting `column`.
HeaderMatch matchHeader(std::string_view header, const Declared& name);

/// "Item" heads the keys of the set "Items", and "City" those of "Cities".
bool namesSet(std::string_view header, std::string_view set);
/// As `namesSet`, but also "item_id" or "Item name".
bool namesKeyOf(std::string_view header, std::string_view set);
bool namesKey(std::string_view header);
bool namesFirstEnd(std::string_view header);
bool namesSecondEnd(std::string_view header);
bool hasEnds(const SheetRow& header);
bool namesWeight(std::string_view header);
/// Such as "cost" or "km", which no column of nodes is headed.
bool namesAmount(std::string_view header);
/// Whether the sheet, or its file, is called by the name.
bool isTitled(const Sheet& sheet, const Declared& name);
bool isTotal(const SheetCell& cell);

} // namespace quboc
