#pragma once

#include "ir/support/number.h"

#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringMap.h>

#include <map>
#include <memory>
#include <span>
#include <vector>

namespace quboc {

class SourceFile;

/// An index: an integer, or a string that `Symbols` has numbered. A tuple is a sequence of keys.
using Key = std::int64_t;
using Tuple = std::span<const Key>;

/// Strings take the values below those of a small `Number`.
inline bool isString(Key key) { return key < -(std::int64_t{1} << 62); }

/// A value in the data, for an error that shows only when the model uses it.
struct DataCell {
  const SourceFile* file = nullptr;
  std::size_t offset = 0;
  bool isInTable = false;
};

/// The integer that the text is, if that is how it would be printed.
std::optional<Key> integerKey(std::string_view text);

class Symbols {
public:
  /// Text that is an integer as it would be printed, such as "12", is that integer, since JSON keys are all
  /// strings.
  Key key(std::string_view text);
  /// As `key`, but nothing for a string that is new.
  [[nodiscard]] std::optional<Key> find(std::string_view text) const;
  /// The number that a string such as "01067" or "2.5" is in arithmetic.
  [[nodiscard]] std::optional<Number> spelledNumber(Key key) const;
  [[nodiscard]] std::string_view text(Key key) const { return strings_->texts[key - INT64_MIN]; }
  /// All strings by their numbers, for labels that outlive the symbols.
  [[nodiscard]] std::shared_ptr<const std::vector<std::string_view>> texts() const {
    return {strings_, &strings_->texts};
  }

  /// The first cell that gave a param this string.
  void noteCell(Key key, DataCell cell) { cells_.try_emplace(key, cell); }
  [[nodiscard]] std::optional<DataCell> cellOf(Key key) const {
    return cells_.contains(key) ? std::optional(cells_.at(key)) : std::nullopt;
  }

  /// As in a variable's name: `3,red`.
  void appendLabel(std::string& label, Tuple tuple) const;
  /// As in the language: `3`, `"red"` or `(3, "red")`.
  [[nodiscard]] std::string show(Tuple tuple) const;
  [[nodiscard]] std::string show(Key key) const { return show({&key, 1}); }

private:
  struct Strings {
    llvm::StringMap<Key> keys;
    std::vector<std::string_view> texts;
  };
  std::shared_ptr<Strings> strings_ = std::make_shared<Strings>();
  std::map<Key, DataCell> cells_;
};

} // namespace quboc
