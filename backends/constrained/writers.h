#pragma once

#include "backends/qubo/writers.h"

/// The formats that are made for constraints. Each takes a finished QUBO too. LP is in backends/qubo.
namespace quboc {

void writeCqm(Emission& emission);
void writeQplib(Emission& emission);
void writeFujitsu(Emission& emission);

} // namespace quboc
