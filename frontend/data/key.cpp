#include "frontend/data/key.h"

#include "ir/support/fault.h"
#include "ir/support/text.h"

namespace quboc {

std::optional<Key> integerKey(std::string_view text) {
  const std::optional<std::int64_t> value = parseInteger(text);
  const bool isPlain = value && Number(*value).isSmall() &&
                       (text == "0" || text[*value < 0 ? 1 : 0] != '0') && !text.starts_with("-0");
  return isPlain ? value : std::nullopt;
}

std::optional<Key> Symbols::find(std::string_view text) const {
  if (const std::optional<Key> value = integerKey(text)) return value;
  const auto found = strings_->keys.find(text);
  return found == strings_->keys.end() ? std::nullopt : std::optional(found->second);
}

std::optional<Number> Symbols::spelledNumber(Key key) const try {
  return isString(key) ? Number::parse(text(key)) : key;
} catch (const Fault&) {
  // A code such as 1E999.
  return {};
}

Key Symbols::key(std::string_view text) {
  if (const std::optional<Key> value = integerKey(text)) return *value;
  if (text.find('\0') != std::string_view::npos) fault("a name cannot hold a NUL character");
  const auto [entry, isNew] =
      strings_->keys.try_emplace(text, INT64_MIN + static_cast<Key>(strings_->texts.size()));
  if (isNew) strings_->texts.emplace_back(entry->getKey());
  return entry->second;
}

void Symbols::appendLabel(std::string& label, Tuple tuple) const {
  for (const Key& key : tuple) {
    if (&key != tuple.data()) label += ',';
    if (isString(key))
      appendWordToLabel(text(key), tuple.size() > 1, label);
    else
      appendNumberToLabel(key, label);
  }
}

std::string Symbols::show(Tuple tuple) const {
  std::vector<std::string> parts;
  for (const Key key : tuple) parts.push_back(isString(key) ? jsonQuoted(text(key)) : std::to_string(key));
  return parts.size() == 1 ? parts[0] : "(" + join(parts, ", ") + ")";
}

} // namespace quboc
