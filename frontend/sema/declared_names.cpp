// The model's text is evidence for reading its data: `cap[site[j]]` shows that sites are keys of `cap`, and
// `for (u, v) in Arcs` that arcs are pairs.

#include "frontend/sema/declared_names.h"

#include "frontend/sema/resolver.h"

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
      if (statement.domain) visit(*statement.domain);
      // What is done with another name's copy of a value is not followed.
      if (statement.value && statement.keyword < Keyword::Minimize) noteKey(*statement.value, "");
      if (statement.value) visit(*statement.value, statement.keyword == Keyword::Set ? statement.name : "");
      for (const ast::Setting& setting : statement.settings) visit(setting.value);
      if (statement.keyword == Keyword::Choice && statement.domain)
        choiceSets_[statement.name] = statement.domain->text;
      if (Declared* own = named(statement.name);
          own != nullptr && statement.keyword == Keyword::Param && statement.domain) {
        own->valueSet = statement.domain->text;
        own->isUsedAsKey = true;
        own->keySets.push_back(own->valueSet);
      }
    }
  }

private:
  struct Loop {
    std::string_view index, set;
    /// Where the index is one of several that take a member apart.
    std::optional<std::size_t> part;
  };

  Declared* named(std::string_view name) {
    const auto found = names_.find(name);
    return found == names_.end() ? nullptr : found->second;
  }

  [[nodiscard]] const Loop* loopOf(const ast::Expr& expr) const {
    const auto found = std::find_if(loops_.rbegin(), loops_.rend(),
                                    [&](const Loop& loop) { return loop.index == expr.name; });
    return found == loops_.rend() || expr.kind != Kind::Name ? nullptr : &*found;
  }

  /// The declared name that the expression is, or is an entry of.
  Declared* referenceOf(const ast::Expr& expr) {
    const bool isReference = (expr.kind == Kind::Name || expr.kind == Kind::Index) && expr.member.empty();
    return isReference && loopOf(expr) == nullptr ? named(expr.name) : nullptr;
  }

  /// The text of the set that a loop index or a choice is a member of.
  std::string_view setOf(const ast::Expr& expr) {
    if (const Loop* loop = loopOf(expr)) return loop->part ? "" : loop->set;
    return referenceOf(expr) != nullptr && choiceSets_.contains(expr.name) ? choiceSets_[expr.name] : "";
  }

  /// The expression is held against the keys that `keys` spells out, or if that is empty against any.
  void noteKey(const ast::Expr& expr, std::optional<std::string_view> keys) {
    if (expr.kind == Kind::Tuple || expr.kind == Kind::Conditional || expr.kind == Kind::List)
      for (const ast::Expr& part : expr.operands) noteKey(part, keys);
    Declared* param = referenceOf(expr);
    if (param == nullptr || param->kind != Declared::Kind::Param) return;
    param->isUsedAsKey = true;
    if (keys && std::ranges::count(param->keySets, *keys) == 0) param->keySets.push_back(*keys);
  }

  /// The expression is meant to be a member of the set.
  void noteMember(const ast::Expr& expr, std::string_view set) {
    if (const Loop* loop = loopOf(expr); loop != nullptr && loop->part) notePart(loop->set, *loop->part, set);
    Declared* param = referenceOf(expr);
    if (param != nullptr && param->kind == Declared::Kind::Param && param->valueSet.empty())
      param->valueSet = set;
  }

  void notePart(std::string_view tuples, std::size_t part, std::string_view set) {
    if (Declared* own = named(tuples);
        own != nullptr && part < own->partSets.size() && own->partSets[part].empty())
      own->partSets[part] = set;
  }

  /// The expressions are the parts of a member of the set.
  void noteTuple(std::string_view set, std::span<const ast::Expr> parts) {
    noteArity(set, parts.size());
    for (std::size_t part = 0; part < parts.size(); ++part) notePart(set, part, setOf(parts[part]));
  }

  void noteArity(std::string_view set, std::size_t arity) {
    if (Declared* own = named(set);
        own != nullptr && own->kind == Declared::Kind::Set && arity > 1 && own->arity == 0)
      own->partSets.resize(own->arity = arity);
  }

  void enter(std::span<const ast::Clause> clauses) {
    for (const ast::Clause& clause : clauses) {
      visit(clause.value);
      const std::size_t arity = clause.targets.size();
      noteArity(clause.value.text, arity);
      for (std::size_t part = 0; part < arity; ++part)
        loops_.push_back(
            {clause.targets[part], clause.value.text, arity > 1 ? std::optional(part) : std::nullopt});
    }
  }

  void noteEquality(const ast::Expr& side, const ast::Expr& other) {
    noteMember(side, setOf(other));
    if (const Loop* loop = loopOf(other)) return noteKey(side, loop->set);
    const bool isNumber = other.kind == Kind::Number || other.kind == Kind::Chain ||
                          other.kind == Kind::Prefix || other.kind == Kind::Call;
    noteKey(side,
            isNumber ? std::nullopt : std::optional(other.kind == Kind::String ? other.text : setOf(other)));
  }

  void noteIndices(const ast::Expr& entry) {
    const Declared* own = referenceOf(entry);
    const bool fitsAxes = own != nullptr && own->axes.size() == entry.operands.size();
    const std::string_view onlySet = own != nullptr && own->axes.size() == 1 ? own->axes[0] : "";
    if (!fitsAxes) noteTuple(onlySet, entry.operands);
    for (std::size_t axis = 0; axis < entry.operands.size(); ++axis) {
      if (fitsAxes) noteMember(entry.operands[axis], own->axes[axis]);
      noteKey(entry.operands[axis], fitsAxes ? own->axes[axis] : onlySet);
    }
  }

  /// `set` is the name of the set that the expression is the value of.
  void visit(const ast::Expr& expr, std::string_view set = {}) {
    const std::size_t scope = loops_.size();
    enter(expr.clauses);
    if (expr.kind == Kind::Index) noteIndices(expr);
    const bool takesKeys =
        expr.kind == Kind::Call && (expr.name.ends_with("different") || expr.name == "adjacent" ||
                                    expr.name == "neighbors" || expr.name == "degree");
    for (const ast::Expr& operand : expr.operands) {
      if (takesKeys || expr.kind == Kind::Braces) noteKey(operand, takesKeys ? "" : set);
      if (Declared* own = expr.kind == Kind::Braces && !expr.clauses.empty() ? referenceOf(operand) : nullptr)
        own->formedSet = set.empty() ? expr.text : set;
      visit(operand);
    }
    for (std::size_t k = 0; expr.kind == Kind::Chain && k < expr.signs.size(); ++k) {
      const ast::Expr &left = expr.operands[k], &right = expr.operands[k + 1];
      if (const Operator relation = expr.signs[k].op;
          relation == Operator::Equal || relation == Operator::Unequal) {
        noteEquality(left, right);
        noteEquality(right, left);
      } else if (relation == Operator::In || relation == Operator::NotIn) {
        if (left.kind == Kind::Tuple) noteTuple(right.text, left.operands);
        noteKey(left, right.text);
      }
    }
    loops_.resize(scope);
  }

  std::map<std::string_view, Declared*> names_;
  std::map<std::string_view, std::string_view> choiceSets_;
  std::vector<Loop> loops_;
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
