#pragma once

#include "ir/pair_rows.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace quboc {

/// Rows, in the order of their families. A family of very many short rows may be held in a compact form, and
/// is then unlisted: it has no part in `rows`. Code that needs every row on its own calls
/// `Constraints::listRows` first.
class RowSet {
public:
  LargeVector<Row> rows;

  /// With the unlisted ones.
  [[nodiscard]] std::size_t rowCount() const;
  [[nodiscard]] bool isListed() const { return pairs_.empty(); }

  /// In these, one `Row` without terms stands for all of an unlisted family.
  [[nodiscard]] bool anyUnlisted(llvm::function_ref<bool(const Row&)> holds) const;
  template <typename Predicate> [[nodiscard]] bool anyRow(Predicate holds) const {
    return std::ranges::any_of(rows, holds) || anyUnlisted(holds);
  }
  template <typename Visit> void forEachUnlisted(Visit visit) const {
    for (const PairRows& family : pairs_) visit(family.shared);
  }
  template <typename Visit> void forEachUnlisted(Visit visit) {
    for (PairRows& family : pairs_) visit(family.shared);
  }
  template <typename Visit> void forEachRow(Visit visit) {
    for (Row& row : rows) visit(row);
    forEachUnlisted(visit);
  }

protected:
  friend class Constraints;
  // See pair_access.h.
  friend struct PairAccess;

  std::vector<PairRows> pairs_;
  /// From `simplify` on, no two rows are on the same pair, and this has a term a b for each pair, sorted. The
  /// low half of its coefficient is a `pairTag`.
  LargeVector<Term> sortedPairs_;
};

/// All rows share one array of terms and one of labels, since a model may have millions of short ones.
class Constraints : public RowSet {
public:
  std::vector<Family> families;

  [[nodiscard]] Terms terms(const Row& row) const { return {terms_.data() + row.begin, row.size}; }
  [[nodiscard]] std::span<Term> terms(const Row& row) { return {terms_.data() + row.begin, row.size}; }
  /// The values of the row's loop indices, as in "3,red".
  [[nodiscard]] std::string_view label(const Row& row) const { return labels_.data() + row.label; }
  /// As in "apart[3,red]".
  [[nodiscard]] std::string name(const Row& row) const { return families[row.family].rowName(label(row)); }
  [[nodiscard]] const Origin& origin(const Row& row) const { return families[row.family].origin; }
  /// Empty for an unlisted family.
  [[nodiscard]] std::span<const Row> rowsOf(std::uint32_t family) const;
  /// With those of the unlisted rows.
  [[nodiscard]] std::size_t termCount() const;

  /// Calls `visit(row, terms)` on up to `most` unlisted rows of each family.
  void visitUnlistedRows(std::size_t most, llvm::function_ref<void(const Row&, Terms)> visit) const;
  /// A variable may come more than once.
  template <typename Visit> void visitUnlistedVariables(Visit visit) const {
    for (const PairRows& family : pairs_)
      for (const PairRows::Ends& ends : family.ends) std::ranges::for_each(ends, visit);
  }
  [[nodiscard]] bool holdAt(std::span<const Number> values) const;
  /// Calls `visit(name, amount)` on each row that the values violate, in order.
  void visitViolations(std::span<const Number> values,
                       llvm::function_ref<void(std::string, Number)> visit) const;

  /// Adds lower <= polynomial <= upper to the last family. The polynomial must be normal.
  Row& add(std::string_view label, const Polynomial& polynomial, const Number& lower, const Number& upper);
  /// Moves all rows of `other` into the last family.
  void append(Constraints& other);
  /// Whether the last family has a part in `rows`.
  [[nodiscard]] bool lastHasRows() const { return !rows.empty() && rows.back().family == lastFamily(); }
  [[nodiscard]] std::uint32_t lastFamily() const { return static_cast<std::uint32_t>(families.size() - 1); }
  /// Both put unlisted rows into `rows`. Once there is a proof, use `Qubo::listRows`.
  void listLastFamily();
  void listRows();
  /// Renumbers the unlisted rows if that is all that `substitute` does to them, and otherwise lists them.
  void substituteUnlisted(Variables variables, llvm::function_ref<void(Polynomial&)> substitute);
  void clearLastFamily();
  /// Gives the row a new left side, whose constant moves into the bounds. The polynomial must be normal.
  void assign(Row& row, const Polynomial& polynomial);
  /// Multiplies both sides by -1.
  void negate(Row& row);
  /// Hands the rows over and frees their terms. Their names can still be asked for.
  RowSet takeRows();

private:
  std::uint32_t addLabel(std::string_view label);
  void addRowsOf(const PairRows& family);
  void checkRoomForLabels(std::size_t bytes) const;

  LargeVector<Term> terms_;
  /// Each ends in a NUL, and the first is empty.
  LargeVector<char> labels_ = LargeVector<char>(1);
};

} // namespace quboc
