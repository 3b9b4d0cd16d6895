#pragma once

#include "driver/cli/request.h"

namespace quboc::cli {

/// The request for one value of its sweep, counted from 0. Its output files are numbered from 1.
Request requestAt(const Request& request, std::size_t index);

/// One row for each value, with the answer that it gave.
std::string sweepTable(const Sweep& sweep, const std::vector<Answer>& answers);
std::string sweepJson(const Sweep& sweep, const std::vector<Answer>& answers);

} // namespace quboc::cli
