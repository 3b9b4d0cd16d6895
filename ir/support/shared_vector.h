#pragma once

#include "ir/support/large_vector.h"

#include <vector>

namespace quboc {

/// A large vector whose copies share their items until one of them is edited.
template <typename T> class SharedVector {
  static_assert(std::is_trivially_copyable_v<T>);

public:
  // NOLINTBEGIN(readability-identifier-naming): the names of a standard container.
  [[nodiscard]] std::size_t size() const { return items_ ? items_->size() : 0; }
  [[nodiscard]] bool empty() const { return size() == 0; }
  [[nodiscard]] const T* begin() const { return items_ ? items_->data() : nullptr; }
  [[nodiscard]] const T* end() const { return items_ ? items_->data() + items_->size() : nullptr; }
  const T& operator[](std::size_t index) const { return (*items_)[index]; }
  // NOLINTEND(readability-identifier-naming)

  LargeVector<T>& edit() {
    if (items_.use_count() != 1) items_ = std::make_shared<LargeVector<T>>(std::span(begin(), end()));
    return *items_;
  }

  /// Keeps the groups of `width` items whose entry is true, in their order.
  void keep(const std::vector<bool>& kept, std::size_t width = 1) {
    if (empty()) return;
    LargeVector<T>& items = edit();
    std::size_t count = 0;
    for (std::size_t group = 0; group * width < items.size(); ++group)
      if (kept[group]) relocate(&items[group * width], width, &items[count++ * width]);
    items.resize(count * width);
  }

private:
  std::shared_ptr<LargeVector<T>> items_;
};

} // namespace quboc
