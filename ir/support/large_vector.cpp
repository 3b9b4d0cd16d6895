#include "ir/support/large_vector.h"

#include "ir/support/interrupt.h"

#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <new>

namespace quboc {
namespace {

constexpr std::size_t hugePage = std::size_t{2} << 20;

/// From here on, one huge page is cleared sooner than the small ones are faulted in.
bool isLarge(std::size_t bytes) { return bytes >= hugePage / 2; }

std::size_t wholePages(std::size_t bytes) { return (bytes + hugePage - 1) / hugePage * hugePage; }

void* mapped(void* block) {
  if (block == MAP_FAILED) throw std::bad_alloc();
  return block;
}

} // namespace

void askForHugePages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(block) % 4096;
  if (bytes >= hugePage) madvise(static_cast<char*>(block) + skipped, bytes - skipped, MADV_HUGEPAGE);
#endif
}

void* growBlock(void* block, std::size_t used, std::size_t bytes, std::size_t newBytes) {
  // Nearly all long work grows some vector, and is ready for that to throw.
  Interrupt::check();
  if (!isLarge(newBytes)) {
    if (void* grown = std::realloc(block, newBytes)) return grown;
    throw std::bad_alloc();
  }
#ifdef MREMAP_MAYMOVE
  if (isLarge(bytes)) return mapped(mremap(block, wholePages(bytes), wholePages(newBytes), MREMAP_MAYMOVE));
#endif
  void* grown =
      mapped(mmap(nullptr, wholePages(newBytes), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  askForHugePages(grown, wholePages(newBytes));
  if (used > 0) std::memcpy(grown, block, used);
  freeBlock(block, bytes);
  return grown;
}

void freeBlock(void* block, std::size_t bytes) noexcept {
  if (isLarge(bytes))
    munmap(block, wholePages(bytes));
  else
    std::free(block);
}

} // namespace quboc
