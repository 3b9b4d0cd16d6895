#include "frontend/data/set.h"

#include "support/fault.h"
#include "support/limits.h"
#include "support/random.h"
#include "support/text.h"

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
  for (std::size_t position = 0; isRange_ && position < size_; ++position) keys_.push_back(at(position));
  isRange_ = false;
  slots_.assign(std::bit_ceil(2 * capacity), 0);
  for (std::uint32_t position = 0; position < size_; ++position)
    slots_[slotOf(&keys_[position * arity_])] = position + 1;
}

[[gnu::flatten]] void Set::findAll(std::span<const Key* const> columns, std::span<Key> positions) const {
  if (isRange_) {
    const std::size_t first = first_, size = size_;
    const Key* const column = columns[0];
    for (std::size_t k = 0; k < positions.size(); ++k)
      positions[k] = column[k] - first < size ? static_cast<Key>(column[k] - first) : -1;
    return;
  }
  llvm::SmallVector<Key, 4> tuple(arity_);
  for (std::size_t k = 0; k < positions.size(); ++k) {
    // The indices of outer loops stay the same for many rounds.
    bool repeats = k > 0;
    for (std::size_t part = 0; part < arity_; ++part)
      repeats &= std::exchange(tuple[part], columns[part][k]) == columns[part][k];
    positions[k] = repeats ? positions[k - 1] : static_cast<Key>(find(tuple.data()));
  }
}

void Set::copyColumn(std::size_t begin, std::size_t part, std::span<Key> column) const {
  if (isRange_)
    std::iota(column.begin(), column.end(), at(begin));
  else
    for (std::size_t k = 0; k < column.size(); ++k) column[k] = keys_[(begin + k) * arity_ + part];
}

std::size_t Set::insert(const Key* tuple) {
  if (isRange_ && !isString(*tuple)) {
    if (size_ == 0) first_ = *tuple;
    if (const std::size_t position = find(tuple); position != absent) return position;
    if (*tuple == at(size_)) {
      checkSetSize(static_cast<double>(size_ + 1));
      return size_++;
    }
  }
  if (2 * (size_ + 1) > slots_.size()) rehash(size_ + 4);
  std::uint32_t& slot = slots_[slotOf(tuple)];
  if (slot == 0) {
    // Long tuples count for more, as they take more memory.
    const std::size_t pairs = (arity_ + 1) / 2;
    checkSetSize(static_cast<double>((size_ + 1) * pairs));
    for (std::size_t part = 0; part < arity_; ++part) appendTo(keys_, tuple[part]);
    slot = static_cast<std::uint32_t>(++size_);
  }
  return slot - 1;
}

[[gnu::flatten]] LargeVector<std::uint32_t> Set::insertAll(Tuple tuples) {
  LargeVector<std::uint32_t> positions(tuples.size() / arity_);
  rehash(size_ + std::min(positions.size(), limits::setSize) + 1);
  keys_.reserve(keys_.size() + tuples.size());
  constexpr std::size_t lookAhead = 16;
  for (std::size_t index = 0; index < positions.size(); ++index) {
    if (index + lookAhead < positions.size())
      __builtin_prefetch(&slots_[homeOf(&tuples[(index + lookAhead) * arity_])]);
    positions[index] = static_cast<std::uint32_t>(insert(&tuples[index * arity_]));
  }
  return positions;
}

std::string Set::show(const Symbols& symbols) const {
  if (isRange_ && size_ > 0) return fmt::format("{}..{}", first_, at(size_ - 1));
  constexpr std::size_t few = 5;
  std::vector<std::string> members;
  for (std::size_t position = 0; position < std::min(size_, few); ++position)
    members.push_back(symbols.show({&keys_[position * arity_], arity_}));
  return "{" + join(members, ", ") + (size_ > few ? ", ...}" : "}");
}

std::size_t IndexSpace::arity() const {
  std::size_t total = 0;
  for (const Axis& axis : axes) total += axis.set->arity();
  return total;
}

double IndexSpace::size() const {
  double total = 1;
  for (const Axis& axis : axes) total = std::min(total * static_cast<double>(axis.set->size()), 1e18);
  return total;
}

void IndexSpace::tupleAt(std::size_t position, std::vector<Key>& tuple) const {
  tuple.resize(arity());
  std::size_t end = tuple.size();
  for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis) {
    for (std::size_t part = axis->set->arity(); part-- > 0;)
      tuple[--end] = axis->set->at(position % axis->set->size(), part);
    position /= axis->set->size();
  }
}

std::string describeAbsence(const IndexSpace::Axis& axis, Tuple tuple, const Symbols& symbols,
                            std::string& hint) {
  const Set& set = *axis.set;
  if (tuple.size() == 1 && isString(tuple[0]) && set.arity() == 1) {
    std::vector<std::string> names;
    for (std::size_t position = 0; position < set.size() && !set.isRange(); ++position)
      if (isString(set.at(position))) names.emplace_back(symbols.text(set.at(position)));
    hint = suggestion(symbols.text(tuple[0]), names);
  }
  const std::string members = set.show(symbols);
  return fmt::format("{} is not in {}{}", symbols.show(tuple), axis.text,
                     members == axis.text ? "" : ", which is " + members);
}

} // namespace quboc
