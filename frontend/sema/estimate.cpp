#include "frontend/sema/estimate.h"

#include "ir/support/vectorized.h"

namespace quboc {

QUBOC_VECTORIZED void addEach(std::span<Estimate> values, const Estimate* others) {
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = values[k] + others[k];
}

QUBOC_VECTORIZED void multiplyEach(std::span<Estimate> values, const Estimate* others) {
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = values[k] * others[k];
}

QUBOC_VECTORIZED void rootOfEach(std::span<Estimate> values) {
  for (Estimate& value : values) value = value.through([](double at) { return std::sqrt(at); });
}

QUBOC_VECTORIZED void floorOfEach(std::span<double> values, double sign, double shift) {
  for (double& value : values) value = sign * std::floor(sign * value + shift);
}

} // namespace quboc
