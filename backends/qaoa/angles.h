#pragma once

#include "backends/qaoa/cost.h"
#include "backends/qaoa/simulator.h"

/// Gamma is in the inverse of the cost's unit here.
namespace quboc {

/// A linear ramp, which needs no simulation.
std::vector<LayerAngles> rampAngles(const PauliSum& cost, std::span<const MixerFactor> factors,
                                    std::size_t layers);

/// Angles that put more weight on low energies than these do. `onProgress` gets the share of the work done.
std::vector<LayerAngles> tunedAngles(Simulator& simulator, const std::vector<LayerAngles>& ramp,
                                     llvm::function_ref<void(double)> onProgress);

/// The angles at which one layer with the X mixer has its least mean energy, with beta below zero. Gamma is
/// in the inverse of the sum's unit.
LayerAngles bestSingleLayer(const PauliSum& cost);

} // namespace quboc
