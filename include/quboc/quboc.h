#pragma once

#include "quboc/error.h"
#include "quboc/input.h"
#include "quboc/options.h"

#include <memory>

#pragma GCC visibility push(default)

/// The library's API. Start at `compile`. Every failure that input can cause is an `Error`.
namespace quboc {

/// energy = offset + sum of linear[k] x[k] + sum of value[k] x[i[k]] x[j[k]], where i < j.
struct Qubo {
  bool spin = false;
  std::vector<std::string> variables;
  double offset = 0;
  std::vector<double> linear, value;
  std::vector<std::uint32_t> i, j;
};

struct Violation {
  std::string constraint;
  double amount = 0;
};

/// Values for the user's variables, judged on the user's model.
struct Solution {
  double objective = 0;
  /// The objective with every digit.
  std::string objectiveText;
  /// A choice that is not over integers has its position here, counted from 0. Reals are left out.
  std::vector<std::pair<std::string, std::int64_t>> values;
  std::vector<Violation> violated;
  /// How many samples gave it, and whether any of them needed repair.
  std::size_t count = 1;
  bool repaired = false;
  /// The members of the choices that are not over integers: a string as it is, and a tuple as JSON.
  std::vector<std::pair<std::string, std::string>> members;
  std::vector<std::pair<std::string, double>> reals, outputs;
  /// With several objectives, all of them in their order. `objective` is the first.
  std::vector<double> objectives;
  /// The soft rows that do not hold.
  std::vector<std::string> unmet;

  /// The same with every digit, as JSON, and all variables in one list.
  struct Texts {
    std::vector<std::pair<std::string, std::string>> values, outputs;
    std::vector<std::string> objectives;
    /// The arrays that have one index, though their names hold commas.
    std::vector<std::string> singleIndexArrays;
    bool hasSoftRows = false;
  } texts;
  /// Orders solutions as all the objectives together do: lower is better.
  double rank = 0;

  [[nodiscard]] bool feasible() const { return violated.empty(); }
};

/// `Optimal` and `Infeasible` are proved.
enum class Outcome : std::uint8_t { Optimal, Feasible, Infeasible, Unknown };

struct Answer {
  Outcome outcome = Outcome::Unknown;
  /// Distinct, and the best first.
  std::vector<Solution> solutions;
  /// How the answer was found, in words.
  std::string method;
  /// Of decoded samples: how many there were, were feasible as they came, and became so by repair.
  std::size_t samples = 0, feasibleSamples = 0, repairedSamples = 0;
  bool maximizes = false;
  /// Whether it is of one component, which has values but no objective.
  bool partial = false;
  /// The order in which samples without labels were read.
  std::optional<FirstBit> firstBit;
  std::vector<std::string> warnings;
  /// Whether `solve` annealed, so that its options had a say.
  bool sampled = false;
  /// Of decoded samples as they came: how many violate each family of constraints, the commonest first.
  std::vector<std::pair<std::string, std::size_t>> violatedFamilies;
  /// The files that it came from, which `save` does not write over.
  std::vector<std::string> inputs;

  /// Adds the decoded samples of another run of the same model.
  void merge(const Answer& other);

  [[nodiscard]] double feasibleShare() const;
  /// "optimal", "feasible", "infeasible" or "unknown".
  [[nodiscard]] std::string status() const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string json() const;
  /// Whether there is a solution to hand on: a feasible one, or the values of one component.
  [[nodiscard]] bool hasPlan() const;
  /// The best solution and its outputs, with the columns name, index1, ..., value. A table has no room for a
  /// status, so this fails unless `hasPlan`.
  [[nodiscard]] std::string csv() const;
  /// Writes `csv` or `json`, by the extension of each path: all the files or none.
  void save(const std::vector<std::string>& paths) const;
};

/// Fails where `Answer::save` would refuse or could not write a path, so that no search is wasted.
void checkAnswerPaths(const std::vector<std::string>& paths, const std::vector<std::string>& inputs = {});

/// Samples as a matrix. A value above 0 is 1 or +1, and any other 0 or -1. An integer, which a model stopped
/// after presolve may have, takes the value itself.
struct Samples {
  /// The variable of each column. Empty means the compiled order.
  std::vector<std::string> labels;
  /// Row after row.
  std::vector<std::int8_t> values;
  /// How often each row was seen.
  std::vector<std::size_t> counts;
};

struct Verification {
  bool holds = false;
  /// Whether every state was checked, rather than a sample.
  bool complete = false;
  std::string text;
  /// Whether the checker accepted a certificate for every weight.
  bool weightsProved = false;
};

/// A state of the compiled variables that stands for a solution.
struct EncodedSolution {
  /// In the compiled order: 0 or 1, or over spins -1 or +1.
  std::vector<std::pair<std::string, int>> values;
  double energy = 0;
  std::vector<std::string> warnings;

  /// An object by name.
  [[nodiscard]] std::string json() const;
};

struct Compilation;

/// A compiled model: one QUBO, or several for an envelope or for split components. Copies share their data.
class Result {
public:
  explicit Result(std::shared_ptr<const Compilation> compilation) : compilation_(std::move(compilation)) {}

  [[nodiscard]] bool exact() const;
  [[nodiscard]] std::size_t parts() const;
  /// At a ground state, energy = scale x objective, negated for a maximum.
  [[nodiscard]] double scale() const;
  [[nodiscard]] const std::vector<std::string>& warnings() const;
  /// If no variable is left, it includes the solution.
  [[nodiscard]] std::string summary() const;
  [[nodiscard]] std::string summaryWithoutSolution() const;
  /// The time that each pass took, as a table.
  [[nodiscard]] std::string timings() const;

  /// The names of the compiled variables, as `qubo` has them.
  [[nodiscard]] std::vector<std::string> variables(std::size_t part = 0) const;
  [[nodiscard]] Qubo qubo(std::size_t part = 0) const;
  /// As `qubo`, without the names and the couplings.
  [[nodiscard]] Qubo linearPart(std::size_t part = 0) const;
  [[nodiscard]] std::size_t couplings(std::size_t part = 0) const;
  /// Fills the caller's arrays as those of `qubo`. Each has room for `couplings` entries.
  void writeCouplings(std::span<std::uint32_t> i, std::span<std::uint32_t> j, std::span<double> value,
                      std::size_t part = 0) const;
  /// Fills the upper triangle as compressed sparse rows, with every linear term on the diagonal. For n
  /// variables there are n + 1 starts, and n + `couplings` entries.
  void writeMatrix(std::span<std::int64_t> starts, std::span<std::uint32_t> columns, std::span<double> values,
                   std::size_t part = 0) const;
  /// The bytes of one part in a format, which is "json" unless the options say otherwise.
  [[nodiscard]] std::string emit(const WriteOptions& options = {}, std::size_t part = 0) const;
  /// Writes all the files or none. "-" is standard output. Returns lines that say what was written.
  std::string save(const std::vector<std::string>& paths, const WriteOptions& options = {}) const;

  /// Every weight, slack and auxiliary with its reason, as "text", "json" or "html".
  [[nodiscard]] std::string explain(const std::string& format = "text") const;
  /// The same, with the circuit that these options give.
  [[nodiscard]] std::string explain(const std::string& format, const WriteOptions& circuit) const;
  /// Writes that to a file, whole or not at all. An empty format goes by the extension.
  void saveExplanation(const std::string& path, const std::string& format = {},
                       const WriteOptions& circuit = {}) const;

  [[nodiscard]] Answer solve(const SolveOptions& options = {}) const;
  /// The file holds a dimod sample set, Qiskit counts, JSON by name, or lines of values.
  [[nodiscard]] Answer decode(const File& samples, const DecodeOptions& options = {}) const;
  [[nodiscard]] Answer decode(const Samples& samples, const DecodeOptions& options = {}) const;
  /// The reverse of `decode`, with slack and auxiliaries at their best. The file holds values by name in
  /// JSON, or an answer as `Answer::json` or `Answer::csv` gives it.
  [[nodiscard]] EncodedSolution encode(const File& solution, std::size_t part = 0) const;
  /// The same model under another `Options::penalty`. It goes on from the proved weights.
  [[nodiscard]] Result reweigh(const std::string& penalty, std::optional<bool> balance = {}) const;
  /// The same model and options for another `Options::target`, compiled again from its source. If that is
  /// its target already, it is this result.
  [[nodiscard]] Result retarget(const std::string& target) const;
  /// Whether it is for a target that enforces constraints itself, and so is no QUBO.
  [[nodiscard]] bool holdsConstraints() const;
  /// Whether some of its variables are integers, as under the target `cqm`.
  [[nodiscard]] bool hasIntegers() const;
  /// Checks the promise of `--keep` against the user's model.
  [[nodiscard]] Verification verify(std::uint64_t seed = 1) const;

private:
  friend Result loadParts(const std::vector<File>& compiled);

  std::shared_ptr<const Compilation> compilation_;
};

Result compile(const Input& input, const Options& options = {});

/// Opens a compiled .json or .qir file as it is.
Result load(const File& compiled);

/// Opens the files of all parts of a result, in their order, as one.
Result loadParts(const std::vector<File>& compiled);

/// Runs just the named passes, and those that they need.
Result runPasses(const Input& input, const std::vector<std::string>& passes, const Options& options = {});

/// Warnings about the options that none of these outputs would use.
std::vector<std::string> checkWriteOptions(const std::vector<std::string>& paths,
                                           const WriteOptions& options);

/// The same for a circuit, or an explanation of one.
std::vector<std::string> checkCircuitOptions(const WriteOptions& options);

/// The values of one param for a series of compiles.
struct Sweep {
  std::string name;
  /// As exact decimals or fractions, for `Input::definitions`.
  std::vector<std::string> values;

  /// Reads NAME=FROM:TO:STEP, or NAME=FROM:TO for a step of 1.
  static Sweep parse(std::string_view text);
};

/// The built-in values of `Options::target`.
std::vector<std::string> targetNames();
/// A target, given as for `Options::target`, in the form of a user's own file.
std::string describeTarget(const std::string& target);

std::string version();

} // namespace quboc

#pragma GCC visibility pop
