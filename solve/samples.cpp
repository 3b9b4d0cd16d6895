#include "solve/samples.h"

#include "support/json.h"
#include "support/scanner.h"

#include <cmath>

namespace quboc {
namespace {

using Kind = Json::Kind;
constexpr std::size_t greatestCount = std::size_t{1} << 40;

class SampleReader {
public:
  SampleReader(const SourceFile& file, const Labels& labels, std::optional<FirstBit> firstBit)
      : file_(file), json_{file}, labels_(labels), given_(firstBit) {}

  SampleFile read() {
    try {
      const std::string_view text = trim(file_.text());
      if (text.starts_with('{') || text.starts_with('['))
        readJson(parseJson(file_));
      else
        readLines();
    } catch (const Fault& problem) {
      file_.fail(place_, problem.what());
    }
    // With no variable left there is one state, and nothing to sample.
    if (samples_.empty() && labels_.size() == 0) samples_.emplace_back();
    if (samples_.empty()) file_.fail(std::size_t{0}, "this file holds no samples");
    return {std::move(samples_), taken_};
  }

private:
  /// The bits are in the order of the text. `usual` is where this kind of file has variable 0.
  void addUnlabelled(Bits bits, std::size_t count, FirstBit usual) {
    labels_.checkWidth(bits.size());
    taken_ = given_.value_or(usual);
    if (taken_ == FirstBit::Right) std::reverse(bits.begin(), bits.end());
    if (count > 0) samples_.push_back({std::move(bits), count});
  }

  /// `valueOf(k)` is the bit of column k.
  template <typename ValueOf>
  void addLabelled(std::span<const Var> columns, std::size_t count, ValueOf valueOf) {
    Bits bits(labels_.size());
    for (std::size_t k = 0; k < columns.size(); ++k)
      if (columns[k] < bits.size()) bits[columns[k]] = valueOf(k);
    if (count > 0) samples_.push_back({std::move(bits), count});
  }

  /// Solvers write values such as 0.9999999.
  std::uint8_t bitOf(const Number& number, std::size_t offset) {
    const double value = number.toDouble(), nearest = std::round(value);
    if (std::abs(value - nearest) > 1e-6 || std::abs(nearest) > 1)
      file_.fail(offset, fmt::format("expected 0, 1, -1 or +1, but found {}", number.decimal()));
    if (nearest < 1 && std::exchange(off_, nearest).value_or(nearest) != nearest)
      file_.fail(offset, "the samples hold both 0 and -1, so they are neither bits nor spins");
    return nearest > 0 ? 1 : 0;
  }

  void readLines() {
    for (Scanner scanner(file_, "#"); scanner.nextLine();) {
      std::string_view rest = scanner.rest();
      place_ = file_.offsetOf(rest);
      const bool packed = rest.find_first_not_of("01") == std::string_view::npos;
      Bits bits;
      while (!rest.empty()) {
        const std::string_view word = rest.substr(0, packed ? 1 : rest.find_first_of(" \t,;"));
        if (!word.empty())
          bits.push_back(bitOf(scanner.number(word, "0, 1, -1 or +1"), file_.offsetOf(word)));
        rest.remove_prefix(std::max<std::size_t>(word.size(), 1));
      }
      addUnlabelled(std::move(bits), 1, FirstBit::Left);
    }
  }

  void readJson(const Json& root) {
    place_ = root.offset();
    const std::span<const Json> items = root.items();
    const Json *type = root.find("type"), *counts = root.find("counts"), *format = root.find("format");
    if (type != nullptr && type->text() == "SampleSet") return readSampleSet(root);
    if (format != nullptr && format->text() == "quboc")
      fault("this is a compiled file, and its samples come after it");
    if (counts != nullptr && counts->kind() == Kind::Object) return readCounts(*counts);
    if (root.kind() == Kind::Object && !items.empty() && isCountKey(root.keys()[0].text(), items.size()))
      return readCounts(root);
    if (root.kind() == Kind::Object || (!items.empty() && items[0].kind() == Kind::Number))
      return readSample(root);
    for (const Json& item : items) readSample(item);
  }

  /// {"0": 1, "1": 0} may be one sample by position, and is taken so when it fits the number of variables.
  [[nodiscard]] bool isCountKey(std::string_view key, std::size_t keys) const {
    if (labels_.isName(key) || (key.size() == 1 && keys == labels_.size() && keys > 1)) return false;
    return key.starts_with("0x") || key.starts_with("0b") ||
           key.find_first_not_of("01 ") == std::string_view::npos;
  }

  std::vector<Var> resolve(std::span<const Json> labels) const {
    std::vector<std::string> texts;
    for (const Json& label : labels)
      texts.push_back(label.kind() == Kind::Number ? label.number().str() : std::string(json_.text(label)));
    return labels_.resolve(texts);
  }

  void readSample(const Json& sample) {
    place_ = sample.offset();
    const auto valueOf = [&](std::size_t k) {
      return bitOf(json_.number(sample.items()[k]), sample.items()[k].offset());
    };
    if (sample.kind() == Kind::Object) return addLabelled(resolve(sample.keys()), 1, valueOf);
    if (sample.kind() == Kind::String) return addUnlabelled(bitsOf(sample.text()), 1, FirstBit::Right);
    Bits bits(json_.list(sample).size());
    for (std::size_t k = 0; k < bits.size(); ++k) bits[k] = valueOf(k);
    addUnlabelled(std::move(bits), 1, FirstBit::Left);
  }

  /// With `0x` or `0b` it is a number, whose leading zeros may be left out.
  [[nodiscard]] Bits bitsOf(std::string_view text) const {
    std::string key = lowercase(text);
    std::erase(key, ' ');
    const bool hexadecimal = key.starts_with("0x"), prefixed = hexadecimal || key.starts_with("0b");
    Bits bits;
    for (auto digit = key.rbegin(); digit != key.rend() - (prefixed ? 2 : 0); ++digit) {
      const std::size_t value = std::string_view("0123456789abcdef", hexadecimal ? 16 : 2).find(*digit);
      if (value == std::string_view::npos) fault("{} is not a string of bits", quoteForMessage(key));
      for (int bit = 0; bit < (hexadecimal ? 4 : 1); ++bit) bits.push_back((value >> bit) & 1U);
    }
    while (prefixed && !bits.empty() && bits.back() == 0) bits.pop_back();
    if (prefixed && bits.size() < labels_.size()) bits.resize(labels_.size());
    std::reverse(bits.begin(), bits.end());
    return bits;
  }

  void readCounts(const Json& counts) {
    for (std::size_t item = 0; item < counts.keys().size(); ++item) {
      place_ = counts.keys()[item].offset();
      Bits bits = bitsOf(counts.keys()[item].text());
      if (!json_.number(counts.items()[item]).isInteger())
        fault("a count must be a whole number; multiply probabilities by the shots");
      addUnlabelled(std::move(bits), json_.index(counts.items()[item], greatestCount), FirstBit::Right);
    }
  }

  void readSampleSet(const Json& set) {
    const Json& labels = json_.member(set, "variable_labels");
    place_ = labels.offset();
    const std::vector<Var> columns = resolve(json_.list(labels));
    const std::span<const Json> rows = json_.list(json_.member(json_.member(set, "sample_data"), "data"));
    const std::span<const Json> counts = json_.list(
        json_.member(json_.member(json_.member(set, "vectors"), "num_occurrences"), "data"), rows.size());
    const Json* isPacked = set.find("sample_packed");
    const bool packed = isPacked == nullptr || isPacked->number() == 1;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const std::span<const Json> words =
          json_.list(rows[row], packed ? (columns.size() + 31) / 32 : columns.size());
      addLabelled(columns, json_.index(counts[row], greatestCount), [&](std::size_t k) {
        return packed ? (json_.index(words[k / 32], std::size_t{1} << 32) >> (k % 32)) & 1U
                      : bitOf(json_.number(words[k]), words[k].offset());
      });
    }
  }

  const SourceFile& file_;
  JsonChecker json_;
  const Labels& labels_;
  std::optional<FirstBit> given_, taken_;
  std::vector<Sample> samples_;
  /// Where a fault is reported.
  std::size_t place_ = 0;
  /// The value that the file writes for a variable that is off.
  std::optional<double> off_;
};

} // namespace

SampleFile readSamples(const SourceFile& file, const Labels& labels, std::optional<FirstBit> firstBit) {
  return SampleReader(file, labels, firstBit).read();
}

} // namespace quboc
