#include "frontend/data/data_store.h"

#include "frontend/data/graph_reader.h"
#include "frontend/data/tsplib.h"
#include "support/input.h"
#include "support/limits.h"
#include "support/scanner.h"

#include <llvm/ADT/STLExtras.h>

#include <unistd.h>

namespace quboc {
namespace {

enum class DataFormat : std::uint8_t { Json, Table, Tsplib, Other };

DataFormat formatOf(const SourceFile& file) {
  const std::string extension = extensionOf(file.name());
  const std::string_view start = trim(file.text().substr(0, 4096));
  if (extension == "csv" || extension == "tsv" || extension == "tab") return DataFormat::Table;
  if (extension == "json" || start.starts_with('{') || start.starts_with('[')) return DataFormat::Json;
  if (extension == "tsp" || extension == "atsp" || extension == "tour" ||
      start.find("EDGE_WEIGHT_TYPE") != std::string_view::npos)
    return DataFormat::Tsplib;
  return DataFormat::Other;
}

bool looksLikePath(std::string_view text) {
  const std::string extension = extensionOf(text);
  return text.find('/') != std::string_view::npos ||
         (!extension.empty() && extension.size() <= 4 && isLetter(extension[0]));
}

/// `{a, (1, 2)}` becomes `["a", [1, 2]]`.
std::string setAsJson(std::string_view text) {
  std::string json;
  for (std::size_t length = 1; !text.empty(); text.remove_prefix(std::min(length, text.size()))) {
    const char c = text[0];
    length = c == '"' ? std::min(text.find('"', 1), text.size()) + 1
                      : std::max<std::size_t>(text.find_first_of("{}()[],"), 1);
    const std::string_view word = trim(text.substr(0, c == ' ' ? length = 1 : length));
    if (c == '{' || c == '(' || c == '}' || c == ')')
      json += c == '{' || c == '(' ? '[' : ']';
    else
      json += isLetter(c) || c == '_' || (c & 0x80) != 0 ? jsonQuoted(word) : std::string(word);
  }
  return json;
}

/// A number, a fraction such as `1/3`, a truth value, or a range such as `1..5`.
std::optional<Json> literal(const SourceFile& file) {
  const std::string_view text = trim(file.text());
  if (auto number = numberAt(file, text)) return Json(*number, 0);
  if (equalsIgnoringCase(text, "true") || equalsIgnoringCase(text, "false"))
    return Json(Number(text.size() == 4 ? 1 : 0), 0);
  for (const std::string_view sign : {"..", "/"}) {
    const std::size_t split = text.find(sign);
    if (split == std::string_view::npos) continue;
    const auto left = numberAt(file, trim(text.substr(0, split))),
               right = numberAt(file, trim(text.substr(split + sign.size())));
    if (!left || !right) continue;
    if (sign == "/") return Json(*left / *right, 0);
    if (!left->isSmall() || !right->isSmall()) fault("the ends of a range must be integers");
    const Set range = Set::range(left->small(), right->small());
    Json list(Json::Kind::List, 0);
    for (std::size_t position = 0; position < range.size(); ++position)
      list.append(Json(Number(range.at(position)), 0));
    return list;
  }
  return {};
}

} // namespace

DataStore::DataStore(const Input& input, std::vector<Declared> declared, std::string_view codePage,
                     Warnings& warnings)
    : declared_(std::move(declared)), codePage_(codePage), warnings_(warnings) {
  for (const File& file : input.data) file.arrays.empty() ? addFile(file) : addArrays(file);
  overriding_ = true;
  for (const auto& [name, text] : input.definitions) addDefinition(name, text);
}

Datum DataStore::find(std::string_view name, std::size_t arity) {
  const auto found = data_.find(name);
  if (found == data_.end()) return {};
  const auto& [datum, table, target] = found->second;
  return table == nullptr ? datum : Datum{datum.file, &keep(table->valueOf(*target, arity))};
}

std::optional<Graph> DataStore::graph(std::string_view name, Symbols& symbols, int threads) {
  const Datum datum = find(name);
  if (datum.file == nullptr) return {};
  if (datum) return toGraph(datum, symbols, threads, warnings_);
  // Such a file is for this graph alone, and may be large, so it is freed once it is read.
  SourceFile& file =
      *std::ranges::find_if(files_, [&](const SourceFile& each) { return &each == datum.file; });
  return readGraphText(SourceFile(std::move(file)), symbols, threads, warnings_);
}

void DataStore::warnOfUnusedColumns() {
  for (const DataTable& table : tables_) table.warnOfUnusedColumns(warnings_);
}

void DataStore::bind(const Declared& target, Datum datum, DataTable* table) {
  Binding& binding = data_[target.name];
  if (binding.datum.file != nullptr && !overriding_)
    warnings_.push_back(
        datum.file->warning(datum ? datum.value->offset() : 0,
                            fmt::format("this replaces the data for {} in {}", quoteForMessage(target.name),
                                        binding.datum.file->name())));
  binding = {datum, table, &target};
}

void DataStore::addTable(const SourceFile& file, const Declared* target) try {
  DataTable& table = tables_.emplace_back(file, declared_, target);
  for (const Declared* name : table.names()) bind(*name, {&file, nullptr}, &table);
  if (!table.names().empty()) return;
  // With no name in its header, it can only be the one matrix or graph that the model wants.
  std::vector<const Declared*> candidates;
  std::vector<std::string> params;
  for (const Declared& each : declared_) {
    if (each.kind == Declared::Kind::Param) params.emplace_back(each.name);
    if (!each.hasDefault &&
        (each.kind == Declared::Kind::Graph || (each.kind == Declared::Kind::Param && each.axes.size() == 2)))
      candidates.push_back(&each);
  }
  if (candidates.size() != 1)
    file.fail(std::size_t{0}, "no header of this table is a param of the model",
              fmt::format("{}, and the params are {}; to use it for one name, write -D NAME={}",
                          table.describeHeader(), join(params, ", "), file.name()));
  bind(*candidates[0], {&file, nullptr}, &table);
} catch (const Fault& problem) {
  file.fail(std::size_t{0}, problem.what());
}

const Declared* DataStore::lookUp(std::string_view name, const SourceFile& file, std::size_t offset) {
  std::vector<std::string> names;
  std::string hint;
  for (const Declared& each : declared_) {
    if (each.name == name && each.kind != Declared::Kind::Other) return &each;
    if (each.name == name) hint = "only a set, a param or a graph takes data";
    if (each.kind != Declared::Kind::Other) names.emplace_back(each.name);
  }
  if (hint.empty()) hint = suggestion(name, names);
  if (hint.empty() && !names.empty()) hint = "the model takes " + join(names, ", ");
  warnings_.push_back(
      file.warning(offset, fmt::format("the model does not use {}", quoteForMessage(name)), hint));
  return nullptr;
}

const SourceFile& DataStore::open(const File& file) { return keep(loadFile(file, warnings_, codePage_)); }

const SourceFile& DataStore::keep(SourceFile file) {
  file.printedDoubles = &printedDoubles_;
  return files_.emplace_back(std::move(file));
}

const Declared& DataStore::onlyCandidate(const SourceFile& file, Declared::Kind kind, std::size_t axes) {
  std::vector<const Declared*> candidates;
  for (const Declared& each : declared_)
    if (each.kind == kind && each.axes.size() == axes && !each.hasDefault) candidates.push_back(&each);
  if (candidates.size() != 1)
    file.fail(std::size_t{0}, "cannot tell which of the model's names this file is for",
              fmt::format("name it with -D {}={}; data for several names goes in a .json or .csv file",
                          candidates.empty() ? "NAME" : candidates[0]->name, file.name()));
  return *candidates[0];
}

void DataStore::addFile(const File& input) {
  const SourceFile& file = open(input);
  const DataFormat format = formatOf(file);
  const bool wantsGraph = std::any_of(declared_.begin(), declared_.end(), [](const Declared& each) {
    return each.kind == Declared::Kind::Graph;
  });
  if (format == DataFormat::Table || (format == DataFormat::Other && !wantsGraph))
    return addTable(file, nullptr);
  if (format == DataFormat::Other) return addFileFor(onlyCandidate(file, Declared::Kind::Graph, 0), file);
  if (format == DataFormat::Tsplib) return addFileFor(onlyCandidate(file, Declared::Kind::Param, 2), file);
  const Json& root = keep(parseJson(file));
  if (root.kind() != Json::Kind::Object)
    file.fail(root.offset(),
              fmt::format("a data file holds an object keyed by the model's names, but this is {}",
                          root.kindName()),
              fmt::format("to use it for one name, write -D NAME={}", file.name()));
  const auto takesEdges = [](const Declared& each) { return each.name == "edges"; };
  if (wantsGraph && root.find("edges") != nullptr &&
      std::none_of(declared_.begin(), declared_.end(), takesEdges))
    return bind(onlyCandidate(file, Declared::Kind::Graph, 0), {&file, &root});
  for (std::size_t item = 0; item < root.keys().size(); ++item)
    if (const Declared* target = lookUp(root.keys()[item].text(), file, root.keys()[item].offset()))
      bind(*target, {&file, &root.items()[item]});
}

void DataStore::addArrays(const File& input) {
  keep(SourceFile(input.path, {}));
  SourceFile& file = files_.back();
  // Each array takes an offset for itself, and then one for each entry.
  std::vector<std::pair<const NumberArray*, std::string>> parts;
  Json root(Json::Kind::Object, 0);
  std::size_t offset = 1;
  for (const DataArray& array : input.arrays) {
    const NumberArray& numbers = arrays_.emplace_back(array, file, offset + 1);
    double size = 1;
    for (const std::size_t length : array.shape) size *= static_cast<double>(length);
    if (array.shape.empty() || size == 0 || size != static_cast<double>(numbers.size()) ||
        array.name != input.arrays[0].name || (array.member.empty() && input.arrays.size() > 1))
      fail(Status::BadUsage,
           fmt::format("the arrays of {} do not fit their shapes, or one name", input.path));
    if (numbers.size() > limits::parameterEntries + 3 * limits::setSize)
      fail(Status::BadInput, fmt::format("{} has more entries than any set or param may", input.path));
    parts.emplace_back(&numbers, array.member.empty() ? "" : fmt::format("['{}']", array.member));
    if (array.member.empty()) {
      root = Json(numbers, offset);
    } else {
      root.appendKey(Json(array.member, offset));
      root.append(Json(numbers, offset));
    }
    offset += numbers.size() + 1;
  }
  file.subscriptAt = [parts](std::size_t at) -> std::string {
    for (const auto& [numbers, member] : llvm::reverse(parts))
      if (const std::size_t first = numbers->offsetOf(0); at + 1 >= first)
        return at < first ? member : member + numbers->subscript(at - first);
    return {};
  };
  if (const Declared* target = lookUp(input.arrays[0].name, file, 0))
    bind(*target, {&file, &keep(std::move(root))});
}

void DataStore::addFileFor(const Declared& target, const SourceFile& file) {
  const DataFormat format = formatOf(file);
  if (format == DataFormat::Json) {
    const Json& root = keep(parseJson(file));
    const Json* named = root.find(target.name);
    bind(target, {&file, named != nullptr ? named : &root});
  } else if (format == DataFormat::Tsplib) {
    const Json& distances = keep(readTsplib(file));
    if (target.kind != Declared::Kind::Param || target.axes.size() != 2)
      file.fail(std::size_t{0},
                fmt::format("a TSPLIB file gives distances, but {} is not a param with two indices",
                            quoteForMessage(target.name)));
    bind(target, {&file, &distances});
  } else if (format == DataFormat::Other && target.kind == Declared::Kind::Graph) {
    bind(target, {&file, nullptr});
  } else {
    addTable(file, &target);
  }
}

void DataStore::addDefinition(const std::string& name, const std::string& text) {
  // Braces without a colon are a set, as the language writes it.
  std::string json(trim(text));
  if (json.starts_with('{') && json.ends_with('}') && json.find(':') == std::string::npos)
    json = setAsJson(json);
  const SourceFile& file = keep(decodeText("-D " + name, json, warnings_));
  const Declared* target = lookUp(name, file, 0);
  if (target == nullptr) return;
  try {
    if (json.find_first_of("[{\"") == 0) return bind(*target, {&file, &keep(parseJson(file))});
    const bool scalar = target->kind == Declared::Kind::Param && target->axes.empty();
    if (target->kind != Declared::Kind::Graph)
      if (std::optional<Json> value = literal(file)) return bind(*target, {&file, &keep(std::move(*value))});
    if (scalar && !(looksLikePath(text) && access(text.c_str(), F_OK) == 0) && extensionOf(text) != "json")
      return bind(*target, {&file, &keep(Json(std::string(file.text()), 0))});
  } catch (const Fault& problem) {
    file.fail(std::size_t{0}, problem.what());
  }
  addFileFor(*target, open({text}));
}

} // namespace quboc
