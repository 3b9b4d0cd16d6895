
#include "frontend/data/header_words.h"
#include "frontend/eval/declarations.h"

namespace quboc {
namespace {

/// In lower case, and without spaces and accented letters, whether those are one character or two.
std::string skeletonOf(std::string_view text) {
  std::string skeleton;
  for (const char c : folded(foldCase(text))) {
    const bool beginsAccent = c == '\xCC' && !skeleton.empty();
    if (beginsAccent) skeleton.pop_back();
    if (beginsAccent || c == '\xC3' || c == '\xC4' || c == '\xC5')
      skeleton += '?';
    else if (!isContinuationByte(c) || !skeleton.ends_with('?'))
      skeleton += c;
  }
  return skeleton;
}

struct Miss {
  std::size_t position;
  std::string message;
};

/// The first key that is near a member of the set, or else the first of keys that all miss it.
std::optional<Miss> findMiss(const Elaboration& shared, std::string_view setName, std::string_view what,
                             std::size_t count, llvm::function_ref<std::optional<Key>(std::size_t)> keyAt) {
  // Each miss is held against the whole set.
  constexpr std::size_t mostMisses = 20;
  const SetPtr set = knownSet(shared.entities, setName);
  if (!set || set->arity() != 1 || set->size() == 0) return {};
  Set misses(1);
  std::optional<std::size_t> first;
  bool hasMember = false;
  for (std::size_t position = 0; position < count; ++position) {
    const std::optional<Key> key = keyAt(position);
    if (!key || set->find(&*key) != Set::absent) {
      hasMember = hasMember || key;
    } else if (const std::size_t known = misses.size(); known < mostMisses && misses.insert(&*key) == known) {
      first = first.value_or(position);
      if (const std::optional<Key> near = nearMember(*key, *set, shared.symbols))
        return Miss{position, fmt::format("{} is not in {}, and does not equal its member {}",
                                          shared.symbols.show(*key), setName, shared.symbols.show(*near))};
    }
  }
  if (!first || hasMember || count == 1) return {};
  return Miss{*first, fmt::format("no {} is in {}, which is {}", what, setName, set->show(shared.symbols))};
}

} // namespace

std::optional<Key> nearMember(Key key, const Set& set, const Symbols& symbols) {
  const std::optional<Number> number = symbols.spelledNumber(key);
  const std::string own = number ? "" : skeletonOf(symbols.text(key));
  // Short words and codes differ in one letter on purpose.
  const unsigned slips = own.size() > 5 && std::ranges::none_of(own, isDigit) ? 1 : 0;
  for (std::size_t position = 0; position < set.size() && !set.isRange(); ++position) {
    const Key member = set.at(position);
    if (number ? symbols.spelledNumber(member) == number
               : isString(member) &&
                     llvm::StringRef(own).edit_distance(skeletonOf(symbols.text(member)), false, 1) <= slips)
      return member;
  }
  return number && number->isSmall() && set.find(std::array{number->small()}.data()) != Set::absent
             ? std::optional(number->small())
             : std::nullopt;
}

void warnOfUnmatchedKeys(Elaboration& shared) {
  for (const auto& [name, own] : shared.entities) {
    const Entity& entity = own;
    if (entity.keyword > ast::Keyword::Param || entity.type == Type::Invalid ||
        shared.data.originOf(entity.inferredFrom.empty() ? name : entity.inferredFrom) == nullptr)
      continue;
    const Declared& declared = shared.data.declared(name);
    const auto valueAt = [&](std::size_t position) {
      return entity.cellAt(position) && entity.clock == Clock::None ? entity.keyAt(position) : std::nullopt;
    };
    if (const std::optional<Miss> miss = findMiss(
            shared, declared.valueSet, "value of " + quoteForMessage(name), entity.offsets.size(), valueAt))
      shared.warnings.push_back(
          entity.data.file->warning(entity.offsets[miss->position], miss->message,
                                    fmt::format("to make each such cell an error, declare {} with 'in {}'",
                                                quoteForMessage(name), declared.valueSet)));
    const SetPtr tuples = knownSet(shared.entities, name);
    for (std::size_t part = 0; tuples && tuples->arity() == declared.arity && part < declared.arity; ++part)
      if (const std::optional<Miss> miss =
              findMiss(shared, declared.partSets[part], fmt::format("part {} of its members", part + 1),
                       tuples->size(), [&](std::size_t position) { return tuples->at(position, part); }))
        shared.warnings.push_back(
            shared.file.warning(shared.file.offsetOf(name),
                                fmt::format("in the data for {}, {}", quoteForMessage(name), miss->message)));
  }
}

} // namespace quboc
