#pragma once

#include "driver/explain/circuit_report.h"
#include "driver/explain/encodings.h"
#include "driver/explain/forecast.h"
#include "driver/explain/summary.h"
#include "ir/algebra/polynomial.h"

namespace quboc {

/// The penalties of one family of constraints that share a rule and a form.
struct PenaltyGroup {
  Rule rule = Rule::None;
  Form form = Form::Open;
  std::size_t count = 0, slackBits = 0;
  /// In the objective's units.
  Number leastWeight, greatestWeight;
  /// The least weights that are proved for them, in the same units.
  Number leastProved = Number::infinity(), greatestProved = 0;
  /// The greatest of their certificates' bounds, in the same units, and the rule of that certificate.
  Number bound = 0;
  Rule provedBy = Rule::None;
  std::string reason = {};
  /// The penalty of the first of them.
  std::string formula = {};
  bool isFormulaOfOneRow = false;
};

struct FamilyExplanation {
  std::string name;
  Origin origin;
  /// As written, and how many of those needed no penalty or got a shorter slack.
  std::size_t constraints = 0, dropped = 0, shortened = 0;
  /// Before any was lowered to several rows, which `constraints` then counts.
  std::size_t written = 0;
  /// Those that the circuit's mixer keeps.
  std::size_t kept = 0;
  std::vector<PenaltyGroup> groups;
  /// Where its weights were balanced, the family that is stiffest on its variables, if that is known.
  std::string stiffer = {};
};

struct QuboSize {
  std::size_t variables = 0, couplings = 0;
  CoefficientRange range;
  /// As `energyStep` gives it.
  double step = 1;
};

/// What can be said of a QUBO without solving it.
struct QuboFacts {
  /// On the objective, by roof duality or, for a very large QUBO, term by term.
  Number bound;
  /// Their sizes, the largest first.
  std::vector<std::size_t> components;
  /// Each inequality, and its rule. Only the first thousand are found.
  std::vector<std::pair<std::string, std::string_view>> inequalities;
};

inline constexpr std::size_t mostInequalities = 1000, mostFamiliesShown = explainedFamilies;
inline constexpr std::string_view whyDropped =
    "always true, a repeat, or met by fixing and merging variables";

struct Explanation {
  const Compilation& compilation;
  std::vector<FamilyExplanation> families;
  /// The part with the most variables, which the size and the facts are of.
  const ir::Qubo& largest;
  QuboSize size;
  /// With -O0; nothing when that is past the limits.
  std::optional<QuboSize> baseline;
  QuboFacts facts;
  std::vector<EncodingExplanation> encodings;
  /// By the construct or the method of quadratization that added them, and by line.
  std::map<std::string, std::size_t> auxiliaries;
  std::map<std::uint32_t, std::size_t> auxiliaryLines;
  std::optional<Forecast> forecast;
  std::optional<CircuitReport> circuit;
};

Explanation explainCompilation(const Compilation& compilation, const WriteOptions& circuit);
/// "2", or "2 to 7".
std::string weightsOf(const PenaltyGroup& group);

/// The proved weights in the same way, or nothing where they are the weights themselves.
std::string provedWeightsOf(const PenaltyGroup& group);

/// Why `presolve` could fix variables by their reduced cost; empty if it fixed none.
std::string reasonForFixings(const Compilation& compilation);

/// A measure, its value here, and its value with -O0.
std::vector<std::array<std::string, 3>> comparisonRows(const Explanation& explanation);

std::string explanationHtml(const Explanation& explanation);
std::string explanationText(const Explanation& explanation);
std::string explanationJson(const Explanation& explanation);

/// The matrix of an energy as a PNG picture in a data URL, of at most 400 x 400 pixels. A pixel shows the
/// largest of its coefficients: blue below zero and orange above, and darker as its logarithm goes from
/// `least` to `greatest`.
std::string heatMapUrl(const Polynomial& energy, std::size_t size, double least, double greatest);

} // namespace quboc
