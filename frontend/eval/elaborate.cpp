// Takes the statements in order: each is resolved against what came before it, and then evaluated.

#include "frontend/eval/elaborate.h"

#include "frontend/eval/bulk.h"
#include "frontend/eval/conditions.h"
#include "frontend/eval/declarations.h"
#include "frontend/eval/goals.h"
#include "frontend/sema/declared_names.h"
#include "frontend/syntax/parser.h"
#include "ir/support/limits.h"

#include <llvm/ADT/StringSet.h>

namespace quboc {
namespace {

using ast::Keyword;
using Statements = std::span<const ast::Statement>;

/// The grammar lets every declaration have every part.
void checkParts(const ast::Statement& statement) {
  const Keyword keyword = statement.keyword;
  const bool isVariable = declaresVariables(keyword);
  if (keyword == Keyword::Choice && !statement.domain)
    throw ModelError{statement.name,
                     fmt::format("the choice {} needs a set to choose from", quoteForMessage(statement.name)),
                     fmt::format(R"(write 'choice {} in {{"red", "green"}}')", statement.name)};
  if (!takesDomain(keyword) && keyword != Keyword::Param && statement.domain)
    throw ModelError{statement.domain->text,
                     "only a param, an integer, a real or a choice takes values after 'in'"};
  if (keyword == Keyword::Output && !statement.indices.empty())
    throw ModelError{statement.indices[0].value.text, "an output names a whole array",
                     "or give it a value, as in 'output total = ...'"};
  if (isVariable && statement.value)
    throw ModelError{statement.value->text, "a variable takes no value",
                     "fix it with a constraint, or use 'let'"};
  if (statement.keyword == Keyword::Let && !statement.value)
    throw ModelError{statement.name, "'let' needs '=' and a value"};
  std::vector<std::string> allowed;
  if (takesDomain(keyword)) allowed = {"encoding"};
  if (keyword == Keyword::Real) allowed = {"step", "encoding"};
  if (keyword == Keyword::Param) allowed = {"type", "column", "header"};
  if (keyword == Keyword::Set) allowed = {"column", "header"};
  if (keyword == Keyword::Graph) allowed = {"header"};
  if (keyword == Keyword::Constraint) allowed = {"penalty", "slack"};
  if (keyword == Keyword::Soft) allowed = {"cost"};
  for (const ast::Setting& setting : statement.settings) {
    if (std::find(allowed.begin(), allowed.end(), setting.name) == allowed.end())
      throw ModelError{setting.name,
                       fmt::format("{} has no setting {}", quoteForMessage(statement.start),
                                   quoteForMessage(setting.name)),
                       allowed.empty() ? "" : "it has " + join(allowed, " and ")};
    if (findSetting(statement, setting.name) != &setting.value)
      throw ModelError{setting.name, quoteForMessage(setting.name) + " is set twice"};
  }
  Declared unused;
  readDataSettings(statement, unused);
}

class ModelBuilder {
public:
  explicit ModelBuilder(Elaboration& shared) : goals(shared), shared_(shared), problem_(shared.problem) {}

  Goals goals;

  void add(Statements statements) {
    const ast::Statement& statement = statements[0];
    Entity entity{.keyword = statement.keyword, .name = statement.name};
    try {
      checkParts(statement);
      if (statement.keyword == Keyword::Constraint)
        addConstraint(statements);
      else if (statement.keyword == Keyword::Soft)
        goals.addSoftConstraint(statements, rowsName(statement, ++softCount_));
      else if (statement.keyword == Keyword::Output)
        goals.addOutput(statements);
      else if (statement.keyword >= Keyword::Minimize)
        goals.addObjective(statements);
      else if (const auto earlier = shared_.entities.find(statement.name); earlier != shared_.entities.end())
        throw ModelError{statement.name, quoteForMessage(statement.name) + " is declared twice",
                         alsoAt(earlier->first)};
      else
        declare(shared_, statements, entity);
    } catch (const ModelError& error) {
      shared_.errors.add(error);
    } catch (const Fault& problem) {
      shared_.errors.add({statement.name.empty() ? statement.start : statement.name, problem.what()});
    } catch (const DiagnosticError& inData) {
      for (const Diagnostic& error : inData.diagnostics) shared_.errors.add(error);
    }
    shared_.constructs.family.reset();
    if (statement.keyword < Keyword::Minimize)
      shared_.entities.try_emplace(statement.name, std::move(entity));
  }

private:
  [[nodiscard]] std::string alsoAt(std::string_view text) const {
    return fmt::format("the first is on line {}", shared_.file.place(shared_.file.offsetOf(text)).line);
  }

  /// An unnamed statement goes by its keyword and its number.
  std::string rowsName(const ast::Statement& statement, std::size_t number) {
    std::string name =
        statement.name.empty() ? fmt::format("{}.{}", statement.start, number) : std::string(statement.name);
    if (const auto [earlier, isNew] = constraintNames_.try_emplace(name, statement.name); !isNew)
      throw ModelError{statement.name, "two constraints are named " + quoteForMessage(statement.name),
                       alsoAt(earlier->second)};
    return name;
  }

  static Number penaltyOf(const Expr& setting, Evaluator& evaluator) {
    const Number penalty = evaluator.number(setting);
    if (penalty.sign() <= 0) throw ModelError{setting.text, "a penalty must be above zero"};
    return penalty.isApproximate() ? (penalty * 1000000).ceil() / 1000000 : penalty;
  }

  void addConstraint(Statements statements) {
    const ast::Statement& statement = statements[0];
    Family family{.name = rowsName(statement, ++constraintCount_),
                  .origin = shared_.origin(statement),
                  .slack = encodingSetting(statement, "slack")};
    Resolver resolver = shared_.resolver(statements);
    const RowStatement written(resolver, statement, "penalty");
    if (resolver.failed()) return;
    Expander expander = shared_.expander(resolver, statement);
    const bool varies =
        written.weight && std::ranges::any_of(loopSlots(written.clauses), [&](std::uint32_t slot) {
          return usesSlots(*written.weight, slot, slot + 1);
        });
    if (written.weight && !varies) family.penalty = penaltyOf(*written.weight, expander.evaluator);
    Constraints& constraints = problem_.constraints;
    constraints.families.push_back(std::move(family));
    shared_.constructs.family = constraints.lastFamily();
    const std::size_t firstRow = constraints.rows.size(), unlistedBefore = constraints.rowCount() - firstRow;
    bool isEntered = false;
    const auto warnIfConstant = [&] {
      const auto hasTerms = [](const Row& row) { return row.size > 0; };
      const bool hasRound = constraints.rows.size() > firstRow || isEntered;
      // A condition that names no variable is a check of the data.
      if (hasRound && !written.condition.isConstant() &&
          constraints.rowCount() - constraints.rows.size() == unlistedBefore &&
          std::none_of(constraints.rows.begin() + firstRow, constraints.rows.end(), hasTerms))
        shared_.warnings.push_back(shared_.file.warning(
            shared_.file.offsetOf(statement.start),
            fmt::format("the constraint {} has no variable in any row",
                        quoteForMessage(constraints.families.back().name)),
            "if its filters compare values from the data, `quboc check` shows how those were read"));
    };
    if (!varies && addRowsInBulk(expander, written.condition, written.clauses, constraints))
      return warnIfConstant();
    ConditionLowering rows(expander, written.clauses, constraints);
    expander.evaluator.forEach(written.clauses, limits::constraints, [&] {
      // A family has one weight, so the statement goes on in another of the same name where that changes.
      if (const Number penalty = varies ? penaltyOf(*written.weight, expander.evaluator) : 0; varies) {
        if (const Family last = constraints.families.back();
            !last.penalty.isZero() && last.penalty != penalty)
          constraints.families.push_back(last);
        constraints.families.back().penalty = penalty;
        shared_.constructs.family = constraints.lastFamily();
      }
      rows.addRound(written.condition);
      return isEntered = true;
    });
    warnIfConstant();
  }

  Elaboration& shared_;
  Problem& problem_;
  llvm::StringMap<std::string_view> constraintNames_;
  std::size_t constraintCount_ = 0, softCount_ = 0;
};

/// Adds the errors of the statements that were parsed. Without the others, the data could be misread.
void checkWithoutData(Statements statements, const Options& options, ErrorList& errors) {
  Symbols symbols;
  Warnings unused;
  const Input noData;
  const FastPaths fastPaths;
  DataStore data(noData, errors.file(), declaredNames(statements), symbols, options.codePage, unused);
  Source problem;
  Elaboration elaboration{errors.file(), data, symbols, problem, options, fastPaths, unused};
  elaboration.toleratesMissingData = true;
  elaboration.errors.unparsedWords = errors.unparsedWords;
  ModelBuilder builder(elaboration);
  for (std::size_t next = 0; next < statements.size(); ++next) builder.add(statements.subspan(next));
  errors.merge(elaboration.errors);
}

} // namespace

Source elaborate(const SourceFile& file, const Input& input, const Options& options,
                 const FastPaths& fastPaths, Warnings& warnings, std::vector<CheckedData>* report) {
  ErrorList syntaxErrors(file);
  const std::vector<ast::Statement> statements = parseStatements(file, syntaxErrors);
  if (report != nullptr && !syntaxErrors.empty()) checkWithoutData(statements, options, syntaxErrors);
  syntaxErrors.throwIfAny();
  if (statements.empty())
    file.fail(std::size_t{0}, "the model is empty",
              "declare a variable and an objective, as in 'binary x; maximize x;'");
  Symbols symbols;
  DataStore data(input, file, declaredNames(statements), symbols, options.codePage, warnings);
  Source problem;
  Elaboration elaboration{file, data, symbols, problem, options, fastPaths, warnings};
  elaboration.toleratesMissingData = report != nullptr && input.data.empty() && input.definitions.empty();
  ModelBuilder builder(elaboration);
  for (std::size_t next = 0; next < statements.size() && !elaboration.errors.full(); ++next)
    builder.add(Statements(statements).subspan(next));
  try {
    const auto isInvalid = [](const auto& entry) {
      return entry.second.type == Type::Invalid && !entry.second.graph;
    };
    if (elaboration.errors.empty() && std::ranges::none_of(elaboration.entities, isInvalid))
      builder.goals.finish();
  } catch (const Fault& problem) {
    elaboration.errors.add({statements.back().start, problem.what()});
  }
  data.warnOfUnusedColumns();
  warnOfUnmatchedKeys(elaboration);
  if (report != nullptr) *report = describeData(elaboration, statements);
  elaboration.errors.throwIfAny();
  return problem;
}

} // namespace quboc
