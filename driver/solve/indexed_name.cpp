#include "driver/solve/indexed_name.h"

#include "ir/support/json.h"
#include "ir/support/text.h"

namespace quboc {
namespace {

/// An index of an LP file's name may have quotes that are not ours.
std::string indexWithoutQuotes(std::string_view index) try {
  if (!index.starts_with('"')) return std::string(index);
  std::string text(parseJson(SourceFile({}, std::string(index))).text());
  std::string again;
  appendWordToLabel(text, true, again);
  return again == index ? text : std::string(index);
} catch (const Error&) {
  return std::string(index);
}

} // namespace

std::vector<std::string_view> indicesOf(std::string_view name,
                                        std::span<const std::string> singleIndexArrays) {
  const std::size_t open = name.find('[');
  if (!name.ends_with(']') || open == std::string_view::npos || open == 0) return {};
  const std::string_view label = name.substr(open + 1, name.size() - open - 2);
  if (std::ranges::find(singleIndexArrays, name.substr(0, open)) != singleIndexArrays.end()) return {label};
  std::vector<std::string_view> indices;
  std::size_t begin = 0;
  for (std::size_t at = 0; at < label.size(); ++at) {
    if (label[at] == '"' && at == begin) {
      while (++at < label.size() && label[at] != '"') at += label[at] == '\\' ? 1 : 0;
    } else if (label[at] == ',') {
      indices.push_back(label.substr(begin, at - begin));
      begin = at + 1;
    }
  }
  indices.push_back(label.substr(begin));
  return indices;
}

std::vector<std::string> partsOf(std::string_view name, std::span<const std::string> singleIndexArrays) {
  const std::vector<std::string_view> indices = indicesOf(name, singleIndexArrays);
  std::vector<std::string> parts{std::string(indices.empty() ? name : name.substr(0, name.find('[')))};
  for (const std::string_view index : indices)
    parts.push_back(indices.size() > 1 ? indexWithoutQuotes(index) : std::string(index));
  return parts;
}

} // namespace quboc
