#pragma once

#include <cstddef>
#include <cstdint>

/// Where input is refused rather than left to exhaust the machine. docs/limits.md lists these.
namespace quboc::limits {

inline constexpr int nesting = 200;
inline constexpr std::size_t modelTextBytes = std::size_t{16} << 20;
inline constexpr std::size_t modelTokens = 2'000'000;
inline constexpr std::size_t fileBytes = std::size_t{2} << 30;
inline constexpr std::size_t unpackedBytes = std::size_t{512} << 20;
inline constexpr std::size_t setSize = 10'000'000;
inline constexpr std::size_t parameterEntries = 50'000'000;
inline constexpr std::size_t tableCells = 10'000'000;
inline constexpr std::size_t variables = 5'000'000;
inline constexpr std::size_t constraints = 50'000'000;
inline constexpr double loopSteps = 2e9;
inline constexpr std::size_t degree = 256;
/// A term above degree two takes this many times the time and memory of another, and counts so in
/// --max-terms.
inline constexpr std::size_t higherTermCost = 50;
/// `lower` recurses through constructs that hold others, which chains of `let` could nest without end.
inline constexpr std::size_t definitionDepth = 500;
/// A row that `lower` makes, or an argument of a construct, takes the time and memory of this many terms, and
/// counts so in --max-terms.
inline constexpr std::size_t rowCost = 20;
inline constexpr int tableBits = 16;
/// Unary, one-hot and domain-wall encodings take a bit for each value.
inline constexpr std::int64_t bitsOfOneInteger = 100'000;
inline constexpr int layers = 10'000;
/// A flip under this many controls takes 128 two-qubit gates. The conflicts past that are penalized.
inline constexpr std::size_t flipControls = 12;
/// The router holds the distance of every pair of qubits.
inline constexpr std::size_t routedQubits = 8192;
inline constexpr std::int64_t deviceQubits = 1'000'000;

} // namespace quboc::limits
