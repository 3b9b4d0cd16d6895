#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <utility>

namespace quboc {

/// Keeps the first `used` bytes. A large block is in huge pages, and grows without being copied.
void* growBlock(void* block, std::size_t used, std::size_t bytes, std::size_t newBytes);
void freeBlock(void* block, std::size_t bytes) noexcept;
/// For memory that is yet to be touched: page faults would otherwise cost more than filling it.
void askForHugePages(void* block, std::size_t bytes);

/// Makes room in a `std::vector`, in huge pages if it is large.
template <typename Vector> void reserveLarge(Vector& items, std::size_t count) {
  if (count <= items.capacity()) return;
  Vector larger;
  larger.reserve(count);
  askForHugePages(larger.data(), count * sizeof(*items.data()));
  larger.assign(std::make_move_iterator(items.begin()), std::make_move_iterator(items.end()));
  items = std::move(larger);
}

/// Moves items by their bytes. What was at `to` is overwritten, and what is at `from` must not be destroyed.
template <typename T> void relocate(const T* from, std::size_t count, T* to) {
  if (count > 0) std::memmove(static_cast<void*>(to), static_cast<const void*>(from), count * sizeof(T));
}

inline void prefetch(const void* item) {
  __builtin_prefetch(item);
  // GCC takes a loop or a function that only prefetches to do nothing, and drops it.
  asm volatile("");
}

/// A vector for millions of items that can be moved by their bytes, as numbers and terms can.
template <typename T> class LargeVector {
public:
  // NOLINTBEGIN(readability-identifier-naming): the names of a standard container.
  using value_type = T;

  LargeVector() = default;
  explicit LargeVector(std::size_t count, const T& value = T()) { resize(count, value); }
  explicit LargeVector(std::span<const T> items) : LargeVector() { append(items); }
  LargeVector(const LargeVector& other) : LargeVector() { append(other); }
  LargeVector(LargeVector&& other) noexcept
      : begin_(std::exchange(other.begin_, nullptr)), end_(std::exchange(other.end_, nullptr)),
        limit_(std::exchange(other.limit_, nullptr)) {}
  LargeVector& operator=(LargeVector other) noexcept {
    std::swap(begin_, other.begin_);
    std::swap(end_, other.end_);
    std::swap(limit_, other.limit_);
    return *this;
  }
  ~LargeVector() {
    if (begin_ == nullptr) return;
    clear();
    freeBlock(begin_, bytesOf(capacity()));
  }

  [[nodiscard]] std::size_t size() const { return end_ - begin_; }
  [[nodiscard]] bool empty() const { return end_ == begin_; }
  T* data() { return begin_; }
  T* begin() { return begin_; }
  T* end() { return end_; }
  T& back() { return (*this)[size() - 1]; }
  T& operator[](std::size_t index) {
    assert(index < size());
    return begin_[index];
  }
  [[nodiscard]] const T* data() const { return begin_; }
  [[nodiscard]] const T* begin() const { return begin_; }
  [[nodiscard]] const T* end() const { return end_; }
  [[nodiscard]] const T& back() const { return (*this)[size() - 1]; }
  const T& operator[](std::size_t index) const {
    assert(index < size());
    return begin_[index];
  }
  bool operator==(const LargeVector& other) const {
    return std::equal(begin_, end_, other.begin_, other.end_);
  }

  /// The arguments must not be in the vector.
  template <typename... Args> [[gnu::always_inline]] T& emplace_back(Args&&... args) {
    if (end_ == limit_) [[unlikely]]
      grow(1);
    T* const place = end_;
    ::new (static_cast<void*>(place)) T(std::forward<Args>(args)...);
    end_ = place + 1;
    return *place;
  }
  void push_back(T item) { emplace_back(std::move(item)); }
  void pop_back() { std::destroy_at(--end_); }
  // NOLINTEND(readability-identifier-naming)

  void reserve(std::size_t count) {
    if (count > capacity()) grow(count - size());
  }
  void resize(std::size_t count, const T& value = T()) {
    if (count <= size()) return std::destroy(begin_ + count, std::exchange(end_, begin_ + count));
    reserve(count);
    end_ = std::uninitialized_fill_n(end_, count - size(), value);
  }
  void clear() { std::destroy(begin_, std::exchange(end_, begin_)); }
  void append(std::span<const T> items) {
    reserve(size() + items.size());
    end_ = std::uninitialized_copy(items.begin(), items.end(), end_);
  }
  template <typename Predicate> void eraseIf(Predicate goes) {
    resize(std::remove_if(begin_, end_, goes) - begin_);
  }

  /// Adds raw places, which the caller must fill before anything else can fail.
  T* extend(std::size_t count) {
    reserve(size() + count);
    return std::exchange(end_, end_ + count);
  }
  /// Empties it without visiting the items, which must own nothing or have been relocated.
  void forget() { end_ = begin_; }
  /// Relocates all items to raw places.
  void moveTo(T* places) {
    relocate(begin_, size(), places);
    forget();
  }
  /// Moves all items of `other` to the end.
  void take(LargeVector& other) { other.moveTo(extend(other.size())); }
  /// Puts all items of `other` in the place of the first `count`.
  void replaceFront(std::size_t count, LargeVector other) {
    const std::size_t rest = size() - count;
    reserve(other.size() + rest);
    std::destroy_n(begin_, count);
    if (other.size() != count) relocate(begin_ + count, rest, begin_ + other.size());
    end_ = begin_ + other.size() + rest;
    other.moveTo(begin_);
  }

private:
  // NOLINTNEXTLINE(bugprone-sizeof-expression): items may be pointers.
  static std::size_t bytesOf(std::size_t count) { return count * sizeof(T); }
  [[nodiscard]] std::size_t capacity() const { return limit_ - begin_; }

  [[gnu::noinline]] void grow(std::size_t more) {
    const std::size_t count = size(), room = std::max(count + more, 2 * capacity());
    begin_ = static_cast<T*>(growBlock(begin_, bytesOf(count), bytesOf(capacity()), bytesOf(room)));
    end_ = begin_ + count;
    limit_ = begin_ + room;
  }

  T *begin_ = nullptr, *end_ = nullptr, *limit_ = nullptr;
};

} // namespace quboc
