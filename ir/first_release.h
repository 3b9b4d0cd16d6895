#pragma once

#include "ir/qubo.h"

/// The files of the first release record no options, no kinds of caveats and no certificates. These functions
/// work out what they can. Such a model is one without `Lowered::options`.
namespace quboc::first_release {

Caveat caveatOf(std::string_view text);

/// Sets the options that the list of passes shows.
void inferOptions(AnyStage model, Options& options);
/// Adds to `candidates` the variations that the rows and the variables hint at, if the model is small.
void guessOptions(const ir::Qubo& model, std::vector<Options>& candidates);

/// The weight was the least integer above the bound.
Certificate certificateOf(const Row& penalty);

/// That release could find one grid twice, and then gave all its lines the weight 1.
bool mayHaveGridFault(const ir::Qubo& model);

} // namespace quboc::first_release
