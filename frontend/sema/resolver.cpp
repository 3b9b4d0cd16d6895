// Names, scopes and operators. Calls are in resolver_calls.cpp.

#include "frontend/sema/resolver.h"

#include "frontend/sema/functions.h"

namespace quboc {

using ast::Kind;
using ast::Operator;

namespace {

Expr numberLiteral(Number value, std::string_view text) {
  return {
      .type = Type::Number, .isTruth = value == 0 || value == 1, .number = std::move(value), .text = text};
}

void requireConstant(const Expr& expr, std::string_view what, const std::string& hint = {}) {
  if (!expr.isConstant())
    throw ModelError{expr.text, fmt::format("{} cannot depend on a variable", what), hint};
}

void replaceIndices(Expr& expr, const Expr& entry) {
  for (Expr& operand : expr.operands) replaceIndices(operand, entry);
  if (expr.op != Op::Slot) return;
  const std::vector<std::uint32_t>& slots = entry.entity->indexSlots;
  expr = {.op = Op::IndexPart,
          .type = Type::Key,
          .key = std::ranges::find(slots, expr.key) - slots.begin(),
          .operands = entry.operands,
          .entity = entry.entity,
          .text = entry.text};
}

} // namespace

std::string unquoted(std::string_view text) {
  const bool plain = text[0] == '"' || text[0] == '\'';
  const std::size_t quote = plain ? 1 : 3;
  std::string result;
  for (std::size_t at = quote; at < text.size() - quote; ++at) {
    if (!plain || text[at] != '\\') {
      result += text[at];
      continue;
    }
    const std::size_t escape = std::string_view("nt\\\"'").find(text[++at]);
    if (escape == std::string_view::npos)
      throw ModelError{text.substr(at - 1), "this escape is not known",
                       R"(the escapes are \n, \t, \\, \" and \')"};
    result += "\n\t\\\"'"[escape];
  }
  return result;
}

Expr operation(Op op, std::string_view text, std::vector<Expr> operands) {
  const auto has = [&](Type type) {
    return std::any_of(operands.begin(), operands.end(),
                       [&](const Expr& operand) { return operand.type == type; });
  };
  const bool allTruths =
      std::all_of(operands.begin(), operands.end(), [](const Expr& operand) { return operand.isTruth; });
  const bool logical = op == Op::And || op == Op::Or || op == Op::Xor || op == Op::Not || op == Op::Implies ||
                       op == Op::Compare || op == Op::CompareTuples || op == Op::Member ||
                       op == Op::Adjacent || op == Op::AllDifferent;
  return {.op = op,
          .type = has(Type::Invalid)      ? Type::Invalid
                  : has(Type::Polynomial) ? Type::Polynomial
                                          : Type::Number,
          .isTruth = logical || (allTruths && (op == Op::Product || op == Op::Min || op == Op::Max)),
          .operands = std::move(operands),
          .text = text};
}

Expr operation(Op op, std::string_view text, Expr operand) {
  std::vector<Expr> operands;
  operands.push_back(std::move(operand));
  return operation(op, text, std::move(operands));
}

Expr Resolver::invalid() {
  failed_ = true;
  return {};
}

Expr Resolver::invalid(const ModelError& error) {
  errors_.add(error);
  return invalid();
}

Expr Resolver::any(const ast::Expr& source) {
  const std::size_t scope = locals_.size();
  Expr result;
  try {
    result = resolve(source);
  } catch (const ModelError& error) {
    result = invalid(error);
  } catch (const Fault& problem) {
    result = invalid({source.text, problem.what()});
  }
  locals_.resize(scope);
  return result;
}

Expr Resolver::scalar(const ast::Expr& source) try {
  Expr result = member(source);
  requireNumeric(result, symbols_);
  return result;
} catch (const ModelError& error) {
  return invalid(error);
}

Expr Resolver::member(const ast::Expr& source) {
  Expr result = any(source);
  if (result.type != Type::Set) return result;
  return invalid({source.text, "expected a number, but this is a set",
                  source.kind == Kind::List ? "a list can only be the value of an indexed param"
                                            : "size(...) counts its members"});
}

Expr Resolver::constant(const ast::Expr& source, std::string_view what) {
  Expr result = scalar(source);
  return result.isConstant() ? result
                             : invalid({source.text, fmt::format("{} cannot depend on a variable", what)});
}

Expr Resolver::set(const ast::Expr& source) {
  Expr result = any(source);
  if (result.type == Type::Set || result.type == Type::Invalid) return result;
  return invalid(
      {source.text, "expected a set, but this is a number",
       result.isConstant() ? fmt::format("for a range, write 1..{}", source.text.substr(0, 40)) : ""});
}

Clause Resolver::clause(const ast::Clause& source, bool isIndex) {
  if (source.targets.empty() && !isIndex) {
    Expr filter = scalar(source.value);
    if (!filter.isConstant())
      filter = invalid(
          {filter.text, "a filter cannot depend on a variable", "multiply by the condition, or use '=>'"});
    return {.value = std::move(filter)};
  }
  // The set comes first, since generators within it take slots of their own.
  Expr members = set(source.value);
  Clause clause{.slot = slotCount_, .value = std::move(members)};
  const auto count = static_cast<std::uint32_t>(source.targets.size());
  const bool known = clause.value.type != Type::Invalid;
  const std::uint32_t arity = clause.value.arity == 0 ? std::max(count, 1U) : clause.value.arity;
  if (count > 1 && count != arity)
    invalid({source.targets[0], fmt::format("there are {} names here, but each member of the set has {}",
                                            count, counted(arity, "part"))});
  for (std::uint32_t part = 0; part < count; ++part) {
    const std::string_view name = source.targets[part];
    if (name != "_" && std::count(source.targets.begin(), source.targets.begin() + part, name) > 0)
      invalid({name, fmt::format("{} names two parts of one tuple", quoteForMessage(name))});
    locals_.push_back({name, slotCount_ + part, !known ? 0 : count == 1 ? arity : 1});
  }
  clause.names = source.targets;
  if (clause.names.empty()) clause.names.emplace_back("_");
  clause.value.arity = arity;
  slotCount_ += std::max(arity, count);
  return clause;
}

const Resolver::Local* Resolver::findLocal(std::string_view name) const {
  const auto found =
      std::find_if(locals_.rbegin(), locals_.rend(), [&](const Local& local) { return local.name == name; });
  return found == locals_.rend() ? nullptr : &*found;
}

const Entity& Resolver::findEntity(std::string_view name) const {
  if (const auto found = entities_.find(name); found != entities_.end()) return found->second;
  if (errors_.full()) throw ModelError{name, {}};
  for (const ast::Statement& statement : later_)
    if (statement.name == name && statement.keyword < ast::Keyword::Minimize)
      throw ModelError{name, fmt::format("{} is used before its declaration", quoteForMessage(name)),
                       "declarations come before use"};
  std::vector<std::string> names;
  for (const auto& [known, entity] : entities_) names.emplace_back(known);
  for (const Local& local : locals_) names.emplace_back(local.name);
  throw ModelError{name, fmt::format("{} is not declared", quoteForMessage(name)), suggestion(name, names)};
}

void Resolver::spread(const ast::Expr& source, std::vector<Expr>& parts) {
  const Local* local = source.kind == Kind::Name && source.member.empty() ? findLocal(source.name) : nullptr;
  if (local != nullptr && local->arity > 1) {
    for (std::uint32_t part = 0; part < local->arity; ++part)
      parts.push_back({.op = Op::Slot, .type = Type::Key, .key = local->slot + part, .text = source.text});
  } else if (source.kind == Kind::Tuple && source.clauses.empty()) {
    for (const ast::Expr& part : source.operands) spread(part, parts);
  } else {
    appendParts(member(source), parts);
  }
}

Expr Resolver::withIndices(Expr expr, std::span<const ast::Expr> indices, std::size_t arity,
                           std::string_view name) {
  for (const ast::Expr& index : indices) spread(index, expr.operands);
  for (const Expr& index : expr.operands) {
    if (index.type == Type::Invalid) return invalid();
    if (expr.type == Type::Set) requireConstant(index, "the index of a set");
  }
  if (expr.type == Type::Invalid) return invalid();
  if (expr.operands.size() != arity)
    throw ModelError{expr.text, fmt::format("{} takes {}, but has {} here", quoteForMessage(name),
                                            counted(arity, "index", "indices"), expr.operands.size())};
  if (expr.graph && !std::ranges::all_of(expr.operands, &Expr::isConstant)) expr.type = Type::Polynomial;
  return expr;
}

Expr Resolver::resolve(const ast::Expr& source) {
  switch (source.kind) {
  case Kind::Number:
  case Kind::String: return literal(source);
  case Kind::Name:
  case Kind::Index: return source.member.empty() ? reference(source) : graphMember(source);
  case Kind::Call: return call(source);
  case Kind::Tuple:
    if (!source.clauses.empty())
      throw ModelError{source.text, "a generator needs a function", "write sum(...), or {...} for a set"};
    throw ModelError{source.text,
                     "a tuple can only be an index, a member of a set, or compared with another"};
  case Kind::Braces:
  case Kind::List: return collection(source);
  case Kind::Prefix:
    return operation(source.signs[0].op == Operator::Not ? Op::Not : Op::Negate, source.text,
                     scalar(source.operands[0]));
  case Kind::Chain: return chain(source);
  case Kind::Conditional: return conditional(source);
  }
  return invalid();
}

Expr Resolver::literal(const ast::Expr& source) {
  if (source.kind == Kind::Number) return numberLiteral(Number::parse(source.text).value_or(0), source.text);
  return {.type = Type::Key, .key = symbols_.key(unquoted(source.text)), .text = source.text};
}

Expr Resolver::reference(const ast::Expr& source) {
  if (const Local* local = findLocal(source.name)) {
    if (local->arity == 0) return invalid();
    if (source.kind == Kind::Index || local->arity > 1)
      throw ModelError{source.text,
                       fmt::format("{} is {}", quoteForMessage(source.name),
                                   local->arity > 1 ? "a tuple" : "a loop index, which has no entries"),
                       local->arity > 1 ? "name its parts, as in 'for (u, v) in ...'" : ""};
    return {.op = Op::Slot, .type = Type::Key, .key = local->slot, .text = source.text};
  }
  if (source.kind == Kind::Name && !entities_.contains(source.name))
    for (const std::string_view truth : {"false", "true", "False", "True"})
      if (source.name == truth) return numberLiteral(truth.size() == 4 ? 1 : 0, source.text);
  if (!source.clauses.empty())
    throw ModelError{source.text, "an index cannot be a generator", "a sum is written sum(... for ...)"};

  const Entity& entity = findEntity(source.name);
  if (entity.keyword == ast::Keyword::Graph)
    throw ModelError{source.text, fmt::format("{} is a graph", quoteForMessage(source.name)),
                     fmt::format("use {0}.nodes or {0}.edges", source.name)};
  return entry(withIndices({.type = entity.type, .entity = &entity, .text = source.text}, source.operands,
                           entity.space.arity(), source.name));
}

Expr Resolver::entry(Expr expr) {
  if (expr.type == Type::Invalid) return expr;
  const Entity& entity = *expr.entity;
  expr.op = declaresVariables(entity.keyword) ? Op::Variable : Op::Entry;
  expr.isTruth = entity.isTruth;
  expr.arity = static_cast<std::uint32_t>(entity.setArity);
  if (!std::ranges::all_of(expr.operands, &Expr::isConstant)) {
    expr.op = Op::Element;
    expr.type = Type::Polynomial;
  }
  if (!expr.isConstant()) expr.members = entity.members;
  if (expr.op == Op::Element) return expr;
  if (expr.type == Type::Number && entity.space.axes.empty() && entity.valueType < ValueType::Time)
    return numberLiteral(entity.numbers[0], expr.text);
  if (entity.body) return bodyAt(expr);
  if (entity.keyword != ast::Keyword::Real) return expr;
  const std::string_view text = expr.text;
  std::vector<Expr> factors(2, expr);
  factors[0].op = Op::Entry;
  factors[0].type = Type::Number;
  return operation(Op::Product, text, std::move(factors));
}

std::shared_ptr<Graph> Resolver::namedGraph(std::string_view name) {
  if (findLocal(name) != nullptr || findEntity(name).keyword != ast::Keyword::Graph)
    throw ModelError{name, fmt::format("{} is not a graph", quoteForMessage(name))};
  if (!findEntity(name).graph) invalid();
  return findEntity(name).graph;
}

Expr Resolver::graphMember(const ast::Expr& source) {
  const std::shared_ptr<Graph> owner = namedGraph(source.name);
  if (source.member == "weight")
    return withIndices(
        {.op = Op::Weight, .type = owner ? Type::Number : Type::Invalid, .graph = owner, .text = source.text},
        source.operands, 2, "weight");
  const std::vector<std::string> members{"nodes", "edges", "weight"};
  if (source.member != "nodes" && source.member != "edges")
    throw ModelError{source.member,
                     "a graph has 'nodes', 'edges' and 'weight', but not " + quoteForMessage(source.member),
                     suggestion(source.member, members)};
  if (source.kind == Kind::Index) throw ModelError{source.text, "a set takes no index"};
  if (!owner) return invalid();
  const SetPtr part = source.member == "nodes" ? owner->nodes : owner->edges;
  return {.op = Op::FixedSet,
          .type = Type::Set,
          .arity = static_cast<std::uint32_t>(part->arity()),
          .set = part,
          .text = source.text};
}

Expr Resolver::chain(const ast::Expr& source) {
  const Operator first = source.signs[0].op;
  if (first >= Operator::Equal && first <= Operator::NotIn) return comparison(source);
  if (first >= Operator::Union && first <= Operator::Intersect) return setOperation(source);
  if (first >= Operator::Times && first <= Operator::Modulo) return product(source);
  std::vector<Expr> operands;
  for (std::size_t k = 0; k < source.operands.size(); ++k) {
    Expr operand = first == Operator::Range ? constant(source.operands[k], "the end of a range")
                                            : scalar(source.operands[k]);
    const bool subtracted = k > 0 && source.signs[k - 1].op == Operator::Minus;
    operands.push_back(subtracted ? operation(Op::Negate, source.operands[k].text, std::move(operand))
                                  : std::move(operand));
  }
  switch (first) {
  case Operator::Implies:
    if (const Expr& left = operands[0], &right = operands[1];
        !left.isConstant() && right.type == Type::Number &&
        (!left.isTruth || (right.op == Op::Literal && !right.isTruth)))
      throw ModelError{source.signs[0].text,
                       "'=>' means \"implies\", and these are numbers rather than conditions",
                       "did you mean '>='?"};
    return operation(Op::Implies, source.text, std::move(operands));
  case Operator::Or: return operation(Op::Or, source.text, std::move(operands));
  case Operator::Xor: return operation(Op::Xor, source.text, std::move(operands));
  case Operator::And: return operation(Op::And, source.text, std::move(operands));
  case Operator::Power: return operation(Op::Power, source.text, std::move(operands));
  case Operator::Range: break;
  default: return operation(Op::Sum, source.text, std::move(operands));
  }
  if (operands.size() > 2)
    throw ModelError{source.signs[1].text, "a range has two ends and no step",
                     "write {i for i in a..b if i % 2 == 0}"};
  Expr range = operation(Op::Range, source.text, std::move(operands));
  if (range.type != Type::Invalid) range.type = Type::Set;
  range.arity = 1;
  return range;
}

Expr Resolver::product(const ast::Expr& source) {
  std::vector<Expr> factors;
  const auto collapse = [&](std::string_view text) {
    return factors.size() == 1 ? std::move(std::exchange(factors, {})[0])
                               : operation(Op::Product, text, std::exchange(factors, {}));
  };
  factors.push_back(scalar(source.operands[0]));
  for (std::size_t k = 1; k < source.operands.size(); ++k) {
    const auto [op, sign] = source.signs[k - 1];
    Expr operand = scalar(source.operands[k]);
    if (op == Operator::Divide) {
      operand = operation(Op::Apply, source.operands[k].text, std::move(operand));
      operand.function = &reciprocal();
    } else if (op != Operator::Times) {
      std::vector<Expr> pair;
      pair.push_back(collapse(source.text));
      pair.push_back(std::move(operand));
      operand = operation(op == Operator::Modulo ? Op::Modulo : Op::FloorDivide, sign, std::move(pair));
    }
    factors.push_back(std::move(operand));
  }
  return collapse(source.text);
}

Expr Resolver::comparison(const ast::Expr& source) {
  const Operator first = source.signs[0].op;
  const bool membership = std::any_of(source.signs.begin(), source.signs.end(),
                                      [](ast::Sign sign) { return sign.op >= Operator::In; });
  std::vector<Expr> operands;
  if (membership && source.signs.size() > 1) {
    std::vector<Expr> links;
    for (std::size_t k = 0; k < source.signs.size(); ++k) {
      // The operand between two links is resolved twice, so it must not hold such chains itself.
      if (k > 0 && source.operands[k].kind != Kind::Name && source.operands[k].kind != Kind::Number)
        throw ModelError{source.operands[k].text, "in a chain with 'in', this must be a name or a number",
                         "join the comparisons with 'and'"};
      links.push_back(any({.kind = Kind::Chain,
                           .text = source.text,
                           .operands = {source.operands[k], source.operands[k + 1]},
                           .signs = {source.signs[k]}}));
    }
    return operation(Op::And, source.text, std::move(links));
  }
  if (membership) {
    spread(source.operands[0], operands);
    const std::size_t arity = operands.size();
    operands.push_back(set(source.operands[1]));
    if (arity == 1 && !failed_) testAsClocks(operands[0], operands[1], symbols_);
    Expr member = operation(Op::Member, source.text, std::move(operands));
    const std::uint32_t wanted = member.operands.back().arity;
    if (member.type != Type::Invalid && wanted != 0 && wanted != arity)
      throw ModelError{source.text, fmt::format("this has {}, but each member of the set has {}",
                                                counted(arity, "part"), wanted)};
    return first == Operator::In ? member : operation(Op::Not, source.text, std::move(member));
  }
  std::vector<std::size_t> ends;
  for (const ast::Expr& operand : source.operands) {
    spread(operand, operands);
    ends.push_back(operands.size());
  }
  Expr result = operation(ends[0] > 1 ? Op::CompareTuples : Op::Compare, source.text, std::move(operands));
  for (std::size_t k = 1; k < ends.size() && result.type != Type::Invalid; ++k) {
    if (ends[k] != (k + 1) * ends[0])
      throw ModelError{source.signs[k - 1].text, "the two sides have different numbers of parts"};
    result.relations.push_back(source.signs[k - 1].op);
  }
  const bool needsOrder =
      std::ranges::any_of(result.relations, [](Operator each) { return each > Operator::Unequal; });
  if (ends[0] == 1 && result.type != Type::Invalid) prepareComparison(result.operands, needsOrder, symbols_);
  if (result.isConstant()) return result;
  if (ends[0] == 1) {
    compareAsPositions(result.operands, needsOrder, symbols_);
    return result;
  }
  if (needsOrder || ends.size() > 2)
    throw ModelError{source.text,
                     "tuples that depend on a variable can only be compared by one '==' or '!='"};
  std::vector<Expr> links;
  for (std::size_t part = 0; part < ends[0]; ++part) {
    std::vector<Expr> sides{result.operands[part], result.operands[ends[0] + part]};
    compareAsPositions(sides, false, symbols_);
    links.emplace_back(operation(Op::Compare, source.text, std::move(sides))).relations = {Operator::Equal};
  }
  result = operation(Op::And, source.text, std::move(links));
  return first == Operator::Equal ? result : operation(Op::Not, source.text, std::move(result));
}

Expr Resolver::setOperation(const ast::Expr& source) {
  Expr result{.op = Op::Combine, .type = Type::Set, .text = source.text};
  for (const ast::Expr& operand : source.operands) {
    const Expr& members = result.operands.emplace_back(set(operand));
    if (members.type == Type::Invalid) return invalid();
    if (result.arity != 0 && members.arity != 0 && members.arity != result.arity)
      throw ModelError{operand.text,
                       fmt::format("each member of this set has {}, but those before it have {}",
                                   counted(members.arity, "part"), result.arity)};
    result.arity = std::max(result.arity, members.arity);
  }
  for (const ast::Sign& sign : source.signs) result.relations.push_back(sign.op);
  return result;
}

Expr Resolver::collection(const ast::Expr& source) {
  Expr result{.op = Op::Collect, .type = Type::Set, .text = source.text};
  for (const ast::Clause& each : source.clauses) result.clauses.push_back(clause(each));
  for (const ast::Expr& member : source.operands) {
    if (member.kind == Kind::Chain && member.signs[0].op == Operator::Range)
      throw ModelError{member.text, "a range is a set already, and cannot be a member of one",
                       "leave out the brackets around it"};
    const std::size_t before = result.operands.size();
    spread(member, result.operands);
    const auto arity = static_cast<std::uint32_t>(result.operands.size() - before);
    if (before > 0 && arity != result.arity && !failed_)
      throw ModelError{member.text, fmt::format("this member has {}, but the first has {}",
                                                counted(arity, "part"), result.arity)};
    result.arity = arity;
  }
  for (const Expr& part : result.operands) {
    if (part.type == Type::Invalid) return invalid();
    requireConstant(part, "a member of a set");
  }
  return result;
}

Expr Resolver::conditional(const ast::Expr& source) {
  std::vector<Expr> operands;
  operands.push_back(any(source.operands[0]));
  operands.push_back(scalar(source.operands[1]));
  operands.push_back(any(source.operands[2]));
  Expr result = operation(Op::Conditional, source.text, std::move(operands));
  Expr &value = result.operands[0], &alternative = result.operands[2];
  if (result.type == Type::Invalid) return result;
  requireNumeric(value, symbols_);
  requireNumeric(alternative, symbols_);
  result.isTruth = value.isTruth && alternative.isTruth;
  if (value.type == Type::Set || alternative.type == Type::Set) {
    requireConstant(result.operands[1], "the choice of a set");
    if (value.type != alternative.type ||
        (value.arity != alternative.arity && value.arity * alternative.arity != 0))
      throw ModelError{source.text, "the two branches must be sets of the same kind, or both numbers"};
    result.type = Type::Set;
    result.arity = std::max(value.arity, alternative.arity);
  } else if (result.isConstant() && value.type == Type::Key && alternative.type == Type::Key) {
    result.type = Type::Key;
  }
  return result;
}

Expr bodyAt(const Expr& entry) {
  Expr body = *entry.entity->body;
  replaceIndices(body, entry);
  body.text = entry.text;
  return body;
}

} // namespace quboc
