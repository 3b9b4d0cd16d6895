#include "frontend/data/set.h"

#include "ir/support/fault.h"
#include "ir/support/limits.h"
#include "ir/support/random.h"
#include "ir/support/text.h"

#include <bit>
#include <numeric>

namespace quboc {

[[gnu::noinline]] void checkSetSize(double size) {
  if (size > limits::setSize)
    fault("this set has more members than the limit of {}", withThousands(limits::setSize));
}

Set Set::range(Key first, Key last) {
  Set set(1);
  set.first_ = first;
  set.size_ = last < first ? 0 : static_cast<std::size_t>(last - first) + 1;
  checkSetSize(static_cast<double>(set.size_));
  return set;
}

std::size_t Set::homeOf(const Key* tuple) const {
  constexpr std::uint64_t odd = 0x9e3779b97f4a7c15U;
  std::uint64_t hash = 0;
  if (unordered_)
    hash = static_cast<std::uint64_t>(std::min(tuple[0], tuple[1])) * odd + std::max(tuple[0], tuple[1]);
  else
    for (std::size_t part = 0; part < arity_; ++part) hash = hash * odd + tuple[part];
  return mixBits(hash) & (slots_.size() - 1);
}

std::size_t Set::slotOf(const Key* tuple) const {
  for (std::size_t slot = homeOf(tuple);; slot = (slot + 1) & (slots_.size() - 1)) {
    if (slots_[slot] == 0) return slot;
    const Key* member = &keys_[(slots_[slot] - 1) * arity_];
    std::size_t part = 0;
    while (part < arity_ && member[part] == tuple[part]) ++part;
    if (part == arity_ || (unordered_ && member[0] == tuple[1] && member[1] == tuple[0])) return slot;
  }
}

[[gnu::noinline]] void Set::rehash(std::size_t capacity) {
  for (std::size_t position = 0; isRange() && position < size_; ++position) keys_.push_back(at(position));
  layout_ = Layout::Hashed;
  slots_ = LargeVector<std::uint32_t>(std::bit_ceil(2 * capacity));
  for (std::uint32_t position = 0; position < size_; ++position)
    slots_[slotOf(&keys_[position * arity_])] = position + 1;
}

/// The sorted pairs that have one first key.
struct Set::SortedRow {
  const Key* keys = nullptr;
  std::size_t begin = 0, count = 0;

  [[nodiscard]] Key secondAt(std::size_t position) const { return keys[2 * position + 1]; }
  [[nodiscard]] bool isConsecutive() const {
    return count > 0 && static_cast<std::size_t>(secondAt(begin + count - 1)) - secondAt(begin) == count - 1;
  }

  [[nodiscard]] std::size_t find(Key second) const {
    if (count == 0) return absent;
    // The first guess is right where the second keys are consecutive.
    const std::size_t guess = static_cast<std::size_t>(second) - static_cast<std::size_t>(secondAt(begin));
    if (guess < count && secondAt(begin + guess) == second) return begin + guess;
    std::size_t low = begin;
    for (std::size_t left = count; left > 1; left -= left / 2)
      low += secondAt(low + left / 2) <= second ? left / 2 : 0;
    return secondAt(low) == second ? low : absent;
  }
};

Set::SortedRow Set::sortedRow(Key first) const {
  const std::size_t row = static_cast<std::size_t>(first) - static_cast<std::size_t>(first_);
  if (row >= slots_.size()) return {};
  return {keys_.data(), slots_[row], (row + 1 < slots_.size() ? slots_[row + 1] : size_) - slots_[row]};
}

std::size_t Set::findSorted(const Key* pair) const {
  const int first = unordered_ && pair[0] > pair[1] ? 1 : 0;
  return sortedRow(pair[first]).find(pair[1 - first]);
}

bool Set::extendsSorted(const Key* pair) {
  if (layout_ != Layout::SortedPairs || (unordered_ && pair[0] > pair[1])) return false;
  if (size_ == 0)
    first_ = pair[0];
  else if (std::pair(pair[0], pair[1]) <= std::pair(at(size_ - 1, 0), at(size_ - 1, 1)))
    return false;
  const std::size_t row = static_cast<std::size_t>(pair[0]) - static_cast<std::size_t>(first_);
  if (row > 8 * size_ + 1024 || size_ >= limits::setSize) return false;
  if (row >= slots_.size()) slots_.resize(row + 1, static_cast<std::uint32_t>(size_));
  return true;
}

std::size_t Set::claimSlot(const Key* tuple) {
  std::uint32_t& slot = slots_[slotOf(tuple)];
  if (slot != 0) return slot - 1;
  // Long tuples count for more, as they take more memory.
  const std::size_t pairs = (arity_ + 1) / 2;
  checkSetSize(static_cast<double>((size_ + 1) * pairs));
  slot = static_cast<std::uint32_t>(size_ + 1);
  return size_;
}

[[gnu::flatten]] void Set::findAll(std::span<const Key* const> columns, std::span<Key> positions) const {
  if (isRange()) {
    const std::size_t first = first_, size = size_;
    const Key* const column = columns[0];
    for (std::size_t k = 0; k < positions.size(); ++k)
      positions[k] = column[k] - first < size ? static_cast<Key>(column[k] - first) : -1;
    return;
  }
  if (layout_ == Layout::SortedPairs && !unordered_) {
    // The indices of outer loops stay the same for many rounds.
    const Key *const firsts = columns[0], *const seconds = columns[1];
    for (std::size_t k = 0, size = positions.size(); k < size;) {
      const Key first = firsts[k];
      const SortedRow row = sortedRow(first);
      if (!row.isConsecutive()) {
        for (; k < size && firsts[k] == first; ++k) positions[k] = static_cast<Key>(row.find(seconds[k]));
        continue;
      }
      for (const std::size_t least = row.secondAt(row.begin); k < size && firsts[k] == first; ++k)
        positions[k] = seconds[k] - least < row.count ? static_cast<Key>(row.begin + seconds[k] - least) : -1;
    }
    return;
  }
  llvm::SmallVector<Key, 4> tuple(arity_);
  std::size_t next = size_;
  for (std::size_t k = 0; k < positions.size(); ++k) {
    bool repeats = k > 0;
    for (std::size_t part = 0; part < arity_; ++part)
      repeats &= std::exchange(tuple[part], columns[part][k]) == columns[part][k];
    // A loop over the set itself asks for one member after another.
    bool isNext = next < size_;
    for (std::size_t part = 0; isNext && part < arity_; ++part)
      isNext = keys_[next * arity_ + part] == tuple[part];
    positions[k] = repeats ? positions[k - 1] : static_cast<Key>(isNext ? next : find(tuple.data()));
    next = static_cast<std::size_t>(positions[k]) + 1;
  }
}

void Set::copyColumn(std::size_t begin, std::size_t part, std::span<Key> column) const {
  if (isRange())
    std::iota(column.begin(), column.end(), at(begin));
  else
    for (std::size_t k = 0; k < column.size(); ++k) column[k] = keys_[(begin + k) * arity_ + part];
}

std::size_t Set::insert(const Key* tuple) {
  if (isRange() && !isString(*tuple)) {
    if (size_ == 0) first_ = *tuple;
    if (const std::size_t position = find(tuple); position != absent) return position;
    if (*tuple == at(size_)) {
      checkSetSize(static_cast<double>(size_ + 1));
      return size_++;
    }
  }
  if (!extendsSorted(tuple)) {
    if (layout_ != Layout::Hashed || 2 * (size_ + 1) > slots_.size()) rehash(size_ + 4);
    if (const std::size_t position = claimSlot(tuple); position < size_) return position;
  }
  keys_.append({tuple, arity_});
  return size_++;
}

[[gnu::flatten]] void Set::fill(LargeVector<Key> tuples,
                                llvm::function_ref<void(std::size_t, std::size_t)> onRepeat) {
  const std::size_t count = tuples.size() / arity_;
  keys_ = std::move(tuples);
  while (size_ < count && extendsSorted(&keys_[size_ * arity_])) ++size_;
  if (size_ < count) rehash(std::min(count, limits::setSize) + 1);
  constexpr std::size_t lookAhead = 16;
  for (std::size_t index = size_; index < count; ++index) {
    if (index + lookAhead < count) __builtin_prefetch(&slots_[homeOf(&keys_[(index + lookAhead) * arity_])]);
    const Key* const tuple = &keys_[index * arity_];
    if (const std::size_t position = claimSlot(tuple); position == size_)
      relocate(tuple, arity_, &keys_[size_++ * arity_]);
    else if (onRepeat)
      onRepeat(index, position);
  }
  keys_.resize(size_ * arity_);
}

std::string Set::show(const Symbols& symbols) const {
  if (isRange() && size_ > 0) return fmt::format("{}..{}", first_, at(size_ - 1));
  constexpr std::size_t few = 5;
  std::vector<std::string> members;
  for (std::size_t position = 0; position < std::min(size_, few); ++position)
    members.push_back(symbols.show({&keys_[position * arity_], arity_}));
  return "{" + join(members, ", ") + (size_ > few ? ", ...}" : "}");
}

} // namespace quboc
