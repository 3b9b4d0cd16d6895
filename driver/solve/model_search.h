#pragma once

#include "passes/search/local_search.h"
#include "passes/search/value_search.h"

namespace quboc {

/// Repairs and improves solutions of the user's model: by flips on a copy of it over bits, and where it has
/// integers or constructs, by moves between their values too. Threads may share it.
class ModelSearch {
public:
  explicit ModelSearch(const Lowered& compiled);

  /// A feasible point near the values, if one is found. With a `budget` of work, it is improved too.
  [[nodiscard]] std::optional<std::vector<Number>> repair(std::span<const Number> values, std::uint64_t seed,
                                                          std::size_t budget = 0,
                                                          StopCheck stop = nullptr) const;

private:
  [[nodiscard]] std::optional<std::vector<Number>> byFlips(std::span<const Number> values, std::uint64_t seed,
                                                           std::size_t budget, StopCheck stop) const;
  [[nodiscard]] std::optional<std::vector<Number>>
  byValues(std::span<const Number> values, std::uint64_t seed, std::size_t budget, StopCheck stop) const;

  Lowered bits_;
  SearchIndex index_;
  Problem source_;
  std::optional<SearchIndex> valueIndex_;
};

} // namespace quboc
