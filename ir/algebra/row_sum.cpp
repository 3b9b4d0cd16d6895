#include "ir/algebra/row_sum.h"

#include "ir/support/parallel.h"

namespace quboc {

void appendBands(LargeVector<Term>& result, std::size_t bands, std::size_t mostTerms, int threads,
                 llvm::function_ref<void(std::size_t, int, LargeVector<Term>&)> build) {
  // The result must not move while threads copy into it.
  result.reserve(result.size() + mostTerms);
  if (bands < 8) threads = 1;
  struct alignas(64) Piece {
    LargeVector<Term> terms;
    Term* place = nullptr;
  };
  std::vector<Piece> pieces(threads);
  parallelInOrder(
      bands, threads,
      [&](std::size_t band, int worker) {
        build(band, worker, threads == 1 ? result : pieces[worker].terms);
      },
      [&](std::size_t /*band*/, int worker) {
        pieces[worker].place = result.extend(pieces[worker].terms.size());
      },
      [&](std::size_t /*band*/, int worker) { pieces[worker].terms.moveTo(pieces[worker].place); });
}

} // namespace quboc
