#pragma once

#include "ir/support/large_vector.h"

#include <optional>
#include <string_view>

namespace quboc {

/// Numbers names in the order in which they come. It keeps views of them. A slot holds a short name whole, so
/// that finding one among millions misses the cache once, and can be started ahead.
class NameTable {
public:
  [[nodiscard]] std::optional<std::uint32_t> find(std::string_view name) const;
  /// The old size if the name is new.
  std::uint32_t insert(std::string_view name);
  void prefetch(std::string_view name) const { quboc::prefetch(&slots_[homeOf(keyOf(name))]); }

private:
  struct Slot {
    std::uint64_t key = 0;
    /// The number is counted from 1.
    std::uint32_t length = 0, number = 0;
  };

  /// The bytes of a short name, and the hash of a longer one.
  static std::uint64_t keyOf(std::string_view name);
  void grow();
  [[nodiscard]] std::size_t homeOf(std::uint64_t key) const;
  [[nodiscard]] std::size_t slotOf(std::string_view name, std::uint64_t key) const;

  LargeVector<Slot> slots_ = LargeVector<Slot>(64);
  LargeVector<std::string_view> names_;
};

} // namespace quboc
