// Look-ups of one table by pairs of variables are a product of two matrices over their value bits.
//
//   sum of w[i, j] d[k[i], k[j]]      the sum of w[i, j] d[u, v] is[i, u] is[j, v]

#include "passes/model/lower/lowering.h"

#include <llvm/ADT/MapVector.h>

namespace quboc {
namespace {

/// The entries name the two variables.
MatrixProduct productOfLookups(const ValueTable& table, LargeVector<Term> weights, DefinitionBuilder& builder,
                               LoweringOutput& output) {
  const std::vector<Var> vars = variablesOf(weights);
  std::vector<std::int64_t> values, own, merged;
  for (const Var var : vars) {
    const Variable& variable = builder.variable(var);
    own.clear();
    for (std::int64_t index = 0; index < variable.valueCount(); ++index)
      own.push_back(variable.valueAt(index));
    merged.clear();
    std::ranges::set_union(values, own, std::back_inserter(merged));
    values.swap(merged);
    output.algebra().checkSize(static_cast<double>(values.size()) *
                               static_cast<double>(std::max(values.size(), vars.size())));
  }
  std::vector<Var> cells(vars.size() * values.size(), MatrixProduct::noVariable);
  for (std::size_t row = 0; row < vars.size(); ++row) {
    const Variable& variable = builder.variable(vars[row]);
    for (std::int64_t index = 0, column = 0; index < variable.valueCount(); ++column)
      if (values[column] == variable.valueAt(index))
        cells[row * values.size() + column] = output.valueBit(vars[row], index++);
  }
  const auto rowOf = [&](Var var) {
    return static_cast<Var>(std::ranges::lower_bound(vars, var) - vars.begin());
  };
  for (Term& weight : weights)
    weight.monomial = Monomial(rowOf(weight.monomial.first()), rowOf(weight.monomial.second()));
  LargeVector<Term> entries;
  for (Var u = 0; u < values.size(); ++u)
    for (Var v = 0; v < values.size(); ++v)
      if (const Number& entry = table.at(std::array<Number, 2>{values[u], values[v]}); !entry.isZero())
        entries.emplace_back(Monomial(u, v), entry);
  output.algebra().checkSize(static_cast<double>(entries.size()) * static_cast<double>(weights.size()));
  return {1, SparseMatrix(vars.size(), LargeVector<Term>(weights)),
          SparseMatrix(values.size(), std::move(entries)), std::move(cells)};
}

} // namespace

std::vector<MatrixProduct> takeProducts(std::vector<Term>& terms, DefinitionBuilder& builder,
                                        LoweringOutput& output) {
  const auto entryOf = [&](const Term& term) -> std::pair<const ValueTable*, Monomial> {
    if (!term.monomial.isLinear() || term.coefficient.isApproximate()) return {};
    const Definition& lookup = builder.definition(term.monomial.first());
    if (!lookup.table || lookup.arguments.size() != 2 || builder.grid(lookup.result).isZero()) return {};
    const std::optional<Var> a = soleVariable(lookup.arguments[0]), b = soleVariable(lookup.arguments[1]);
    if (!a || !b || a == b || !output.hasValueBits(*a) || !output.hasValueBits(*b)) return {};
    return {lookup.table.get(), Monomial(*a, *b)};
  };
  llvm::MapVector<const ValueTable*, LargeVector<Term>> weights;
  for (const Term& term : terms)
    if (const auto [table, pair] = entryOf(term); table != nullptr)
      weights[table].emplace_back(pair, term.coefficient);
  // A single look-up is just a list of terms.
  std::erase_if(terms, [&](const Term& term) {
    const ValueTable* table = entryOf(term).first;
    return table != nullptr && weights[table].size() > 1;
  });
  std::vector<MatrixProduct> products;
  for (auto& [table, own] : weights)
    if (own.size() > 1) products.push_back(productOfLookups(*table, std::move(own), builder, output));
  return products;
}

} // namespace quboc
