#include "frontend/eval/declarations.h"

namespace quboc {
namespace {

/// The keys that the param's data or its list has where the set indexes it, or null.
SetPtr keysOfParam(Elaboration& shared, const ast::Statement& param, std::string_view set,
                   SetPtr& inRowOrder) {
  std::vector<SetPtr> sets;
  for (const ast::Clause& index : param.indices) sets.push_back(knownSet(shared.entities, index.value.text));
  const Datum datum = shared.data.find(param.name, sets);
  std::shared_ptr<Set> keys;
  const ast::Expr* list = param.value && !datum ? &*param.value : nullptr;
  for (std::size_t depth = 0; depth < param.indices.size(); ++depth) {
    if (list != nullptr && (list->kind != ast::Kind::List || !list->clauses.empty())) list = nullptr;
    if (param.indices[depth].value.text == set) {
      if (list != nullptr)
        return std::make_shared<Set>(Set::range(1, static_cast<Key>(list->operands.size())));
      if (datum && datum.value->kind() >= Json::Kind::List) {
        if (SetPtr tuples = param.indices.size() == 1 ? nestedKeys(datum, shared.symbols) : nullptr) {
          inRowOrder = nestedKeys(datum, shared.symbols, true);
          return tuples;
        }
        if (!keys) keys = std::make_shared<Set>(1);
        collectKeys(datum, depth, param.indices.size(), shared.symbols, *keys);
      }
    }
    if (list != nullptr) list = list->operands.empty() ? nullptr : list->operands.data();
  }
  return keys;
}

} // namespace

SetPtr knownSet(const Entities& entities, std::string_view text) {
  constexpr std::string_view nodes = ".nodes";
  const auto found = entities.find(text.ends_with(nodes) ? text.substr(0, text.size() - nodes.size()) : text);
  if (found == entities.end()) return nullptr;
  const Entity& entity = found->second;
  if (entity.graph) return entity.graph->nodes;
  return entity.type == Type::Set && entity.space.axes.empty() ? entity.sets[0] : nullptr;
}

SetPtr inferSet(Elaboration& shared, std::span<const ast::Statement> statements, Entity& entity) {
  const std::string_view set = entity.name;
  const auto isThisSet = [&](const ast::Clause& index) { return index.value.text == set; };
  // A param with a default need not name every member. If it does, its order and its keys still count.
  SetPtr first;
  for (const ast::Statement& param : statements) {
    if (param.keyword != ast::Keyword::Param || std::ranges::none_of(param.indices, isThisSet) ||
        (first && param.value))
      continue;
    SetPtr inRowOrder, keys = keysOfParam(shared, param, set, inRowOrder);
    if (!keys) continue;
    if (first && first->size() == keys->size()) return first;
    entity.inferredFrom = param.name;
    entity.inRowOrder = std::move(inRowOrder);
    if (!param.value) return keys;
    first = std::move(keys);
  }
  const Datum headed = shared.data.findKeysHeadedBy(set);
  if (!headed || (first && headed.value->items().size() <= first->size())) return first;
  entity.inferredFrom = set;
  entity.inRowOrder = nullptr;
  return std::make_shared<Set>(toSet(headed, shared.symbols));
}

} // namespace quboc
