#pragma once

#include "ir/algebra/affine_map.h"
#include "ir/algebra/blocks.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace quboc {

/// Replaces each variable of a normal polynomial by its image, and leaves the polynomial normal.
using Substitution = llvm::function_ref<void(Polynomial&)>;

/// The couplings of some blocks under a substitution are those of the new blocks, plus these terms.
struct BlockImages {
  Blocks blocks;
  /// In any order.
  Polynomial terms;
};

/// A square stays one while its sum stays linear. A product stays one while its cells are fixed or go to
/// different variables, with one slope. Any other block is expanded.
BlockImages substituteBlocks(Blocks blocks, Variables from, const Algebra& to, Substitution substitute,
                             const Renumbering& renumbering);

} // namespace quboc
