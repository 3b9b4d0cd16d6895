#pragma once

#include "support/number.h"

#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringMap.h>

#include <memory>
#include <span>
#include <vector>

namespace quboc {

/// An index: an integer, or a string that `Symbols` has numbered. A tuple is a sequence of keys.
using Key = std::int64_t;
using Tuple = std::span<const Key>;

/// Strings take the values below those of a small `Number`.
inline bool isString(Key key) { return key < -(std::int64_t{1} << 62); }

class Symbols {
public:
  /// Text that is an integer as it would be printed, such as "12", is that integer, since JSON keys are all
  /// strings.
  Key key(std::string_view text);
  [[nodiscard]] std::string_view text(Key key) const { return strings_->texts[key - INT64_MIN]; }
  /// All strings by their numbers, for labels that outlive the symbols.
  [[nodiscard]] std::shared_ptr<const std::vector<std::string_view>> texts() const {
    return {strings_, &strings_->texts};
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
};

} // namespace quboc
