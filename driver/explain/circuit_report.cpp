#include "driver/explain/circuit_report.h"

#include "backends/qaoa/qaoa.h"
#include "ir/support/parallel.h"
#include "passes/recompile.h"
#include "passes/search/solution.h"

namespace quboc {
namespace {

/// What `explain` builds and simulates when no option is about the circuit.
constexpr std::size_t unaskedCircuitTerms = 20'000, unaskedStates = std::size_t{1} << 16;

/// Samples that differ only in slack and auxiliaries decode alike.
void mergeAlike(const ir::Qubo& model, std::vector<Qaoa::Outcome>& outcomes) {
  std::uint64_t decoded = 0;
  for (const Term& term : model.decoder.terms()) decoded |= std::uint64_t{1} << term.monomial.first();
  if (static_cast<std::size_t>(std::popcount(decoded)) == model.problem.variables.size()) return;
  for (Qaoa::Outcome& outcome : outcomes) outcome.first &= decoded;
  std::sort(outcomes.begin(), outcomes.end());
  std::size_t last = 0;
  for (std::size_t next = 1; next < outcomes.size(); ++next)
    if (outcomes[next].first == outcomes[last].first)
      outcomes[last].second += outcomes[next].second;
    else
      outcomes[++last] = outcomes[next];
  outcomes.resize(last + 1);
}

struct Tally {
  CircuitReport::Chances chances;
  /// Of the objective, as it is minimized.
  Number least = Number::infinity();

  void add(const Number& objective, CircuitReport::Chances more) {
    chances.feasible += more.feasible;
    if (objective < least) {
      least = objective;
      chances.optimal = 0;
    }
    if (objective == least) chances.optimal += more.optimal;
  }
};

CircuitReport::Chances chancesOf(const ir::Qubo& model, std::span<const Qaoa::Outcome> outcomes,
                                 int threads) {
  const Problem& source = *model.source;
  const std::vector<Tally> parts =
      scanInParts(outcomes, 0, threads, [&](std::span<const Qaoa::Outcome> part) {
        Tally tally;
        Bits bits(model.problem.variables.size());
        for (const auto& [sample, chance] : part) {
          for (Var var = 0; var < bits.size(); ++var) bits[var] = (sample >> var) & 1U;
          std::vector<Number> values = model.decode(bits);
          source.fillDerived(values);
          // This is quicker, since it does not name what is violated.
          if (!source.constraints.holdAt(values)) continue;
          if (const Evaluation evaluation = evaluatePoint(source, std::move(values)); evaluation.isFeasible())
            tally.add(source.sense == Sense::Minimize ? evaluation.objective : -evaluation.objective,
                      {chance, chance});
        }
        return tally;
      });
  Tally total;
  for (const Tally& part : parts) total.add(part.least, part.chances);
  return total.chances;
}

} // namespace

std::optional<CircuitReport> reportOnCircuit(const Compilation& compilation, const ir::Qubo& model,
                                             const WriteOptions& options) {
  const bool isAsked = options.layers != 0 || !options.gamma.empty() || !options.beta.empty() ||
                       options.angles || options.coupling || compilation.options.mixer != Mixer::X;
  const std::size_t qubits = model.problem.variables.size();
  if (qubits == 0 || (!isAsked && model.problem.objective.termCount() > unaskedCircuitTerms)) return {};
  const int threads = threadCount(compilation.options.threads);
  const Qaoa qaoa(model, threads);
  CircuitReport report{qaoa.circuit(options).size(), qaoa.angles(options)};
  if (isAsked) report.advice = adviseOnMixer(compilation);
  if (model.run.count > 1 || model.component.count > 1) return report;
  if (auto outcomes = qaoa.simulate(report.angles, isAsked ? simulatedStates : unaskedStates)) {
    mergeAlike(model, *outcomes);
    report.chances = chancesOf(model, *outcomes, threads);
  } else {
    report.isSimulatedOnRequest = !isAsked && qubits < std::bit_width(simulatedStates);
  }
  return report;
}

std::string describe(const CircuitReport& report) {
  std::string text =
      fmt::format("QAOA with {}: {}", counted(report.angles.size(), "layer"), report.size.describe());
  if (report.chances)
    text += fmt::format("\n  without noise, {:.3g}% of its samples are feasible and {:.3g}% optimal",
                        100 * report.chances->feasible, 100 * report.chances->optimal);
  if (report.isSimulatedOnRequest) text += "\n  with --layers, it is simulated";
  return report.advice.empty() ? text : text + "\n  " + report.advice;
}

std::string adviseOnMixer(const Compilation& compilation) try {
  const ir::Qubo& model = compilation.parts.qubos()[0];
  if (compilation.options.mixer != Mixer::X || !model.hasPenalties() || compilation.parts.qubos().size() > 1)
    return {};
  // The rows have lost their terms by now.
  Recompilation again(model.fromSource(), compilation.options);
  const Lowered& lowered = again.runTo(lastBeforeWeigh).lowered();
  const std::size_t kept = mixerPlanOf(lowered.problem, again.context).kept.size();
  if (kept == 0) return {};
  return fmt::format("--mixer constraints would keep {} of its {} in every sample, with no penalty",
                     withThousands(kept), counted(lowered.problem.constraints.rowCount(), "row"));
} catch (const Error&) {
  return {};
}

} // namespace quboc
