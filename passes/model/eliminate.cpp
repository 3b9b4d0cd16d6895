// Puts the equality that defines an integer in its place.
//
//   k in 0..9, k == 2 a + 3 b, minimize k^2      minimize (2 a + 3 b)^2, and k decodes to 2 a + 3 b
//   k in 0..9, k == a b + c                      k is y + c, with a new bit y and a row that makes it a b
//
// The other side must be whole and within the integer's bounds at every point, so the feasible solutions stay
// just as they were. Products get bits of their own, since the decode map is affine.
//
// The method is the substitution of implied free variables: Achterberg, Bixby, Gu, Rothberg and Weninger,
// "Presolve reductions in mixed integer programming", 2020. Here the substitute must also be whole.

#include "ir/algebra/interval.h"
#include "ir/analysis/definition_builder.h"
#include "ir/codes.h"
#include "passes/common/pass.h"
#include "passes/common/rows.h"

#include <map>

namespace quboc {
namespace {

/// A definition can use an integer that an earlier round has removed.
constexpr int eliminationRounds = 24;
/// An integer in more rows than this stays, since its definition would make each of them dense.
constexpr std::size_t definedUses = 4;

struct DefinedInteger {
  std::size_t row;
  Var var;
  Polynomial value;
};

class DefinitionSearch {
public:
  DefinitionSearch(const Problem& problem, const Options& options)
      : problem_(problem), uses_(problem.variables.size()), mayGo_(uses_.size()) {
    for (Var var = 0; var < uses_.size(); ++var) {
      const Variable& variable = problem.variables[var];
      mayGo_[var] = variable.domain == Domain::Integer && variable.valueCount() > 1 && !variable.isListed() &&
                    !(variable.values && variable.values->isChoice) &&
                    namedEncoding(variable, options) == Encoding::Default;
    }
    if (std::ranges::find(mayGo_, true) == mayGo_.end()) return;
    // A construct or a higher term is smaller over the integer itself.
    const auto keep = [&](Terms terms) {
      for (const Var var : variablesOf(terms)) mayGo_[var] = false;
    };
    for (const Definition& definition : problem.definitions)
      for (const Polynomial& argument : definition.arguments) keep(argument.terms);
    for (const Table& table : problem.tables)
      for (const Var var : table.inputs) mayGo_[var] = false;
    keep(problem.objective.higher());
    for (const Row& row : problem.constraints.rows)
      for (const Term& term : problem.constraints.terms(row)) {
        if (!term.monomial.isLinear())
          keep({&term, 1});
        else
          ++uses_[term.monomial.first()];
      }
  }

  /// None of their values holds an integer that one of them defines.
  std::vector<DefinedInteger> find() {
    std::vector<DefinedInteger> found;
    std::vector<bool> isDefined(uses_.size());
    const Constraints& constraints = problem_.constraints;
    for (std::size_t index = 0; index < constraints.rows.size(); ++index) {
      const Row& row = constraints.rows[index];
      const Terms terms = constraints.terms(row);
      if (row.lower != row.upper || terms.size() < 2 || !constraints.families[row.family].hasSettingsOf({}) ||
          std::ranges::none_of(
              terms,
              [&](const Term& term) { return term.monomial.isLinear() && mayGo_[term.monomial.first()]; }) ||
          !std::ranges::all_of(
              terms, [&](const Term& term) { return isPlain(term) && !isDefined[term.monomial.vars()[0]]; }))
        continue;
      // Only the integer with the widest part in the row can have its bounds implied.
      const Term& widest = *std::ranges::max_element(terms, {}, [&](const Term& term) {
        const Variable& variable = problem_.variables[term.monomial.first()];
        return term.monomial.isLinear() && mayGo_[term.monomial.first()]
                   ? term.coefficient.abs() * (variable.upper - variable.lower)
                   : 0;
      });
      std::optional<Polynomial> value = solveFor(widest, row);
      if (!value) continue;
      found.push_back({index, widest.monomial.first(), std::move(*value)});
      isDefined[widest.monomial.first()] = true;
      for (const Var var : variablesOf(terms)) mayGo_[var] = false;
    }
    return found;
  }

private:
  /// Whether it is a free variable or the product of two bits.
  [[nodiscard]] bool isPlain(const Term& term) const {
    return !term.monomial.isHigher() && !term.coefficient.isApproximate() &&
           std::ranges::all_of(term.monomial.vars(), [&](Var var) {
             const Domain domain = problem_.variables[var].domain;
             return domain == Domain::Binary || (term.monomial.isLinear() && domain != Domain::Derived);
           });
  }

  [[nodiscard]] std::optional<Polynomial> solveFor(const Term& own, const Row& row) const {
    const Variable& variable = problem_.variables[own.monomial.first()];
    Polynomial value{row.upper / own.coefficient, {}};
    for (const Term& term : problem_.constraints.terms(row))
      if (&term != &own) value.add(term.monomial, -term.coefficient / own.coefficient);
    if (!value.constant.isSmall() || !hasSmallCoefficients(value.terms) ||
        (value.terms.size() > 1 && uses_[own.monomial.first()] > 1 + definedUses))
      return {};
    return contains({variable.lower, variable.upper}, rangeOf(value)) ? std::optional(std::move(value))
                                                                      : std::nullopt;
  }

  [[nodiscard]] Interval rangeOf(const Polynomial& value) const {
    const auto boundsOf = [&](Var var) {
      return Interval{problem_.variables[var].lower, problem_.variables[var].upper};
    };
    if (value.degree() < 2) return shifted(rangeOfSum(value.terms, boundsOf), value.constant);
    // A sum of products of spins, written over bits, has its true range only over spins.
    std::map<Var, Number> fields;
    Number middle = value.constant, reach;
    for (const auto& [monomial, coefficient] : value.terms) {
      const auto [low, high] = boundsOf(monomial.first());
      if (monomial.isLinear()) {
        middle += coefficient * (low + high) / 2;
        fields[monomial.first()] += coefficient * (high - low) / 2;
        continue;
      }
      middle += coefficient / 4;
      reach += coefficient.abs() / 4;
      for (const Var var : monomial.vars()) fields[var] += coefficient / 4;
    }
    for (const auto& field : fields) reach += field.second.abs();
    const Interval overBits = shifted(rangeOfSum(value.terms, boundsOf), value.constant);
    return {std::max(overBits.low, middle - reach), std::min(overBits.high, middle + reach)};
  }

  const Problem& problem_;
  std::vector<std::size_t> uses_;
  std::vector<bool> mayGo_;
};

/// Gives each product of the value a bit, with a row that is 0 where the bit is right and positive elsewhere.
void linearize(Problem& problem, DefinedInteger& candidate, std::map<Monomial, Var>& products,
               NameGuard& names) {
  Constraints& constraints = problem.constraints;
  const std::uint32_t family = constraints.rows[candidate.row].family;
  for (Term& term : candidate.value.terms) {
    if (term.monomial.isLinear()) continue;
    const auto [entry, isNew] = products.try_emplace(term.monomial, problem.variables.size());
    if (isNew) {
      const std::string label = fmt::format("product.{}", products.size());
      const Var bit =
          problem.add({.name = names.fresh(fmt::format(
                           "{}.product[{}]", problem.variables[candidate.var].name, products.size())),
                       .role = Role::Auxiliary,
                       .line = constraints.families[family].origin.place.line});
      Polynomial mismatch = Polynomial::of(bit, 3);
      mismatch.add(term.monomial, 1);
      for (const Var var : term.monomial.vars()) mismatch.add(Monomial(var, bit), -2);
      normalize(mismatch);
      constraints.add(label, mismatch, -Number::infinity(), 0).family = family;
    }
    term.monomial = Monomial(entry->second);
  }
  normalize(candidate.value);
}

void substitute(Lowered& model, std::vector<DefinedInteger> candidates, const PassContext& context) {
  Problem& problem = model.problem;
  std::map<Monomial, Var> products;
  NameGuard names(problem.variables);
  std::vector<bool> isDropped(problem.constraints.rows.size());
  for (DefinedInteger& candidate : candidates) {
    linearize(problem, candidate, products, names);
    isDropped[candidate.row] = true;
  }
  isDropped.resize(problem.constraints.rows.size());
  keepRows(problem.constraints,
           [&](const Row& row) { return !isDropped[&row - problem.constraints.rows.data()]; });
  std::stable_sort(problem.constraints.rows.begin(), problem.constraints.rows.end(),
                   [](const Row& a, const Row& b) { return a.family < b.family; });

  std::vector<bool> isDefined(problem.variables.size());
  for (const DefinedInteger& candidate : candidates) isDefined[candidate.var] = true;
  std::vector<Variable> kept;
  std::vector<Polynomial> images(isDefined.size());
  for (Var var = 0; var < images.size(); ++var) {
    if (isDefined[var]) continue;
    images[var] = Polynomial::of(static_cast<Var>(kept.size()));
    kept.push_back(problem.variables[var]);
  }
  const Algebra algebra{kept, context.maxTerms()};
  const auto rewrite = [&](Polynomial& polynomial) {
    const Number constant = polynomial.constant;
    polynomial = algebra.substitute(polynomial.terms, images);
    polynomial.constant += constant;
  };
  for (DefinedInteger& candidate : candidates) {
    rewrite(candidate.value);
    images[candidate.var] = std::move(candidate.value);
  }
  std::vector<Definition> definitions = std::move(problem.definitions);
  for (Definition& definition : definitions) {
    std::ranges::for_each(definition.arguments, rewrite);
    definition.result = images[definition.result].terms[0].monomial.first();
  }
  model.substitute(kept, images, context.maxTerms(), context.threads);
  problem.definitions = std::move(definitions);
}

} // namespace

bool hasDefiningEquality(const Problem& problem, PassContext& context) {
  return std::ranges::find(problem.variables, Domain::Integer, &Variable::domain) !=
             problem.variables.end() &&
         !DefinitionSearch(problem, context.options).find().empty();
}

bool eliminate(Lowered& model, PassContext& context) {
  bool changed = !model.problem.tables.empty();
  redefineTables(model.problem);
  for (int round = 0; round < eliminationRounds; ++round) {
    std::vector<DefinedInteger> candidates = DefinitionSearch(model.problem, context.options).find();
    if (candidates.empty()) break;
    context.report.presolved["the equalities that define them"] += candidates.size();
    substitute(model, std::move(candidates), context);
    changed = true;
  }
  return changed;
}

} // namespace quboc
