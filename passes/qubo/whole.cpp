// Scales the coefficients to the least whole numbers, unless the target holds them as they are.
//
//   0.75 a b + 1.5 a, over spins      a b + 2 a, with the factor 4/3
//
// A positive factor keeps the ground states. `coarsen` or `tune` has seen to it that the result fits.

#include "passes/common/number_range.h"
#include "passes/common/pass.h"

namespace quboc {

bool makeWhole(ir::Qubo& model, PassContext& context) {
  // One factor for all parts, whose energies must stay comparable.
  if (!context.deviceFactor) {
    const auto staysAsItIs = [&](const ir::Qubo& part) {
      return fitsNumbers(part, context.target) && (context.target.numbers != Target::Numbers::Integer ||
                                                   part.problem.objective.constant().isInteger());
    };
    context.deviceFactor =
        std::ranges::all_of(context.parts, staysAsItIs) ? 1 : 1 / commonUnit(context.parts, context.threads);
  }
  model.scaleForDevice(*context.deviceFactor);
  return *context.deviceFactor != 1;
}

} // namespace quboc
