#include "frontend/eval/declarations.h"

namespace quboc {
namespace {

constexpr std::size_t mostShown = 5;

std::string memberJson(const Set& set, std::size_t position, const Symbols& symbols) {
  std::vector<std::string> parts;
  for (std::size_t part = 0; part < set.arity(); ++part)
    parts.push_back(symbols.show(set.at(position, part)));
  return parts.size() == 1 ? parts[0] : "[" + join(parts, ", ") + "]";
}

std::vector<std::string> firstMembers(const Set& set, const Symbols& symbols) {
  std::vector<std::string> members;
  for (std::size_t position = 0; position < std::min(set.size(), mostShown); ++position)
    members.push_back(memberJson(set, position, symbols));
  return members;
}

/// As JSON, or nothing if the data leaves it out.
std::optional<std::string> entryJson(const Entity& entity, std::size_t position, const Symbols& symbols) {
  if (entity.type == Type::Set)
    return entity.sets[position]
               ? std::optional("[" + join(firstMembers(*entity.sets[position], symbols), ", ") + "]")
               : std::nullopt;
  if (entity.type == Type::Key)
    return entity.keys[position] == Entity::missingKey ? std::nullopt
                                                       : std::optional(symbols.show(entity.keys[position]));
  return entity.numbers[position].isFinite() ? std::optional(entity.numbers[position].decimal())
                                             : std::nullopt;
}

void describeEntries(const Entity& entity, const Symbols& symbols, CheckedData& data) {
  std::vector<Key> tuple;
  for (std::size_t position = 0; static_cast<double>(position) < entity.space.size(); ++position) {
    if (data.size >= mostShown && entity.type == Type::Number) {
      data.size += std::size_t{entity.numbers[position].isFinite()};
    } else if (std::optional<std::string> value = entryJson(entity, position, symbols);
               value && data.size++ < mostShown) {
      data.values.push_back(std::move(*value));
      entity.space.tupleAt(position, tuple);
      if (!tuple.empty()) symbols.appendLabel(data.indices.emplace_back(), tuple);
    }
  }
}

} // namespace

std::vector<CheckedData> describeData(const Elaboration& shared, std::span<const ast::Statement> statements) {
  std::vector<CheckedData> all;
  for (const ast::Statement& statement : statements) {
    const auto found = shared.entities.find(statement.name);
    if (statement.keyword > ast::Keyword::Graph || found == shared.entities.end()) continue;
    const Entity& entity = found->second;
    if (entity.name.data() != statement.name.data() || (entity.type == Type::Invalid && !entity.graph))
      continue;
    CheckedData& data = all.emplace_back(CheckedData{std::string(entity.name), std::string(statement.start)});
    if (entity.inferredFrom != entity.name) data.keysOf = entity.inferredFrom;
    if (const DataOrigin* origin =
            shared.data.originOf(data.keysOf.empty() ? entity.name : entity.inferredFrom)) {
      data.file = origin->file;
      data.column = origin->column;
      data.keyColumns = origin->keys;
    }
    if (!data.keysOf.empty()) {
      const std::vector<std::string_view>& axes = shared.data.declared(data.keysOf).axes;
      const std::vector<std::string> keys = std::exchange(data.keyColumns, {});
      data.column = keys.size() == axes.size() ? keys[std::ranges::find(axes, entity.name) - axes.begin()]
                                               : join(keys, ", ");
    }
    if (entity.graph) data.nodes = entity.graph->nodes->size();
    const bool isOneSet = entity.type == Type::Set && entity.space.axes.empty();
    if (const SetPtr members = entity.graph ? entity.graph->edges : isOneSet ? entity.sets[0] : nullptr) {
      data.size = members->size();
      data.values = firstMembers(*members, shared.symbols);
    } else {
      describeEntries(entity, shared.symbols, data);
    }
  }
  return all;
}

} // namespace quboc
