#pragma once

#include "ir/qubo.h"
#include "ir/support/source_file.h"
#include "quboc/quboc.h"

/// The one place that decides whether `optimal` or `infeasible` may be said. A search or a pass knows only
/// the model that it was given, which may differ from the user's by a grid or by rounding.
namespace quboc {

/// What the best known point is the best of.
enum class Evidence : std::uint8_t {
  /// Some samples.
  Samples,
  /// All states of all runs, by their exact energies.
  AllStates,
  /// All points of the source.
  AllPoints
};

struct Claim {
  Outcome outcome;
  /// Why a complete search proves no more, or nothing.
  std::string_view whyUnproved = {};

  [[nodiscard]] bool isProved() const {
    return outcome == Outcome::Optimal || outcome == Outcome::Infeasible;
  }
};

/// Whether the ground states are the best points of the source.
bool groundStatesDecide(const Lowered& model);

/// What may be said of the user's model, given whether the best known point is feasible.
Claim claimOf(AnyStage any, Evidence evidence, bool isFeasible);

/// For a proof that the model, as it now is, has no solution, because `subject` cannot hold. Exits as
/// infeasible, unless a grid or rounding may be to blame.
[[noreturn]] void refute(const Lowered& model, const Origin& origin, std::string_view subject,
                         const std::string& note = {});

/// The same where the bounds in a file admit no value, which nothing has changed yet.
[[noreturn]] void refuteBounds(const SourceFile& file, std::size_t offset, std::string_view reason);

} // namespace quboc
