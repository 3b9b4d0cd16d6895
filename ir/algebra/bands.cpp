#include "ir/algebra/bands.h"

#include "ir/support/parallel.h"

#include <numeric>

namespace quboc {

Bands::Bands(std::span<Term> terms, unsigned shift, std::size_t count, int threads)
    : terms_(terms), stride_(count + 2) {
  const std::size_t chunks = (terms.size() + chunkSize - 1) / chunkSize;
  starts_.resize(chunks * stride_);
  const auto bandOf = [shift, count](const Term& term) -> std::size_t {
    return term.monomial.isQuadratic() ? term.monomial.first() >> shift : count;
  };
  std::vector<LargeVector<Term>> spaces(threads);
  parallelFor(chunks, threads, [&](std::size_t index, int worker) {
    const std::span<Term> chunk =
        terms.subspan(index * chunkSize, std::min(chunkSize, terms.size() - index * chunkSize));
    std::uint16_t* const starts = &starts_[index * stride_];
    bool grouped = true;
    std::size_t previous = 0;
    for (const Term& term : chunk) {
      const std::size_t band = bandOf(term);
      ++starts[band + 1];
      grouped &= std::exchange(previous, band) <= band;
    }
    std::partial_sum(starts, starts + stride_, starts);
    if (grouped) return;
    std::vector<std::uint16_t> next(starts, starts + stride_);
    Term* const space = spaces[worker].extend(chunk.size());
    for (const Term& term : chunk) relocate(&term, 1, space + next[bandOf(term)]++);
    spaces[worker].moveTo(chunk.data());
  });
}

} // namespace quboc
