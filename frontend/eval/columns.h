#pragma once

#include <array>
#include <cstdint>
#include <span>

/// The inner loops of a batch, with vector instructions chosen at run time.
namespace quboc {

/// `outcomes` are those for less, equal and greater.
void compareEach(const std::int64_t* left, const std::int64_t* right, std::array<bool, 3> outcomes,
                 std::span<std::int64_t> result);
/// Adds (value - first) x stride to each sum. False unless all values lie among the `count` from `first` on.
bool addOffsets(const std::int64_t* values, std::int64_t first, std::size_t count, std::uint32_t stride,
                std::span<std::int64_t> sums);
/// Whether each value is at least, or just equal to, the given one, as 1 or 0.
void markAtLeast(std::span<std::int64_t> values, std::int64_t least);
void markEqual(std::span<std::int64_t> values, std::int64_t wanted);
std::size_t countZeros(std::span<const std::int64_t> values);
void fillColumn(std::span<std::int64_t> values, std::int64_t value);

} // namespace quboc
