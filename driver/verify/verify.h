#pragma once

#include "passes/common/pass.h"
#include "passes/compilation.h"
#include "quboc/quboc.h"

/// `quboc verify`, and the check of the weights of a model that is already lowered. Its rows may be gone, so
/// its source is compiled again in the same way; if that gives the same model, what the checker says of the
/// one holds for the other.
namespace quboc {

struct Recheck {
  /// Why the weights are not proved; empty when they are.
  std::string flaw;
  /// The rest is set only then. This is the model as `weigh` left it.
  ir::Qubo weighed = {};
  /// The same models as were given, but over bits, and decoding to the variables of `weighed`.
  std::vector<ir::Qubo> runs = {};
};

/// The models are the runs of one result, or just one of them.
Recheck recheckWeights(std::span<const ir::Qubo> models, const Options& limits);

/// Whether its source compiles to just this model.
bool isUnedited(AnyStage model, const Options& limits);

/// For a file that says it is exact: takes that back if its weights are yet to be used and fail the check, or
/// if they show the fault of the first release's assignment rule.
void recheckFile(ir::Qubo& model, PassContext& context, bool goesOn);

/// A feasible point of a weighed problem. Its energy is below that of the given point, unless that is
/// feasible. Nothing when the certificates say only that every feasible point is lower.
std::optional<std::vector<Number>> followCertificates(const ir::Qubo& weighed, std::vector<Number> point);

Verification verifyPromise(const Compilation& compilation, std::uint64_t seed);

} // namespace quboc
