#pragma once

#include "passes/common/pass.h"

namespace quboc {

/// Whether the options leave conflicts nothing but their proved weight, and nobody will ask for their names.
bool mayPackConflicts(const Options& options);

/// Before the first pass: leaves the packed conflicts as one sorted list of distinct pairs and no more, if
/// the passes would leave each as it is, and otherwise turns them into rows.
void settleConflicts(Model& model, PassContext& context);

/// Moves the settled conflicts into the objective.
void penalizeConflicts(Model& model, PassContext& context);

} // namespace quboc
