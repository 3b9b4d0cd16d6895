#pragma once

#include "ir/caveat.h"
#include "ir/certificate.h"
#include "ir/decoder.h"
#include "ir/problem.h"
#include "ir/stage.h"

namespace quboc {

/// Options by name, with their values as text.
using OptionRecord = std::vector<std::pair<std::string, std::string>>;

/// One 0 or 1 for each variable. For a spin, 1 stands for +1.
using Bits = std::vector<std::uint8_t>;

/// A problem that passes have rewritten, with its way back to the source. It can be written and decoded.
struct Lowered {
  std::shared_ptr<const Source> source = std::make_shared<Source>();
  Problem problem = {};
  Decoder decoder = {};

  PassSet passesDone = {};
  /// The options that shaped it, where they were not the defaults. Files of the first release have no record.
  std::optional<OptionRecord> options = {};
  Keep keep = Keep::Optima;
  /// At an optimum, this objective = scale x that of the source, negated when the source maximizes.
  Number scale = 1;
  /// Why the result is not proved exact; empty when it is.
  std::vector<Caveat> caveats = {};
  /// The most that rounding has moved the objective.
  Number objectiveError = 0;
  /// How many variables of each role `presolve` and `reduce` removed.
  std::array<std::size_t, 3> removed{};
  /// What `presolve` fixed by reduced cost, until `penalize`.
  std::vector<CostFixing> fixings = {};
  /// The bits that are on at the best feasible point that it found, until `weigh`.
  std::optional<std::vector<Var>> incumbent = {};

  /// Before the first pass. Unless it is `decodable`, a large source keeps only its variables.
  static Lowered of(Source source, bool decodable = true);
  /// The same source and `keep`, before the first pass.
  [[nodiscard]] Lowered fromSource() const;

  [[nodiscard]] Stage stage() const { return passesDone.last(); }
  [[nodiscard]] bool hasRun(Stage pass) const { return passesDone.contains(pass); }
  [[nodiscard]] bool hasCaveat(Caveat::Kind kind) const;
  [[nodiscard]] bool isExact() const { return caveats.empty(); }
  /// Whether `encode` has left integers, for a target that holds them.
  [[nodiscard]] bool keepsIntegers() const;
  /// Whether it was compiled with a target, `--bits` or `--tune`.
  [[nodiscard]] bool isForMachine() const;
  /// Whether it is finished for a target that enforces constraints itself.
  [[nodiscard]] bool holdsConstraints() const { return hasRun(Stage::Linearize) && !hasRun(Stage::Penalize); }
  /// The variables of a role, with those that were removed.
  [[nodiscard]] std::size_t countOf(Role role) const;
  [[nodiscard]] std::size_t removedCount() const { return removed[0] + removed[1] + removed[2]; }
  [[nodiscard]] Number objectiveAt(const Number& energy) const;

  /// The values of the problem's variables in a state, which has 0 or 1 for a spin.
  template <typename State> [[nodiscard]] std::vector<Number> valuesAt(const State& state) const {
    std::vector<Number> values(state.begin(), state.end());
    for (Var var = 0; var < values.size(); ++var)
      if (state[var] == 0 && problem.variables[var].domain == Domain::Spin) values[var] = -1;
    return values;
  }
  /// The values of the source's variables in such a state.
  template <typename State = Bits> [[nodiscard]] std::vector<Number> decode(const State& state) const {
    std::vector<Number> values = valuesAt(state);
    // Every spin is read against the reference spin, which is the last.
    if (hasRun(Stage::Reference) && !values.empty() && values.back() < 0)
      for (Number& value : values) value = -value;
    return decoder.decode(values);
  }

  /// Moves to new variables: each present one becomes its image, everywhere and in the decoder.
  /// Encoding an integer is this.
  void substitute(std::vector<Variable> variables, std::span<const Polynomial> images, std::size_t maxTerms,
                  int threads);
  /// The same for fixing, merging and the change between bits and spins.
  void substitute(std::vector<Variable> variables, std::span<const Affine> images, std::size_t maxTerms,
                  int threads);

  [[nodiscard]] Span span(const Origin& origin) const;
  [[nodiscard]] Diagnostic warning(const Origin& origin, std::string_view message,
                                   const std::string& note = {}) const {
    return Diagnostic::warning(span(origin), message, note);
  }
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
