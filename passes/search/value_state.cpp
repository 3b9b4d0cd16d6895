#include "passes/search/value_state.h"
#include "ir/row_list.h"

#include <llvm/ADT/DenseMap.h>

#include <cmath>

namespace quboc {
namespace {

constexpr double valueTolerance = 1e-7;

double endOf(const Number& bound) { return bound.isFinite() ? bound.toDouble() : bound.sign() * HUGE_VAL; }

std::vector<double> doublesOf(std::span<const Number> numbers) {
  std::vector<double> result;
  for (const Number& number : numbers) result.push_back(number.toDouble());
  return result;
}

} // namespace

ValueIndex::ValueIndex(const Problem& problem) : problem(problem) {
  addSum(problem.objective.expanded().terms, 0, problem.sense == Sense::Minimize ? 1 : -1);
  const RowList list(problem.constraints);
  RowList::Entry entry;
  for (std::size_t row = 0; row < list.size(); ++row) {
    list.load(row, entry);
    addSum(entry.terms, 0);
    const double greatest = greatestMagnitude(entry.terms).toDouble();
    rows.push_back({endOf(entry.row.lower), endOf(entry.row.upper), greatest > 0 ? 1 / greatest : 1});
  }
  owners.resize(constants.size());
  addFunctions();
  productsOf = Groups<std::uint32_t>(problem.variables.size(), [&](auto add) {
    for (std::uint32_t index = 0; index < products.size(); ++index)
      for (std::uint32_t k = products[index].begin; k < products[index].begin + products[index].size; ++k)
        if (k == products[index].begin || factors[k] != factors[k - 1]) add(factors[k], index);
  });
  for (Function& function : functions)
    function.isGraded =
        function.definition->kind == Construct::AllDifferent &&
        std::ranges::all_of(productsOf[function.definition->result], [&](std::uint32_t index) {
          const Product& product = products[index];
          const bool isAlone = products[index - (index > 0 ? 1 : 0)].sum != product.sum || index == 0;
          return product.sum > 0 && product.sum <= rows.size() && product.size == 1 && isAlone &&
                 (index + 1 == products.size() || products[index + 1].sum != product.sum) &&
                 product.coefficient == 1 && rows[product.sum - 1].lower == 1;
        });
  for (Var var = 0; var < problem.variables.size(); ++var)
    if (problem.variables[var].domain != Domain::Derived && problem.variables[var].valueCount() > 1)
      free.push_back(var);
  findMembers();
}

void ValueIndex::addSum(Terms terms, const Number& constant, int sign) {
  for (const auto& [monomial, coefficient] : terms) {
    products.push_back({static_cast<std::uint32_t>(constants.size()),
                        static_cast<std::uint32_t>(factors.size()),
                        static_cast<std::uint32_t>(monomial.degree()), sign * coefficient.toDouble()});
    factors.insert(factors.end(), monomial.vars().begin(), monomial.vars().end());
  }
  constants.push_back(constant.toDouble());
}

void ValueIndex::addFunctions() {
  llvm::DenseMap<const ValueTable*, std::uint32_t> known;
  for (const Definition& definition : problem.definitions) {
    Function function{&definition, static_cast<std::uint32_t>(constants.size()), endOf(definition.bounds.low),
                      endOf(definition.bounds.high), definition.modulus.toDouble()};
    for (const Polynomial& argument : definition.arguments) addSum(argument.terms, argument.constant);
    owners.resize(constants.size(), static_cast<std::uint32_t>(functions.size()));
    if (const ValueTable* table = definition.table.get()) {
      if (known.try_emplace(table, tables.size()).second) {
        tables.push_back({{}, doublesOf(table->values), table->otherwise.toDouble()});
        for (const std::vector<Number>& axis : table->axes) tables.back().axes.push_back(doublesOf(axis));
      }
      function.table = known[table];
    }
    functions.push_back(function);
  }
}

void ValueIndex::findMembers() {
  // More would cost memory for each row that shares a long sum, and add little to the choice of moves.
  constexpr std::size_t mostThroughDefinitions = 2000;
  const auto productsIn = [&](std::uint32_t first, std::size_t count) {
    return std::span(std::ranges::lower_bound(products, first, {}, &Product::sum),
                     std::ranges::lower_bound(products, first + count, {}, &Product::sum));
  };
  members = Groups<Var>(rows.size(), [&](auto add) {
    std::vector<std::uint32_t> seenIn(problem.variables.size());
    for (std::uint32_t row = 0; row < rows.size(); ++row) {
      std::size_t count = 0;
      for (std::vector open{productsIn(row + 1, 1)}; !open.empty() && count < mostThroughDefinitions;) {
        const std::span<const Product> next = open.back();
        open.pop_back();
        for (const Product& product : next) {
          for (const Var var : std::span(factors).subspan(product.begin, product.size)) {
            if (std::exchange(seenIn[var], row + 1) == row + 1) continue;
            ++count;
            if (problem.variables[var].domain == Domain::Derived) {
              const auto found = std::ranges::lower_bound(problem.definitions, var, {}, &Definition::result);
              open.push_back(
                  productsIn(functions[found - problem.definitions.begin()].first, found->arguments.size()));
            } else if (problem.variables[var].valueCount() > 1) {
              add(row, var);
            }
          }
        }
      }
    }
  });
  rowsOf = Groups<std::uint32_t>(problem.variables.size(), [&](auto add) {
    for (std::uint32_t row = 0; row < rows.size(); ++row)
      for (const Var var : members[row]) add(var, row);
  });
}

ValueState::ValueState(const ValueIndex& index, std::span<const std::int64_t> positions)
    : index_(index), values_(positions.size()), violations_(index.rows.size()),
      placeInViolated_(index.rows.size()), isStale_(index.functions.size()) {
  reset(positions);
}

void ValueState::reset(std::span<const std::int64_t> positions) {
  positions_ = std::vector(positions.begin(), positions.end());
  for (Var var = 0; var < values_.size(); ++var)
    values_[var] = static_cast<double>(index_.problem.variables[var].valueAt(positions_[var]));
  sums_ = index_.constants;
  for (const ValueIndex::Product& product : index_.products) sums_[product.sum] += valueOf(product);
  std::ranges::fill(violations_, 0);
  violated_.clear();
  violation_ = 0;
  for (std::uint32_t sum = 0; sum < sums_.size(); ++sum) noteChange(sum);
  settle();
}

double ValueState::valueOf(const ValueIndex::Product& product) const {
  double value = product.coefficient;
  for (std::uint32_t k = 0; k < product.size; ++k) value *= values_[index_.factors[product.begin + k]];
  return value;
}

double ValueState::valueOf(const ValueIndex::Function& function) {
  const std::span<const double> arguments(&sums_[function.first], function.definition->arguments.size());
  work += 2 + arguments.size();
  switch (function.definition->kind) {
  case Construct::Within:
    return arguments[0] >= function.lower - valueTolerance && arguments[0] <= function.upper + valueTolerance
               ? 1
               : 0;
  case Construct::All: return std::ranges::min(arguments) > 0.5 ? 1 : 0;
  case Construct::Max: return std::ranges::max(arguments);
  case Construct::Modulo:
    return arguments[0] - std::floor(arguments[0] / function.modulus + valueTolerance) * function.modulus;
  case Construct::AllDifferent: {
    sorted_.assign(arguments.begin(), arguments.end());
    std::ranges::sort(sorted_);
    work += 2 * arguments.size();
    double clashes = 0;
    for (std::size_t k = 1; k < sorted_.size(); ++k)
      clashes += sorted_[k] - sorted_[k - 1] < valueTolerance ? 1 : 0;
    return 1 - (function.isGraded ? clashes : std::min(clashes, 1.0));
  }
  default:
    const ValueIndex::Entries& table = index_.tables[function.table];
    std::size_t position = 0;
    for (std::size_t k = 0; k < arguments.size(); ++k) {
      const auto found = std::ranges::lower_bound(table.axes[k], arguments[k] - valueTolerance);
      if (found == table.axes[k].end() || *found > arguments[k] + valueTolerance) return table.otherwise;
      position = position * table.axes[k].size() + (found - table.axes[k].begin());
    }
    return table.values[position];
  }
}

void ValueState::noteChange(std::uint32_t sum) {
  if (sum > index_.rows.size()) {
    if (const std::uint32_t function = index_.owners[sum]; !isStale_[function]) {
      isStale_[function] = true;
      stale_.push(function);
    }
    return;
  }
  if (sum == 0) return;
  const std::uint32_t row = sum - 1;
  const auto [lower, upper, unit] = index_.rows[row];
  const double excess = std::max(lower - sums_[sum], sums_[sum] - upper) * unit;
  // Even a slight violation must weigh something.
  const double now = excess > valueTolerance ? 0.25 + excess : 0,
               before = std::exchange(violations_[row], now);
  violation_ += now - before;
  if (now > 0 && before == 0) {
    placeInViolated_[row] = static_cast<std::uint32_t>(violated_.size());
    violated_.push_back(row);
  } else if (now == 0 && before > 0) {
    placeInViolated_[violated_.back()] = placeInViolated_[row];
    violated_[placeInViolated_[row]] = violated_.back();
    violated_.pop_back();
  }
}

void ValueState::assign(Var var, double value) {
  const std::span<const std::uint32_t> products = index_.productsOf[var];
  for (const std::uint32_t index : products)
    sums_[index_.products[index].sum] -= valueOf(index_.products[index]);
  values_[var] = value;
  for (const std::uint32_t index : products)
    sums_[index_.products[index].sum] += valueOf(index_.products[index]);
  for (const std::uint32_t index : products) noteChange(index_.products[index].sum);
  work += 1 + products.size();
}

void ValueState::settle() {
  while (!stale_.empty()) {
    const std::uint32_t index = stale_.top();
    stale_.pop();
    isStale_[index] = false;
    const Var result = index_.functions[index].definition->result;
    if (const double value = valueOf(index_.functions[index]); value != values_[result])
      assign(result, value);
  }
}

void ValueState::set(Var var, std::int64_t position) {
  positions_[var] = position;
  assign(var, static_cast<double>(index_.problem.variables[var].valueAt(position)));
  settle();
}

} // namespace quboc
