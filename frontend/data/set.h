#pragma once

#include "frontend/data/key.h"
#include "ir/support/large_vector.h"

#include <memory>

#include <llvm/ADT/STLFunctionalExtras.h>

namespace quboc {

/// Tuples of one length, in the order in which they were added. Consecutive integers take no memory,
/// and pairs that come in ascending order need no hashing.
class Set {
public:
  static constexpr std::size_t absent = SIZE_MAX;

  /// A set that is `unordered` holds pairs, and finds (v, u) where it has (u, v).
  explicit Set(std::size_t arity, bool unordered = false)
      : arity_(arity), layout_(arity == 1   ? Layout::Range
                               : arity == 2 ? Layout::SortedPairs
                                            : Layout::Hashed),
        unordered_(unordered) {}
  /// Both ends are included.
  static Set range(Key first, Key last);

  [[nodiscard]] std::size_t arity() const { return arity_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool isUnordered() const { return unordered_; }
  [[nodiscard]] bool isRange() const { return layout_ == Layout::Range; }
  [[nodiscard]] Key at(std::size_t position, std::size_t part = 0) const {
    return isRange() ? first_ + static_cast<Key>(position) : keys_[position * arity_ + part];
  }
  /// The position of the tuple that starts at `tuple`, or `absent`.
  [[nodiscard]] std::size_t find(const Key* tuple) const {
    if (layout_ == Layout::SortedPairs) return findSorted(tuple);
    if (layout_ == Layout::Hashed) return size_ == 0 ? absent : std::size_t{slots_[slotOf(tuple)]} - 1;
    const std::size_t position = static_cast<std::size_t>(*tuple) - static_cast<std::size_t>(first_);
    return position < size_ ? position : absent;
  }
  /// As `find` for many tuples, given by a column for each part, with -1 for `absent`.
  void findAll(std::span<const Key* const> columns, std::span<Key> positions) const;
  /// One part of the members from `begin` on.
  void copyColumn(std::size_t begin, std::size_t part, std::span<Key> column) const;
  /// The tuple's position, which is the old size if it is new.
  std::size_t insert(const Key* tuple);
  /// Fills an empty set, faster than `insert` does.
  /// `onRepeat` is given the place of a repeated tuple among the tuples, and its position in the set.
  void fill(LargeVector<Key> tuples, llvm::function_ref<void(std::size_t, std::size_t)> onRepeat = nullptr);
  /// For messages: `1..5`, or the first few members.
  [[nodiscard]] std::string show(const Symbols& symbols) const;

private:
  enum class Layout : std::uint8_t { Range, SortedPairs, Hashed };

  struct SortedRow;

  [[nodiscard]] SortedRow sortedRow(Key first) const;
  [[nodiscard]] std::size_t findSorted(const Key* pair) const;
  /// Notes where the pair will be, if it can come next in a sorted set.
  bool extendsSorted(const Key* pair);
  /// Makes the tuple the next member of a hashed set, unless it is one. The caller stores it.
  std::size_t claimSlot(const Key* tuple);
  [[nodiscard]] std::size_t homeOf(const Key* tuple) const;
  [[nodiscard]] std::size_t slotOf(const Key* tuple) const;
  void rehash(std::size_t capacity);

  std::size_t arity_, size_ = 0;
  Layout layout_;
  bool unordered_;
  Key first_ = 0;
  LargeVector<Key> keys_;
  /// An open hash table of positions plus one, or where the sorted pairs of each key from `first_` on start.
  LargeVector<std::uint32_t> slots_;
};

using SetPtr = std::shared_ptr<const Set>;

/// Faults when a set of this size would pass the limit.
void checkSetSize(double size);

/// The product of the sets that index a parameter or a variable. The last one varies fastest.
struct IndexSpace {
  struct Axis {
    SetPtr set;
    /// How the declaration wrote it.
    std::string_view text;
  };
  std::vector<Axis> axes;

  [[nodiscard]] std::size_t arity() const;
  /// As a double, since it has yet to be checked against the limits.
  [[nodiscard]] double size() const;
  void tupleAt(std::size_t position, std::vector<Key>& tuple) const;
  [[nodiscard]] Key partAt(std::size_t position, std::size_t part) const;
};

/// Says that `tuple` is not on the axis, and adds the likely mend to `hint`.
std::string describeAbsence(const IndexSpace::Axis& axis, Tuple tuple, const Symbols& symbols,
                            std::string& hint);

} // namespace quboc
