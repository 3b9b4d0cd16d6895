#pragma once

#include "ir/support/text.h"

namespace quboc {

/// The setting `type` of a param.
enum class ValueType : std::uint8_t { Text, Number, Integer, Time, Date };
inline constexpr EnumNames<ValueType, 5> valueTypeNames{{"text", "number", "integer", "time", "date"}};

/// A name that the model declares, with what a reader must know to find its data.
struct Declared {
  enum class Kind : std::uint8_t { Set, Param, Graph, Other };
  std::string_view name;
  Kind kind = Kind::Other;
  /// The text of each index set, and the name of its index if it has one.
  std::vector<std::string_view> axes, indexNames;
  bool hasDefault = false;
  std::string_view defaultText;

  // Its settings.
  std::optional<ValueType> type;
  std::optional<std::string> column;
  std::optional<bool> header;

  // What the rest of the model shows of it.
  /// The text of the set that a param's values are declared in, are compared with, or index.
  std::string_view valueSet;
  /// Whether a param's values are ever an index, a member or tested for equality.
  bool isUsedAsKey = false;
  /// The text of each set or string that they then meet. An empty one stands for keys of any kind.
  std::vector<std::string_view> keySets;
  /// The name of a set that is made of them, or the text of one that has none.
  std::string_view formedSet;
  /// The parts of each member of a set, or 0 if nothing tells.
  std::size_t arity = 0;
  /// For each of those parts, the text of a set that it is used as a member of, if any.
  std::vector<std::string_view> partSets;

  [[nodiscard]] bool isParam(std::size_t indices) const {
    return kind == Kind::Param && axes.size() == indices;
  }
  [[nodiscard]] bool isIndexedBy(std::string_view set) const { return std::ranges::count(axes, set) > 0; }
};

inline bool isGraph(const Declared& name) { return name.kind == Declared::Kind::Graph; }
inline bool isMatrix(const Declared& name) { return name.isParam(2); }
inline bool isGraphOrMatrix(const Declared& name) { return isGraph(name) || isMatrix(name); }

} // namespace quboc
