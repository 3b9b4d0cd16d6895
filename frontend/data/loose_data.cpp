// Data that does not say which name it is for goes to the one that is left without any.

#include "frontend/data/data_files.h"

#include "frontend/data/header_words.h"
#include "frontend/data/whole_table.h"

namespace quboc {

/// The weights go to the one param over the graph's nodes that has no other data.
void DataFiles::placeNodeWeights(const Offer& weights) {
  const std::string nodes = fmt::format("{}.nodes", weights.name->name);
  const auto isOverNodes = [&](const Declared& each) {
    return each.isParam(1) && (each.axes[0] == nodes || !namesThat([&](const Declared& set) {
                                                           return set.name == each.axes[0] &&
                                                                  set.defaultText == nodes;
                                                         }).empty());
  };
  auto takers = namesThat([&](const Declared& each) {
    return isOverNodes(each) && !sources.contains(&each) && (!each.hasDefault || namesWeight(each.name));
  });
  if (takers.size() > 1) std::erase_if(takers, [](const Declared* each) { return !namesWeight(each->name); });
  const SourceFile& file = *weights.datum.file;
  const auto takesThem = [&](const Declared& each) {
    return each.isParam(1) && sources.contains(&each) &&
           sources[&each].back().datum.file->name() == file.name();
  };
  if (!namesThat(takesThem).empty()) return;
  if (takers.size() == 1) return offers_.push_back({takers[0], weights.datum});
  warnings_.push_back(
      file.warning(weights.datum.value->keys()[0].offset(), "the weights of nodes are not used",
                   fmt::format("a param over {} takes them with -D NAME={}", nodes, file.name())));
}

/// The name that a table with none in its header is for, or null.
const Declared* DataFiles::ownerOf(const DataTable& table, bool isOneOfSeveral) const {
  const auto lacksData = [&](const Declared& each) { return !each.hasDefault && !sources.contains(&each); };
  const auto isInferred = [&](const Declared& set) {
    return !namesThat([&](const Declared& each) {
              return each.isIndexedBy(set.name) && sources.contains(&each) && !each.hasDefault;
            }).empty();
  };
  const auto inCorner = namesThat([&](const Declared& each) {
    return isMatrix(each) && matchHeader(table.top()[0].text, each) != HeaderMatch::None;
  });
  if (!inCorner.empty()) return inCorner[0];
  const auto matrices =
      namesThat([](const Declared& each) { return isGraphOrMatrix(each) && !each.hasDefault; });
  const auto titled = namesThat(
      [&](const Declared& each) { return isTitled(table.sheet(), each) && !sources.contains(&each); });
  // A file of distances may be called cities.csv.
  const bool mayBeMatrix =
      !isOneOfSeveral && matrices.size() == 1 && lacksData(*matrices[0]) && looseTables_.size() == 1;
  if (!titled.empty() && !mayBeMatrix) return titled[0];
  if (isOneOfSeveral && table.top().size() == 1) return nullptr;
  const auto wanting =
      namesThat([&](const Declared& each) { return isGraphOrMatrix(each) && lacksData(each); });
  if (wanting.size() == 1) return wanting[0];
  const auto tuples = namesThat([&](const Declared& each) {
    return each.kind == Declared::Kind::Set && each.axes.empty() && each.arity == table.top().size() &&
           lacksData(each) && !isInferred(each);
  });
  if (wanting.empty() && tuples.size() == 1) return tuples[0];
  return matrices.size() == 1 && !isOneOfSeveral ? matrices[0] : nullptr;
}

void DataFiles::placeLooseTables() {
  // Those that their title names go first, and leave fewer names for the others.
  std::stable_partition(looseTables_.begin(), looseTables_.end(), [&](const auto& loose) {
    return !namesThat([&](const Declared& each) { return isTitled(loose.first->sheet(), each); }).empty();
  });
  std::vector<std::string> params;
  for (const Declared& each : around.declared)
    if (each.kind == Declared::Kind::Param) params.emplace_back(each.name);
  for (const auto& [table, isOneOfSeveral] : looseTables_) {
    const SourceFile& file = table->sheet().file;
    const auto headed = namesThat([&, &top = table->top()](const Declared& each) {
      return each.kind == Declared::Kind::Set &&
             std::ranges::any_of(top, [&](const SheetCell& cell) { return namesSet(cell.text, each.name); });
    });
    const Declared* owner = ownerOf(*table, isOneOfSeveral);
    if (owner != nullptr && !isTitled(table->sheet(), *owner) && isOneOfSeveral)
      warnings_.push_back(file.warning(
          0, fmt::format("this sheet is read as {}, which has no other data", quoteForMessage(owner->name)),
          "name the sheet so, to make that certain"));
    if (owner != nullptr) {
      table->giveTo(*owner);
      if (!sources.contains(owner) || !sources[owner].back().isOverriding)
        bind(*owner, {&file, nullptr}, table);
    } else if (isOneOfSeveral) {
      warnings_.push_back(file.warning(0, "the model does not use this sheet",
                                       "neither its name nor a header of it is a name of the model"));
    } else if (headed.size() != 1 || headed[0]->hasDefault || sources.contains(headed[0]) ||
               !namesThat([&](const Declared& each) {
                  return each.isIndexedBy(headed[0]->name) && each.kind == Declared::Kind::Param &&
                         !each.hasDefault;
                }).empty()) {
      if (table->sheet().isSpaceSeparated() && Sheet::isNumeric(table->sheet().rows[0][0]) &&
          table->sheet().rows[0].back().text.empty())
        refuseRaggedNumbers(table->sheet());
      file.fail(std::size_t{0}, "no header of this table is a param of the model",
                fmt::format("{}, and the params are {}; to use it for one name, write -D NAME={}",
                            table->describeHeader(), join(params, ", "), file.name()));
    }
  }
  for (const Offer& weights : nodeWeights_) placeNodeWeights(weights);
}

} // namespace quboc
