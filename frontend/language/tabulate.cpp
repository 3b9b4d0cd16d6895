#include "frontend/language/tabulate.h"

#include "algebra/truth_table.h"
#include "support/limits.h"

#include <numeric>

namespace quboc {
namespace {

const Table& tableOf(const Problem& problem, Var var) {
  return *std::partition_point(problem.tables.begin(), problem.tables.end(),
                               [&](const Table& table) { return table.result < var; });
}

struct Support {
  /// The free variables, and the tables over them, that the arguments use.
  std::vector<Var> inputs, tables;
  double points = 1;
};

Support supportOf(const Problem& problem, std::span<const Polynomial> arguments) {
  Support support;
  for (const Polynomial& argument : arguments) {
    for (const Var var : variablesOf(argument.terms)) {
      const bool isTable = problem.variables[var].domain == Domain::Table;
      (isTable ? support.tables : support.inputs).push_back(var);
      if (isTable)
        support.inputs.insert(support.inputs.end(), tableOf(problem, var).inputs.begin(),
                              tableOf(problem, var).inputs.end());
    }
  }
  for (std::vector<Var>* vars : {&support.inputs, &support.tables}) {
    std::sort(vars->begin(), vars->end());
    vars->erase(std::unique(vars->begin(), vars->end()), vars->end());
  }
  for (const Var var : support.inputs)
    support.points *= static_cast<double>(problem.variables[var].valueCount());
  return support;
}

/// The part of the problem that the arguments use, numbered from 0: first the inputs, then the tables.
class LocalProblem {
public:
  LocalProblem(const Problem& whole, const Support& support, std::span<const Polynomial> arguments)
      : support_(support) {
    for (const Var var : support.inputs) problem_.add(whole.variables[var]);
    for (const Var var : support.tables) {
      Table& table = problem_.tables.emplace_back(tableOf(whole, var));
      table.result = problem_.add(whole.variables[var]);
      for (Var& input : table.inputs) input = local(input);
    }
    for (const Polynomial& argument : arguments) {
      Polynomial& renumbered = arguments_.emplace_back(Polynomial{argument.constant, {}});
      for (const Term& term : argument.terms) {
        std::vector<Var> vars;
        for (const Var var : term.monomial.vars()) vars.push_back(local(var));
        Algebra{problem_.variables}.addProduct(renumbered, vars, term.coefficient);
      }
    }
  }

  [[nodiscard]] std::vector<Number> valuesOf(PointFunction function) const {
    const std::size_t inputs = support_.inputs.size();
    const bool allBits =
        std::all_of(problem_.variables.begin(), problem_.variables.end(),
                    [](const Variable& variable) { return variable.domain == Domain::Binary; });
    // Over bits, a transform gives all values of a long polynomial far sooner than evaluating it at each
    // point.
    std::vector<std::vector<Number>> columns;
    std::vector<Var> bits(inputs);
    std::iota(bits.begin(), bits.end(), 0);
    for (const Polynomial& argument : arguments_)
      columns.push_back(allBits && argument.terms.size() > inputs ? valuesAtAllPoints(argument.terms, bits)
                                                                  : std::vector<Number>());

    std::vector<Number> point(problem_.variables.size()), arguments(arguments_.size()), values;
    for (std::int64_t index = 0; static_cast<double>(index) < support_.points; ++index) {
      std::int64_t rest = index;
      for (Var var = 0; var < inputs; ++var) {
        const Variable& variable = problem_.variables[var];
        point[var] = variable.lower + rest % variable.valueCount() * variable.step();
        rest /= variable.valueCount();
      }
      problem_.fillTables(point);
      for (std::size_t k = 0; k < arguments.size(); ++k)
        arguments[k] =
            columns[k].empty() ? evaluate(arguments_[k], point) : arguments_[k].constant + columns[k][index];
      try {
        values.push_back(function(arguments));
      } catch (const Fault& problem) {
        std::vector<std::string> settings;
        for (Var var = 0; var < inputs; ++var)
          settings.push_back(problem_.variables[var].name + " = " + point[var].str());
        fault("{}{}{}", problem.what(), inputs > 0 ? ", when " : "", join(settings, ", "));
      }
    }
    return values;
  }

private:
  [[nodiscard]] Var local(Var var) const {
    const auto input = std::find(support_.inputs.begin(), support_.inputs.end(), var);
    const auto table = std::lower_bound(support_.tables.begin(), support_.tables.end(), var);
    return static_cast<Var>((input - support_.inputs.begin()) +
                            (input == support_.inputs.end() ? table - support_.tables.begin() : 0));
  }

  const Support& support_;
  Problem problem_;
  std::vector<Polynomial> arguments_;
};

/// Rewrites a table so that interpolating it as if over bits gives its coefficients over spins.
void prepareSpinAxis(std::vector<Number>& values, std::size_t bit) {
  for (std::size_t point = bit; point < values.size(); point = (point + 1) | bit)
    values[point ^ bit] = (values[point ^ bit] + values[point]) / 2;
}

} // namespace

bool canTabulate(const Problem& problem, std::span<const Polynomial> arguments) {
  return supportOf(problem, arguments).points <= (1 << limits::tableBits);
}

Polynomial tabulate(Problem& problem, std::span<const Polynomial> arguments, PointFunction function,
                    std::uint32_t line) {
  const Support support = supportOf(problem, arguments);
  if (support.points > (1 << limits::tableBits))
    fault("this is not a polynomial, and its {} too many values for a table: the limit is {} bits in all",
          counted(support.inputs.size(), "variable has", "variables have"), limits::tableBits);
  std::vector<Number> values = LocalProblem(problem, support, arguments).valuesOf(function);
  if (std::all_of(values.begin(), values.end(), [&](const Number& value) { return value == values[0]; }))
    return {values[0], {}};

  if (std::any_of(support.inputs.begin(), support.inputs.end(),
                  [&](Var var) { return problem.variables[var].domain == Domain::Integer; })) {
    const Var result = problem.add(
        {.name = fmt::format("table.{}", problem.tables.size() + 1), .domain = Domain::Table, .line = line});
    problem.tables.push_back({result, support.inputs, std::move(values)});
    return Polynomial::of(result);
  }
  for (std::size_t k = 0; k < support.inputs.size(); ++k)
    if (problem.variables[support.inputs[k]].domain == Domain::Spin)
      prepareSpinAxis(values, std::size_t{1} << k);
  return interpolate(std::move(values), support.inputs);
}

Interval rangeOf(const Problem& problem, const Polynomial& polynomial) {
  Interval total{polynomial.constant, polynomial.constant};
  for (const Term& term : polynomial.terms) {
    Interval product{term.coefficient, term.coefficient};
    for (const Var var : term.monomial.vars()) {
      const Variable& variable = problem.variables[var];
      Interval factor{variable.lower, variable.upper};
      if (variable.domain == Domain::Table) {
        const std::vector<Number>& values = tableOf(problem, var).values;
        factor = {*std::min_element(values.begin(), values.end()),
                  *std::max_element(values.begin(), values.end())};
      }
      const auto [low, high] = std::minmax({product.low * factor.low, product.low * factor.high,
                                            product.high * factor.low, product.high * factor.high});
      product = {low, high};
    }
    total = {total.low + product.low, total.high + product.high};
  }
  return total;
}

} // namespace quboc
