#pragma once

#include "backends/device/device.h"

namespace quboc {

/// The circuit with every `Cx` on coupled qubits, in as few of them as a bounded search finds.
Circuit routed(const Ansatz& ansatz, std::size_t layers, const Device& device);

} // namespace quboc
