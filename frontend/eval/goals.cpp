#include "frontend/eval/goals.h"

#include "frontend/eval/declarations.h"
#include "frontend/eval/objective.h"
#include "ir/definition.h"
#include "ir/support/limits.h"

namespace quboc {
namespace {

std::string indexedName(std::string_view name, Tuple tuple, const Symbols& symbols) {
  std::string label;
  symbols.appendLabel(label, tuple);
  return tuple.empty() ? std::string(name) : fmt::format("{}[{}]", name, label);
}

} // namespace

RowStatement::RowStatement(Resolver& resolver, const ast::Statement& statement, std::string_view setting) {
  for (const ast::Clause& clause : statement.clauses) clauses.push_back(resolver.clause(clause));
  if (const ast::Expr* value = findSetting(statement, setting))
    weight = resolver.constant(*value, fmt::format("a {}", setting));
  condition = resolver.scalar(*statement.value);
  if (!resolver.failed() && !condition.isTruth)
    throw ModelError{condition.text, "a constraint needs a comparison or a truth value",
                     "add a bound, as in '<= 1'"};
}

void Goals::addObjective(std::span<const ast::Statement> statements) {
  const ast::Statement& statement = statements[0];
  Resolver resolver = shared_.resolver(statements);
  const Expr value = resolver.scalar(*statement.value);
  if (resolver.failed()) return;
  if (objectives_.empty()) problem_.objectiveOrigin = shared_.origin(statement);
  Expander expander = shared_.expander(resolver, statement);
  objectives_.push_back({statement.keyword == ast::Keyword::Maximize ? Sense::Maximize : Sense::Minimize,
                         expandObjective(expander, value), statement.start});
}

void Goals::addSoftConstraint(std::span<const ast::Statement> statements, const std::string& name) {
  Resolver resolver = shared_.resolver(statements);
  const RowStatement rows(resolver, statements[0], "cost");
  if (resolver.failed()) return;
  if (problem_.objectiveOrigin.place.line == 0) problem_.objectiveOrigin = shared_.origin(statements[0]);
  Expander expander = shared_.expander(resolver, statements[0]);
  const std::vector<std::uint32_t> slots = loopSlots(rows.clauses);
  std::vector<Readout::Named>& softConstraints = problem_.readout.softConstraints;
  expander.evaluator.forEach(rows.clauses, limits::constraints, [&] {
    const Number cost = rows.weight ? expander.evaluator.number(*rows.weight) : 1;
    if (cost.sign() < 0) throw ModelError{rows.weight->text, "a cost cannot be negative"};
    std::vector<Key> tuple;
    tuple.reserve(slots.size());
    for (const std::uint32_t slot : slots) tuple.push_back(expander.evaluator.slots[slot]);
    softConstraints.push_back(
        {indexedName(name, tuple, shared_.symbols), negation(expander.truth(rows.condition))});
    costs_.add(softConstraints.back().value, cost);
    expander.algebra().checkSize(
        static_cast<double>(costs_.terms.size() + limits::rowCost * softConstraints.size()));
    return true;
  });
}

void Goals::addOutput(std::span<const ast::Statement> statements) {
  const ast::Statement& statement = statements[0];
  Resolver resolver = shared_.resolver(statements);
  const Entity& entity = resolver.findEntity(statement.name);
  if (entity.type == Type::Invalid && entity.keyword != ast::Keyword::Graph) return;
  const auto numberOf = [&](Key key) {
    return key == Entity::missingKey ? Number::infinity() : shared_.symbols.spelledNumber(key);
  };
  const bool holdsMembers =
      entity.members && (entity.type != Type::Key || !std::ranges::all_of(entity.keys, [&](Key key) {
                           return numberOf(key).has_value();
                         }));
  if (entity.type == Type::Set || holdsMembers || entity.graph)
    throw ModelError{statement.name,
                     fmt::format("an output is a number, and {} is not", quoteForMessage(statement.name))};
  if (!outputs_.insert(statement.name).second) return;
  Expander expander = shared_.expander(resolver, statement);
  std::vector<Key> tuple;
  const std::size_t first = problem_.readout.outputs.size();
  for (std::size_t position = 0; static_cast<double>(position) < entity.space.size(); ++position) {
    Polynomial value =
        entity.type == Type::Polynomial
            ? expander.entryAt(entity, position)
            : Polynomial{
                  entity.type == Type::Key ? *numberOf(entity.keys[position]) : entity.numbers[position], {}};
    entity.space.tupleAt(position, tuple);
    if (value.constant.isFinite())
      problem_.readout.outputs.push_back(
          {indexedName(entity.name, tuple, shared_.symbols), std::move(value)});
  }
  const auto hasComma = [](const Readout::Named& output) {
    return output.name.find(',') != std::string::npos;
  };
  if (entity.space.arity() == 1 &&
      std::ranges::any_of(std::span(problem_.readout.outputs).subspan(first), hasComma))
    problem_.readout.singleIndexArrays.emplace_back(entity.name);
}

void Goals::finish() {
  if (objectives_.empty()) objectives_.push_back({Sense::Minimize, {}, {}});
  Objective& first = objectives_[0];
  costs_.multiplyBy(signOf(first.sense));
  // Blocks and irrational numbers do not mix.
  if (costs_.constant.isApproximate() || hasApproximateCoefficient(costs_.terms)) first.value.flatten();
  first.value.add(std::move(costs_), 1);
  checkPartialFunctions(problem_, shared_.constructs, shared_.errors);
  if (!shared_.unbounded.empty() && shared_.errors.empty()) {
    std::vector<Polynomial> minimized;
    for (const Objective& objective : objectives_)
      minimized.emplace_back(objective.value.expanded()).multiplyBy(signOf(objective.sense));
    inferBounds(shared_, minimized);
  }
  if (objectives_.size() > 1 && shared_.errors.empty()) rank();
  problem_.sense = first.sense;
  problem_.objective = std::move(first.value);
}

/// Each factor keeps all that the later objectives can vary by below one step of the objective before them.
void Goals::rank() {
  Derivations derivations(problem_);
  std::vector<Readout::Ranked>& later = problem_.readout.laterObjectives;
  later.resize(objectives_.size() - 1);
  Number width, finestStep = 1;
  for (std::size_t index = later.size(); index-- > 0;) {
    const Objective &own = objectives_[index + 1], &before = objectives_[index];
    later[index] = {signOf(own.sense) * signOf(objectives_[0].sense), own.value.expanded()};
    const auto [low, high] = derivations.range(withDecimals(later[index].value).terms);
    width += high - low;
    if (index + 1 == later.size() && !derivations.grid(later[index].value.terms).isZero())
      finestStep = derivations.grid(later[index].value.terms);
    const Terms terms = before.value.expanded().terms;
    const Number step = terms.empty() ? 1 : derivations.grid(terms);
    if (step.isZero())
      return shared_.errors.add(
          {before.start, "an objective with irrational numbers has no least step, so none can rank below it",
           "round its numbers, as in round(sqrt(d), 3)"});
    const Number factor = step / (((width / finestStep).floor() + 1) * finestStep);
    for (Readout::Ranked& each : std::span(later).subspan(index)) each.factor *= factor;
    width *= factor;
    finestStep *= factor;
  }
  for (const auto& [factor, value] : later) {
    Polynomial part;
    part.add(withDecimals(value), factor);
    if (!derivations.isRational(part)) objectives_[0].value.flatten();
    objectives_[0].value.add(std::move(part), 1);
  }
}

} // namespace quboc
