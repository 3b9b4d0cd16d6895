#include "frontend/data/key.h"

#include "support/fault.h"
#include "support/text.h"

#include <charconv>

namespace quboc {

Key Symbols::key(std::string_view text) {
  const std::optional<std::int64_t> value = parseInteger(text);
  if (value && Number(*value).isSmall() && (text == "0" || text[*value < 0 ? 1 : 0] != '0') &&
      !text.starts_with("-0"))
    return *value;
  if (text.find('\0') != std::string_view::npos) fault("a name cannot hold a NUL character");
  const auto [entry, isNew] = keys_.try_emplace(text, INT64_MIN + static_cast<Key>(texts_.size()));
  if (isNew) texts_.emplace_back(entry->getKey());
  return entry->second;
}

void Symbols::appendLabel(std::string& label, Tuple tuple) const {
  for (const Key& key : tuple) {
    if (&key != tuple.data()) label += ',';
    if (!isString(key)) {
      std::array<char, 24> digits;
      label.append(digits.data(), std::to_chars(digits.begin(), digits.end(), key).ptr - digits.data());
      continue;
    }
    // Quotes keep ("a,b", "c") and ("a", "b,c") apart.
    const std::string_view name = text(key);
    if (tuple.size() > 1 && (name.find(',') != std::string_view::npos || name.starts_with('"')))
      label += jsonQuoted(name);
    else
      label += name;
  }
}

std::string Symbols::show(Tuple tuple) const {
  std::vector<std::string> parts;
  for (const Key key : tuple) parts.push_back(isString(key) ? jsonQuoted(text(key)) : std::to_string(key));
  return parts.size() == 1 ? parts[0] : "(" + join(parts, ", ") + ")";
}

} // namespace quboc
