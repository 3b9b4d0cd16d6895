// Propagation gives the bounds that the constraints imply. The objective gives one where it pushes a variable
// one way: past the point from which no row and no comparison can change any more, going further only costs.

#include "frontend/eval/declarations.h"

#include "ir/analysis/propagation.h"

namespace quboc {
namespace {

/// Past this, a bound is only an echo of the limit on bounds.
const Number& greatestInferredBound() {
  static const Number bound = std::int64_t{1} << 50;
  return bound;
}

class ObjectiveBounds {
public:
  ObjectiveBounds(const Problem& problem, Propagation& propagation, std::span<const Polynomial> objectives)
      : propagation_(propagation) {
    for (const Polynomial& objective : objectives) sums_.push_back({Sum::Objective, objective.terms});
    for (const Row& row : problem.constraints.rows)
      sums_.push_back({Sum::Row, problem.constraints.terms(row), {row.lower, row.upper}});
    for (const Definition& definition : problem.definitions)
      for (const Polynomial& argument : definition.arguments)
        sums_.push_back({definition.kind == Construct::Within ? Sum::Comparison : Sum::Other, argument.terms,
                         shifted(definition.bounds, -argument.constant)});
    occurrences_ = Groups<Occurrence>(problem.variables.size(), [&](auto add) {
      for (const Sum& sum : sums_)
        for (const Term& term : sum.terms)
          for (const Var var : term.monomial.vars()) add(var, Occurrence{&sum, &term});
    });
  }

  /// An upper bound on direction x the variable, at every optimum.
  Number boundOn(Var var, int direction) {
    const std::span<const Occurrence> occurrences = occurrences_[var];
    // The first objective that holds it decides.
    if (occurrences.empty() || occurrences[0].sum->kind != Sum::Objective ||
        occurrences[0].term->coefficient.sign() != direction)
      return Number::infinity();
    Number reach = scaled(propagation_.bounds(var), direction).low;
    for (const auto [sum, term] : occurrences) {
      if (sum->kind == Sum::Objective && sum != occurrences[0].sum) continue;
      if (!term->monomial.isLinear() || sum->kind == Sum::Other) return Number::infinity();
      if (sum->kind != Sum::Objective) reach = std::max(reach, pastBounds(*sum, *term, direction));
    }
    return reach.isFinite() ? reach : Number::infinity();
  }

private:
  struct Sum {
    enum Kind : std::uint8_t { Objective, Row, Comparison, Other } kind;
    Terms terms;
    Interval bounds = {};
  };
  struct Occurrence {
    const Sum* sum;
    const Term* term;
  };

  /// From where on the sum has crossed its bounds. A row may go from failing to holding on the way back.
  Number pastBounds(const Sum& sum, const Term& term, int direction) {
    const Number scale = direction / term.coefficient;
    const Interval wanted = scaled(sum.bounds, scale);
    const bool crossesUpper = wanted.high.isFinite() && sum.kind == Sum::Comparison;
    if (!wanted.low.isFinite() && !crossesUpper) return -Number::infinity();
    if (hasApproximateCoefficient(sum.terms)) return Number::infinity();
    const auto position = static_cast<std::size_t>(&term - sum.terms.data());
    const Number others = scaled(propagation_.range(sum.terms.first(position)), scale).low +
                          scaled(propagation_.range(sum.terms.subspan(position + 1)), scale).low;
    return crossesUpper ? (wanted.high - others).floor() + 1 : (wanted.low - others).ceil();
  }

  Propagation& propagation_;
  std::vector<Sum> sums_;
  Groups<Occurrence> occurrences_;
};

} // namespace

void inferBounds(Elaboration& shared, std::span<const Polynomial> objectives) {
  Problem& problem = shared.problem;
  Propagation propagation(problem, shared.constructs.builder);
  bool isFeasible = propagation.propagate();
  const auto isKnown = [](const Number& end) { return end.abs() <= greatestInferredBound(); };
  ObjectiveBounds fromObjective(problem, propagation, objectives);
  for (bool found = true; found && isFeasible;) {
    found = false;
    for (const auto& [var, name] : shared.unbounded) {
      for (const int direction : {1, -1}) {
        if (!isFeasible || isKnown(scaled(propagation.bounds(var), direction).high)) continue;
        const Number bound = fromObjective.boundOn(var, direction);
        if (!isKnown(bound)) continue;
        const Term term(Monomial(var), direction);
        isFeasible = propagation.impose({{&term, 1}, {-Number::infinity(), bound}});
        found = true;
      }
    }
  }
  std::string_view reported;
  for (const auto& [var, name] : shared.unbounded) {
    Variable& variable = problem.variables[var];
    const auto [low, high] = propagation.bounds(var);
    if (!isFeasible || (isKnown(low) && isKnown(high))) {
      // An infeasible model is so within any bounds, and the passes say why.
      variable.lower = isKnown(low) ? low.small() : isKnown(high) ? high.small() : 0;
      variable.upper = isKnown(high) ? high.small() : variable.lower;
    } else if (std::exchange(reported, name).data() != name.data()) {
      const std::string_view kind = variable.isReal() ? "real" : "integer";
      shared.errors.add(
          {name,
           fmt::format("the {} {} needs bounds: the constraints and the objective imply no {} one", kind,
                       quoteForMessage(variable.name), isKnown(low) ? "upper" : "lower"),
           fmt::format("write '{} {} in 0..10'", kind, name)});
    }
  }
}

} // namespace quboc
