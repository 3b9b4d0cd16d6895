#pragma once

#include "solve/samples.h"
#include "support/json.h"

namespace quboc {

/// Tells the kinds of sample files apart by their content.
class SampleReader {
public:
  SampleReader(const SourceFile& file, const Labels& labels, std::optional<FirstBit> firstBit)
      : file_(file), json_{file}, labels_(labels), given_(firstBit) {}

  SampleFile read();

private:
  static constexpr std::size_t greatestCount = std::size_t{1} << 40;

  /// The bits are in the order of the text. `usual` is where this kind of file has variable 0.
  void addUnlabelled(Bits bits, std::size_t count, FirstBit usual);
  /// `valueOf(k)` is the bit of column k.
  void addLabelled(std::span<const Var> columns, std::size_t count,
                   llvm::function_ref<std::uint8_t(std::size_t)> valueOf);
  /// Solvers write values such as 0.9999999.
  std::uint8_t bitOf(const Number& number, std::size_t offset);
  /// With `0x` or `0b` it is a number, whose leading zeros may be left out.
  [[nodiscard]] Bits bitsOf(std::string_view text) const;
  /// Of a decimal number, the highest first.
  [[nodiscard]] Bits bitsOfNumber(std::string_view text) const;

  void readText();
  void readLines();
  void readTable(char delimiter);
  /// Takes columns such as a time or a note out of a table's `names` and their `positions`, with a warning.
  void passOverExtraColumns(std::vector<std::string>& names, std::vector<std::size_t>& positions,
                            llvm::function_ref<std::vector<bool>()> findOtherValues);
  void readSolverSolution();

  void readJson(const Json& root);
  [[nodiscard]] bool holdsCounts(const Json& object) const;
  [[nodiscard]] std::vector<Var> resolve(std::span<const Json> labels) const;
  void readSample(const Json& sample);
  void readCounts(const Json& counts);
  void readSampleSet(const Json& set);

  const SourceFile& file_;
  JsonChecker json_;
  const Labels& labels_;
  std::optional<FirstBit> given_, taken_;
  std::vector<Sample> samples_;
  Warnings warnings_;
  /// Where a fault is reported.
  std::size_t place_ = 0;
  /// The value that the file writes for a variable that is off.
  std::optional<double> off_;
};

} // namespace quboc
