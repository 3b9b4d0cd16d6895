#include "ir/model.h"

#include "ir/row_list.h"
#include "ir/support/limits.h"

namespace quboc {
namespace {

/// Pairs stay pairs as long as their variables are only renumbered.
void renumberPairs(Model& model, Substitution substitute) {
  Constraints& constraints = model.problem.constraints;
  if (constraints.pairs.empty()) return;
  constexpr Var none = UINT32_MAX;
  std::vector<Var> numbers;
  for (Var var = 0; var < model.problem.variables.size(); ++var) {
    Polynomial image = Polynomial::of(var);
    if (model.problem.variables[var].domain == Domain::Binary) substitute(image);
    const bool isVariable = image.constant.isZero() && image.terms.size() == 1 && image.degree() == 1 &&
                            image.terms[0].coefficient == 1;
    numbers.push_back(isVariable ? image.terms[0].monomial.first() : none);
  }
  for (const PairRows& family : constraints.pairs)
    for (const auto [a, b] : family.ends)
      if (numbers[a] == none || numbers[b] == none || numbers[a] == numbers[b]) return model.unpackPairs();
  for (PairRows& family : constraints.pairs)
    for (PairRows::Ends& ends : family.ends.edit()) ends = {numbers[ends[0]], numbers[ends[1]]};
  constraints.sortedPairs = {};
}

/// Rewrites the objective and the rows.
void rewriteAll(Model& model, const Algebra& algebra, Substitution rewrite, const Renumbering& renumbering) {
  model.at(model.problem.objectiveOrigin, [&] {
    model.problem.objective.substitute(model.problem.variables, algebra, rewrite, renumbering);
  });
  Constraints& constraints = model.problem.constraints;
  renumberPairs(model, rewrite);
  Polynomial left;
  for (Row& row : constraints.rows) {
    if (renumbering.tryOn(constraints.terms(row))) continue;
    model.at(constraints.origin(row), [&] {
      left.constant = 0;
      left.terms.clear();
      left.terms.append(constraints.terms(row));
      rewrite(left);
      constraints.assign(row, left);
      algebra.checkSize(static_cast<double>(constraints.termCount()));
    });
  }
  model.problem.tables.clear();
  model.problem.definitions.clear();
  model.incumbent.reset();
}

} // namespace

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

bool Model::hasCaveat(Caveat::Kind kind) const {
  return std::ranges::find(caveats, kind, &Caveat::kind) != caveats.end();
}

std::size_t Model::countOf(Role role) const {
  return removed[static_cast<std::size_t>(role)] +
         std::count_if(problem.variables.begin(), problem.variables.end(),
                       [&](const Variable& variable) { return variable.role == role; });
}

Number Model::objectiveAt(const Number& energy) const {
  return (source->sense == Sense::Maximize ? -energy : energy) / scale;
}

void Model::unpackPairs() {
  Constraints& constraints = problem.constraints;
  if (constraints.pairs.empty()) return;
  Proof unpacked;
  LargeVector<Number> weights;
  if (!proof.isEmpty()) {
    const RowList rows(constraints, &proof);
    RowList::Entry entry;
    for (std::size_t index = 0; index < rows.size(); ++index) {
      rows.load(index, entry);
      weights.push_back(entry.row.weight);
      entry.certificate.begin = static_cast<std::uint32_t>(unpacked.literals.size());
      entry.certificate.size = static_cast<std::uint32_t>(entry.literals.size());
      unpacked.certificates.push_back(entry.certificate);
      unpacked.literals.append(entry.literals);
    }
  }
  proof = std::move(unpacked);
  constraints.unpackPairs();
  for (std::size_t index = 0; index < weights.size(); ++index)
    constraints.rows[index].weight = weights[index];
}

void Model::refineUnit(const Number& factor) {
  if (factor == 1) return;
  // Under the repair rule, the weights of pairs would follow their bounds.
  if (std::ranges::any_of(problem.constraints.pairs,
                          [](const PairRows& family) { return family.shared.rule == Rule::Repair; }))
    unpackPairs();
  problem.objective.multiplyBy(factor);
  scale *= factor;
  proof.multiplyBy(factor);
  for (Row& row : problem.constraints.rows) row.weight *= factor;
  for (PairRows& family : problem.constraints.pairs) family.shared.weight *= factor;
}

void Model::rememberSource(bool whole) {
  auto copy = std::make_shared<Problem>();
  reserveLarge(copy->variables, problem.variables.size());
  if (whole) {
    *copy = problem;
  } else {
    copy->variables = problem.variables;
    copy->sense = problem.sense;
  }
  source = std::move(copy);
  problem.readout = {};
  decode = Decoder::identity(problem.variables);
}

void Model::substitute(std::vector<Variable> variables, std::span<const Polynomial> images,
                       std::size_t maxTerms, int threads) {
  const Algebra algebra{variables, maxTerms, threads};
  const auto rewrite = [&](Polynomial& polynomial) {
    const Number constant = polynomial.constant;
    polynomial = algebra.substitute(polynomial.terms, images);
    polynomial.constant += constant;
  };
  rewriteAll(*this, algebra, rewrite, {});
  decode.substitute(rewrite);
  problem.variables = std::move(variables);
}

void Model::substitute(std::vector<Variable> variables, std::span<const Affine> images, std::size_t maxTerms,
                       int threads) {
  const Algebra algebra{variables, maxTerms, threads};
  AffineMap map(images, algebra);
  rewriteAll(
      *this, algebra, [&](Polynomial& polynomial) { map.apply(polynomial); },
      map.renumbering(problem.variables));
  decode.substitute(map);
  problem.variables = std::move(variables);
}

std::string Model::diagnostic(const Origin& origin, std::string_view severity, std::string_view message,
                              const std::string& note) const {
  return renderDiagnostic(file.empty() ? "quboc" : file, origin.place, origin.text, severity, message,
                          {&note, 1});
}

void Model::fail(const Origin& origin, std::string_view message, const std::string& note) const {
  throw Error(Status::BadInput, diagnostic(origin, "error", message, note));
}

} // namespace quboc
