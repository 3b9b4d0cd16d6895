#include "passes/manager/compilation.h"
#include "support/parallel.h"

#include <cmath>

namespace quboc {

double CoefficientRange::bits() const { return greatest > 0 ? std::log2(greatest / least) : 0; }

CoefficientRange coefficientRange(const Polynomial& energy, int threads) {
  const Terms terms = energy.terms;
  const std::vector<CoefficientRange> blocks = scanInParts(terms, 0, threads, [](Terms part) {
    CoefficientRange range{HUGE_VAL, 0};
    std::int64_t least = INT64_MAX, greatest = 0;
    for (const Term& term : part) {
      prefetchBeyond(&term);
      if (term.coefficient.isSmall()) {
        least = std::min(least, std::abs(term.coefficient.small()));
        greatest = std::max(greatest, std::abs(term.coefficient.small()));
      } else {
        const double size = std::abs(term.coefficient.toDouble());
        range = {std::min(range.least, size), std::max(range.greatest, size),
                 range.fitsDoubles && term.coefficient.fitsDouble()};
      }
    }
    if (greatest > 0) range.least = std::min(range.least, static_cast<double>(least));
    return CoefficientRange{range.least, std::max(range.greatest, static_cast<double>(greatest)),
                            range.fitsDoubles && greatest <= greatestExactInteger};
  });
  CoefficientRange total{terms.empty() ? 0 : HUGE_VAL, 0, energy.constant.fitsDouble()};
  for (const CoefficientRange& block : blocks)
    total = {std::min(total.least, block.least), std::max(total.greatest, block.greatest),
             total.fitsDoubles && block.fitsDoubles};
  return total;
}

void Compilation::requireDecodable(std::string_view purpose) const {
  if (!options.decodable)
    fail(Status::BadUsage, fmt::format("cannot {} a result that was compiled as not decodable", purpose));
  if (!models[0].hasRun(Stage::Penalize))
    fail(Status::BadUsage, fmt::format("cannot {} a model that is not compiled to its end", purpose));
}

} // namespace quboc
