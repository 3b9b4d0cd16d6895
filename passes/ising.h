#pragma once

#include "ir/model.h"

namespace quboc {

/// Makes every variable a bit, or every one a spin, in its place. Each must be a bit or a spin already.
void changeDomain(Model& model, Domain domain, std::size_t maxTerms, int threads);

} // namespace quboc
