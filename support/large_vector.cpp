#include "support/large_vector.h"

#include <sys/mman.h>

#include <new>

namespace quboc {
namespace {

constexpr std::size_t hugePage = std::size_t{2} << 20;

std::size_t wholePages(std::size_t bytes) { return (bytes + hugePage - 1) / hugePage * hugePage; }

} // namespace

void* allocateLarge(std::size_t bytes) {
  if (bytes < hugePage) return ::operator new(bytes);
  void* block = mmap(nullptr, wholePages(bytes), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(block, wholePages(bytes), MADV_HUGEPAGE);
#endif
  return block;
}

void freeLarge(void* block, std::size_t bytes) noexcept {
  if (bytes < hugePage)
    ::operator delete(block);
  else
    munmap(block, wholePages(bytes));
}

} // namespace quboc
