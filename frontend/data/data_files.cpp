#include "frontend/data/data_files.h"

#include "frontend/data/file_readers.h"
#include "frontend/data/graph_reader.h"
#include "frontend/data/header_words.h"
#include "frontend/data/matrix_market.h"
#include "ir/support/input.h"
#include "ir/support/unpack.h"

namespace quboc {
namespace {

enum class DataFormat : std::uint8_t { Json, Table, Tsplib, Matrix, Other };

DataFormat formatOf(const SourceFile& file) {
  const std::string extension = extensionOf(file.name());
  const std::string_view start = trim(file.text().substr(0, 4096));
  if (MatrixMarket::isOne(file)) return DataFormat::Matrix;
  if (extension == "mtx") file.fail(std::size_t{0}, "a Matrix Market file begins with %%MatrixMarket");
  if (extension == "csv" || extension == "tsv" || extension == "tab") return DataFormat::Table;
  if (extension == "json" || start.starts_with('{') || start.starts_with('[')) return DataFormat::Json;
  if (extension == "tsp" || extension == "atsp" || extension == "tour" ||
      start.find("EDGE_WEIGHT_TYPE") != std::string_view::npos)
    return DataFormat::Tsplib;
  return DataFormat::Other;
}

} // namespace

DataFiles::DataFiles(const Input& input, Surroundings surroundings, std::string_view codePage,
                     Warnings& warnings)
    : around(std::move(surroundings)), codePage_(codePage), warnings_(warnings) {
  for (const File& file : input.data) file.arrays.empty() ? addFile(file, nullptr) : addArrays(file);
  overriding_ = true;
  for (const auto& [name, text] : input.definitions) addDefinition(name, text);
  overriding_ = false;
  placeLooseTables();
  for (const Offer& offer : offers_)
    if (!sources.contains(offer.name)) bind(*offer.name, offer.datum);
}

SourceFile DataFiles::takeGraphText(const SourceFile& file) {
  SourceFile& own = *std::ranges::find_if(files_, [&](const SourceFile& each) { return &each == &file; });
  const bool isShared =
      std::ranges::any_of(offers_, [&](const Offer& offer) { return offer.datum.file == &file; });
  return isShared ? own : std::exchange(own, SourceFile(own.name(), {}));
}

void DataFiles::bind(const Declared& target, Datum datum, DataTable* table) {
  std::vector<Candidate>& own = sources[&target];
  if (overriding_) own.clear();
  own.push_back({datum, table, overriding_});
  if (table == nullptr) around.givenOutsideTables.insert(&target);
}

const Declared* DataFiles::lookUp(std::string_view name, const SourceFile& file, std::size_t offset) {
  std::vector<std::string> names;
  std::string hint;
  for (const Declared& each : around.declared) {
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

SourceFile& DataFiles::keep(SourceFile file) {
  file.printedDoubles = &printedDoubles_;
  return files_.emplace_back(std::move(file));
}

std::vector<const Declared*> DataFiles::namesThat(llvm::function_ref<bool(const Declared&)> suit) const {
  std::vector<const Declared*> names;
  for (const Declared& each : around.declared)
    if (suit(each)) names.push_back(&each);
  return names;
}

const Declared& DataFiles::onlyCandidate(const SourceFile& file, bool (*suits)(const Declared&)) const {
  const auto candidates = namesThat([&](const Declared& each) { return suits(each) && !each.hasDefault; });
  if (candidates.size() != 1)
    file.fail(std::size_t{0}, "cannot tell which of the model's names this file is for",
              fmt::format("name it with -D {}={}; data for several names goes in a .json or .csv file",
                          candidates.empty() ? "NAME" : candidates[0]->name, file.name()));
  return *candidates[0];
}

void DataFiles::addFile(const File& input, const Declared* target) {
  std::string bytes = loadBytes(input);
  if (ZipArchive::isOne(bytes)) return addWorkbook(displayName(input), bytes, target);
  SourceFile& file = keep(decodeText(displayName(input), std::move(bytes), warnings_, codePage_));
  if (input.content && file.text().starts_with(R"({"": )")) return addFrame(file);
  refuseUnreadFormat(file);
  const DataFormat format = formatOf(file);
  if (format == DataFormat::Tsplib || format == DataFormat::Matrix) numbered.insert(&file);
  switch (format) {
  case DataFormat::Json: return addJson(file, target, input.content && input.path.ends_with(']'));
  case DataFormat::Tsplib: return addTsplib(file, target);
  case DataFormat::Matrix:
    if (target == nullptr && namesThat(isGraphOrMatrix).empty())
      target = &onlyCandidate(file, [](const Declared& each) { return each.isParam(1) || each.arity == 2; });
    if (target == nullptr) target = &onlyCandidate(file, isGraphOrMatrix);
    return bind(*target, {&file, isGraph(*target) ? nullptr : &keep(MatrixMarket(file).valueFor(*target))});
  case DataFormat::Other:
    if (target == nullptr && !namesThat(isGraph).empty()) target = &onlyCandidate(file, isGraph);
    if (target != nullptr && isGraph(*target) && !isSquareOfNumbers(file)) return addGraphText(file, *target);
    if (std::optional<Json> weights =
            target != nullptr && target->isParam(1) ? readNodeWeights(file) : std::nullopt)
      return bind(*target, {&file, &keep(std::move(*weights))});
    [[fallthrough]];
  case DataFormat::Table:
    const auto namesData = [&](std::string_view cell) {
      return namesWeight(cell) || (cell.size() > 1 && (namesFirstEnd(cell) || namesSecondEnd(cell))) ||
             std::ranges::any_of(around.declared, [&](const Declared& each) {
               return each.kind == Declared::Kind::Param
                          ? matchHeader(cell, each) != HeaderMatch::None
                          : each.kind == Declared::Kind::Set && namesSet(cell, each.name);
             });
    };
    addSheet(readDelimited(file, namesData), target);
  }
}

void DataFiles::addJson(SourceFile& file, const Declared* target, bool isInMemory) {
  // The caller never saw this text, so messages name the entry.
  Json& root = values_.emplace_back();
  if (isInMemory)
    file.subscriptAt = [&root](std::size_t at) {
      return root.items().empty() ? "" : subscriptIn(root.items()[0], at);
    };
  root = parseJson(file);
  around.otherTexts.push_back(&file);
  if (target != nullptr)
    return bind(*target, {&file, root.find(target->name) != nullptr ? root.find(target->name) : &root});
  // A pandas Series comes by its keys, and under "" as a list, which a set takes.
  if (const Json* values = isInMemory ? root.find("") : nullptr) {
    if (const Declared* name = lookUp(root.keys()[0].text(), file, 0))
      bind(*name,
           {&file, name->kind == Declared::Kind::Set && name->axes.empty() ? values : root.items().data()});
    return;
  }
  if (root.kind() != Json::Kind::Object)
    file.fail(root.offset(),
              fmt::format("a data file holds an object keyed by the model's names, but this is {}",
                          root.kindName()),
              fmt::format("to use it for one name, write -D NAME={}", file.name()));
  const auto listsNeighbours = [](const Json& item) { return item.kind() >= Json::Kind::List; };
  const bool isAdjacency =
      !isInMemory && root.items().size() > 1 && std::ranges::all_of(root.items(), listsNeighbours) &&
      std::ranges::any_of(root.items()[0].items(),
                          [&](const Json& node) {
                            return root.find(node.kind() == Json::Kind::Number
                                                 ? node.number().str()
                                                 : std::string(node.text())) != nullptr;
                          }) &&
      namesThat([&](const Declared& each) { return root.find(each.name) != nullptr; }).empty();
  if (!namesThat(isGraph).empty() && (root.find("edges") != nullptr || isAdjacency) &&
      namesThat([](const Declared& each) { return each.name == "edges"; }).empty())
    return bind(onlyCandidate(file, isGraph), {&file, &root});
  for (std::size_t item = 0; item < root.keys().size(); ++item)
    if (const Declared* name = lookUp(root.keys()[item].text(), file, root.keys()[item].offset()))
      bind(*name, {&file, &root.items()[item]});
}

/// The Python package sends {"": FRAME}, with the `name` that the frame is for, or null.
void DataFiles::addFrame(SourceFile& file) {
  // Its numbers are read later, as cells.
  file.printedDoubles = nullptr;
  const JsonChecker json{file};
  const Json root = parseJson(file);
  file.printedDoubles = &printedDoubles_;
  const Json &frame = json.member(root, ""), &name = json.member(frame, "name");
  file.subscriptAt = [](std::size_t /*offset*/) { return ""; };
  Sheet sheet = readFrame(file, frame);
  const Declared* target = name.kind() == Json::Kind::String ? lookUp(name.text(), file, 0) : nullptr;
  sheet.frame->isForOneName = target != nullptr;
  if (target != nullptr || name.kind() != Json::Kind::String) addSheet(std::move(sheet), target);
}

void DataFiles::addTsplib(const SourceFile& file, const Declared* target) {
  TsplibData data = readTsplib(file);
  const Json &distances = keep(std::move(data.distances)), &demands = keep(std::move(data.demands)),
             &capacity = keep(std::move(data.capacity));
  const auto partFor = [&](const Declared& name) -> const Json* {
    const Json* part = isMatrix(name)    ? &distances
                       : name.isParam(1) ? &demands
                       : name.isParam(0) ? &capacity
                                         : nullptr;
    return part != nullptr && part->kind() != Json::Kind::Null ? part : nullptr;
  };
  for (const Declared& each : around.declared) {
    const bool isNamed = each.axes.empty() ? folded(each.name) == "capacity" : namesSet("demand", each.name);
    if (isNamed && !isMatrix(each) && partFor(each) != nullptr && (target == nullptr || !each.hasDefault))
      offers_.push_back({&each, {&file, partFor(each)}});
  }
  if (target == nullptr && namesThat(isMatrix).empty() && !offers_.empty() &&
      offers_.back().datum.file == &file)
    return;
  if (target == nullptr) target = &onlyCandidate(file, isMatrix);
  if (partFor(*target) == nullptr)
    file.fail(std::size_t{0},
              fmt::format("a TSPLIB file gives distances, but {} is not a param with two indices",
                          quoteForMessage(target->name)));
  bind(*target, {&file, partFor(*target)});
}

void DataFiles::addGraphText(const SourceFile& file, const Declared& graph) {
  bind(graph, {&file, nullptr});
  if (std::optional<Json> weights = readNodeWeights(file))
    nodeWeights_.push_back({&graph, {&file, &keep(std::move(*weights))}});
}

void DataFiles::addWorkbook(const std::string& name, std::string_view bytes, const Declared* target) {
  const std::size_t firstFile = files_.size();
  std::vector<Sheet> sheets = readWorkbook(name, bytes, files_);
  for (std::size_t k = firstFile; k < files_.size(); ++k) files_[k].printedDoubles = &printedDoubles_;
  if (target == nullptr || sheets.size() == 1) {
    // A lone sheet is often called Sheet1, and its file says what it holds.
    if (sheets.size() == 1 &&
        namesThat([&](const Declared& each) { return isTitled(sheets[0], each); }).empty())
      sheets[0].title = stemOf(name);
    for (Sheet& sheet : sheets) addSheet(std::move(sheet), target, sheets.size() > 1);
    return;
  }
  const auto titled =
      std::ranges::find_if(sheets, [&](const Sheet& sheet) { return isTitled(sheet, *target); });
  if (titled != sheets.end()) return addSheet(std::move(*titled), target);
  std::vector<std::string> titles;
  sources.erase(target);
  for (Sheet& sheet : sheets) {
    titles.push_back(quoteForMessage(sheet.title));
    DataTable& table = around.tables.emplace_back(std::move(sheet), around, target);
    if (table.columns().contains(target))
      sources[target].push_back({{&table.sheet().file, nullptr}, &table, true});
    else
      around.tables.pop_back();
  }
  if (!sources.contains(target))
    SourceFile(name, {}).fail(std::size_t{0},
                              fmt::format("no sheet or column is named {}", quoteForMessage(target->name)),
                              "the sheets are " + join(titles, ", "));
}

void DataFiles::addSheet(Sheet sheet, const Declared* target, bool isOneOfSeveral) {
  DataTable& table = around.tables.emplace_back(std::move(sheet), around, target);
  // The tuples of a set may be headed like params of other tables.
  for (const Declared& each : around.declared) {
    const auto isForOtherSets = [&](const Declared* name) {
      return name != &each && (name->isUsedAsKey || name->kind == Declared::Kind::Set) &&
             !name->isIndexedBy(each.name);
    };
    if (target == nullptr && each.arity > 1 && each.arity == table.top().size() &&
        isTitled(table.sheet(), each) && !table.names().empty() &&
        std::ranges::all_of(table.names(), isForOtherSets))
      table.giveTo(each);
    // So may the weights of edges, like those of nodes.
    const auto isOverNodes = [&](const Declared* name) {
      return name->isParam(1) && name->axes[0] == fmt::format("{}.nodes", each.name);
    };
    if (target == nullptr && isGraph(each) && !table.names().empty() && hasEnds(table.top()) &&
        std::ranges::all_of(table.names(), isOverNodes))
      table.giveTo(each);
  }
  for (const Declared* name : table.names()) bind(*name, {&table.sheet().file, nullptr}, &table);
  if (table.names().empty()) looseTables_.emplace_back(&table, isOneOfSeveral);
}

} // namespace quboc
