#include "ir/certificate.h"

namespace quboc {

void Proof::dropWitnesses() {
  for (Certificate& certificate : certificates)
    certificate = {std::move(certificate.bound), certificate.rule};
  literals = {};
  if (gap) gap = Gap{gap->upper, gap->lower, gap->plainLower};
}

} // namespace quboc
