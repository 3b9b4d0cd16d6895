#pragma once

#include "frontend/data/graph.h"
#include "ir/support/json.h"

/// Turns a piece of data, which every format delivers as a JSON tree, into what a declaration asks for.
namespace quboc {

struct Datum {
  const SourceFile* file = nullptr;
  const Json* value = nullptr;

  explicit operator bool() const { return value != nullptr; }
};

Set toSet(Datum datum, Symbols& symbols);
Key toKey(Datum datum, Symbols& symbols);
Key keyAt(const SourceFile& file, const NumberArray& array, std::size_t index, Symbols& symbols);

/// Adds the keys that the datum uses at level `depth` of its `levels`, or 1..n where it has a list there.
void collectKeys(Datum datum, std::size_t depth, std::size_t levels, Symbols& symbols, Set& keys);

/// The tuples of keys of objects that are nested two or more deep or have keys such as "1,2", and null for
/// any other datum. Those of a table are grouped by their first keys, unless they are wanted `inRowOrder`.
SetPtr nestedKeys(Datum datum, Symbols& symbols, bool inRowOrder = false);

/// The array that the datum is, if it has just the shape of the space, and otherwise null.
const NumberArray* arrayThatFills(Datum datum, const IndexSpace& space);

/// Calls `take(position, entry)` for each entry that the datum gives. With `ofSets`, an entry is itself a
/// list.
void forEachEntry(Datum datum, std::string_view name, const IndexSpace& space, bool ofSets, Symbols& symbols,
                  llvm::function_ref<void(std::size_t, Datum)> take);

} // namespace quboc
