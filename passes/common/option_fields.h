#pragma once

#include "passes/common/option_table.h"

#include <charconv>

/// How each type of option is written as text.
namespace quboc {

template <typename Value> struct OptionText {
  static std::string write(Value value) { return std::to_string(value); }
  static std::optional<Value> read(std::string_view text) {
    Value value = 0;
    if (text.starts_with('+')) text.remove_prefix(1);
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
  }
  static std::vector<std::string> values() { return {"a whole number"}; }
};

template <> struct OptionText<std::string> {
  static std::string write(const std::string& value) { return value; }
  static std::optional<std::string> read(std::string_view text) { return std::string(text); }
  static std::vector<std::string> values() { return {"any text"}; }
};

template <> struct OptionText<bool> {
  static std::string write(bool value) { return value ? "true" : "false"; }
  /// A number is a level, as in -O1.
  static std::optional<bool> read(std::string_view text) {
    if (const std::optional<unsigned> level = OptionText<unsigned>::read(text)) return *level > 0;
    return EnumNames<bool, 2>{{"false", "true"}}.find(lowercase(text));
  }
  static std::vector<std::string> values() { return {"0 or 1"}; }
};

template <typename Enum, const auto& names> struct ChoiceText {
  static std::string write(std::optional<Enum> value) { return value ? std::string(names[*value]) : ""; }
  static std::optional<Enum> read(std::string_view text) { return names.find(text); }
  static std::vector<std::string> values() { return names.all(); }
};

template <> struct OptionText<std::optional<Keep>> : ChoiceText<Keep, keepNames> {};
template <> struct OptionText<Mixer> : ChoiceText<Mixer, mixerNames> {};
template <> struct OptionText<Encoding> : ChoiceText<Encoding, encodingNames> {};
template <> struct OptionText<Quadratization> : ChoiceText<Quadratization, quadratizationNames> {};

using DeviceRange = std::optional<std::pair<double, double>>;

template <> struct OptionText<DeviceRange> {
  static std::string write(const DeviceRange& value) {
    return value ? fmt::format("{},{}", value->first, value->second) : "";
  }
  static std::optional<DeviceRange> read(std::string_view text) {
    if (text.empty()) return std::optional<DeviceRange>(std::in_place);
    const std::optional<std::vector<double>> ends = parseNumbers(std::string(text));
    if (!ends || ends->size() > 2) return {};
    return DeviceRange({ends->size() == 1 ? -ends->front() : ends->front(), ends->back()});
  }
  static std::vector<std::string> values() { return {"LOW,HIGH, or one number for a symmetric range"}; }
};

template <auto member,
          typename Text = OptionText<std::remove_reference_t<decltype(std::declval<Options&>().*member)>>>
constexpr OptionField fieldOf() {
  return {[](const Options& options) { return Text::write(options.*member); },
          [](Options& options, std::string_view text) {
            auto value = Text::read(text);
            if (value) options.*member = std::move(*value);
            return value.has_value();
          },
          Text::values};
}

} // namespace quboc
