#pragma once

#include "ir/analysis/analyses.h"
#include "passes/common/option_table.h"
#include "passes/common/report.h"

namespace quboc {

/// The most warnings of one kind. More would bury the others.
inline constexpr std::size_t warningsOfOneKind = 10;

struct PassContext {
  const Options& options;
  Warnings& warnings;
  Report& report;
  int threads = 1;
  /// Of the model that the pass is running on.
  Analyses analyses = {};
  /// All parts of the result, as they are when a pass starts on the first.
  std::span<const Model> parts = {};
  /// What `fitRanges` found for the first part, and uses for all.
  std::optional<Number> deviceFactor = {};
  /// A pass that splits its model into several leaves the others here.
  std::vector<Model> forks = {};
  /// What to tell a user whose numbers pass 2^53.
  std::function<std::string()> adviseOnWideNumbers = [] { return std::string(); };
  /// Gets the model as `weigh` leaves it.
  std::function<void(Model&)> onWeighed = {};
  /// False shortens each slack as far as the gap allows, as earlier releases did, to check their files.
  bool cutsWithMargin = true;

  void markUsed(Option option) { report.usedOptions |= 1U << static_cast<unsigned>(option); }
  [[nodiscard]] std::size_t maxTerms() const { return static_cast<std::size_t>(options.maxTerms); }
};

// Each is in the file of its name, which opens with an example and the reason that it is exact.
void eliminate(Model& model, PassContext& context);
void bound(Model& model, PassContext& context);
void lower(Model& model, PassContext& context);
void encode(Model& model, PassContext& context);
void scale(Model& model, PassContext& context);
void simplify(Model& model, PassContext& context);
void presolve(Model& model, PassContext& context);
void tabulateRows(Model& model, PassContext& context);
void weigh(Model& model, PassContext& context);
void makeParabolas(Model& model, PassContext& context);
void balance(Model& model, PassContext& context);
void tune(Model& model, PassContext& context);
void chooseMixer(Model& model, PassContext& context);
void multiplyClauses(Model& model, PassContext& context);
void addSlack(Model& model, PassContext& context);
void penalize(Model& model, PassContext& context);
void quadratize(Model& model, PassContext& context);
void reduce(Model& model, PassContext& context);
void splitComponents(Model& model, PassContext& context);
void toIsing(Model& model, PassContext& context);
void fitRanges(Model& model, PassContext& context);

/// Whether a problem may have anything for the pass to work on.
bool hasDefiningEquality(const Problem& problem, const Options& options);
bool asksForParabolas(const Problem& problem, const Options& options);

/// For a pass that would cut the model into parts, which the groups of a mixer do not survive.
void refuseIfMixerKeepsRows(const Model& model, std::string_view flag);

/// Runs a pass on its own, and drops its warnings.
Report runQuietly(void (*pass)(Model&, PassContext&), Model& model, const Options& options);

/// Marks the result as not exact, and warns.
void giveUpExactness(Model& model, PassContext& context, const Origin& origin, const Caveat& caveat,
                     const std::string& note = {});

/// Warns of a bug: the checker has rejected a certificate, and the range weight takes its place.
void reportRejection(const Model& model, PassContext& context, const std::string& flaw);
/// For the checker's verdict on weights that nothing can replace. A flaw makes the result not exact.
void requireAccepted(const std::string& flaw, Model& model, PassContext& context);

/// Warns of each family that has a setting, and no row on which that acts.
void warnOfIdleSettings(const Model& model, PassContext& context, std::string_view setting,
                        std::string_view why, llvm::function_ref<bool(std::uint32_t family)> hasSetting,
                        llvm::function_ref<bool(const Row&)> actsOn);

} // namespace quboc
