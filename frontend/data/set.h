#pragma once

#include "frontend/data/key.h"
#include "support/large_vector.h"

#include <memory>

namespace quboc {

/// Tuples of one length, in the order in which they were added. Consecutive integers take no memory.
class Set {
public:
  static constexpr std::size_t absent = SIZE_MAX;

  /// A set that is `unordered` holds pairs, and finds (v, u) where it has (u, v).
  explicit Set(std::size_t arity, bool unordered = false)
      : arity_(arity), isRange_(arity == 1), unordered_(unordered) {}
  /// Both ends are included.
  static Set range(Key first, Key last);

  [[nodiscard]] std::size_t arity() const { return arity_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool isRange() const { return isRange_; }
  [[nodiscard]] Key at(std::size_t position, std::size_t part = 0) const {
    return isRange_ ? first_ + static_cast<Key>(position) : keys_[position * arity_ + part];
  }
  /// The position of the tuple that starts at `tuple`, or `absent`.
  [[nodiscard]] std::size_t find(const Key* tuple) const {
    if (!isRange_) return size_ == 0 ? absent : std::size_t{slots_[slotOf(tuple)]} - 1;
    const std::size_t position = static_cast<std::size_t>(*tuple) - static_cast<std::size_t>(first_);
    return position < size_ ? position : absent;
  }
  /// As `find` for many tuples, given by a column for each part, with -1 for `absent`.
  void findAll(std::span<const Key* const> columns, std::span<Key> positions) const;
  /// One part of the members from `begin` on.
  void copyColumn(std::size_t begin, std::size_t part, std::span<Key> column) const;
  /// The tuple's position, which is the old size if it is new.
  std::size_t insert(const Key* tuple);
  /// Inserts many tuples, faster than one by one, and gives the position of each.
  LargeVector<std::uint32_t> insertAll(Tuple tuples);
  /// For messages: `1..5`, or the first few members.
  [[nodiscard]] std::string show(const Symbols& symbols) const;

private:
  [[nodiscard]] std::size_t homeOf(const Key* tuple) const;
  [[nodiscard]] std::size_t slotOf(const Key* tuple) const;
  void rehash(std::size_t capacity);

  std::size_t arity_, size_ = 0;
  bool isRange_, unordered_;
  Key first_ = 0;
  LargeVector<Key> keys_;
  /// An open hash table of positions plus one.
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
};

/// Says that `tuple` is not on the axis, and adds the likely mend to `hint`.
std::string describeAbsence(const IndexSpace::Axis& axis, Tuple tuple, const Symbols& symbols,
                            std::string& hint);

} // namespace quboc
