#pragma once

#include "backends/qubo/writers.h"

namespace quboc {

void writeQasm2(Emission& emission);
void writeQasm3(Emission& emission);
void writeBraket(Emission& emission);
void writePauli(Emission& emission);

} // namespace quboc
