#pragma once

#include "search/local_search.h"

namespace quboc {

/// Repairs and improves solutions of the user's model, on a copy of it over bits. Threads may share it.
class ModelSearch {
public:
  explicit ModelSearch(const Model& compiled);

  /// A feasible point near the values, if one is found. With a `budget` of work, it is improved too.
  [[nodiscard]] std::optional<std::vector<Number>> repair(std::span<const Number> values, std::uint64_t seed,
                                                          std::size_t budget = 0,
                                                          StopCheck stop = nullptr) const;

private:
  Model bits_;
  FlipIndex index_;
};

} // namespace quboc
