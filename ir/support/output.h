#pragma once

#include "ir/support/number.h"

#include <fmt/core.h>
#include <llvm/ADT/STLFunctionalExtras.h>

#include <charconv>
#include <concepts>
#include <cstring>
#include <functional>
#include <memory>
#include <string_view>

namespace quboc {

/// The one buffer that all output goes through. Without a sink it grows, and holds the text.
class Output {
public:
  using Sink = std::function<void(std::string_view)>;
  explicit Output(Sink sink = {}, int threads = 1) : sink_(std::move(sink)), threads_(threads) {}

  Output& operator<<(std::string_view text) {
    if (!text.empty()) std::memcpy(extend(text.size()), text.data(), text.size());
    return *this;
  }
  Output& operator<<(const char* text) { return *this << std::string_view(text); }
  Output& operator<<(const std::string& text) { return *this << std::string_view(text); }
  Output& operator<<(char c) {
    *extend(1) = c;
    return *this;
  }
  template <std::integral Integer> Output& operator<<(Integer value) {
    constexpr std::size_t room = 25;
    char* const text = extend(room);
    endAt(std::to_chars(text, text + room, +value).ptr);
    return *this;
  }
  /// The shortest text that reads back as the same double.
  Output& operator<<(double value);
  /// An integer in full, and anything else as the nearest double.
  Output& operator<<(const Number& value) {
    return value.isSmall() ? *this << value.small() : *this << value.toDouble();
  }

  template <typename... Args> void print(fmt::format_string<Args...> format, Args&&... args) {
    *this << fmt::format(format, std::forward<Args>(args)...);
  }

  /// Room for `count` bytes, which the caller fills.
  char* extend(std::size_t count) {
    if (size_ + count > capacity_) [[unlikely]]
      makeRoom(count);
    size_ += count;
    return buffer_.get() + size_ - count;
  }

  /// Gives back the room from there on.
  void endAt(const char* place) { size_ = place - buffer_.get(); }

  /// Formats blocks on several threads, and writes them in order.
  /// `write` is given the block, the number of its thread, and where to put it.
  void blocks(std::size_t count, llvm::function_ref<void(std::size_t, int, Output&)> write);

  /// Calls `write(index, output)` for every index below `count`, in blocks.
  template <typename Write> void each(std::size_t count, Write write) {
    constexpr std::size_t blockSize = 1 << 15;
    if (count <= blockSize) {
      for (std::size_t index = 0; index < count; ++index) write(index, *this);
      return;
    }
    blocks((count + blockSize - 1) / blockSize, [&](std::size_t block, int /*worker*/, Output& out) {
      const std::size_t end = std::min(count, (block + 1) * blockSize);
      for (std::size_t index = block * blockSize; index < end; ++index) write(index, out);
    });
  }

  /// As `each`, between square brackets and with commas.
  template <typename Write> void list(std::size_t count, Write write) {
    *this << '[';
    each(count, [&](std::size_t index, Output& out) {
      if (index > 0) out << ',';
      write(index, out);
    });
    *this << ']';
  }

  void flush();
  [[nodiscard]] int threads() const { return threads_; }
  [[nodiscard]] std::string_view text() const { return {buffer_.get(), size_}; }

private:
  void makeRoom(std::size_t count);

  Sink sink_;
  int threads_;
  std::unique_ptr<char[]> buffer_; // NOLINT(modernize-avoid-c-arrays)
  std::size_t size_ = 0, capacity_ = 0;
};

} // namespace quboc
