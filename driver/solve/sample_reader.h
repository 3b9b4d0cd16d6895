#pragma once

#include "driver/solve/labels.h"
#include "ir/support/json.h"

namespace quboc {

/// Tells the kinds of sample files apart by their content.
class SampleReader {
public:
  SampleReader(const SourceFile& file, const Labels& labels, std::optional<FirstBit> firstBit)
      : file_(file), json_{file}, labels_(labels), given_(firstBit) {}

  /// From the matrix if there is one, and otherwise from the file.
  SampleFile read(const Samples* matrix = nullptr);

private:
  static constexpr std::size_t greatestCount = std::size_t{1} << 40;

  /// What a label that is no variable stands for.
  enum class Extra : std::uint8_t { None, Count, Energy, Ignored };

  /// A row that may be the header of a table.
  struct Header {
    std::vector<std::string> headings;
    char delimiter;
    std::size_t offset;
    /// The rest of the file.
    std::string_view below;
  };

  /// The bits are in the order of the text. `usual` is where this kind of file has variable 0.
  void addUnlabelled(State bits, std::size_t count, FirstBit usual);
  /// `valueOf(k, var)` is the value of column k, for that variable.
  void addLabelled(const Columns& columns, std::size_t count, std::optional<double> energy,
                   llvm::function_ref<std::int64_t(std::size_t, Var)> valueOf);
  /// Solvers write values such as 0.999995.
  static bool isNearlyBit(const Number& number);
  /// The entry of a `State`. Past the last variable, it is read as a bit.
  std::int64_t entryOf(std::size_t var, const Number& number, std::size_t offset);
  /// The variable at a position of a list without labels.
  [[nodiscard]] std::size_t variableAt(std::size_t position) const {
    return given_ == FirstBit::Right ? labels_.size() - 1 - position : position;
  }
  void refuseBitStrings() const;
  /// With `0x` or `0b` it is a number, whose leading zeros may be left out.
  [[nodiscard]] State bitsOf(std::string_view text) const;
  /// Of a decimal number, the highest first.
  [[nodiscard]] State bitsOfNumber(std::string_view text) const;
  [[nodiscard]] Extra extraOf(std::string_view label) const;

  void readMatrix(const Samples& matrix);
  void readText();
  void readLines(std::size_t start);
  /// Of the text above samples without a header, if it is not itself a header with unknown labels.
  [[nodiscard]] std::size_t lengthOfTitles() const;

  /// The first row that has a label for every variable, unless a sample comes before it.
  [[nodiscard]] std::optional<Header> findWholeHeader() const;
  /// The row above the first of numbers that has the most names, or else the last with words.
  [[nodiscard]] std::optional<Header> findLikeliestHeader() const;
  [[nodiscard]] Header headerAt(std::size_t offset, char delimiter) const;
  [[nodiscard]] bool labelsEveryVariable(const Header& header) const;
  /// Whether the row holds no more than values, and at least `width` of them.
  [[nodiscard]] bool isRowOfValues(std::string_view line, std::size_t width) const;
  /// A number, or TRUE or FALSE.
  [[nodiscard]] std::optional<Number> valueOfCell(std::string_view cell) const;
  [[nodiscard]] Number requiredValue(std::string_view cell) const;
  void readTable(const Header& header);
  /// Takes columns such as a time or a note out of a table's `names` and their `positions`, with a warning.
  void passOverExtraColumns(const Header& header, std::vector<std::string>& names,
                            std::vector<std::size_t>& positions);

  /// False if the file is not a solver's solution.
  bool readSolverFile();
  void readNamesAndValues();
  void readHighsRaw();
  void readHighsPretty();
  void readHighsOld();
  void readGlpkRaw();
  void readGlpkReport();
  /// Pairs of a name and a value, as views into the file.
  using Entries = std::vector<std::pair<std::string_view, std::string_view>>;
  void addByName(const Entries& entries, bool omitsZeros);
  /// The values of an LP file's columns, in their order.
  void addByColumn(std::vector<std::string_view> values);

  void readJson(const Json& root);
  [[nodiscard]] bool holdsCounts(const Json& object) const;
  void readSample(const Json& sample);
  void readByLabel(const Json& object);
  void readCounts(const Json& counts);
  void readSampleSet(const Json& set);

  /// False if it is not the reply of one of these machines.
  bool readReply(const Json& root);
  void readFujitsuReply(const Json& reply);
  void readQciReply(const Json& results);
  void addByPosition(const Json& values, std::size_t count);

  const SourceFile& file_;
  JsonChecker json_;
  const Labels& labels_;
  std::optional<FirstBit> given_, taken_;
  std::vector<Sample> samples_;
  std::vector<AmbiguousSample> ambiguous_;
  /// Where the first of those has its labels, and whether a sample set has them as strings.
  std::size_t labelsPlace_ = 0;
  bool labelsAreStrings_ = false;
  Warnings warnings_;
  /// Where a fault is reported.
  std::size_t place_ = 0;
  /// The value that the file writes for a variable that is off.
  std::optional<double> off_;
};

} // namespace quboc
