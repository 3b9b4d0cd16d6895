// Takes the statements in order: each is resolved against what came before it, and then evaluated.

#include "frontend/language/elaborate.h"

#include "frontend/language/bulk.h"
#include "frontend/language/conditions.h"
#include "frontend/language/declarations.h"
#include "frontend/language/parser.h"
#include "support/limits.h"

#include "frontend/language/objective.h"
#include <llvm/ADT/StringSet.h>

namespace quboc {
namespace {

using ast::Keyword;
using Statements = std::span<const ast::Statement>;

std::vector<Declared> declaredNames(Statements statements) {
  std::vector<Declared> names;
  for (const ast::Statement& statement : statements) {
    if (statement.keyword >= Keyword::Minimize) continue;
    const Declared::Kind kind = statement.keyword == Keyword::Set     ? Declared::Kind::Set
                                : statement.keyword == Keyword::Param ? Declared::Kind::Param
                                : statement.keyword == Keyword::Graph ? Declared::Kind::Graph
                                                                      : Declared::Kind::Other;
    Declared& declared = names.emplace_back(Declared{statement.name, kind, {}, statement.value.has_value()});
    for (const ast::Clause& index : statement.indices) declared.axes.push_back(index.value.text);
  }
  return names;
}

/// The grammar lets every declaration have every part.
void checkParts(const ast::Statement& statement) {
  const bool isInteger = statement.keyword == Keyword::Integer,
             isConstraint = statement.keyword == Keyword::Constraint;
  const bool isVariable = statement.keyword >= Keyword::Binary && statement.keyword <= Keyword::Integer;
  if (isInteger && !statement.domain)
    throw ModelError{statement.name,
                     fmt::format("the integer {} needs bounds", quoteForMessage(statement.name)),
                     fmt::format("write 'integer {} in 0..10'", statement.name)};
  if (!isInteger && statement.domain)
    throw ModelError{statement.domain->text, "only an integer takes a range"};
  if (isVariable && statement.value)
    throw ModelError{statement.value->text, "a variable takes no value",
                     "fix it with a constraint, or use 'let'"};
  if (statement.keyword == Keyword::Let && !statement.value)
    throw ModelError{statement.name, "'let' needs '=' and a value"};
  std::vector<std::string> allowed;
  if (isInteger) allowed = {"encoding"};
  if (isConstraint) allowed = {"penalty", "slack"};
  for (const ast::Setting& setting : statement.settings) {
    if (std::find(allowed.begin(), allowed.end(), setting.name) == allowed.end())
      throw ModelError{setting.name,
                       fmt::format("{} has no setting {}", quoteForMessage(statement.start),
                                   quoteForMessage(setting.name)),
                       allowed.empty() ? "" : "it has " + join(allowed, " and ")};
    if (findSetting(statement, setting.name) != &setting.value)
      throw ModelError{setting.name, quoteForMessage(setting.name) + " is set twice"};
  }
}

class ModelBuilder {
public:
  explicit ModelBuilder(Elaboration& shared) : shared_(shared), problem_(shared.problem) {}

  void add(Statements statements) {
    const ast::Statement& statement = statements[0];
    Entity entity{.keyword = statement.keyword, .name = statement.name};
    try {
      checkParts(statement);
      if (statement.keyword == Keyword::Constraint)
        addConstraint(statements);
      else if (statement.keyword >= Keyword::Minimize)
        addObjective(statements);
      else if (const auto earlier = shared_.entities.find(statement.name); earlier != shared_.entities.end())
        throw ModelError{statement.name, quoteForMessage(statement.name) + " is declared twice",
                         alsoAt(earlier->first)};
      else
        declare(shared_, statements, entity);
    } catch (const ModelError& error) {
      shared_.errors.add(error);
    } catch (const Fault& problem) {
      shared_.errors.add({statement.name.empty() ? statement.start : statement.name, problem.what()});
    } catch (const Error& inData) {
      shared_.errors.add(inData.what());
    }
    if (statement.keyword < Keyword::Minimize)
      shared_.entities.try_emplace(statement.name, std::move(entity));
  }

private:
  [[nodiscard]] std::string alsoAt(std::string_view text) const {
    return fmt::format("the first is on line {}", shared_.file.place(shared_.file.offsetOf(text)).line);
  }

  void addObjective(Statements statements) {
    const ast::Statement& statement = statements[0];
    if (!objective_.empty())
      throw ModelError{statement.start, "a model has one objective, and this is a second",
                       alsoAt(objective_)};
    objective_ = statement.start;
    Resolver resolver(shared_.entities, statements, shared_.symbols, shared_.errors);
    const Expr value = resolver.scalar(*statement.value);
    if (resolver.failed()) return;
    problem_.sense = statement.keyword == Keyword::Maximize ? Sense::Maximize : Sense::Minimize;
    problem_.objectiveOrigin = shared_.origin(statement);
    Expander expander = shared_.expander(resolver, statement);
    problem_.objective = expandObjective(expander, value);
  }

  void addConstraint(Statements statements) {
    const ast::Statement& statement = statements[0];
    ++constraintCount_;
    Family family{.name = statement.name.empty() ? fmt::format("constraint.{}", constraintCount_)
                                                 : std::string(statement.name),
                  .origin = shared_.origin(statement),
                  .slack = encodingSetting(statement, "slack")};
    if (const auto [earlier, isNew] = constraintNames_.try_emplace(family.name, statement.name); !isNew)
      throw ModelError{statement.name, "two constraints are named " + quoteForMessage(statement.name),
                       alsoAt(earlier->second)};

    Resolver resolver(shared_.entities, statements, shared_.symbols, shared_.errors);
    std::optional<Expr> penalty;
    if (const ast::Expr* setting = findSetting(statement, "penalty"))
      penalty = resolver.constant(*setting, "a penalty");
    std::vector<Clause> clauses;
    for (const ast::Clause& clause : statement.clauses) clauses.push_back(resolver.clause(clause));
    const Expr condition = resolver.scalar(*statement.value);
    if (resolver.failed()) return;
    if (!condition.isTruth)
      throw ModelError{condition.text, "a constraint needs a comparison or a truth value",
                       "add a bound, as in '<= 1'"};

    Expander expander = shared_.expander(resolver, statement);
    if (penalty) {
      family.penalty = expander.evaluator.number(*penalty);
      if (family.penalty.sign() <= 0) throw ModelError{penalty->text, "a penalty must be above zero"};
      if (family.penalty.isApproximate()) family.penalty = (family.penalty * 1000000).ceil() / 1000000;
    }
    problem_.constraints.families.push_back(std::move(family));
    if (addRowsInBulk(expander, condition, clauses, problem_.constraints)) return;
    ConditionLowering rows(expander, clauses, problem_.constraints);
    expander.evaluator.forEach(clauses, limits::constraints, [&] {
      rows.addRound(condition);
      return true;
    });
  }

  Elaboration& shared_;
  Problem& problem_;
  std::string_view objective_;
  llvm::StringMap<std::string_view> constraintNames_;
  std::size_t constraintCount_ = 0;
};

} // namespace

Problem elaborate(const SourceFile& file, const Input& input, const Options& options,
                  const FastPaths& fastPaths, Warnings& warnings) {
  const std::vector<ast::Statement> statements = parseStatements(file);
  if (statements.empty())
    file.fail(std::size_t{0}, "the model is empty",
              "declare a variable and an objective, as in 'binary x; maximize x;'");
  DataStore data(input, declaredNames(statements), warnings);
  Problem problem;
  Elaboration elaboration{file, data, problem, options, fastPaths, warnings};
  ModelBuilder builder(elaboration);
  for (std::size_t next = 0; next < statements.size() && !elaboration.errors.full(); ++next)
    builder.add(Statements(statements).subspan(next));
  data.warnOfUnusedColumns();
  elaboration.errors.throwIfAny();
  return problem;
}

} // namespace quboc
