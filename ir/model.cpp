#include "ir/model.h"

#include "support/limits.h"

namespace quboc {
namespace {

/// Rewrites the objective, the decode map and the rows.
template <typename Rewrite> void rewriteAll(Model& model, const Algebra& algebra, Rewrite rewrite) {
  model.at(model.problem.objectiveOrigin,
           [&] { model.problem.objective.substitute(model.problem.variables, algebra, rewrite); });
  for (Polynomial& value : model.decode) rewrite(value);
  Constraints& constraints = model.problem.constraints;
  Polynomial left;
  for (Row& row : constraints.rows) {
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
}

} // namespace

std::size_t Problem::mostTerms() const {
  return objective.listed().terms.size() + objective.blocks().mostCouplings() + constraints.termCount();
}

Var Problem::add(Variable variable) {
  if (variables.size() >= limits::variables)
    fault("the model has more variables than the limit of {}", withThousands(limits::variables));
  variables.push_back(std::move(variable));
  return static_cast<Var>(variables.size() - 1);
}

void Problem::fillTables(std::span<Number> values) const {
  for (const Table& table : tables) {
    std::int64_t point = 0, stride = 1;
    for (const Var var : table.inputs) {
      const Variable& input = variables[var];
      // An invalid one-hot code decodes to a value out of range, which is reported as a violation.
      const Number value = std::clamp(values[var].floor(), Number(input.lower), Number(input.upper));
      point += stride * ((value.small() - input.lower) / input.step());
      stride *= input.valueCount();
    }
    values[table.result] = table.values[point];
  }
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

void Model::rememberSource(bool whole) {
  auto copy = whole ? std::make_shared<Problem>(problem) : std::make_shared<Problem>();
  if (!whole) {
    copy->variables = problem.variables;
    copy->sense = problem.sense;
  }
  source = std::move(copy);
  decode.resize(problem.variables.size());
  for (Var var = 0; var < decode.size(); ++var)
    if (problem.variables[var].domain != Domain::Table) decode[var] = Polynomial::of(var);
}

void Model::substitute(std::vector<Variable> variables, std::span<const Polynomial> images,
                       std::size_t maxTerms, int threads) {
  const Algebra algebra{variables, maxTerms, threads};
  rewriteAll(*this, algebra, [&](Polynomial& polynomial) {
    const Number constant = polynomial.constant;
    polynomial = algebra.substitute(polynomial.terms, images);
    polynomial.constant += constant;
  });
  problem.variables = std::move(variables);
}

void Model::substitute(std::vector<Variable> variables, std::span<const Affine> images, std::size_t maxTerms,
                       int threads) {
  const Algebra algebra{variables, maxTerms, threads};
  AffineMap map(images, algebra);
  rewriteAll(*this, algebra, [&](Polynomial& polynomial) { map.apply(polynomial); });
  problem.variables = std::move(variables);
}

std::string Model::diagnostic(const Origin& origin, std::string_view severity, std::string_view message,
                              const std::string& note) const {
  return renderDiagnostic(file, origin.place, origin.text, severity, message, {&note, 1});
}

void Model::fail(const Origin& origin, std::string_view message, const std::string& note) const {
  throw Error(Status::BadInput, diagnostic(origin, "error", message, note));
}

} // namespace quboc
