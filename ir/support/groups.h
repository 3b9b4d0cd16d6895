#pragma once

#include "ir/support/large_vector.h"

#include <cstdint>
#include <numeric>
#include <span>

namespace quboc {

/// Items grouped by a small key, in one flat array: adjacency lists, or the rows that hold each variable.
template <typename Item> class Groups {
public:
  Groups() = default;

  /// `visit(add)` must call `add(key, item)` for every item. It runs twice: to count, and to fill.
  template <typename Visit> Groups(std::size_t keys, Visit visit) : starts_(keys + 2) {
    visit([&](std::size_t key, const Item& /*item*/) { ++starts_[key + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    items_.resize(starts_.back());
    visit([&](std::size_t key, const Item& item) { items_[starts_[key + 1]++] = item; });
    starts_.pop_back();
  }

  std::span<const Item> operator[](std::size_t key) const {
    return {items_.data() + starts_[key], items_.data() + starts_[key + 1]};
  }
  [[nodiscard]] std::size_t size() const { return starts_.empty() ? 0 : starts_.size() - 1; }
  [[nodiscard]] std::size_t itemCount() const { return items_.size(); }

private:
  LargeVector<std::uint32_t> starts_;
  LargeVector<Item> items_;
};

} // namespace quboc
