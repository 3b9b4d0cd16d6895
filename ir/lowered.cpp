#include "ir/lowered.h"

namespace quboc {
namespace {

/// Below this, the source is kept even where nothing will be decoded, to evaluate a model that the passes
/// solve.
constexpr std::size_t smallSourceTerms = 50'000;

/// Rewrites the objective and the rows.
void rewriteAll(Lowered& model, const Algebra& algebra, Substitution rewrite,
                const Renumbering& renumbering) {
  model.at(model.problem.objectiveOrigin, [&] {
    model.problem.objective.substitute(model.problem.variables, algebra, rewrite, renumbering);
  });
  Constraints& constraints = model.problem.constraints;
  constraints.substituteUnlisted(model.problem.variables, rewrite);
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

Lowered Lowered::of(Source source, bool decodable) {
  const auto kept = std::make_shared<Source>();
  reserveLarge(kept->variables, source.variables.size());
  if (decodable || source.mostTerms() < smallSourceTerms) {
    *kept = source;
  } else {
    kept->variables = source.variables;
    kept->sense = source.sense;
    kept->file = source.file;
  }
  return {kept, std::move(static_cast<Problem&>(source)), Decoder::identity(kept->variables)};
}

Lowered Lowered::fromSource() const {
  return {.source = source,
          .problem = static_cast<const Problem&>(*source),
          .decoder = Decoder::identity(source->variables),
          .keep = keep};
}

bool Lowered::keepsIntegers() const {
  return hasRun(Stage::Encode) && stage() < Stage::Weigh &&
         std::ranges::count(problem.variables, Domain::Integer, &Variable::domain) > 0;
}

bool Lowered::isForMachine() const {
  return options && std::ranges::any_of(*options, [](const auto& option) {
           return option.first == "target" || option.first == "bits" || option.first == "tune" ||
                  option.first == "chosen_encodings";
         });
}

bool Lowered::hasCaveat(Caveat::Kind kind) const {
  return std::ranges::find(caveats, kind, &Caveat::kind) != caveats.end();
}

std::size_t Lowered::countOf(Role role) const {
  return removed[static_cast<std::size_t>(role)] +
         std::count_if(problem.variables.begin(), problem.variables.end(),
                       [&](const Variable& variable) { return variable.role == role; });
}

Number Lowered::objectiveAt(const Number& energy) const {
  return (source->sense == Sense::Maximize ? -energy : energy) / scale;
}

void Lowered::substitute(std::vector<Variable> variables, std::span<const Polynomial> images,
                         std::size_t maxTerms, int threads) {
  const Algebra algebra{variables, maxTerms, threads};
  const auto rewrite = [&](Polynomial& polynomial) {
    const Number constant = polynomial.constant;
    polynomial = algebra.substitute(polynomial.terms, images);
    polynomial.constant += constant;
  };
  rewriteAll(*this, algebra, rewrite, {});
  decoder.substitute(rewrite);
  problem.variables = std::move(variables);
}

void Lowered::substitute(std::vector<Variable> variables, std::span<const Affine> images,
                         std::size_t maxTerms, int threads) {
  const Algebra algebra{variables, maxTerms, threads};
  AffineMap map(images, algebra);
  rewriteAll(
      *this, algebra, [&](Polynomial& polynomial) { map.apply(polynomial); },
      map.renumbering(problem.variables));
  decoder.substitute(map);
  problem.variables = std::move(variables);
}

Span Lowered::span(const Origin& origin) const {
  return Span::inLine(source->file.empty() ? "quboc" : source->file, origin.place, origin.text);
}

void Lowered::fail(const Origin& origin, std::string_view message, const std::string& note) const {
  quboc::fail(Status::BadInput, Diagnostic::error(span(origin), message, note));
}

} // namespace quboc
