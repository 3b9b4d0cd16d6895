// Changes from bits to spins, by x = (s + 1) / 2. Every state keeps its energy.
//
//   4 a b - 2 a      a b + b, over spins

#include "passes/common/domains.h"

#include "passes/common/pass.h"

namespace quboc {

bool toIsing(ir::Qubo& model, PassContext& context) {
  context.markUsed(Option::Ising);
  changeDomain(model, Domain::Spin, context.maxTerms(), context.threads);
  return true;
}

} // namespace quboc
