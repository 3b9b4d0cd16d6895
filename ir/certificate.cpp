#include "ir/certificate.h"

namespace quboc {

void Proof::dropWitnesses() {
  for (Certificate& certificate : certificates)
    certificate = {std::move(certificate.bound), certificate.rule};
  literals = {};
  if (gap)
    gap = Gap{gap->upper, gap->lower, std::max(gap->plainLower, gap->gridLower.value_or(gap->plainLower))};
}

void Proof::multiplyBy(const Number& factor) {
  for (Certificate& certificate : certificates) certificate.bound *= factor;
  for (Certificate& certificate : pairCertificates) certificate.bound *= factor;
  for (std::vector<Number>& bounds : flipBounds)
    for (Number& bound : bounds)
      if (bound.isFinite()) bound *= factor;
  if (!gap) return;
  for (Number* value : {&gap->upper, &gap->lower, &gap->plainLower}) *value *= factor;
  for (Number& multiplier : gap->multipliers) multiplier *= factor;
  if (gap->gridLower) *gap->gridLower *= factor;
}

} // namespace quboc
