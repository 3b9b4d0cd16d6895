#include "frontend/data/header_words.h"

#include "ir/support/text.h"

#include <algorithm>

namespace quboc {
namespace {

bool isOneOf(std::string_view header, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), folded(header)) != words.end();
}

/// "origin" of "origin_id" or "Origin name".
std::string_view firstWord(std::string_view header) {
  const std::size_t split = header.find_last_of("_ ");
  const bool hasSuffix =
      split != std::string_view::npos && isOneOf(header.substr(split), {"id", "name", "code", "node"});
  return hasSuffix ? header.substr(0, split) : header;
}

} // namespace

std::string folded(std::string_view text) {
  std::string result = lowercase(text);
  for (std::size_t at = 0; at + 1 < result.size(); ++at) {
    if ((result[at] & 0xE0) != 0xC0) continue;
    unsigned code = ((result[at] & 0x1FU) << 6) | (result[at + 1] & 0x3FU);
    if ((code >= 0xC0 && code <= 0xDE) || (code >= 0x391 && code <= 0x3A9) ||
        (code >= 0x410 && code <= 0x42F))
      code += 0x20;
    if (code == 0xA0)
      result.replace(at, 2, "  ");
    else
      result.replace(at, 2,
                     {static_cast<char>(0xC0 | (code >> 6)), static_cast<char>(0x80 | (code & 0x3FU))});
  }
  std::erase_if(result, [](char c) { return isSpace(c) || c == '_' || c == '-'; });
  return result;
}

std::string_view withoutUnit(std::string_view header) {
  const std::size_t open = header.find_first_of("([");
  const bool hasUnit =
      open != 0 && open != std::string_view::npos && (header.ends_with(')') || header.ends_with(']'));
  return hasUnit ? trim(header.substr(0, open)) : header;
}

bool namesSet(std::string_view header, std::string_view set) {
  // "node" heads those of `G.nodes`.
  const std::string a = folded(withoutUnit(header)),
                    b = folded(set.substr(set.ends_with(".nodes") ? set.size() - 5 : 0));
  return !a.empty() && (a == b || a + "s" == b || a + "es" == b || a.substr(0, a.size() - 1) + "ies" == b);
}

bool namesKeyOf(std::string_view header, std::string_view set) {
  const std::string word = folded(header);
  for (const std::string_view suffix : {"id", "name", "key", "code", "no", "no.", "nr", "nr.", "number", "#"})
    if (word.ends_with(suffix) && namesSet(word.substr(0, word.size() - suffix.size()), set)) return true;
  return namesSet(header, set) || (set.size() > 1 && namesSet(set, word));
}

bool isTitled(const Sheet& sheet, const Declared& name) {
  return name.kind != Declared::Kind::Other && folded(sheet.title) == folded(name.name);
}

bool isTotal(const SheetCell& cell) {
  return isOneOf(cell.text.substr(0, cell.text.find(':')),
                 {"subtotal", "total", "totals", "grandtotal", "totale", "totaal", "sum", "summe", "somme",
                  "suma", "gesamt", "итого", "合計"});
}

bool namesKey(std::string_view header) { return isOneOf(header, {"name", "id", "key"}); }

bool namesFirstEnd(std::string_view header) {
  return isOneOf(firstWord(header),
                 {"nodea", "from", "source", "src", "u", "i", "node1", "tail", "start", "origin"});
}

bool namesSecondEnd(std::string_view header) {
  return isOneOf(firstWord(header),
                 {"nodeb", "to", "target", "dst", "v", "j", "node2", "head", "end", "destination", "dest"});
}

bool hasEnds(const SheetRow& header) {
  return std::ranges::any_of(header, namesFirstEnd, &SheetCell::text) &&
         std::ranges::any_of(header, namesSecondEnd, &SheetCell::text);
}

bool namesWeight(std::string_view header) { return isOneOf(withoutUnit(header), {"weight", "w"}); }

bool namesAmount(std::string_view header) {
  return isOneOf(withoutUnit(header),
                 {"cost", "dist", "distance", "length", "km", "miles", "time", "capacity", "value"});
}

HeaderMatch matchHeader(std::string_view header, const Declared& name) {
  const std::string_view wanted = name.column ? *name.column : name.name;
  if (header.empty()) return HeaderMatch::None;
  if (header == wanted) return HeaderMatch::Exact;
  if (header.ends_with(':') && !wanted.ends_with(':')) header.remove_suffix(1);
  if (folded(header) == folded(wanted)) return HeaderMatch::Folded;
  const std::string_view bare = withoutUnit(header);
  return bare != header && folded(bare) == folded(wanted) ? HeaderMatch::WithUnit : HeaderMatch::None;
}

} // namespace quboc
