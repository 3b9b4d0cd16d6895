#pragma once

#include "backends/qaoa/cost.h"

namespace quboc {

/// The angles at which one layer with the X mixer has its least mean energy, with beta below zero. Gamma is
/// in the inverse of the sum's unit.
LayerAngles bestSingleLayer(const PauliSum& cost);

} // namespace quboc
