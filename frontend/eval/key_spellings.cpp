#include "frontend/eval/key_spellings.h"

#include "frontend/eval/declarations.h"

namespace quboc {
namespace {

SetPtr allParts(const Set& tuples) {
  auto keys = std::make_shared<Set>(1);
  for (std::size_t position = 0; position < tuples.size(); ++position)
    for (std::size_t part = 0; part < tuples.arity(); ++part)
      keys->insert(std::array{tuples.at(position, part)}.data());
  return keys;
}

bool quotes(std::string_view source, std::string_view text) {
  return std::ranges::any_of("\"'", [&](char quote) {
    return source.find(fmt::format("{0}{1}{0}", quote, text)) != std::string_view::npos;
  });
}

} // namespace

bool KeySpellings::isKeyAnywhere(std::string_view text) const {
  return shared_.symbols.find(text) || shared_.data.hasKey({}, text);
}

KeySpellings::Evidence KeySpellings::evidenceOf(std::string_view set, std::string_view text,
                                                const Number& number) {
  if (SetPtr members = domain_ && set == param_.valueSet ? domain_ : knownSet(shared_.entities, set)) {
    if (members->arity() > 1) members = parts_[set] ? parts_[set] : parts_[set] = allParts(*members);
    const auto holds = [&](std::optional<Key> key) { return key && members->find(&*key) != Set::absent; };
    return holds(shared_.symbols.find(text))           ? Evidence::Key
           : number.isSmall() && holds(number.small()) ? Evidence::Number
                                                       : Evidence::None;
  }
  const Declared* later = shared_.data.findDeclared(set.substr(0, set.find(".nodes")));
  if (later != nullptr && shared_.data.hasKey(later->name, text)) return Evidence::Key;
  if (later != nullptr && (later->name == param_.formedSet || (!later->hasDefault && !isGraph(*later))))
    return Evidence::None;
  const std::string_view written = later != nullptr ? later->defaultText : set;
  const bool isListed = written.find_first_of("{\"'") == 0 && written.find("for") == std::string_view::npos;
  if (isListed || (written.find("..") != std::string_view::npos && !written.starts_with('{')))
    return quotes(written, text)                                    ? Evidence::Key
           : written.find_first_of("\"'") == std::string_view::npos ? Evidence::Number
                                                                    : Evidence::None;
  // Nothing is known of these keys yet.
  return isKeyAnywhere(text) && !set.empty() ? Evidence::Key : Evidence::None;
}

bool KeySpellings::isKey(const Json& value, const Number& number) {
  if (param_.type == ValueType::Text) return true;
  const std::string_view text = value.text();
  Evidence best = Evidence::None;
  for (const std::string_view set : param_.keySets)
    if (!set.empty()) best = std::max(best, evidenceOf(set, text, number));
  if (best != Evidence::None) return best == Evidence::Key;
  // JSON quotes a code to keep its zeros, and a decimal to keep it exact.
  if (value.kind() == Json::Kind::String && text.find('.') == std::string_view::npos) return true;
  if (!param_.isUsedAsKey) return false;
  return std::ranges::count(param_.keySets, "") > 0 ? isKeyAnywhere(text)
                                                    : shared_.data.hasKey(param_.name, text);
}

} // namespace quboc
