#pragma once

#include "quboc/input.h"

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace quboc {

/// Which solutions of the model must survive compilation.
enum class Keep : std::uint8_t { Feasible, Optima, One };

/// How an integer or a slack becomes bits. `Default` is binary for integers and the two-value form for slack.
/// `None` is for slack alone, and is not exact.
enum class Encoding : std::uint8_t { Default, Binary, Unary, Bounded, OneHot, DomainWall, None };

enum class Quadratization : std::uint8_t {
  Auto,
  FourVariable,
  Substitute,
  Ishikawa,
  Log,
  Envelope,
  Split,
  None
};

/// Of a QAOA circuit. `Constraints` keeps every row that a mixer can.
enum class Mixer : std::uint8_t { X, Constraints };
enum class Angles : std::uint8_t { Ramp, Tuned };

struct Qubo;
struct Samples;
/// Draws about `reads` samples of a QUBO or an Ising model.
using Sampler = std::function<Samples(const Qubo& model, int reads)>;

/// The flags of the command line, under the same names.
struct Options {
  /// Unset means `Optima`, or what a compiled file says.
  std::optional<Keep> keep;
  /// "proved", "boundary", "textbook", "tuned", a number, a multiple such as "2x", or either of the last two
  /// for one family, as in "fits=12". Several go on lines of their own. Empty means "proved", or "textbook"
  /// with -O0.
  std::string penalty;
  Encoding slack = Encoding::Default;
  Encoding encoding = Encoding::Default;
  /// The greatest coefficient of a bounded encoding; 0 takes the square root of the range.
  std::int64_t cap = 0;
  Quadratization quadratize = Quadratization::Auto;
  int maxRuns = 16;
  /// Significant digits to round coefficients to; 0 keeps them all.
  int precision = 0;
  bool presolve = true;
  /// Reduces by the dominance rules alone, without roof duality and probing.
  bool rulesOnly = false;
  /// False is -O0, the textbook translation.
  bool optimize = true;
  bool splitComponents = false;
  bool ising = false;
  /// Device ranges, as {low, high}, that an Ising model is scaled into.
  std::optional<std::pair<double, double>> hRange, jRange;
  std::int64_t maxTerms = 100'000'000;
  /// 0 uses every core.
  int threads = 0;

  /// Names of passes, or "all", whose result goes to `onPrint` as brief IR text.
  std::vector<std::string> printAfter;
  std::string stopAfter;
  /// Runs the IR verifier after every pass.
  bool verifyEach = false;
  /// False saves time and memory, but the result can then be neither decoded nor written as JSON or IR.
  bool decodable = true;

  std::function<void(std::string_view text)> onPrint;
  /// Called as each step begins.
  std::function<void(std::string_view step)> onProgress;

  /// A compiled file keeps the options that it was made with, except those that are given anew. One that has
  /// its default value counts as given only if it is named here, with underscores, as in "max_runs".
  std::vector<std::string> given;
  /// Whether the output can hold terms above degree two, if that is known. A compiled file that has such
  /// terms keeps them if it can, and is quadratized if it cannot.
  std::optional<bool> outputHoldsHigherTerms;
  /// Sends to `onPrint` what each pass changes in the IR, as a diff.
  bool printChanged = false;
  /// The step of the reals that have none of their own, as a decimal or a fraction. Empty lets quboc choose.
  std::string step;
  /// False leaves each weight at the least that is proved.
  bool balance = true;
  /// False saves time and memory, but `Result::reweigh` must then compile again.
  bool reweighable = true;
  Mixer mixer = Mixer::X;
  /// Of the model and data files that are not Unicode, as in "1250" or "shift_jis". Empty guesses
  /// Windows-1252.
  std::string codePage = {};
  /// The machine: a name that `targetNames` lists, the path of a JSON file, or the text of one.
  std::string target = {};
  /// The one that the output implies. It counts where neither `target` nor a compiled file names one.
  std::string impliedTarget = {};
  /// Every coefficient becomes a whole number of magnitude below 2^(bits - 1). 0 leaves that to the target.
  int bits = 0;
  /// A larger result is an error. 0 leaves that to the target.
  std::int64_t maxVariables = 0;
  /// Searches for the weights, slack forms and encodings that sample best.
  bool tune = false;
  /// Judges the last candidates of `tune`, in place of the simulation. One thread calls it at a time.
  Sampler sampler = {};
  /// The encodings that `tune` or `bits` chose, which a compiled file records. A new compile chooses anew.
  std::string chosenEncodings = {};
};

struct WriteOptions {
  /// A name from `quboc compile --help`; empty goes by the extension of the path.
  std::string format;
  /// QAOA layers; 0 takes the length of `gamma`, or else 1.
  int layers = 0;
  std::vector<double> gamma, beta;
  /// For when those are not given. Unset leaves them open in OpenQASM 3, and otherwise means `Ramp`.
  std::optional<Angles> angles = {};
  /// The device to route onto: the path "line", or its list of edges.
  std::optional<File> coupling = {};
  /// Called now and then with a line that tells how tuning or routing is going.
  std::function<void(std::string_view line)> onProgress = {};
  std::function<void(std::string_view warning)> onWarning = {};
  /// False keeps `Result::save` from looking for a better mixer to suggest, which compiles the model again.
  bool advises = true;
};

/// Where variable 0 is, in a sample without labels.
enum class FirstBit : std::uint8_t { Left, Right };

/// What the labels of samples stand for, where they could be either.
enum class LabelKind : std::uint8_t { Names, Positions };

struct DecodeOptions {
  /// Moves infeasible samples to feasible ones, greedily.
  bool repair = false;
  /// How many of the best distinct solutions to keep.
  std::size_t top = 5;
  /// Which of several runs the samples are of, counted from 0.
  std::size_t part = 0;
  /// Unset means right for strings of bits in JSON, as Qiskit writes them, and otherwise left.
  std::optional<FirstBit> firstBit;
  /// Unset means that the labels, or else the samples' own energies, must tell.
  std::optional<LabelKind> labels = {};
};

struct SolveOptions {
  std::uint64_t seed = 1;
  /// With neither a time nor a number of reads, the effort follows the size of the model.
  double seconds = 0;
  int reads = 0;
  /// Polled from several threads; returning true ends the search with the best solution so far.
  std::function<bool()> interrupted;
  /// Called now and then with a line that tells how the search is going.
  std::function<void(std::string_view line)> onProgress;
};

} // namespace quboc
