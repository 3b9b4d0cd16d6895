#include "passes/model/lower/value_bits.h"

#include "ir/analysis/definition_builder.h"
#include "ir/tables.h"

#include <llvm/ADT/DenseSet.h>

namespace quboc {
namespace {

/// Where a construct's value goes: straight into the objective, into a clause, or into any other sum, which a
/// penalty will square.
enum class Setting : std::uint8_t { Objective, Clause, Sum };

class UseFinder {
public:
  UseFinder(const Problem& problem, Derivations& derivations, const Options& options)
      : uses(problem.variables.size()), derivations_(derivations), options_(options) {
    for (Var var = 0; var < uses.size(); ++var) {
      const Variable& variable = problem.variables[var];
      if (variable.domain != Domain::Integer || variable.lower == variable.upper) continue;
      const Encoding named = namedEncoding(variable, options);
      if (named == Encoding::OneHot)
        uses[var] = ValueBits::Named;
      else if (named == Encoding::Default && variable.values && variable.values->isChoice)
        uses[var] = ValueBits::Choice;
      else if (named != Encoding::DomainWall && !isEvenlySpaced(variable))
        uses[var] = ValueBits::Listed;
    }
  }

  std::vector<ValueBits> uses;

  void noteTerms(Terms terms, Setting setting) {
    for (const Term& term : terms)
      for (const Var var : term.monomial.vars())
        if (derivations_.isDerived(var)) noteValue(var, term.monomial.isLinear() ? setting : Setting::Sum);
  }

  /// A small function of one integer is no reason for value bits.
  void noteObjective(Terms terms) {
    const auto hasManyValues = [&](Var var) { return derivations_.variable(var).valueCount() > 2; };
    for (const Term& term : terms)
      if (derivations_.hasDerived({&term, 1}))
        if (const std::optional<Support> support = smallSupportOf(term, derivations_);
            !support || std::ranges::count_if(*support, hasManyValues) > 1)
          noteTerms({&term, 1}, Setting::Objective);
  }

  void noteRow(Terms terms, const Interval& bounds) {
    if (!derivations_.hasDerived(terms)) return;
    const Polynomial left = Polynomial::of(terms);
    const std::optional<Support> support = derivations_.support(left);
    const std::optional<Var> sole = soleVariable(left);
    const bool isAllDifferent = sole && derivations_.definition(*sole).kind == Construct::AllDifferent;
    if (support && support->size() == 1 && !isAllDifferent) return noteRowOnOne(left, bounds, *support);
    if (support && support->size() == 2 && !isAllDifferent &&
        boundedMax(terms, bounds, derivations_) == nullptr &&
        want(*support, ValueBits::Compared, comparedValueBits))
      return;
    noteTerms(terms, asClause(terms, bounds, derivations_) ? Setting::Clause : Setting::Sum);
  }

private:
  /// All of them get their bits, or none does.
  bool want(std::span<const Var> vars, ValueBits use, std::int64_t mostValues) {
    const auto mayHave = [&](Var var) {
      const Variable& variable = derivations_.variable(var);
      return uses[var] != ValueBits::None || variable.valueCount() == 2 ||
             (namedEncoding(variable, options_) == Encoding::Default && variable.valueCount() <= mostValues);
    };
    if (!std::ranges::all_of(vars, mayHave)) return false;
    for (const Var var : vars)
      if (derivations_.variable(var).valueCount() > 2) uses[var] = std::max(uses[var], use);
    return true;
  }

  /// Worth it where the row leaves about as few values as a binary code and a penalty over it would take
  /// bits.
  void noteRowOnOne(const Polynomial& left, const Interval& bounds, const Support& support) {
    if (derivations_.pointCount(support) > mostValueBits) return noteTerms(left.terms, Setting::Clause);
    const auto isAllowed = [&](const Number& value) { return contains(bounds, value); };
    const auto allowed = std::ranges::count_if(derivations_.valuesAtPoints(left, support), isAllowed);
    if (allowed <= 2 * binaryWidth(support, derivations_) + 2 &&
        allowed < derivations_.variable(support[0]).valueCount())
      want(support, ValueBits::Compared, mostValueBits);
  }

  void noteValue(Var var, Setting setting) {
    if (isPoint(derivations_.range(var)) || !seen_.insert({var, static_cast<unsigned>(setting)}).second)
      return;
    const Definition& definition = derivations_.definition(var);
    const std::optional<Support> support = derivations_.support(definition.arguments);
    const std::size_t size = support ? support->size() : SIZE_MAX;
    const bool isLookup = definition.kind == Construct::Lookup;

    if (definition.kind == Construct::AllDifferent ||
        (isLookup && (size > 1 || setting != Setting::Objective)))
      for (const Polynomial& argument : definition.arguments)
        if (const std::optional<Support> own = derivations_.support(argument); own && own->size() == 1)
          want(*own, isLookup ? ValueBits::LookedUp : ValueBits::AllDifferent, mostValueBits);
    // A single inequality takes a bit and a row over any encoding, unless many of them are counted.
    const bool isComparison = definition.kind == Construct::Within
                                  ? isFinite(definition.bounds) || (size == 1 && setting == Setting::Sum)
                                  : definition.kind == Construct::All && size == 1;
    if (size <= 2 && (isLookup || isComparison) &&
        want(*support, isLookup ? ValueBits::LookedUp : ValueBits::Compared, comparedValueBits))
      return;
    for (const Polynomial& argument : definition.arguments)
      noteTerms(argument.terms, definition.kind == Construct::All ? Setting::Clause : Setting::Sum);
  }

  Derivations& derivations_;
  const Options& options_;
  llvm::DenseSet<std::pair<Var, unsigned>> seen_;
};

} // namespace

std::vector<ValueBits> chooseValueBits(const Problem& problem, Derivations& derivations,
                                       const Options& options) {
  UseFinder finder(problem, derivations, options);
  if (problem.definitions.empty()) return std::move(finder.uses);
  finder.noteObjective(problem.objective.listed().terms);
  for (const Row& row : problem.constraints.rows)
    finder.noteRow(problem.constraints.terms(row), {row.lower, row.upper});
  return std::move(finder.uses);
}

int binaryWidth(std::span<const Var> vars, const Derivations& derivations) {
  int width = 0;
  for (const Var var : vars)
    width += static_cast<int>(
        std::bit_width(static_cast<std::uint64_t>(derivations.variable(var).valueCount() - 1)));
  return width;
}

std::optional<Support> smallSupportOf(const Term& term, Derivations& derivations) {
  // A `max`, and a factor that is pushed both ways, take a helper and two slacks, which a table of two more
  // bits still beats.
  const bool isCostly =
      !term.monomial.isLinear() || derivations.definition(term.monomial.first()).kind == Construct::Max;
  std::optional<Support> support = derivations.support(Polynomial::of({&term, 1}));
  if (support && binaryWidth(*support, derivations) > smallTableBits + (isCostly ? 2 : 0)) support.reset();
  return support;
}

std::optional<std::vector<Polynomial>> asClause(Terms terms, const Interval& bounds,
                                                Derivations& derivations) {
  for (const auto& [monomial, coefficient] : terms)
    if (coefficient.abs() != 1 || coefficient.isApproximate() ||
        !std::ranges::all_of(monomial.vars(), [&](Var var) { return derivations.isTruth(var); }))
      return {};
  const auto [low, high] = termwiseRange(terms);
  const auto [lower, upper] = snapped(bounds, 1);
  const int sign = lower == low + 1 && upper >= high ? 1 : upper == high - 1 && lower <= low ? -1 : 0;
  if (sign == 0) return {};
  std::vector<Polynomial> truths;
  for (const auto& [monomial, coefficient] : terms) {
    Polynomial& truth = truths.emplace_back();
    truth.add(monomial, 1);
    if (coefficient != sign) truth = negation(std::move(truth));
  }
  return truths;
}

const Term* boundedMax(Terms terms, const Interval& bounds, Derivations& derivations) {
  const Interval reach = derivations.range(terms);
  const int sign = int{reach.high > bounds.high} - int{reach.low < bounds.low};
  const auto isMax = [&](const Term& term) {
    return term.monomial.isLinear() && derivations.isDerived(term.monomial.first()) &&
           derivations.definition(term.monomial.first()).kind == Construct::Max;
  };
  if (std::ranges::count_if(terms, isMax) != 1) return nullptr;
  const Term& term = *std::ranges::find_if(terms, isMax);
  return term.coefficient.sign() == sign ? &term : nullptr;
}

} // namespace quboc
