// The built-in functions: folds, questions about sets and graphs, and the table of numeric ones.

#include "frontend/language/functions.h"
#include "frontend/language/resolver.h"

namespace quboc {
namespace {

struct Fold {
  std::string_view name;
  Op op;
};

constexpr std::array<Fold, 6> folds{{{"sum", Op::Sum},
                                     {"prod", Op::Product},
                                     {"min", Op::Min},
                                     {"max", Op::Max},
                                     {"any", Op::Or},
                                     {"all", Op::And}}};

void checkArguments(const ast::Expr& call, std::size_t least, std::size_t most) {
  if (!call.clauses.empty())
    throw ModelError{call.text, fmt::format("{} does not take a generator", quoteForMessage(call.name))};
  if (call.operands.size() < least || call.operands.size() > most)
    throw ModelError{call.text, fmt::format("{} takes {}{}, but has {} here", quoteForMessage(call.name),
                                            least < most ? fmt::format("{} or ", least) : "",
                                            counted(most, "argument"), call.operands.size())};
}

} // namespace

Expr Resolver::call(const ast::Expr& source) {
  if (!source.member.empty())
    throw ModelError{source.text, "a part of a graph is not a function",
                     "write G.nodes, G.edges or G.weight[u, v]"};
  std::vector<std::string> names{"size", "degree", "neighbors", "adjacent", "complement"};
  for (const Fold& each : folds) {
    if (each.name == source.name) return fold(each.op, source);
    names.emplace_back(each.name);
  }
  for (const Function& function : numericFunctions()) {
    names.emplace_back(function.name);
    if (function.name != source.name) continue;
    checkArguments(source, function.leastArguments, function.mostArguments);
    std::vector<Expr> arguments;
    for (const ast::Expr& argument : source.operands) arguments.push_back(scalar(argument));
    Expr result = operation(Op::Apply, source.text, std::move(arguments));
    result.function = &function;
    return result;
  }
  if (source.name == "size") {
    checkArguments(source, 1, 1);
    return operation(Op::Size, source.text, set(source.operands[0]));
  }
  if (source.name == "degree" || source.name == "neighbors" || source.name == "adjacent")
    return graphQuery(source);
  if (source.name == "complement")
    throw ModelError{source.text, "this is a graph", "name it first: graph H = complement(G);"};
  const std::string hint = entities_.contains(source.name) ? "an index goes in square brackets"
                           : source.name == "len"          ? "did you mean 'size'?"
                           : source.name == "range"        ? "a range is written 0..n - 1"
                                                           : suggestion(source.name, names);
  throw ModelError{source.name, fmt::format("there is no function {}", quoteForMessage(source.name)), hint};
}

Expr Resolver::fold(Op op, const ast::Expr& source) {
  const bool wrapped =
      source.operands.size() == 1 && source.clauses.empty() && source.operands[0].kind == ast::Kind::List;
  const ast::Expr& items = wrapped ? source.operands[0] : source;
  std::vector<Clause> clauses;
  std::vector<Expr> operands;
  for (const ast::Clause& each : items.clauses) clauses.push_back(clause(each));
  if (!wrapped && clauses.empty() && items.operands.size() < 2) {
    // One argument is a set, whose members are folded.
    Expr members = items.operands.empty() ? Expr{.type = Type::Number} : any(items.operands[0]);
    if (members.type == Type::Invalid) return invalid();
    if (members.type != Type::Set || members.arity > 1)
      throw ModelError{source.text,
                       fmt::format("{} takes a generator, a set of numbers, or several numbers",
                                   quoteForMessage(source.name)),
                       fmt::format("write {}(x[i] for i in Items)", source.name)};
    members.arity = 1;
    clauses.push_back({{"_"}, slotCount_, std::move(members)});
    operands.push_back({.op = Op::Slot, .type = Type::Key, .key = slotCount_++, .text = source.text});
  } else {
    for (const ast::Expr& operand : items.operands) operands.push_back(scalar(operand));
  }
  Expr result = operation(op, source.text, std::move(operands));
  result.clauses = std::move(clauses);
  return result;
}

Expr Resolver::graphQuery(const ast::Expr& source) {
  const bool isAdjacent = source.name == "adjacent";
  checkArguments(source, 2, isAdjacent ? 3 : 2);
  const std::shared_ptr<Graph> owner = graph(source.operands[0]);
  if (owner && isAdjacent) owner->prepareMatrix();
  if (owner && !isAdjacent) owner->neighbors();
  const Type type = !owner ? Type::Invalid : isAdjacent ? Type::Number : Type::Set;
  Expr query = withIndices({.op = isAdjacent ? Op::Adjacent : Op::Neighbors,
                            .type = type,
                            .isTruth = isAdjacent,
                            .arity = 1,
                            .graph = owner,
                            .text = source.text},
                           std::span(source.operands).subspan(1), isAdjacent ? 2 : 1, source.name);
  return source.name == "degree" ? operation(Op::Size, source.text, std::move(query)) : query;
}

std::shared_ptr<Graph> Resolver::graph(const ast::Expr& source) {
  try {
    if (source.kind == ast::Kind::Name && source.member.empty()) return namedGraph(source.name);
    if (source.kind != ast::Kind::Call || source.name != "complement")
      throw ModelError{source.text, "expected the name of a graph, or complement(G)"};
    checkArguments(source, 1, 1);
    const std::shared_ptr<Graph> inner = graph(source.operands[0]);
    return inner ? std::make_shared<Graph>(inner->complement()) : nullptr;
  } catch (const ModelError& error) {
    invalid(error);
  } catch (const Fault& problem) {
    invalid({source.text, problem.what()});
  }
  return nullptr;
}

} // namespace quboc
