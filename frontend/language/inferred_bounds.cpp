// Propagation gives the bounds that the constraints imply. The objective gives one where it pushes a variable
// one way: past the point from which no row and no comparison can change any more, going further only costs.

#include "frontend/language/inferred_bounds.h"

#include "analysis/propagation.h"

namespace quboc {
namespace {

/// Past this, a bound is only an echo of the limit on bounds.
const Number& greatestInferredBound() {
  static const Number bound = std::int64_t{1} << 50;
  return bound;
}

/// The variable's linear coefficient, or nothing if it is in a product too.
std::optional<Number> slopeOf(Terms terms, Var var) {
  Number slope;
  for (const auto& [monomial, coefficient] : terms) {
    if (std::ranges::find(monomial.vars(), var) == monomial.vars().end()) continue;
    if (!monomial.isLinear()) return {};
    slope = coefficient;
  }
  return slope;
}

class ObjectiveBounds {
public:
  ObjectiveBounds(const Problem& problem, Propagation& propagation, std::span<const Polynomial> objectives)
      : problem_(problem), propagation_(propagation), objectives_(objectives) {}

  /// An upper bound on direction x the variable, at every optimum.
  Number boundOn(Var var, int direction) {
    var_ = var;
    direction_ = direction;
    reach_ = scaled(propagation_.bounds(var), direction).low;
    if (!isPushedBack()) return Number::infinity();
    for (const Row& row : problem_.constraints.rows)
      pass(problem_.constraints.terms(row), {row.lower, row.upper}, true);
    for (const Definition& definition : problem_.definitions)
      for (const Polynomial& argument : definition.arguments)
        if (definition.kind == Construct::Within)
          pass(argument.terms, shifted(definition.bounds, -argument.constant), false);
        else if (slopeOf(argument.terms, var) != Number(0))
          return Number::infinity();
    return reach_.isFinite() ? reach_ : Number::infinity();
  }

private:
  /// The first objective that holds it decides.
  [[nodiscard]] bool isPushedBack() const {
    for (const Polynomial& objective : objectives_)
      if (const std::optional<Number> slope = slopeOf(objective.terms, var_); slope != Number(0))
        return slope && slope->sign() == direction_;
    return false;
  }

  /// Moves the reach past where the bounds are crossed. A row may go from failing to holding on the way back.
  void pass(Terms terms, const Interval& bounds, bool isRow) {
    const std::optional<Number> slope = slopeOf(terms, var_);
    if (slope == Number(0)) return;
    if (!slope || hasApproximateCoefficient(terms)) {
      reach_ = Number::infinity();
      return;
    }
    Polynomial rest = difference(Polynomial::of(terms), Polynomial::of(var_, *slope));
    const Number scale = direction_ / *slope;
    const Interval wanted = scaled(bounds, scale), others = scaled(propagation_.range(rest.terms), scale);
    if (wanted.low.isFinite()) reach_ = std::max(reach_, (wanted.low - others.low).ceil());
    if (wanted.high.isFinite() && !isRow) reach_ = std::max(reach_, (wanted.high - others.low).floor() + 1);
  }

  const Problem& problem_;
  Propagation& propagation_;
  std::span<const Polynomial> objectives_;
  Var var_ = 0;
  int direction_ = 1;
  Number reach_;
};

} // namespace

void inferBounds(Elaboration& shared, std::span<const Polynomial> objectives) {
  Problem& problem = shared.problem;
  Propagation propagation(problem, shared.constructs.definer);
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
