#pragma once

#include "ir/pair_rows.h"

namespace quboc {

/// All rows share one array of terms and one of labels, since a model may have millions of short ones.
class Constraints {
public:
  std::vector<Family> families;
  /// In the order of their families.
  LargeVector<Row> rows;
  /// The families that are held as pairs, in their order. They have no part in `rows`.
  std::vector<PairRows> pairs;
  /// From `simplify` on, no two rows are on the same pair, and this has a term a b for each pair, sorted. The
  /// low half of its coefficient is a `pairTag`.
  LargeVector<Term> sortedPairs;

  [[nodiscard]] Terms terms(const Row& row) const { return {terms_.data() + row.begin, row.size}; }
  [[nodiscard]] std::span<Term> terms(const Row& row) { return {terms_.data() + row.begin, row.size}; }
  /// The values of the row's loop indices, as in "3,red".
  [[nodiscard]] std::string_view label(const Row& row) const { return labels_.data() + row.label; }
  /// As in "apart[3,red]".
  [[nodiscard]] std::string name(const Row& row) const { return families[row.family].rowName(label(row)); }
  [[nodiscard]] const Origin& origin(const Row& row) const { return families[row.family].origin; }
  /// Empty for a family of pairs.
  [[nodiscard]] std::span<const Row> rowsOf(std::uint32_t family) const;
  /// Both count the pairs too.
  [[nodiscard]] std::size_t rowCount() const;
  [[nodiscard]] std::size_t termCount() const;

  /// Adds lower <= polynomial <= upper to the last family. The polynomial must be normal.
  Row& add(std::string_view label, const Polynomial& polynomial, const Number& lower, const Number& upper);
  /// Moves all rows of `other` into the last family.
  void append(Constraints& other);
  /// The last family, if it is held as pairs.
  PairRows* lastPairs();
  /// Whether the last family has a part in `rows`.
  [[nodiscard]] bool lastHasRows() const { return !rows.empty() && rows.back().family == lastFamily(); }
  [[nodiscard]] std::uint32_t lastFamily() const { return static_cast<std::uint32_t>(families.size() - 1); }
  /// Turns the pairs of the last family, or of all, into rows. Once there is a proof, use
  /// `Model::unpackPairs`.
  void unpackLastFamily();
  void unpackPairs();
  void clearLastFamily();
  /// Gives the row a new left side, whose constant moves into the bounds. The polynomial must be normal.
  void assign(Row& row, const Polynomial& polynomial);
  /// Multiplies both sides by -1.
  void negate(Row& row);
  /// Hands the rows over and frees their terms. Their names can still be asked for.
  LargeVector<Row> takeRows();

private:
  std::uint32_t addLabel(std::string_view label);
  void addRowsOf(const PairRows& family);
  void checkRoomForLabels(std::size_t bytes) const;

  LargeVector<Term> terms_;
  /// Each ends in a NUL, and the first is empty.
  LargeVector<char> labels_ = LargeVector<char>(1);
};

/// Names a family by its position in `Constraints::pairs`, and says whether a pair's ends are in descending
/// order.
inline std::int64_t pairTag(std::size_t position, bool isSwapped) {
  return static_cast<std::int64_t>(2 * position) + int{isSwapped} + 2;
}
inline std::pair<std::size_t, bool> readPairTag(const Number& tag) {
  const auto low = static_cast<std::uint32_t>(tag.small());
  return {low / 2 - 1, low % 2 != 0};
}

} // namespace quboc
