#include "solve/sample_reader.h"

#include "support/scanner.h"
#include "support/tuning.h"

#include <cmath>

namespace quboc {

SampleFile SampleReader::read() {
  try {
    const std::string_view text = trim(file_.text());
    if (text.starts_with('{') || text.starts_with('['))
      readJson(parseJson(file_));
    else
      readText();
  } catch (const Fault& problem) {
    file_.fail(place_, problem.what());
  }
  // With no variable left there is one state, and nothing to sample.
  if (samples_.empty() && labels_.size() == 0) samples_.emplace_back();
  if (samples_.empty()) file_.fail(std::size_t{0}, "this file holds no samples");
  return {std::move(samples_), taken_, std::move(warnings_)};
}

void SampleReader::addUnlabelled(Bits bits, std::size_t count, FirstBit usual) {
  labels_.checkWidth(bits.size());
  taken_ = given_.value_or(usual);
  if (taken_ == FirstBit::Right) std::reverse(bits.begin(), bits.end());
  if (count > 0) samples_.push_back({std::move(bits), count});
}

void SampleReader::addLabelled(std::span<const Var> columns, std::size_t count,
                               llvm::function_ref<std::uint8_t(std::size_t)> valueOf) {
  Bits bits(labels_.size());
  for (std::size_t k = 0; k < columns.size(); ++k)
    if (columns[k] < bits.size()) bits[columns[k]] = valueOf(k);
  if (count > 0) samples_.push_back({std::move(bits), count});
}

std::uint8_t SampleReader::bitOf(const Number& number, std::size_t offset) {
  const double value = number.toDouble(), nearest = std::round(value);
  if (std::abs(value - nearest) > 1e-6 || std::abs(nearest) > 1)
    file_.fail(offset, fmt::format("expected 0, 1, -1 or +1, but found {}", number.decimal()));
  if (nearest < 1 && std::exchange(off_, nearest).value_or(nearest) != nearest)
    file_.fail(offset, "the samples hold both 0 and -1, so they are neither bits nor spins");
  return nearest > 0 ? 1 : 0;
}

void SampleReader::readText() {
  Scanner scanner(file_, "#");
  if (!scanner.nextLine()) return;
  const std::string_view line = scanner.rest(), first = scanner.word(), second = scanner.word();
  if (line.starts_with("solution status:") || line.starts_with("objective value:") ||
      line == "no solution available" ||
      (labels_.isName(first) && !numberAt(file_, first) && numberAt(file_, second) && scanner.atLineEnd()))
    return readSolverSolution();
  const bool hasWords = std::ranges::any_of(
      line, [](char c) { return (isLetter(c) && c != 'e' && c != 'E') || (c & 0x80) != 0; });
  const std::size_t delimiter = line.find_first_of(";\t");
  if ((hasWords && (second.empty() || line.find_first_of(",;\t") != std::string_view::npos)) ||
      labels_.isName(line))
    return readTable(delimiter == std::string_view::npos ? ',' : line[delimiter]);
  readLines();
}

void SampleReader::readLines() {
  for (Scanner scanner(file_, "#"); scanner.nextLine();) {
    std::string_view rest = scanner.rest();
    place_ = file_.offsetOf(rest);
    const bool packed = rest.find_first_not_of("01") == std::string_view::npos;
    Bits bits;
    while (!rest.empty()) {
      const std::string_view word = rest.substr(0, packed ? 1 : rest.find_first_of(" \t,;"));
      if (!word.empty()) bits.push_back(bitOf(scanner.number(word, "0, 1, -1 or +1"), file_.offsetOf(word)));
      rest.remove_prefix(std::max<std::size_t>(word.size(), 1));
    }
    addUnlabelled(std::move(bits), 1, FirstBit::Left);
  }
}

void SampleReader::readJson(const Json& root) {
  place_ = root.offset();
  const std::span<const Json> items = root.items();
  const Json *type = root.find("type"), *counts = root.find("counts"), *format = root.find("format");
  if (type != nullptr && (type->text() == "SampleSet" || type->text() == "Response"))
    return readSampleSet(root);
  if (format != nullptr && format->text() == "quboc")
    fault("this is a compiled file, and its samples come after it");
  if (counts != nullptr && counts->kind() == Json::Kind::Object) return readCounts(*counts);
  if (root.kind() == Json::Kind::Object && !items.empty() && holdsCounts(root)) return readCounts(root);
  if (root.kind() == Json::Kind::Object || (!items.empty() && items[0].kind() == Json::Kind::Number))
    return readSample(root);
  for (const Json& item : items) readSample(item);
}

/// {"0": 1, "1": 0} may be one sample by position, and is taken so when it fits the number of variables.
bool SampleReader::holdsCounts(const Json& object) const {
  const std::span<const Json> keys = object.keys();
  const std::string_view first = keys[0].text();
  if (labels_.isName(first)) return false;
  if (first.starts_with("0x") || first.starts_with("0b")) return true;
  if (first.find_first_not_of("0123456789 ") != std::string_view::npos) return false;
  const auto isPosition = [&](const Json& key) {
    const std::int64_t position = parseInteger(key.text()).value_or(-1);
    return position >= 0 && static_cast<std::size_t>(position) < labels_.size() &&
           std::to_string(position) == key.text();
  };
  const auto isBit = [](const Json& value) {
    return value.number().abs() <= 1 && (value.number() - value.number().round()).abs() * 1'000'000 <= 1;
  };
  // With some positions missing, it is more likely a damaged sample than counts that are all 1.
  return keys.size() == 1 || !std::ranges::all_of(keys, isPosition) ||
         !std::ranges::all_of(object.items(), isBit);
}

std::vector<Var> SampleReader::resolve(std::span<const Json> labels) const {
  std::vector<std::string> texts;
  for (const Json& label : labels)
    texts.push_back(label.kind() == Json::Kind::Number ? label.number().str()
                                                       : std::string(json_.text(label)));
  return labels_.resolve(texts);
}

void SampleReader::readSample(const Json& sample) {
  place_ = sample.offset();
  const auto valueOf = [&](std::size_t k) {
    return bitOf(json_.number(sample.items()[k]), sample.items()[k].offset());
  };
  if (sample.kind() == Json::Kind::Object) return addLabelled(resolve(sample.keys()), 1, valueOf);
  if (sample.kind() == Json::Kind::String) return addUnlabelled(bitsOf(sample.text()), 1, FirstBit::Right);
  Bits bits(json_.list(sample).size());
  for (std::size_t k = 0; k < bits.size(); ++k) bits[k] = valueOf(k);
  addUnlabelled(std::move(bits), 1, FirstBit::Left);
}

Bits SampleReader::bitsOf(std::string_view text) const {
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

Bits SampleReader::bitsOfNumber(std::string_view text) const {
  Number rest = Number::parse(text).value_or(-1);
  if (!rest.isInteger() || rest.sign() < 0)
    fault("{} is neither a string of bits nor the number of a state", quoteForMessage(text));
  Bits bits(labels_.size());
  for (auto bit = bits.rbegin(); bit != bits.rend(); ++bit, rest = (rest / 2).floor())
    *bit = (rest / 2).isInteger() ? 0 : 1;
  if (!rest.isZero())
    fault("the state {} has more bits than the {} of the compiled model", quoteForMessage(text), bits.size());
  return bits;
}

void SampleReader::readCounts(const Json& counts) {
  // Strings of bits all have one length, and numbers have no leading zeros.
  bool areNumbers = false, mayBeNumbers = true, areChances = false;
  Number total;
  for (std::size_t item = 0; item < counts.keys().size(); ++item) {
    const std::string_view key = counts.keys()[item].text();
    mayBeNumbers = mayBeNumbers && key.find_first_not_of("0123456789") == std::string_view::npos &&
                   (key.size() == 1 || !key.starts_with('0'));
    areNumbers = areNumbers || key.find_first_not_of("01") != std::string_view::npos || key.size() == 1;
    total += json_.number(counts.items()[item]);
    areChances = areChances || !counts.items()[item].number().isInteger();
  }
  if (areChances && total * 100 > 105)
    fault("these are neither counts, which are whole, nor probabilities, which add up to 1");
  if (areChances)
    warnings_.push_back(
        file_.warning(counts.offset(), fmt::format("these are probabilities, and count as {} samples",
                                                   withThousands(tuning::samplesOfCertainty))));
  for (std::size_t item = 0; item < counts.keys().size(); ++item) {
    const Json &key = counts.keys()[item], &value = counts.items()[item];
    place_ = key.offset();
    // Error mitigation leaves some probabilities below zero.
    const double shots = std::max(value.number().toDouble() * tuning::samplesOfCertainty, 0.0);
    addUnlabelled(areNumbers && mayBeNumbers ? bitsOfNumber(key.text()) : bitsOf(key.text()),
                  areChances ? static_cast<std::size_t>(std::min(std::ceil(shots - 1e-3), 1e12))
                             : json_.index(value, greatestCount),
                  FirstBit::Right);
  }
}

void SampleReader::readSampleSet(const Json& set) {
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

SampleFile readSamples(const SourceFile& file, const Labels& labels, std::optional<FirstBit> firstBit) {
  return SampleReader(file, labels, firstBit).read();
}

} // namespace quboc
