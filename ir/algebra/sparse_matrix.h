#pragma once

#include "ir/algebra/polynomial.h"

#include <memory>

namespace quboc {

/// A square matrix. An entry is a term whose monomial holds its row and its column, in that order. Copies
/// share their entries.
class SparseMatrix {
public:
  /// The entries come in any order, and those in one place add up.
  SparseMatrix(std::size_t size, LargeVector<Term> entries, int threads = 1);

  [[nodiscard]] std::size_t size() const { return rows_->starts.size() - 1; }
  [[nodiscard]] Terms entries() const { return rows_->entries; }
  [[nodiscard]] Terms row(std::size_t index) const {
    const Term* const first = rows_->entries.data();
    return {first + rows_->starts[index], first + rows_->starts[index + 1]};
  }
  [[nodiscard]] Number at(Var index, Var column) const;
  [[nodiscard]] bool hasSmallEntries() const { return rows_->areSmall; }
  [[nodiscard]] SparseMatrix transposed() const;
  [[nodiscard]] SparseMatrix plusItsTranspose(int threads) const;
  [[nodiscard]] bool isSymmetric() const;

  /// Returns the factor that it has multiplied the entries by.
  Number clearDenominators();

private:
  struct Rows {
    Rows(std::size_t size, LargeVector<Term> normal, bool areSmall)
        : entries(std::move(normal)), starts(rowStarts(entries, size)), areSmall(areSmall) {}
    Rows(const Rows&) = delete;
    Rows& operator=(const Rows&) = delete;
    ~Rows() {
      if (areSmall) entries.forget();
    }

    LargeVector<Term> entries;
    std::vector<std::uint32_t> starts;
    /// Whether all entries are small integers, which own nothing.
    bool areSmall;
  };

  explicit SparseMatrix(std::shared_ptr<const Rows> rows) : rows_(std::move(rows)) {}

  std::shared_ptr<const Rows> rows_;
};

} // namespace quboc
