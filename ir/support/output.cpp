#include "ir/support/output.h"

#include "ir/support/parallel.h"

#include <vector>

namespace quboc {

Output& Output::operator<<(double value) {
  constexpr std::size_t longest = 32;
  char* const begin = extend(longest);
  size_ = std::to_chars(begin, begin + longest, value == 0 ? 0.0 : value).ptr - buffer_.get();
  return *this;
}

void Output::flush() {
  if (sink_ && size_ > 0) sink_({buffer_.get(), std::exchange(size_, 0)});
}

void Output::makeRoom(std::size_t count) {
  constexpr std::size_t flushSize = 1 << 18;
  if (capacity_ >= flushSize) flush();
  if (size_ + count <= capacity_) return;
  capacity_ = std::max({size_ + count, 2 * capacity_, std::size_t{4096}});
  auto grown = std::make_unique_for_overwrite<char[]>(capacity_); // NOLINT(modernize-avoid-c-arrays)
  if (size_ > 0) std::memcpy(grown.get(), buffer_.get(), size_);
  buffer_ = std::move(grown);
}

void Output::blocks(std::size_t count, llvm::function_ref<void(std::size_t, int, Output&)> write) {
  if (count < 2 || threads_ < 2 || !sink_) {
    for (std::size_t block = 0; block < count; ++block) write(block, 0, *this);
    return;
  }
  flush();
  struct alignas(64) Piece {
    Output out;
  };
  std::vector<Piece> pieces(threads_);
  parallelInOrder(
      count, threads_, [&](std::size_t block, int worker) { write(block, worker, pieces[worker].out); },
      [&](std::size_t /*block*/, int worker) {
        sink_(pieces[worker].out.text());
        pieces[worker].out.size_ = 0;
      });
}

} // namespace quboc
