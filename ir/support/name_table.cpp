#include "ir/support/name_table.h"

#include "ir/support/random.h"

namespace quboc {

std::uint64_t NameTable::keyOf(std::string_view name) {
  if (name.size() > sizeof(std::uint64_t)) return std::hash<std::string_view>()(name);
  std::uint64_t key = 0;
  for (const unsigned char byte : name) key = (key << 8U) | byte;
  return key;
}

std::size_t NameTable::homeOf(std::uint64_t key) const { return mixBits(key) & (slots_.size() - 1); }

std::size_t NameTable::slotOf(std::string_view name, std::uint64_t key) const {
  for (std::size_t place = homeOf(key);; place = (place + 1) & (slots_.size() - 1)) {
    const Slot& slot = slots_[place];
    if (slot.number == 0 || (slot.key == key && slot.length == name.size() &&
                             (name.size() <= sizeof key || names_[slot.number - 1] == name)))
      return place;
  }
}

std::optional<std::uint32_t> NameTable::find(std::string_view name) const {
  const std::uint32_t number = slots_[slotOf(name, keyOf(name))].number;
  return number == 0 ? std::nullopt : std::optional(number - 1);
}

void NameTable::grow() {
  for (const Slot& slot : std::exchange(slots_, LargeVector<Slot>(2 * slots_.size()))) {
    if (slot.number == 0) continue;
    std::size_t place = homeOf(slot.key);
    while (slots_[place].number != 0) place = (place + 1) & (slots_.size() - 1);
    slots_[place] = slot;
  }
}

std::uint32_t NameTable::insert(std::string_view name) {
  if (2 * names_.size() >= slots_.size()) grow();
  const std::uint64_t key = keyOf(name);
  Slot& slot = slots_[slotOf(name, key)];
  if (slot.number == 0) {
    names_.push_back(name);
    slot = {key, static_cast<std::uint32_t>(name.size()), static_cast<std::uint32_t>(names_.size())};
  }
  return slot.number - 1;
}

} // namespace quboc
