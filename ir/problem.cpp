#include "ir/problem.h"

#include "ir/support/limits.h"

namespace quboc {

std::size_t Problem::mostTerms() const {
  return objective.listed().terms.size() + objective.blocks().mostCouplings() + constraints.termCount();
}

void Problem::checkVariableCount(std::size_t count) {
  if (count > limits::variables)
    fault("the model has more variables than the limit of {}", withThousands(limits::variables));
}

Var Problem::add(Variable variable) {
  checkVariableCount(variables.size() + 1);
  if (variables.size() == variables.capacity()) reserveLarge(variables, 2 * variables.size());
  variables.push_back(std::move(variable));
  return static_cast<Var>(variables.size() - 1);
}

void Problem::fillDerived(std::span<Number> values) const {
  for (const Table& table : tables) {
    std::int64_t point = 0, stride = 1;
    for (const Var var : table.inputs) {
      const Variable& input = variables[var];
      // An invalid one-hot code decodes to a value out of range, which is reported as a violation.
      point += stride * input.indexNear(values[var]);
      stride *= input.valueCount();
    }
    values[table.result] = table.values[point];
  }
  for (const Definition& definition : definitions) values[definition.result] = definition.valueAt(values);
}

} // namespace quboc
