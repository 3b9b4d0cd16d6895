#pragma once

#include "ir/model.h"
#include "passes/report.h"

namespace quboc {

/// Past this many terms, a model skips what costs time or memory in proportion to it and seldom helps: the
/// gap, where every row has a local rule, and the copy of its source, where nothing will be decoded.
inline constexpr std::size_t largeProblem = 50'000;

struct PassContext {
  const Options& options;
  Warnings& warnings;
  Report& report;
  int threads = 1;
  /// All parts of the result, as they are when a pass starts on the first.
  std::span<const Model> parts = {};
  /// What `fitRanges` found for the first part, and uses for all.
  std::optional<Number> deviceFactor = {};
  /// A pass that splits its model into several leaves the others here.
  std::vector<Model> forks = {};

  [[nodiscard]] std::size_t maxTerms() const { return static_cast<std::size_t>(options.maxTerms); }
};

// Each is in the file of its name, which opens with an example and the reason that it is exact.
void encode(Model& model, PassContext& context);
void scale(Model& model, PassContext& context);
void simplify(Model& model, PassContext& context);
void tabulateRows(Model& model, PassContext& context);
void weigh(Model& model, PassContext& context);
void tune(Model& model, PassContext& context);
void multiplyClauses(Model& model, PassContext& context);
void addSlack(Model& model, PassContext& context);
void penalize(Model& model, PassContext& context);
void quadratize(Model& model, PassContext& context);
void reduce(Model& model, PassContext& context);
void splitComponents(Model& model, PassContext& context);
void toIsing(Model& model, PassContext& context);
void fitRanges(Model& model, PassContext& context);

/// Undoes `toIsing` and `fitRanges`, if they were done.
void toBits(Model& model);

/// Runs a pass on its own, and drops its warnings and its report.
void runQuietly(void (*pass)(Model&, PassContext&), Model& model, const Options& options);

/// Marks the result as not exact, and warns.
void giveUpExactness(Model& model, PassContext& context, const Origin& origin, const std::string& reason,
                     const std::string& note = {});

} // namespace quboc
