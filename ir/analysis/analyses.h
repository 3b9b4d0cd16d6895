#pragma once

#include "ir/analysis/components.h"
#include "ir/analysis/flips.h"
#include "ir/analysis/grids.h"

namespace quboc {

/// The structure of one model. Each part is found when it is first asked for, and kept until `forget`.
/// A pass that changes the model and asks again calls that. The pass manager calls it after every pass.
class Analyses {
public:
  const std::vector<bool>& oneHotRows(const Lowered& model) {
    return cached(oneHotRows_, [&] { return findOneHotRows(model.problem); });
  }
  const Grids& grids(const Lowered& model) {
    return cached(grids_, [&] { return findGrids(model.problem, oneHotRows(model)); });
  }
  const Locks& locks(const Lowered& model, int threads = 1) {
    return cached(locks_, [&] { return findLocks(model.problem, threads); });
  }
  const std::vector<ByDirection<Number>>& flipCosts(const Lowered& model) {
    return cached(flipCosts_, [&] { return findFlipCosts(model.problem); });
  }
  const std::vector<std::vector<Var>>& components(const Lowered& model) {
    return cached(components_, [&] { return connectedComponents(model); });
  }

  void forget() { *this = {}; }

private:
  template <typename Result, typename Find>
  static const Result& cached(std::optional<Result>& result, Find find) {
    if (!result) result = find();
    return *result;
  }

  std::optional<std::vector<bool>> oneHotRows_;
  std::optional<Grids> grids_;
  std::optional<Locks> locks_;
  std::optional<std::vector<ByDirection<Number>>> flipCosts_;
  std::optional<std::vector<std::vector<Var>>> components_;
};

} // namespace quboc
