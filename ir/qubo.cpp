#include "ir/qubo.h"

#include "ir/row_list.h"

namespace quboc {

void ir::Qubo::listRows() {
  Constraints& constraints = problem.constraints;
  if (constraints.isListed()) return;
  Proof listed;
  LargeVector<Number> weights;
  if (!proof.isEmpty()) {
    const RowList rows(constraints, &proof);
    RowList::Entry entry;
    for (std::size_t index = 0; index < rows.size(); ++index) {
      rows.load(index, entry);
      weights.push_back(entry.row.weight);
      entry.certificate.begin = static_cast<std::uint32_t>(listed.literals.size());
      entry.certificate.size = static_cast<std::uint32_t>(entry.literals.size());
      listed.certificates.push_back(entry.certificate);
      listed.literals.append(entry.literals);
    }
  }
  proof = std::move(listed);
  constraints.listRows();
  for (std::size_t index = 0; index < weights.size(); ++index)
    constraints.rows[index].weight = weights[index];
}

void ir::Qubo::refineUnit(const Number& factor) {
  if (factor == 1) return;
  // Under the repair rule, an unlisted row has no weight of its own to multiply.
  if (problem.constraints.anyUnlisted([](const Row& row) { return row.rule == Rule::Repair; })) listRows();
  problem.objective.multiplyBy(factor);
  scale *= factor;
  proof.multiplyBy(factor);
  problem.constraints.forEachRow([&](Row& row) { row.weight *= factor; });
}

void ir::Qubo::scaleForDevice(const Number& factor) {
  if (factor == 1) return;
  problem.objective.multiplyBy(factor);
  scale *= factor;
  deviceFactor *= factor;
}

Parts::Parts(ir::Qubo model) {
  if (model.hasRun(Stage::Weigh))
    models_.emplace<std::vector<ir::Qubo>>().push_back(std::move(model));
  else
    models_ = std::move(static_cast<Lowered&>(model));
}

AnyStage Parts::operator[](std::size_t index) const {
  return qubos().empty() ? AnyStage(std::get<Lowered>(models_)) : AnyStage(qubos()[index]);
}

Lowered& Parts::at(std::size_t index) {
  return qubos().empty() ? std::get<Lowered>(models_) : qubos()[index];
}

std::span<const ir::Qubo> Parts::qubos() const {
  const auto* all = std::get_if<std::vector<ir::Qubo>>(&models_);
  return all != nullptr ? *all : std::span<const ir::Qubo>();
}

std::span<ir::Qubo> Parts::qubos() {
  auto* all = std::get_if<std::vector<ir::Qubo>>(&models_);
  return all != nullptr ? *all : std::span<ir::Qubo>();
}

std::vector<ir::Qubo>& Parts::toQubos() {
  if (Lowered* model = std::get_if<Lowered>(&models_)) {
    std::vector<ir::Qubo> all;
    all.push_back({std::move(*model)});
    models_ = std::move(all);
  }
  return std::get<std::vector<ir::Qubo>>(models_);
}

} // namespace quboc
