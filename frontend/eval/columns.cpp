#include "frontend/eval/columns.h"

#include "ir/support/vectorized.h"

namespace quboc {

QUBOC_VECTORIZED void compareEach(const std::int64_t* left, const std::int64_t* right,
                                  std::array<bool, 3> outcomes, std::span<std::int64_t> result) {
  const std::int64_t less = int{outcomes[0]}, equal = int{outcomes[1]}, greater = int{outcomes[2]};
  for (std::size_t k = 0; k < result.size(); ++k)
    result[k] = left[k] == right[k] ? equal : left[k] < right[k] ? less : greater;
}

QUBOC_VECTORIZED bool addOffsets(const std::int64_t* values, std::int64_t first, std::size_t count,
                                 std::uint32_t stride, std::span<std::int64_t> sums) {
  std::uint64_t outside = 0;
  for (std::size_t k = 0; k < sums.size(); ++k) {
    const std::uint64_t position = static_cast<std::uint64_t>(values[k]) - static_cast<std::uint64_t>(first);
    outside += position < count ? 0 : 1;
    sums[k] =
        static_cast<std::int64_t>(sums[k] + std::uint64_t{static_cast<std::uint32_t>(position)} * stride);
  }
  return outside == 0;
}

QUBOC_VECTORIZED void markAtLeast(std::span<std::int64_t> values, std::int64_t least) {
  for (std::int64_t& value : values) value = value >= least ? 1 : 0;
}

QUBOC_VECTORIZED void markEqual(std::span<std::int64_t> values, std::int64_t wanted) {
  for (std::int64_t& value : values) value = value == wanted ? 1 : 0;
}

QUBOC_VECTORIZED std::size_t countZeros(std::span<const std::int64_t> values) {
  std::size_t count = 0;
  for (const std::int64_t value : values) count += value == 0 ? 1 : 0;
  return count;
}

QUBOC_VECTORIZED void fillColumn(std::span<std::int64_t> values, std::int64_t value) {
  for (std::int64_t& each : values) each = value;
}

} // namespace quboc
