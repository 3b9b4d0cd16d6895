// Functions of variables that are given by a table: params, graphs and sets at indices that variables choose,
// and numeric functions.

#include "frontend/eval/expander.h"

#include "ir/support/limits.h"

#include <set>

namespace quboc {
namespace {

constexpr std::size_t mostFunctionPoints = std::size_t{1} << limits::tableBits;

llvm::SmallVector<Number, 4> pointOf(const ValueTable& table, std::size_t position) {
  llvm::SmallVector<Number, 4> point(table.axes.size());
  for (std::size_t axis = point.size(); axis-- > 0; position /= table.axes[axis].size())
    point[axis] = table.axes[axis][position % table.axes[axis].size()];
  return point;
}

double sizeOfAxes(const ValueTable& table) {
  double size = 1;
  for (const std::vector<Number>& axis : table.axes) size *= static_cast<double>(axis.size());
  return size;
}

/// The missing entries that the arguments' ranges reach, and with `offAxes` what lies beside the axes.
std::vector<std::vector<Interval>> findGaps(const Constructs::KnownTable& known,
                                            std::span<const Polynomial> arguments, bool offAxes,
                                            DefinitionBuilder& builder) {
  std::vector<Interval> ranges;
  for (const Polynomial& argument : arguments) ranges.push_back(builder.range(argument));
  std::vector<std::vector<Interval>> gaps;
  for (std::size_t k = 0; offAxes && k < arguments.size(); ++k) {
    Number next = -Number::infinity();
    const auto addGapUpTo = [&](const Number& end) {
      if (next <= end && overlap({next, end}, ranges[k])) gaps.emplace_back(ranges)[k] = {next, end};
    };
    const Number grid = builder.spacing(arguments[k]);
    for (const Number& value : known.table->axes[k]) {
      if (value == next) {
        next += grid;
        continue;
      }
      const auto [below, above] = sidesOutside(arguments[k], {value, value}, builder);
      addGapUpTo(below.high);
      next = above.low;
    }
    addGapUpTo(Number::infinity());
  }
  for (const std::size_t position : known.missing) {
    std::vector<Interval> gap;
    for (const Number& value : pointOf(*known.table, position)) gap.push_back({value, value});
    if (std::ranges::equal(gap, ranges, overlap)) gaps.push_back(std::move(gap));
  }
  return gaps;
}

std::size_t positionIn(const IndexSpace& space, Tuple tuple, const IndexSpace::Axis** failed = nullptr) {
  std::size_t position = 0;
  for (const IndexSpace::Axis& axis : space.axes) {
    const std::size_t found = axis.set->size() == 0 ? Set::absent : axis.set->find(tuple.data());
    if (failed != nullptr) *failed = &axis;
    if (found == Set::absent) return found;
    position = position * axis.set->size() + found;
    tuple = tuple.subspan(axis.set->arity());
  }
  return position;
}

/// The integers that one part of the space's tuples can be, ascending.
std::vector<Number> integersAt(const IndexSpace& space, std::size_t part) {
  const IndexSpace::Axis* axis = space.axes.data();
  for (; part >= axis->set->arity(); ++axis) part -= axis->set->arity();
  std::set<Key> keys;
  for (std::size_t position = 0; position < axis->set->size(); ++position)
    for (const std::size_t own : {part, axis->set->isUnordered() ? 1 - part : part})
      if (const Key key = axis->set->at(position, own); !isString(key)) keys.insert(key);
  return {keys.begin(), keys.end()};
}

/// The indices of one look-up: a key, or else a choice among members or a number.
struct Indices {
  using Keys = llvm::SmallVector<Key, 4>;

  std::vector<std::optional<Key>> fixed;
  std::vector<SetPtr> members;

  /// Nothing when a value is no key.
  [[nodiscard]] std::optional<Keys> tupleAt(std::span<const Number> values) const {
    Keys tuple;
    for (std::size_t part = 0, next = 0; part < fixed.size(); ++part) {
      if (!fixed[part] &&
          (!values[next].isSmall() ||
           (members[part] && static_cast<std::size_t>(values[next].small()) >= members[part]->size())))
        return {};
      tuple.push_back(fixed[part]     ? *fixed[part]
                      : members[part] ? members[part]->at(values[next++].small())
                                      : values[next++].small());
    }
    return tuple;
  }
};

} // namespace

struct Expander::Directory {
  /// Its address tells the directory from others.
  std::shared_ptr<const void> identity;
  std::string name;
  IndexSpace space;
  /// Infinite where the data leaves the entry out.
  std::function<Number(std::size_t position, Tuple)> entryAt;
  /// For a tuple outside the space, unless that is an error.
  std::optional<Number> otherwise = {};
};

/// The missing entries are infinite. They get a value that widens no range.
Constructs::KnownTable Expander::makeTable(ValueTable table, const std::optional<Number>& otherwise) {
  Constructs::KnownTable known;
  std::optional<Number> least;
  for (std::size_t position = 0; position < table.values.size(); ++position)
    if (const Number& value = table.values[position]; !value.isFinite())
      known.missing.push_back(position);
    else if (!least || value < *least)
      least = value;
  table.otherwise = otherwise.value_or(least.value_or(0));
  for (const std::size_t position : known.missing) table.values[position] = table.otherwise;
  known.table = std::make_shared<ValueTable>(std::move(table));
  return known;
}

bool Expander::canTabulate(std::span<const Polynomial> arguments) {
  const std::optional<Support> inputs = builder.support(arguments);
  return inputs && builder.pointCount(*inputs) <= mostFunctionPoints;
}

Polynomial Expander::tableOf(std::vector<Polynomial> arguments, const PointFunction& function,
                             std::string_view where) {
  if (std::ranges::all_of(arguments, [](const Polynomial& argument) { return argument.terms.empty(); })) {
    std::vector<Number> constants;
    constants.reserve(arguments.size());
    for (const Polynomial& argument : arguments) constants.push_back(argument.constant);
    return {function(constants), {}};
  }
  ValueTable table;
  for (const Polynomial& argument : arguments)
    if (auto values = builder.isRational(argument) ? builder.possibleValues(argument, mostFunctionPoints)
                                                   : std::nullopt)
      table.axes.push_back(std::move(*values));
  const auto addValue = [&](std::span<const Number> at) {
    try {
      table.values.push_back(function(at));
    } catch (const Fault&) {
      table.values.push_back(Number::infinity());
    }
  };
  PointFunction atArguments = function;
  if (table.axes.size() == arguments.size() && sizeOfAxes(table) <= mostFunctionPoints) {
    for (std::size_t position = 0; static_cast<double>(position) < sizeOfAxes(table); ++position)
      addValue(pointOf(table, position));
  } else {
    // By the variables themselves, where the arguments are irrational or have more values than those.
    if (!canTabulate(arguments))
      fault("this is not a polynomial, and its variables have too many values for a table: the limit is {} "
            "bits in all",
            limits::tableBits);
    Support inputs = *builder.support(arguments);
    builder.forEachPoint(arguments, inputs, addValue);
    if (inputs.empty()) return {function(builder.valuesAt(arguments, {}, {})), {}};
    std::reverse(inputs.begin(), inputs.end());
    atArguments = [function, arguments, inputs, &builder = builder](std::span<const Number> point) {
      return function(builder.valuesAt(arguments, inputs, point));
    };
    arguments.clear();
    table.axes.clear();
    for (const Var input : inputs)
      table.axes.push_back(
          *builder.possibleValues(arguments.emplace_back(Polynomial::of(input)), mostFunctionPoints));
  }
  algebra().checkSize(
      static_cast<double>((constructs_.tableEntries += table.values.size()) * limits::higherTermCost));
  const Constructs::KnownTable known = makeTable(std::move(table), {});
  Polynomial value = builder.lookup(arguments, known.table);
  const auto describe = [atArguments](std::span<const Number> values) -> std::string {
    try {
      atArguments(values);
    } catch (const Fault& problem) {
      return problem.what();
    }
    return "this may have no value";
  };
  if (auto gaps = findGaps(known, arguments, false, builder); !gaps.empty())
    constructs_.partialFunctions.push_back(
        {std::move(arguments), std::move(gaps), describe, where, value, constructs_.family});
  return value;
}

Polynomial Expander::lookUp(const Expr& expr) {
  const std::span<const Expr> operands = expr.operands;
  if (expr.op == Op::Member) {
    const SetPtr members = evaluator.set(operands.back());
    if (members->size() == 0) return {};
    if (const Expr& value = operands[0]; members->isRange() && !value.members) {
      const Polynomial whole = expand(value);
      if (whole.constant.isInteger() && builder.isRational(whole) && builder.grid(whole.terms).isInteger())
        return builder.within(whole, {members->at(0), members->at(members->size() - 1)});
      if (operands.back().op == Op::Range && std::ranges::any_of(variablesOf(whole.terms), [&](Var var) {
            return builder.variable(var).isReal();
          }))
        throw ModelError{expr.text, "as a condition, a range holds only its whole numbers",
                         "write 'a <= w <= b' for all that lies between, or list the numbers in braces"};
    }
    return lookUp(
        expr, operands.first(operands.size() - 1),
        {members, "", {{{members, ""}}}, [](std::size_t /*position*/, Tuple /*tuple*/) { return 1; }, 0});
  }
  if (const std::shared_ptr<Graph>& graph = expr.graph) {
    const IndexSpace::Axis nodes{graph->nodes, "the graph's set of nodes"};
    const bool isAdjacent = expr.op == Op::Adjacent;
    return lookUp(expr, operands,
                  {graph,
                   isAdjacent ? "adjacent" : "weight",
                   {{nodes, nodes}},
                   [graph, isAdjacent](std::size_t /*position*/, Tuple ends) {
                     const std::size_t edge = graph->edges->find(ends.data());
                     return isAdjacent            ? int{edge != Set::absent}
                            : edge == Set::absent ? Number::infinity()
                                                  : graph->weight(edge);
                   }});
  }
  const Entity& entity = *expr.entity;
  // A param with strings gives the positions of its members, or in arithmetic the numbers that they spell.
  const bool givesMembers = expr.members != nullptr;
  const auto entry = [&entity, givesMembers, &symbols = evaluator.symbols()](std::size_t position,
                                                                             Tuple /*tuple*/) -> Number {
    if (entity.type != Type::Key)
      return entity.type == Type::Number ? entity.numbers[position] : static_cast<std::int64_t>(position);
    const Key key = entity.keys[position];
    return key == Entity::missingKey ? Number::infinity()
           : givesMembers            ? static_cast<std::int64_t>(entity.members->find(&key))
                                     : symbols.spelledNumber(key).value_or(Number::infinity());
  };
  const void* identity = givesMembers ? static_cast<const void*>(&entity.members) : &entity;
  const Polynomial found = lookUp(
      expr, operands, {{std::shared_ptr<void>(), identity}, std::string(entity.name), entity.space, entry});
  return entity.type == Type::Polynomial ? elementOf(entity, found) : found;
}

/// The sum of each entry times the truth that the position is its own.
Polynomial Expander::elementOf(const Entity& entity, const Polynomial& position) {
  const std::optional<std::vector<Number>> positions = builder.possibleValues(position, mostFunctionPoints);
  if (!positions) fault("this index has too many values: the limit is {}", withThousands(mostFunctionPoints));
  Polynomial sum;
  for (const Number& each : *positions)
    if (each.isSmall() && each.sign() >= 0 && each.toDouble() < entity.space.size())
      if (const Polynomial isThis = builder.within(position, {each, each}); isThis != Polynomial()) {
        const Polynomial entry = entryAt(entity, each.small());
        sum.add(algebra().multiply(isThis, entry));
      }
  normalize(sum);
  return sum;
}

Polynomial Expander::lookUp(const Expr& expr, std::span<const Expr> indices, const Directory& directory) {
  Indices own;
  std::vector<Polynomial> arguments;
  std::string key = fmt::format("{} {}", directory.identity.get(), directory.name);
  for (const Expr& index : indices) {
    if (index.type == Type::Number && directory.otherwise && !evaluator.number(index).isSmall())
      return {*directory.otherwise, {}};
    own.fixed.push_back(index.isConstant() ? std::optional(evaluator.key(index)) : std::nullopt);
    own.members.push_back(index.members);
    key += index.isConstant() ? fmt::format(" {}", *own.fixed.back())
                              : fmt::format(" {}", static_cast<const void*>(index.members.get()));
    if (!index.isConstant() && !builder.isRational(arguments.emplace_back(expand(index))))
      throw ModelError{index.text, "an index cannot have irrational numbers in it"};
  }
  if (constructs_.tables.count(key) == 0) {
    ValueTable table;
    for (std::size_t part = 0; part < indices.size(); ++part) {
      if (own.fixed[part]) continue;
      const IndexSpace positions{
          {{std::make_shared<Set>(
                Set::range(0, own.members[part] ? static_cast<Key>(own.members[part]->size()) - 1 : 0)),
            ""}}};
      table.axes.push_back(own.members[part] ? integersAt(positions, 0) : integersAt(directory.space, part));
      if (table.axes.back().empty()) table.axes.back().emplace_back(0);
    }
    algebra().checkSize(2 * (static_cast<double>(constructs_.tableEntries) + sizeOfAxes(table)));
    const auto size = static_cast<std::size_t>(sizeOfAxes(table));
    constructs_.tableEntries += size;
    for (std::size_t position = 0; position < size; ++position) {
      const Indices::Keys tuple = *own.tupleAt(pointOf(table, position));
      const std::size_t found = positionIn(directory.space, tuple);
      table.values.push_back(found != Set::absent ? directory.entryAt(found, tuple)
                                                  : directory.otherwise.value_or(Number::infinity()));
    }
    Constructs::KnownTable& added = constructs_.tables[key] =
        makeTable(std::move(table), directory.otherwise);
    added.owners.assign(own.members.begin(), own.members.end());
    added.owners.push_back(directory.identity);
  }
  const Constructs::KnownTable& known = constructs_.tables[key];
  Polynomial value = builder.lookup(arguments, known.table);
  std::vector<std::vector<Interval>> gaps = findGaps(known, arguments, !directory.otherwise, builder);
  if (gaps.empty()) return value;
  const auto describe = [own, directory, &symbols = evaluator.symbols()](std::span<const Number> values) {
    const std::optional<Indices::Keys> tuple = own.tupleAt(values);
    if (!tuple) return fmt::format("an index of {} is not an integer", quoteForMessage(directory.name));
    const IndexSpace::Axis* axis = nullptr;
    if (positionIn(directory.space, *tuple, &axis) != Set::absent)
      return fmt::format("{} has no value for {}", quoteForMessage(directory.name), symbols.show(*tuple));
    std::size_t first = 0;
    for (const IndexSpace::Axis* earlier = directory.space.axes.data(); earlier != axis; ++earlier)
      first += earlier->set->arity();
    std::string hint;
    return fmt::format(
        "index of {} out of range: {}", quoteForMessage(directory.name),
        describeAbsence(*axis, Tuple(*tuple).subspan(first, axis->set->arity()), symbols, hint));
  };
  constructs_.partialFunctions.push_back(
      {std::move(arguments), std::move(gaps), describe, expr.text, value, constructs_.family});
  return value;
}

/// From the position of a member to that of one of its parts, or to its position in another set.
Polynomial Expander::mapMembers(const Expr& expr) {
  const Set& from = *expr.operands[0].members;
  const Set* to = expr.op == Op::Position ? expr.set.get() : expr.members.get();
  ValueTable table{{{}}, {}};
  for (std::size_t position = 0; position < from.size(); ++position) {
    const Key key = from.at(position, expr.key);
    table.axes[0].emplace_back(static_cast<std::int64_t>(position));
    table.values.emplace_back(to != nullptr ? static_cast<std::int64_t>(to->find(&key)) : key);
  }
  Polynomial position = expand(expr.operands[0]);
  return table.values == table.axes[0]
             ? position
             : builder.lookup({std::move(position)}, makeTable(std::move(table), {}).table);
}

} // namespace quboc
