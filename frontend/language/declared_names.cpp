// The model's text is evidence for reading its data: `cap[site[j]]` shows that sites are keys of `cap`, and
// `for (u, v) in Arcs` that arcs are pairs.

#include "frontend/language/declared_names.h"

#include "frontend/language/resolver.h"

namespace quboc {
namespace {

using ast::Keyword;
using ast::Kind;
using ast::Operator;

class UseFinder {
public:
  UseFinder(std::span<const ast::Statement> statements, std::vector<Declared>& names) {
    for (Declared& name : names) names_.try_emplace(name.name, &name);
    for (const ast::Statement& statement : statements) {
      loops_.clear();
      enter(statement.indices);
      enter(statement.clauses);
      if (statement.domain) visit(*statement.domain, false);
      if (statement.value) visit(*statement.value, statement.keyword < Keyword::Minimize);
      for (const ast::Setting& setting : statement.settings) visit(setting.value, false);
      if (statement.keyword == Keyword::Choice && statement.domain)
        choiceSets_[statement.name] = statement.domain->text;
      if (Declared* own = named(statement.name);
          own != nullptr && statement.keyword == Keyword::Param && statement.domain) {
        own->valueSet = statement.domain->text;
        own->isUsedAsKey = true;
      }
    }
  }

private:
  Declared* named(std::string_view name) {
    const auto found = names_.find(name);
    return found == names_.end() ? nullptr : found->second;
  }

  [[nodiscard]] const std::string_view* loopSetOf(std::string_view name) const {
    const auto found =
        std::find_if(loops_.rbegin(), loops_.rend(), [&](const auto& loop) { return loop.first == name; });
    return found == loops_.rend() ? nullptr : &found->second;
  }

  /// The declared name that the expression is, or is an entry of.
  Declared* referenceOf(const ast::Expr& expr) {
    const bool isReference = (expr.kind == Kind::Name || expr.kind == Kind::Index) && expr.member.empty();
    return isReference && loopSetOf(expr.name) == nullptr ? named(expr.name) : nullptr;
  }

  /// The text of the set that a loop index or a choice is in.
  std::string_view setOf(const ast::Expr& expr) {
    if (const std::string_view* set = expr.kind == Kind::Name ? loopSetOf(expr.name) : nullptr) return *set;
    return referenceOf(expr) != nullptr && choiceSets_.contains(expr.name) ? choiceSets_[expr.name] : "";
  }

  void noteValueSet(const ast::Expr& expr, std::string_view set) {
    Declared* param = referenceOf(expr);
    if (param != nullptr && param->kind == Declared::Kind::Param && param->valueSet.empty())
      param->valueSet = set;
  }

  void noteArity(std::string_view set, std::size_t arity) {
    if (Declared* own = named(set);
        own != nullptr && own->kind == Declared::Kind::Set && arity > 1 && own->arity == 0)
      own->arity = arity;
  }

  void enter(std::span<const ast::Clause> clauses) {
    for (const ast::Clause& clause : clauses) {
      visit(clause.value, false);
      noteArity(clause.value.text, clause.targets.size());
      for (const std::string_view target : clause.targets)
        loops_.emplace_back(target, clause.targets.size() == 1 ? clause.value.text : "");
    }
  }

  void visitComparison(const ast::Expr& chain) {
    for (std::size_t k = 0; k < chain.signs.size(); ++k) {
      const ast::Expr &left = chain.operands[k], &right = chain.operands[k + 1];
      const Operator relation = chain.signs[k].op;
      if (relation >= Operator::In && left.kind == Kind::Tuple) noteArity(right.text, left.operands.size());
      if (relation > Operator::Unequal) continue;
      noteValueSet(left, setOf(right));
      noteValueSet(right, setOf(left));
    }
  }

  /// With `asKey`, the value may be tested for equality, be an index or be a member.
  void visit(const ast::Expr& expr, bool asKey) {
    const std::size_t scope = loops_.size();
    enter(expr.clauses);
    if (Declared* own = referenceOf(expr)) {
      own->isUsedAsKey = own->isUsedAsKey || asKey;
      if (own->axes.size() == 1) noteArity(own->axes[0], expr.operands.size());
      for (std::size_t axis = 0; axis < own->axes.size() && own->axes.size() == expr.operands.size(); ++axis)
        noteValueSet(expr.operands[axis], own->axes[axis]);
    }
    if (Declared* own =
            expr.kind == Kind::Braces && !expr.clauses.empty() ? referenceOf(expr.operands[0]) : nullptr)
      own->formsSet = true;
    const auto testsKeys = [](ast::Sign sign) {
      return sign.op == Operator::Equal || sign.op == Operator::Unequal || sign.op == Operator::In ||
             sign.op == Operator::NotIn;
    };
    const bool compares = expr.kind == Kind::Chain && std::ranges::any_of(expr.signs, testsKeys);
    if (compares) visitComparison(expr);
    const bool takesKeys =
        compares || expr.kind == Kind::Index || expr.kind == Kind::Tuple || expr.kind == Kind::Braces ||
        expr.kind == Kind::List || (expr.kind == Kind::Conditional && asKey) ||
        (expr.kind == Kind::Call && (expr.name.ends_with("different") || expr.name == "adjacent" ||
                                     expr.name == "neighbors" || expr.name == "degree"));
    for (const ast::Expr& operand : expr.operands) visit(operand, takesKeys);
    loops_.resize(scope);
  }

  std::map<std::string_view, Declared*> names_;
  std::map<std::string_view, std::string_view> choiceSets_;
  /// Each loop index in scope, with the text of its set unless it is a part of a tuple.
  std::vector<std::pair<std::string_view, std::string_view>> loops_;
};

} // namespace

void readDataSettings(const ast::Statement& statement, Declared& declared) {
  for (const auto& [name, value] : statement.settings) {
    const std::string word = value.kind == Kind::String ? unquoted(value.text) : std::string(value.text);
    if (name == "type" && !(declared.type = valueTypeNames.find(word)))
      throw ModelError{value.text, fmt::format("there is no type {}", quoteForMessage(word)),
                       "choose text, number, integer, time or date"};
    if (name == "column" && value.kind != Kind::String)
      throw ModelError{value.text, "a column is given by its header, in quotes"};
    if (name == "column") declared.column = word;
    if (name == "header" && lowercase(word) != "true" && lowercase(word) != "false")
      throw ModelError{value.text, "'header' is true or false"};
    if (name == "header") declared.header = lowercase(word) == "true";
  }
}

std::vector<Declared> declaredNames(std::span<const ast::Statement> statements) {
  std::vector<Declared> names;
  for (const ast::Statement& statement : statements) {
    if (statement.keyword >= Keyword::Minimize) continue;
    Declared& declared = names.emplace_back(Declared{.name = statement.name});
    declared.kind = statement.keyword == Keyword::Set     ? Declared::Kind::Set
                    : statement.keyword == Keyword::Param ? Declared::Kind::Param
                    : statement.keyword == Keyword::Graph ? Declared::Kind::Graph
                                                          : Declared::Kind::Other;
    declared.hasDefault = statement.value.has_value();
    if (statement.value) declared.defaultText = statement.value->text;
    for (const ast::Clause& index : statement.indices) {
      declared.axes.push_back(index.value.text);
      declared.indexNames.push_back(index.targets.size() == 1 ? index.targets[0] : "");
    }
    try {
      readDataSettings(statement, declared);
    } catch (const ModelError&) {
      // It is reported when the statement's turn comes.
      continue;
    }
  }
  UseFinder(statements, names); // NOLINT(bugprone-unused-raii)
  return names;
}

} // namespace quboc
