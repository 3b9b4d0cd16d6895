#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace quboc {

void* allocateLarge(std::size_t bytes);
void freeLarge(void* block, std::size_t bytes) noexcept;

/// Asks for huge pages once an array is large, since page faults would otherwise cost more than filling it.
template <typename T> struct LargeAllocator {
  using value_type = T; // NOLINT(readability-identifier-naming)
  LargeAllocator() = default;
  template <typename U> explicit LargeAllocator(const LargeAllocator<U>& /*other*/) {}
  T* allocate(std::size_t count) { return static_cast<T*>(allocateLarge(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) noexcept { freeLarge(block, count * sizeof(T)); }
  bool operator==(const LargeAllocator&) const = default;
};

template <typename T> using LargeVector = std::vector<T, LargeAllocator<T>>;

template <typename T> [[gnu::noinline]] void grow(LargeVector<T>& vector) {
  vector.reserve(2 * vector.capacity() + 1);
}

/// `emplace_back` for hot loops: with the growth out of the way, the rest is inlined. The arguments must not
/// be in the vector.
template <typename T, typename... Args>
[[gnu::always_inline, gnu::flatten]] inline T& appendTo(LargeVector<T>& vector, Args&&... args) {
  if (vector.size() == vector.capacity()) [[unlikely]]
    grow(vector);
  if (vector.size() == vector.capacity()) __builtin_unreachable();
  return vector.emplace_back(std::forward<Args>(args)...);
}

} // namespace quboc
