#include "passes/search/search_index.h"

#include <llvm/ADT/DenseMap.h>

#include <cmath>

namespace quboc {
namespace {

double endOf(const Number& bound) { return bound.isFinite() ? bound.toDouble() : bound.sign() * HUGE_VAL; }

std::vector<double> doublesOf(std::span<const Number> numbers) {
  std::vector<double> result;
  for (const Number& number : numbers) result.push_back(number.toDouble());
  return result;
}

} // namespace

SearchIndex::SearchIndex(const Problem& problem)
    : problem(problem),
      isOverBits(std::ranges::all_of(problem.variables,
                                     [](const Variable& each) { return each.domain == Domain::Binary; })),
      objective(problem.objective, problem.variables.size(), signOf(problem.sense)) {
  for (const Row& row : problem.constraints.rows) {
    const double greatest = greatestMagnitude(problem.constraints.terms(row)).toDouble();
    rows.push_back({endOf(row.lower), endOf(row.upper), greatest > 0 ? 1 / greatest : 1});
  }
  addOccurrences();
  addFunctions();
  findMembers();
  if (!isOverBits) findMovable();
}

template <typename Visit> void SearchIndex::forEachSum(Visit visit) const {
  std::uint32_t sum = 0;
  for (const Row& row : problem.constraints.rows) visit(sum++, problem.constraints.terms(row), 1);
  for (const Term& term : isOverBits ? Terms() : problem.objective.listed().quadratic())
    if (term.monomial.first() == term.monomial.second()) visit(sum, Terms(&term, 1), signOf(problem.sense));
  visit(sum++, problem.objective.higher(), signOf(problem.sense));
  for (const Definition& definition : problem.definitions)
    for (const Polynomial& argument : definition.arguments) visit(sum++, argument.terms, 1);
}

void SearchIndex::addOccurrences() {
  std::vector<std::span<const Var>> products;
  occurrences = Groups<Occurrence>(problem.variables.size(), [&](auto add) {
    products.clear();
    factorCounts.clear();
    termCount = problem.objective.linear().size() + objective.sumOfDegrees() / 2;
    forEachSum([&](std::uint32_t sum, Terms terms, double sign) {
      termCount += terms.size();
      for (const auto& [monomial, coefficient] : terms) {
        const double value = sign * coefficient.toDouble();
        if (monomial.isLinear()) {
          add(monomial.first(), Occurrence{sum, none, value});
          continue;
        }
        const std::span<const Var> vars = products.emplace_back(monomial.vars());
        factorCounts.push_back(0);
        for (std::size_t k = 0; k < vars.size(); ++k) {
          if (k > 0 && vars[k] == vars[k - 1]) continue;
          add(vars[k], Occurrence{sum, static_cast<std::uint32_t>(products.size() - 1), value});
          ++factorCounts.back();
        }
      }
    });
  });
  factors = Groups<Var>(isOverBits ? 0 : products.size(), [&](auto add) {
    for (std::size_t product = 0; product < products.size() && !isOverBits; ++product)
      for (const Var var : products[product]) add(product, var);
  });
}

void SearchIndex::addFunctions() {
  const Constraints& constraints = problem.constraints;
  llvm::DenseMap<const ValueTable*, std::uint32_t> known;
  for (const Definition& definition : problem.definitions) {
    Function function{&definition, objectiveSum() + 1 + static_cast<std::uint32_t>(arguments.size()),
                      endOf(definition.bounds.low), endOf(definition.bounds.high),
                      definition.modulus.toDouble()};
    for (const Polynomial& argument : definition.arguments)
      arguments.emplace_back(argument.constant.toDouble(), functions.size());
    if (const ValueTable* table = definition.table.get()) {
      if (known.try_emplace(table, tables.size()).second) {
        tables.push_back({{}, doublesOf(table->values), table->otherwise.toDouble()});
        for (const std::vector<Number>& axis : table->axes) tables.back().axes.push_back(doublesOf(axis));
      }
      function.table = known[table];
    }
    const Var result = definition.result;
    function.isGraded = definition.kind == Construct::AllDifferent && objective.linear[result] == 0 &&
                        objective.degree(result) == 0 &&
                        std::ranges::all_of(occurrences[result], [&](const Occurrence& each) {
                          return each.sum < rows.size() && each.product == none && each.coefficient == 1 &&
                                 constraints.rows[each.sum].size == 1 && rows[each.sum].lower == 1;
                        });
    functions.push_back(function);
  }
}

void SearchIndex::findMembers() {
  // More would cost memory for each row that shares a long sum, and add little to the choice of moves.
  constexpr std::size_t mostThroughDefinitions = 2000;
  members = Groups<Var>(rows.size(), [&](auto add) {
    std::vector<std::uint32_t> seenIn(problem.variables.size());
    std::vector<const Definition*> open;
    for (std::uint32_t row = 0; row < rows.size(); ++row) {
      const Terms own = problem.constraints.terms(problem.constraints.rows[row]);
      if (isOverBits) {
        if (isLinear(own))
          for (const Term& term : own) add(row, term.monomial.first());
        else
          for (const Var var : variablesOf(own)) add(row, var);
        continue;
      }
      std::size_t count = 0;
      const auto follow = [&](Terms terms) {
        for (const Term& term : terms) {
          for (const Var var : term.monomial.vars()) {
            if (std::exchange(seenIn[var], row + 1) == row + 1) continue;
            ++count;
            if (problem.variables[var].domain == Domain::Derived)
              open.push_back(&*std::ranges::lower_bound(problem.definitions, var, {}, &Definition::result));
            else if (problem.variables[var].valueCount() > 1)
              add(row, var);
          }
        }
      };
      open.clear();
      for (follow(own); !open.empty() && count < mostThroughDefinitions;) {
        const Definition* next = open.back();
        open.pop_back();
        for (const Polynomial& argument : next->arguments) follow(argument.terms);
      }
    }
  });
}

void SearchIndex::findMovable() {
  for (Var var = 0; var < problem.variables.size(); ++var)
    if (const Variable& each = problem.variables[var];
        each.domain != Domain::Derived && each.valueCount() > 1)
      movable.push_back(var);
  rowsOf = Groups<std::uint32_t>(problem.variables.size(), [&](auto add) {
    for (std::uint32_t row = 0; row < rows.size(); ++row)
      for (const Var var : members[row]) add(var, row);
  });
}

} // namespace quboc
