#pragma once

#include "ir/analysis/analyses.h"
#include "ir/analysis/mixer_plan.h"
#include "passes/common/option_table.h"
#include "passes/common/report.h"
#include "passes/common/target.h"

namespace quboc {

/// The most warnings of one kind. More would bury the others.
inline constexpr std::size_t warningsOfOneKind = 10;

struct Tuning;

struct PassContext {
  const Options& options;
  Warnings& warnings;
  Report& report;
  int threads = 1;
  Target target = Target::of(options);
  /// Of the model that the pass is running on.
  Analyses analyses = {};
  /// What the target's groups will enforce. It is planned once, by the first pass that needs it.
  std::optional<MixerPlan> mixerPlan = {};
  /// All parts of the result, as they are when a pass starts on the first.
  std::span<const ir::Qubo> parts = {};
  /// What `makeWhole` or `fitRanges` found for the first part, and uses for all.
  std::optional<Number> deviceFactor = {};
  /// A pass that splits its model into several leaves the others here.
  std::vector<ir::Qubo> forks = {};
  /// What to tell a user whose numbers pass 2^53.
  std::function<std::string()> adviseOnWideNumbers = [] { return std::string(); };
  /// Gets the model as `weigh` leaves it.
  std::function<void(ir::Qubo&)> onWeighed = {};
  /// False shortens each slack as far as the gap allows, as earlier releases did, to check their files.
  bool cutsWithMargin = true;
  /// What `--tune` chose, for the pass `tune` to apply.
  std::shared_ptr<const Tuning> tuning = {};
  /// Whether the result only serves a search, so that it starts no tuning of its own.
  bool isTrial = false;
  /// Runs the rest of the pipeline on a model, quietly and on one thread, so that a pass can try a choice.
  Parts (*finishTrial)(Parts parts, const Options& options, const Target& target) = nullptr;

  void markUsed(Option option) { report.usedOptions |= 1U << static_cast<unsigned>(option); }
  [[nodiscard]] std::size_t maxTerms() const { return static_cast<std::size_t>(options.maxTerms); }
};

// Each is in the file of its name, which opens with an example and the reason that it is exact. It returns
// false only if it has changed nothing.
bool eliminate(Lowered& model, PassContext& context);
bool bound(Lowered& model, PassContext& context);
bool lower(Lowered& model, PassContext& context);
bool encode(Lowered& model, PassContext& context);
bool scale(Lowered& model, PassContext& context);
bool simplify(Lowered& model, PassContext& context);
bool presolve(Lowered& model, PassContext& context);
bool tabulateRows(Lowered& model, PassContext& context);

bool linearize(Lowered& model, PassContext& context);
bool coarsen(Lowered& model, PassContext& context);
bool orderGroups(Lowered& model, PassContext& context);
bool weigh(ir::Qubo& model, PassContext& context);
bool makeParabolas(ir::Qubo& model, PassContext& context);
bool balance(ir::Qubo& model, PassContext& context);
bool tune(ir::Qubo& model, PassContext& context);
bool chooseMixer(ir::Qubo& model, PassContext& context);
bool multiplyClauses(ir::Qubo& model, PassContext& context);
bool addSlack(ir::Qubo& model, PassContext& context);
bool penalize(ir::Qubo& model, PassContext& context);
bool quadratize(ir::Qubo& model, PassContext& context);
bool reduce(ir::Qubo& model, PassContext& context);
bool complement(ir::Qubo& model, PassContext& context);
bool splitComponents(ir::Qubo& model, PassContext& context);
bool toIsing(ir::Qubo& model, PassContext& context);
bool addReferenceSpin(ir::Qubo& model, PassContext& context);
bool makeWhole(ir::Qubo& model, PassContext& context);
bool fitRanges(ir::Qubo& model, PassContext& context);

/// Whether a problem may have anything for the pass to work on.
bool hasDefiningEquality(const Problem& problem, PassContext& context);
bool asksForParabolas(const Problem& problem, PassContext& context);

/// Its rows are numbered as they are once all are listed.
const MixerPlan& mixerPlanOf(const Problem& problem, PassContext& context);
/// For a pass that would cut the model into parts, which the groups of a mixer do not survive.
void refuseIfMixerKeepsRows(const ir::Qubo& model, std::string_view flag);

/// Runs a pass on its own, and drops its warnings.
template <typename Ir>
Report runQuietly(bool (*pass)(Ir&, PassContext&), std::type_identity_t<Ir>& model, const Options& options) {
  Warnings warnings;
  Report report;
  PassContext context{options, warnings, report};
  pass(model, context);
  return report;
}

/// Marks the result as not exact, and warns.
void giveUpExactness(Lowered& model, PassContext& context, const Origin& origin, const Caveat& caveat,
                     const std::string& note = {});

/// Warns of a bug: the checker has rejected a certificate, and the range weight takes its place.
void reportRejection(const Lowered& model, PassContext& context, const std::string& flaw);
/// For the checker's verdict on weights that nothing can replace. A flaw makes the result not exact.
void requireAccepted(const std::string& flaw, Lowered& model, PassContext& context);

/// Warns of each family that has a setting, and no row on which that acts.
void warnOfIdleSettings(const Lowered& model, PassContext& context, std::string_view setting,
                        std::string_view why, llvm::function_ref<bool(std::uint32_t family)> hasSetting,
                        llvm::function_ref<bool(const Row&)> actsOn);

} // namespace quboc
