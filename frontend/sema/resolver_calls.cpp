// The built-in functions: folds, questions about sets and graphs, and the table of numeric ones.

#include "frontend/sema/evaluator.h"
#include "frontend/sema/functions.h"
#include "frontend/sema/resolver.h"
#include "frontend/syntax/parser.h"

namespace quboc {
namespace {

struct Fold {
  std::string_view name;
  Op op;
};

constexpr std::array<Fold, 8> folds{{{"sum", Op::Sum},
                                     {"prod", Op::Product},
                                     {"min", Op::Min},
                                     {"max", Op::Max},
                                     {"any", Op::Or},
                                     {"all", Op::And},
                                     {"all_different", Op::AllDifferent},
                                     {"alldifferent", Op::AllDifferent}}};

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
  if (source.name == "complement" || source.name == "graph")
    throw ModelError{source.text, "this is a graph",
                     fmt::format("name it first: graph H = {};", source.text.substr(0, 40))};
  const std::string hint = entities_.contains(source.name)         ? "an index goes in square brackets"
                           : !hintForFunction(source.name).empty() ? hintForFunction(source.name)
                                                                   : suggestion(source.name, names);
  throw ModelError{source.name, fmt::format("there is no function {}", quoteForMessage(source.name)), hint};
}

bool Resolver::wholeArray(const ast::Expr& source, std::vector<Clause>& clauses,
                          std::vector<Expr>& operands) {
  if (source.kind != ast::Kind::Name || !source.member.empty() || findLocal(source.name) != nullptr)
    return false;
  const auto found = entities_.find(source.name);
  if (found == entities_.end() || found->second.space.axes.empty() || found->second.type == Type::Set)
    return false;
  Expr each{.type = found->second.type, .entity = &found->second, .text = source.text};
  for (const IndexSpace::Axis& axis : found->second.space.axes) {
    const auto arity = static_cast<std::uint32_t>(axis.set->arity());
    clauses.push_back(
        {{"_"},
         slotCount_,
         {.op = Op::FixedSet, .type = Type::Set, .arity = arity, .set = axis.set, .text = source.text}});
    for (std::uint32_t part = 0; part < arity; ++part)
      each.operands.push_back({.op = Op::Slot, .type = Type::Key, .key = slotCount_++, .text = source.text});
  }
  operands.push_back(each.type == Type::Invalid ? invalid() : entry(std::move(each)));
  return true;
}

Expr Resolver::fold(Op op, const ast::Expr& source) {
  const bool wrapped =
      source.operands.size() == 1 && source.clauses.empty() && source.operands[0].kind == ast::Kind::List;
  const ast::Expr& items = wrapped ? source.operands[0] : source;
  std::vector<Clause> clauses;
  std::vector<Expr> operands;
  for (const ast::Clause& each : items.clauses) clauses.push_back(clause(each));
  if (!wrapped && clauses.empty() && items.operands.size() == 1 &&
      wholeArray(items.operands[0], clauses, operands)) {
    if (op != Op::AllDifferent) requireNumeric(operands[0], symbols_);
  } else if (!wrapped && clauses.empty() && items.operands.size() < 2) {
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
    for (const ast::Expr& operand : items.operands)
      operands.push_back(op == Op::AllDifferent ? member(operand) : scalar(operand));
  }
  if (op == Op::AllDifferent) compareAsPositions(operands, false, symbols_);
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

std::shared_ptr<Graph> Resolver::graphOfSets(const ast::Expr& source) {
  const bool hasNodes = source.kind == ast::Kind::Call && source.name == "graph";
  if (hasNodes) checkArguments(source, 2, 2);
  const std::uint32_t outerSlots = slotCount_;
  const Expr edges = any(hasNodes ? source.operands[1] : source),
             nodes = hasNodes ? set(source.operands[0]) : edges;
  if (edges.type == Type::Invalid || nodes.type == Type::Invalid) return nullptr;
  if (edges.type != Type::Set || edges.arity == 1 || edges.arity > 3 || (hasNodes && nodes.arity > 1))
    throw ModelError{source.text,
                     "expected the name of a graph, a set of edges, graph(Nodes, Edges) or complement(G)",
                     "an edge is (u, v), or (u, v, weight)"};
  if (usesSlots(edges, 0, outerSlots) || usesSlots(nodes, 0, outerSlots))
    throw ModelError{source.text, "a graph cannot depend on a loop index"};
  Evaluator evaluator(symbols_, slotCount_);
  GraphBuilder builder(errors_.file(), symbols_);
  const SetPtr listed = evaluator.set(edges);
  for (std::size_t edge = 0; edge < listed->size(); ++edge) {
    if (listed->arity() == 3 && isString(listed->at(edge, 2)))
      throw ModelError{edges.text, "the weight of an edge must be a number"};
    builder.addEdge(listed->at(edge, 0), listed->at(edge, 1), listed->arity() == 3 ? listed->at(edge, 2) : 1,
                    errors_.file().offsetOf(edges.text));
  }
  hasNodes ? void(builder.nodes() = *evaluator.set(nodes)) : builder.takeNodesFromEdges();
  return std::make_shared<Graph>(builder.finish(warnings_));
}

std::shared_ptr<Graph> Resolver::graph(const ast::Expr& source) {
  try {
    const auto known = entities_.find(source.name);
    if (source.kind == ast::Kind::Name && source.member.empty() &&
        (known == entities_.end() || known->second.setArity < 2))
      return namedGraph(source.name);
    if (source.kind != ast::Kind::Call || source.name != "complement") return graphOfSets(source);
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
