#include "driver/solve/sample_reader.h"

#include "driver/solve/records.h"
#include "ir/support/object_text.h"
#include "ir/support/scanner.h"
#include "quboc/quboc.h"

#include <cmath>

namespace quboc {

namespace {

/// A probability counts as its share of this many samples.
constexpr std::size_t samplesOfCertainty = 1'000'000;

/// dimod writes a tuple as a list. This is Python's text for it, which names such a variable.
std::string textOfLabel(const Json& label, bool isInTuple = false) {
  if (label.kind() == Json::Kind::Number) return label.number().decimal();
  if (label.kind() == Json::Kind::String)
    return isInTuple ? fmt::format("'{}'", label.text()) : std::string(label.text());
  std::vector<std::string> parts;
  for (const Json& part : label.items()) parts.push_back(textOfLabel(part, true));
  return label.kind() == Json::Kind::Null ? "None"
                                          : "(" + join(parts, ", ") + (parts.size() == 1 ? ",)" : ")");
}

bool isNearlyWhole(const Number& number) {
  // The integrality tolerance of CPLEX and Gurobi.
  constexpr int perTolerance = 100'000;
  return (number - number.round()).abs() * perTolerance <= 1;
}

/// A spreadsheet's error, which is no comment.
bool startsWithCellError(std::string_view line) {
  constexpr std::array errors{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"};
  return std::ranges::any_of(errors, [&](const char* error) { return line.starts_with(error); });
}

} // namespace

SampleFile SampleReader::read(const Samples* matrix) {
  try {
    matrix == nullptr ? readText() : readMatrix(*matrix);
    if (!ambiguous_.empty()) {
      place_ = labelsPlace_;
      const bool areNames = labels_.decide(ambiguous_, labelsAreStrings_, warnings_) == LabelKind::Names;
      for (AmbiguousSample& sample : ambiguous_)
        samples_[sample.index].state = std::move(areNames ? sample.byName : sample.byPosition);
    }
  } catch (const Fault& problem) {
    file_.fail(place_, problem.what());
  }
  // With no variable left there is one state, and nothing to sample.
  if (samples_.empty() && labels_.size() == 0) samples_.emplace_back();
  if (samples_.empty())
    file_.fail(std::size_t{0}, file_.subscriptAt ? "there are no samples" : "this file holds no samples");
  return {std::move(samples_), taken_, std::move(warnings_)};
}

void SampleReader::addUnlabelled(State bits, std::size_t count, FirstBit usual) {
  labels_.checkWidth(bits.size());
  taken_ = given_.value_or(usual);
  if (taken_ == FirstBit::Right) std::reverse(bits.begin(), bits.end());
  if (count > 0) samples_.push_back({std::move(bits), count});
}

void SampleReader::addLabelled(const Columns& columns, std::size_t count, std::optional<double> energy,
                               llvm::function_ref<std::int64_t(std::size_t, Var)> valueOf) {
  const auto bitsBy = [&](std::span<const Var> vars, std::size_t size) {
    State bits(size);
    for (std::size_t k = 0; k < vars.size(); ++k)
      if (vars[k] < size) bits[vars[k]] = valueOf(k, vars[k]);
    return bits;
  };
  State bits = bitsBy(columns.variables, columns.areOfSource ? labels_.sourceSize() : labels_.size());
  if (count == 0) return;
  if (!columns.asPositions.empty())
    ambiguous_.push_back({samples_.size(), bits, bitsBy(columns.asPositions, labels_.size()), energy,
                          columns.countFromOne, columns.areOfSource});
  samples_.push_back({std::move(bits), count});
}

SampleReader::Extra SampleReader::extraOf(std::string_view label) const {
  if (labels_.isName(label)) return Extra::None;
  std::string word = lowercase(label);
  std::ranges::replace(word, ' ', '_');
  if (word == "num_occurrences" || word == "count" || word == "counts") return Extra::Count;
  if (word == "energy") return Extra::Energy;
  // pandas gives that name to the index of a table that it wrote itself.
  return word.empty() || word == "chain_break_fraction" || word == "unnamed:_0" || word == "#"
             ? Extra::Ignored
             : Extra::None;
}

bool SampleReader::isNearlyBit(const Number& number) {
  return number.round().abs() <= 1 && isNearlyWhole(number);
}

std::int64_t SampleReader::entryOf(std::size_t var, const Number& number, std::size_t offset) {
  if (labels_.isInteger(var)) {
    if (number.abs() > greatestIntegerBound || !isNearlyWhole(number))
      file_.fail(offset, fmt::format("expected a whole number for {}, but found {}",
                                     quoteForMessage(labels_.names()[var]), number.decimal()));
    return number.round().small();
  }
  if (!isNearlyBit(number))
    file_.fail(offset, fmt::format("expected 0, 1, -1 or +1, but found {}", number.decimal()));
  const double nearest = std::round(number.toDouble());
  if (nearest < 1 && std::exchange(off_, nearest).value_or(nearest) != nearest)
    file_.fail(offset, "the samples hold both 0 and -1, so they are neither bits nor spins");
  return nearest > 0 ? 1 : 0;
}

void SampleReader::readMatrix(const Samples& matrix) {
  if (matrix.counts.empty()) fault("there are no samples");
  const Columns columns = matrix.labels.empty() ? Columns() : labels_.resolve(matrix.labels);
  if (matrix.values.size() % matrix.counts.size() != 0) fault("the samples are not all of one width");
  const std::size_t width = matrix.values.size() / matrix.counts.size();
  labels_.checkWidth(width);
  for (std::size_t row = 0; row < matrix.counts.size(); ++row) {
    const auto valueOf = [&](std::size_t k, std::size_t var) -> std::int64_t {
      const std::int8_t value = matrix.values[row * width + k];
      return labels_.isInteger(var) ? value : int{value > 0};
    };
    if (!matrix.labels.empty()) {
      addLabelled(columns, matrix.counts[row], {}, valueOf);
      continue;
    }
    State state(width);
    for (std::size_t k = 0; k < width; ++k) state[k] = valueOf(k, variableAt(k));
    addUnlabelled(std::move(state), matrix.counts[row], FirstBit::Left);
  }
}

void SampleReader::readText() {
  const std::string_view text = trim(file_.text());
  if (text.empty()) return;
  const bool mayStartWithName = std::ranges::any_of(
      labels_.names(), [&](const std::string& name) { return !name.empty() && name[0] == text[0]; });
  if (text[0] == '{' || text[0] == '[' || text[0] == '<') {
    if (const std::optional<Header> header = mayStartWithName ? findWholeHeader() : std::nullopt;
        header && header->offset == 0 && isRowOfValues(file_.lineAt(file_.offsetOf(header->below)), 1))
      return readTable(*header);
    if (text[0] != '<') return readJson(parseJson(file_));
    if (text.find("<CPLEXSolution") != std::string_view::npos)
      file_.fail(text, "this is a solution in CPLEX's XML, which quboc does not read",
                 "write a line with the name and the value of each variable");
    if (text.ends_with('>')) file_.fail(text, "this is XML, which quboc does not read");
  }
  if (readSolverFile()) return;
  std::optional<Header> header = findWholeHeader();
  const std::size_t titles = header ? 0 : lengthOfTitles();
  if (!header && titles == 0) header = findLikeliestHeader();
  header ? readTable(*header) : readLines(titles);
}

void SampleReader::readLines(std::size_t start) {
  for (Scanner scanner(file_, ""); scanner.nextLine();) {
    const std::string_view line = scanner.rest();
    place_ = file_.offsetOf(line);
    if (place_ < start || (line.starts_with('#') && !startsWithCellError(line))) continue;
    State bits;
    for (const std::string_view word : valueWordsOf(line, labels_))
      bits.push_back(entryOf(variableAt(bits.size()), requiredValue(word), file_.offsetOf(word)));
    if (!bits.empty()) addUnlabelled(std::move(bits), 1, FirstBit::Left);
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
  if (readReply(root)) return;
  if (counts != nullptr && counts->kind() == Json::Kind::Object) return readCounts(*counts);
  if (root.kind() == Json::Kind::Object && !items.empty() && holdsCounts(root)) return readCounts(root);
  if (root.kind() == Json::Kind::Object || (!items.empty() && items[0].kind() == Json::Kind::Number))
    return readSample(root);
  for (const Json& item : items) readSample(item);
}

/// {"0": 1, "1": 0} may be one sample, and is taken so when its keys fit the variables.
bool SampleReader::holdsCounts(const Json& object) const {
  if (labels_.hasIntegers()) return false;
  std::vector<std::string> keys;
  bool areBits = true;
  for (std::size_t item = 0; item < object.keys().size(); ++item) {
    if (extraOf(object.keys()[item].text()) != Extra::None) return false;
    keys.emplace_back(object.keys()[item].text());
    areBits = areBits && isNearlyBit(object.items()[item].number());
  }
  const std::string& first = keys[0];
  const bool isPrefixed = first.starts_with("0x") || first.starts_with("0b");
  if (!isPrefixed && first.find_first_not_of("0123456789 ") != std::string::npos) return false;
  if (!areBits) return given_ || !labels_.isName(first) || !labels_.fit(keys);
  if (labels_.isName(first) && !parseInteger(first)) return false;
  const auto isPlain = [](const std::string& key) {
    return std::to_string(parseInteger(key).value_or(-1)) == key;
  };
  const auto isLabel = [&](const std::string& key) {
    return labels_.isName(key) || (isPlain(key) && std::stoull(key) < labels_.size());
  };
  // Keys such as 01 are strings of bits.
  if (std::ranges::all_of(keys, isPlain) && labels_.fit(keys)) {
    const bool areOnes =
        std::ranges::all_of(object.items(), [](const Json& value) { return value.number().round() == 1; });
    if (!areOnes || labels_.given()) return false;
    if (given_ || (keys.size() == 1 && first == "1")) return true;
    if (keys.size() == 1 ? first != "0" : std::ranges::all_of(keys, isLabel)) return false;
    file_.fail(object.offset(), "this could be one sample with every variable at 1, or counts that are all 1",
               "give --labels for a sample, or --first-bit for counts");
  }
  // With some labels missing, it is more likely a damaged sample than counts that are all 1.
  return keys.size() == 1 || !std::ranges::all_of(keys, isLabel);
}

void SampleReader::readSample(const Json& sample) {
  place_ = sample.offset();
  if (sample.kind() == Json::Kind::Object) return readByLabel(sample);
  if (sample.kind() == Json::Kind::String) return addUnlabelled(bitsOf(sample.text()), 1, FirstBit::Right);
  State bits;
  for (const Json& value : json_.list(sample))
    bits.push_back(entryOf(variableAt(bits.size()), json_.number(value), value.offset()));
  addUnlabelled(std::move(bits), 1, FirstBit::Left);
}

/// The energy and the count stand among the values, or beside a member "sample" that holds those.
void SampleReader::readByLabel(const Json& object) {
  const Json* inner = object.find("sample");
  const Json& sample = inner != nullptr && inner->kind() == Json::Kind::Object ? *inner : object;
  std::vector<std::string> labels;
  std::vector<const Json*> values;
  std::size_t count = 1;
  std::optional<double> energy;
  for (std::size_t item = 0; item < object.keys().size(); ++item) {
    const Extra extra = extraOf(object.keys()[item].text());
    if (extra == Extra::Count) count = json_.index(object.items()[item], greatestCount);
    if (extra == Extra::Energy && object.items()[item].kind() == Json::Kind::Number)
      energy = object.items()[item].number().toDouble();
  }
  for (std::size_t item = 0; item < sample.keys().size(); ++item) {
    if (&sample == &object && extraOf(sample.keys()[item].text()) != Extra::None) continue;
    labels.emplace_back(sample.keys()[item].text());
    values.push_back(&sample.items()[item]);
  }
  if (ambiguous_.empty()) labelsPlace_ = place_;
  addLabelled(labels_.resolve(labels), count, energy, [&](std::size_t k, Var var) {
    return entryOf(var, json_.number(*values[k]), values[k]->offset());
  });
}

void SampleReader::refuseBitStrings() const {
  if (labels_.hasIntegers()) fault("this model has integers, so its samples cannot be strings of bits");
}

State SampleReader::bitsOf(std::string_view text) const {
  refuseBitStrings();
  std::string key = lowercase(text);
  std::erase(key, ' ');
  const bool hexadecimal = key.starts_with("0x"), prefixed = hexadecimal || key.starts_with("0b");
  State bits;
  for (auto digit = key.rbegin(); digit != key.rend() - (prefixed ? 2 : 0); ++digit) {
    const std::size_t value = std::string_view("0123456789abcdef", hexadecimal ? 16 : 2).find(*digit);
    if (value == std::string_view::npos) fault("{} is not a string of bits", quoteForMessage(key));
    for (int bit = 0; bit < (hexadecimal ? 4 : 1); ++bit)
      bits.push_back(static_cast<std::int64_t>((value >> bit) & 1U));
  }
  while (prefixed && !bits.empty() && bits.back() == 0) bits.pop_back();
  if (prefixed && bits.size() < labels_.size()) bits.resize(labels_.size());
  std::reverse(bits.begin(), bits.end());
  return bits;
}

State SampleReader::bitsOfNumber(std::string_view text) const {
  refuseBitStrings();
  Number rest = Number::parse(text).value_or(-1);
  if (!rest.isInteger() || rest.sign() < 0)
    fault("{} is neither a string of bits nor the number of a state", quoteForMessage(text));
  State bits(labels_.size());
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
                                                   withThousands(samplesOfCertainty))));
  for (std::size_t item = 0; item < counts.keys().size(); ++item) {
    const Json &key = counts.keys()[item], &value = counts.items()[item];
    place_ = key.offset();
    // Error mitigation leaves some probabilities below zero.
    const double shots = std::max(value.number().toDouble() * samplesOfCertainty, 0.0);
    addUnlabelled(areNumbers && mayBeNumbers ? bitsOfNumber(key.text()) : bitsOf(key.text()),
                  areChances ? static_cast<std::size_t>(std::min(std::ceil(shots - 1e-3), 1e12))
                             : json_.index(value, greatestCount),
                  FirstBit::Right);
  }
}

void SampleReader::readSampleSet(const Json& set) {
  const Json& labels = json_.member(set, "variable_labels");
  place_ = labelsPlace_ = labels.offset();
  std::vector<std::string> texts;
  for (const Json& label : json_.list(labels)) texts.push_back(textOfLabel(label));
  labelsAreStrings_ = std::ranges::all_of(
      labels.items(), [](const Json& label) { return label.kind() == Json::Kind::String; });
  const Columns columns = labels_.resolve(texts);
  const std::span<const Json> rows = json_.list(json_.member(json_.member(set, "sample_data"), "data"));
  const std::span<const Json> counts = json_.list(
      json_.member(json_.member(json_.member(set, "vectors"), "num_occurrences"), "data"), rows.size());
  std::span<const Json> energies;
  if (const Json* vector = json_.member(set, "vectors").find("energy"))
    energies = json_.list(json_.member(*vector, "data"));
  const Json* isPacked = set.find("sample_packed");
  const bool packed = isPacked == nullptr || isPacked->number() == 1;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const std::span<const Json> words =
        json_.list(rows[row], packed ? (texts.size() + 31) / 32 : texts.size());
    std::optional<double> energy;
    if (row < energies.size() && energies[row].kind() == Json::Kind::Number)
      energy = energies[row].number().toDouble();
    addLabelled(columns, json_.index(counts[row], greatestCount), energy, [&](std::size_t k, Var var) {
      return packed ? static_cast<std::int64_t>(
                          (json_.index(words[k / 32], std::size_t{1} << 32) >> (k % 32)) & 1U)
                    : entryOf(var, json_.number(words[k]), words[k].offset());
    });
  }
}

SampleFile readSamples(const SourceFile& file, const Labels& labels, std::optional<FirstBit> firstBit) {
  return SampleReader(file, labels, firstBit).read();
}

SampleFile readSamples(const Samples& matrix, const Labels& labels, std::optional<FirstBit> firstBit) {
  const SourceFile nowhere = objectText({});
  return SampleReader(nowhere, labels, firstBit).read(&matrix);
}

} // namespace quboc
