#pragma once

#include "frontend/sema/checked.h"

#include <llvm/ADT/DenseMap.h>

#include <mutex>

namespace quboc {

/// The last value of each set and each fold that has had to be built. It holds until one of the indices that
/// it reads from the loops around it changes.
class Memo {
public:
  struct Value {
    Number number;
    SetPtr set = {};
  };

  /// `compute(isInvariant)` gives the value, and is told whether that holds for all rounds.
  Value valueOf(const Expr& expr, std::span<const Key> slots, llvm::function_ref<Value(bool)> compute);

private:
  /// An expression's address may be used again, but not for the same text.
  using Identity = std::pair<const Expr*, const char*>;
  struct Entry {
    /// Each slot that it reads, and what that held.
    llvm::SmallVector<std::pair<std::uint32_t, Key>, 2> inputs;
    std::optional<Value> value = {};
  };
  /// The values that read no index serve all copies of the memo, on any thread.
  struct Shared {
    std::mutex mutex;
    llvm::DenseMap<Identity, Value> values;
  };

  Value sharedValueOf(Identity identity, llvm::function_ref<Value(bool)> compute);

  llvm::DenseMap<Identity, Entry> entries_;
  std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
};

} // namespace quboc
