#pragma once

#include "ir/support/source_file.h"

#include <set>

namespace quboc {

/// The tokens of an LP file. It is a value, so a copy can look further ahead.
class LpLexer {
public:
  enum class Kind : std::uint8_t { End, Name, Number, Relation, Sign };

  /// A plus or a minus ends a name, except in a label and in these names, which may be null.
  LpLexer(const SourceFile& file, const std::set<std::string_view>* namesWithSigns)
      : token_(file.text().substr(0, 0)), namesWithSigns_(namesWithSigns) {
    advance();
    startsLine_ = true;
  }

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] std::string_view peek() const { return token_; }
  [[nodiscard]] bool startsLine() const { return startsLine_; }
  /// Whether a colon comes next, so that this token names a row.
  [[nodiscard]] bool isLabel() const;

  /// Returns the token that it leaves.
  std::string_view advance();
  /// For a name where no sum can stand: takes in the signs within it, and says whether there were some.
  bool takeSigns();
  bool accept(char sign) {
    if (kind_ != Kind::Sign || token_[0] != sign) return false;
    advance();
    return true;
  }

private:
  std::string_view token_;
  const std::set<std::string_view>* namesWithSigns_;
  Kind kind_ = Kind::End;
  bool startsLine_ = true;
};

/// Settles whether words such as `over-time` are names or sums. `names` holds those that a list of variables
/// shows to be names, and gains the others. Where the evidence is mixed, it warns.
void findNamesWithSigns(const SourceFile& file, std::set<std::string_view>& names, Warnings& warnings);

} // namespace quboc
