#pragma once

#include "ir/algebra/affine_map.h"
#include "ir/caveat.h"
#include "ir/certificate.h"
#include "ir/mixer.h"
#include "ir/stage.h"

#include "ir/decoder.h"
#include "ir/definition.h"
#include "ir/energy.h"
#include <memory>

namespace quboc {

enum class Sense : std::uint8_t { Minimize, Maximize };
inline constexpr EnumNames<Sense, 2> senseNames{{"minimize", "maximize"}};

/// The last resort of `lower`: a function of a few variables that is no polynomial until they are bits.
struct Table {
  Var result;
  /// Sorted. In `values`, the first varies fastest.
  std::vector<Var> inputs;
  std::vector<Number> values;
};

struct Problem {
  std::vector<Variable> variables;
  /// Both are in the order of their results.
  std::vector<Definition> definitions;
  std::vector<Table> tables;
  Sense sense = Sense::Minimize;
  Energy objective;
  Origin objectiveOrigin;
  Constraints constraints;
  Readout readout;

  /// At least the number of terms in the objective and the rows.
  [[nodiscard]] std::size_t mostTerms() const;
  Var add(Variable variable);
  /// Faults past the limit.
  static void checkVariableCount(std::size_t count);
  /// Sets the value of every derived variable from those of the free ones.
  void fillDerived(std::span<Number> values) const;
};

/// One of several files that make up a result, counted from 1.
struct Part {
  std::uint32_t index = 1, count = 1;
};

/// Options by name, with their values as text.
using OptionRecord = std::vector<std::pair<std::string, std::string>>;

/// The IR, from the frontend to the backends.
struct Model {
  std::string file;
  /// What the passes lower, until it is a QUBO.
  Problem problem;
  /// The problem as the user wrote it, on which answers are judged. Null until `rememberSource`.
  std::shared_ptr<const Problem> source;
  Decoder decode;
  /// The rows that have become penalties. They have no terms, and `problem.constraints` knows their names.
  LargeVector<Row> penalties;
  std::vector<PairRows> pairPenalties;
  Proof proof;
  /// What `presolve` fixed by reduced cost, until `penalize`.
  std::vector<CostFixing> fixings;
  /// The bits that are on at the best feasible point that it found, until `weigh`.
  std::optional<std::vector<Var>> incumbent;

  /// What a circuit's mixer keeps. From then on, no pass removes or renumbers a variable.
  std::vector<MixerGroup> mixer;

  PassSet passesDone;
  /// The options that shaped it, where they were not the defaults. Files of the first release have no record.
  std::optional<OptionRecord> options;
  Keep keep = Keep::Optima;
  /// At a ground state, energy = scale x objective, negated when the source maximizes.
  Number scale = 1;
  /// The part of `scale` that fits the coefficients into a device's ranges.
  Number deviceFactor = 1;
  /// Why the result is not proved exact; empty when it is.
  std::vector<Caveat> caveats;
  /// The most that rounding has moved the objective.
  Number objectiveError;
  /// How many variables of each role `presolve` and `reduce` removed.
  std::array<std::size_t, 3> removed{};
  /// The optimum is the minimum over several alternative QUBOs, the runs. A run is the sum of its components.
  Part run, component;

  [[nodiscard]] Stage stage() const { return passesDone.last(); }
  [[nodiscard]] bool hasRun(Stage pass) const { return passesDone.contains(pass); }
  [[nodiscard]] bool hasCaveat(Caveat::Kind kind) const;
  [[nodiscard]] bool hasPenalties() const { return !penalties.empty() || !pairPenalties.empty(); }
  [[nodiscard]] bool isExact() const { return caveats.empty(); }
  /// The bits of a role, with those that were removed.
  [[nodiscard]] std::size_t countOf(Role role) const;
  [[nodiscard]] std::size_t removedCount() const { return removed[0] + removed[1] + removed[2]; }
  [[nodiscard]] Number objectiveAt(const Number& energy) const;

  /// For a pass that needs every row on its own. The rows keep their weights and their certificates.
  void unpackPairs();
  /// Makes the unit of the energy so many times finer, in the objective, the weights and the proof.
  void refineUnit(const Number& factor);
  /// Makes the problem, as it is now, the source. Without `whole`, only its variables are kept.
  void rememberSource(bool whole = true);
  /// Moves to new variables: each present one becomes its image, everywhere and in the decode map.
  /// Encoding an integer is this.
  void substitute(std::vector<Variable> variables, std::span<const Polynomial> images, std::size_t maxTerms,
                  int threads);
  /// The same for fixing, merging and the change between bits and spins.
  void substitute(std::vector<Variable> variables, std::span<const Affine> images, std::size_t maxTerms,
                  int threads);

  [[nodiscard]] std::string diagnostic(const Origin& origin, std::string_view severity,
                                       std::string_view message, const std::string& note = {}) const;
  [[noreturn]] void fail(const Origin& origin, std::string_view message, const std::string& note = {}) const;

  /// Runs `step`, and gives the place to a fault in it.
  template <typename Step> void at(const Origin& origin, Step step) const {
    try {
      step();
    } catch (const Fault& problem) {
      fail(origin, problem.what());
    }
  }
};

} // namespace quboc
