#pragma once

#include "frontend/syntax/model_error.h"
#include "ir/analysis/definition_builder.h"

namespace quboc {

/// A function of variables that has no value at some of its arguments.
struct PartialFunction {
  std::vector<Polynomial> arguments;
  /// Each has a range for every argument. Together they cover where it has no value.
  std::vector<std::vector<Interval>> gaps;
  /// Says why, for the arguments' values.
  std::function<std::string(std::span<const Number>)> describe;
  std::string_view where;
  /// What stands for its value, and the family of constraints that holds it, if one does.
  Polynomial value = {};
  std::optional<std::uint32_t> family = {};
};

/// What the statements of a model share while their functions of variables are expanded.
struct Constructs {
  struct KnownTable {
    std::shared_ptr<const ValueTable> table;
    /// The positions of the entries that stand in for a missing one.
    std::vector<std::size_t> missing;
    /// Keeps the addresses in its key from being used again.
    std::vector<std::shared_ptr<const void>> owners = {};
  };

  DefinitionBuilder builder;
  std::vector<PartialFunction> partialFunctions = {};
  llvm::StringMap<KnownTable> tables = llvm::StringMap<KnownTable>();
  std::size_t tableEntries = 0;
  /// The family that is being added.
  std::optional<std::uint32_t> family = {};
};

/// Reports each partial function that the constraints do not keep away from its gaps.
void checkPartialFunctions(const Problem& problem, Constructs& constructs, ErrorList& errors);

} // namespace quboc
