#include "frontend/eval/declarations.h"

#include "frontend/eval/bulk.h"
#include "frontend/eval/domains.h"
#include "frontend/eval/param_values.h"
#include "ir/support/limits.h"

#include <llvm/ADT/ScopeExit.h>

namespace quboc {
namespace {

using ast::Keyword;
using ast::Kind;

class Declaration {
public:
  Declaration(Elaboration& shared, std::span<const ast::Statement> statements, Entity& entity)
      : shared_(shared), statements_(statements), statement_(statements[0]), entity_(entity),
        resolver_(shared.resolver(statements)) {}

  void run() {
    for (const ast::Clause& index : statement_.indices) indices_.push_back(resolver_.clause(index, true));
    switch (statement_.keyword) {
    case Keyword::Set: return declareSet();
    case Keyword::Param: return declareParam();
    case Keyword::Graph: return declareGraph();
    case Keyword::Let: return declareLet();
    default: return declareVariables();
    }
  }

private:
  /// Evaluates the index sets. False when something before it failed.
  bool begin(std::size_t limit, std::string_view what) {
    if (resolver_.failed()) return false;
    expander_.emplace(shared_.expander(resolver_, statement_));
    if (std::any_of(indices_.begin(), indices_.end(),
                    [&](const Clause& index) { return usesIndex(index.value); })) {
      // As in [i in 1..n, j in i..n]: one set of all the tuples.
      std::vector<Key> tuple;
      std::size_t arity = 0;
      for (const Clause& index : indices_) arity += index.value.arity;
      auto tuples = std::make_shared<Set>(arity);
      evaluator().forEach(indices_, [&] {
        tuple.clear();
        for (const Clause& index : indices_)
          std::copy_n(&evaluator().slots[index.slot], index.value.arity, std::back_inserter(tuple));
        tuples->insert(tuple.data());
        return true;
      });
      entity_.space.axes.push_back({std::move(tuples), "its index set"});
    } else {
      for (const Clause& index : indices_) {
        SetPtr members = evaluator().set(index.value);
        if (members->size() == 0) members = std::make_shared<Set>(index.value.arity);
        entity_.space.axes.push_back({std::move(members), index.value.text});
      }
    }
    if (entity_.space.size() > static_cast<double>(limit))
      fault("{} would have {:.0f} entries, and the limit on {} is {}", quoteForMessage(entity_.name),
            entity_.space.size(), what, withThousands(limit));
    size_ = static_cast<std::size_t>(entity_.space.size());
    return true;
  }

  [[nodiscard]] bool usesIndex(const Expr& expr) const {
    return std::ranges::any_of(indices_, [&](const Clause& index) {
      return usesSlots(expr, index.slot, index.slot + index.value.arity);
    });
  }

  Evaluator& evaluator() { return expander_->evaluator; }

  /// Runs `fill(position)` for each entry, with the indices set.
  void forEachPosition(llvm::function_ref<void(std::size_t)> fill) {
    std::size_t position = 0;
    evaluator().forEach(indices_, [&] {
      fill(position++);
      return true;
    });
  }

  /// The entity stays invalid.
  void lacksData(std::string_view example) const {
    if (shared_.toleratesMissingData) return;
    const std::optional<std::string>& column = shared_.data.declared(entity_.name).column;
    throw ModelError{
        entity_.name, fmt::format("no data is given for {}", quoteForMessage(entity_.name)),
        column ? fmt::format("no table has a column headed {}", quoteForMessage(*column))
               : fmt::format("name a data file that holds it, or pass -D {}={}", entity_.name, example)};
  }

  void declareSet() {
    const Datum datum = shared_.data.find(entity_.name);
    const std::optional<Expr> value =
        statement_.value ? std::optional(resolver_.set(*statement_.value)) : std::nullopt;
    if (!begin(limits::variables, "an array of sets")) return;
    std::vector<SetPtr>& sets = entity_.sets;
    sets.resize(size_);
    if (datum)
      forEachEntry(datum, entity_.name, entity_.space, true, shared_.symbols,
                   [&](std::size_t position, Datum entry) {
                     sets[position] = std::make_shared<Set>(toSet(entry, shared_.symbols));
                   });
    if (value)
      forEachPosition([&](std::size_t position) {
        if (!sets[position]) sets[position] = evaluator().set(*value);
      });
    if (!datum && !value && indices_.empty()) sets[0] = inferSet(shared_, statements_, entity_);
    if (!datum && !value && (!indices_.empty() || !sets[0])) return lacksData("1..5");
    entity_.setArity = value && !datum ? value->arity : 0;
    for (const SetPtr& members : sets) {
      if (!members || members->size() == 0) continue;
      if (entity_.setArity != 0 && entity_.setArity != members->arity())
        fault("the sets of {} hold tuples of different lengths", quoteForMessage(entity_.name));
      entity_.setArity = members->arity();
    }
    entity_.type = Type::Set;
  }

  /// A list in the model, as if it were data.
  std::optional<Json> listValue(const ast::Expr& source) {
    const std::size_t offset = shared_.file.offsetOf(source.text);
    if (source.kind != Kind::List) {
      const Expr value = resolver_.constant(source, "a param");
      if (resolver_.failed()) return {};
      if (usesIndex(value)) throw ModelError{source.text, "an entry of a list cannot use the param's index"};
      Evaluator evaluator(shared_.symbols, resolver_.slotCount());
      if (value.type != Type::Key || !isString(evaluator.key(value)))
        return Json(evaluator.number(value), offset);
      return Json(std::string(shared_.symbols.text(evaluator.key(value))), offset);
    }
    if (!source.clauses.empty())
      throw ModelError{source.text, "a param cannot be a generator",
                       fmt::format("write {}[i in Items] = ... instead", entity_.name)};
    Json list(Json::Kind::List, offset);
    for (const ast::Expr& item : source.operands)
      if (std::optional<Json> value = listValue(item)) list.append(std::move(*value));
    return list;
  }

  void declareParam() {
    const bool isList = statement_.value && statement_.value->kind == Kind::List;
    const std::optional<Json> list = isList ? listValue(*statement_.value) : std::nullopt;
    std::optional<Expr> formula;
    if (statement_.value && !isList) formula = resolver_.constant(*statement_.value, "a param");
    const std::optional<Expr> domain =
        statement_.domain ? std::optional(resolver_.set(*statement_.domain)) : std::nullopt;
    if (!begin(limits::parameterEntries, "a param")) return;
    std::vector<SetPtr> sets;
    for (const IndexSpace::Axis& axis : entity_.space.axes) sets.push_back(axis.set);
    const Declared& declared = shared_.data.declared(entity_.name);
    Datum datum = shared_.data.find(entity_.name, sets);
    if (!datum && declared.column && statement_.value && shared_.data.hasTables())
      shared_.warnings.push_back(
          shared_.file.warning(shared_.file.offsetOf(entity_.name),
                               fmt::format("no table has a column headed {}, so the default holds",
                                           quoteForMessage(*declared.column))));
    if (!datum && list) datum = {&shared_.file, &*list};
    if (!datum && !formula) return lacksData(indices_.empty() ? "10" : "FILE");

    ParamValues values(shared_, entity_, size_,
                       domain && !usesIndex(*domain) ? evaluator().set(*domain) : nullptr);
    if (datum) values.takeData(datum);
    if (formula &&
        (datum || declared.type || !evaluateInBulk(*expander_, *formula, indices_, entity_.numbers)))
      forEachPosition([&](std::size_t position) {
        if (!values.has(position)) values.takeDefault(position, *formula, evaluator());
      });
    values.finish();
    if (!domain) return;
    // A wrong value leaves the param invalid.
    auto invalidate = llvm::make_scope_exit([&] { entity_.type = Type::Invalid; });
    forEachPosition([&](std::size_t position) {
      values.requireMember(position, evaluator().set(*domain), domain->text);
    });
    invalidate.release();
  }

  void declareGraph() {
    if (!indices_.empty()) throw ModelError{statement_.indices[0].value.text, "a graph takes no index"};
    if (std::optional<Graph> given = shared_.data.graph(entity_.name, threadCount(shared_.options.threads))) {
      entity_.graph = std::make_shared<Graph>(std::move(*given));
    } else if (!statement_.value) {
      lacksData("FILE");
    } else {
      entity_.graph = resolver_.graph(*statement_.value);
    }
  }

  void declareLet() {
    const Expr value = resolver_.member(*statement_.value);
    if (!begin(limits::variables, "a let")) return;
    entity_.members = value.members;
    std::size_t terms = 0;
    if (canStandInPlace(*expander_, value, indices_)) {
      entity_.body = std::make_shared<Expr>(value);
      entity_.indexSlots = loopSlots(indices_);
      entity_.type = value.type;
      entity_.isTruth = value.isTruth;
      return;
    }
    forEachPosition([&](std::size_t /*position*/) {
      if (value.type == Type::Key)
        entity_.keys.push_back(evaluator().key(value));
      else if (value.type == Type::Number)
        entity_.numbers.push_back(evaluator().number(value));
      else
        terms += entity_.polynomials.emplace_back(expander_->expand(value)).terms.size();
      expander_->algebra().checkSize(static_cast<double>(terms));
    });
    entity_.type = value.type;
    entity_.isTruth = value.isTruth;
  }

  void declareVariables() {
    const Domain domain = statement_.keyword == Keyword::Binary ? Domain::Binary
                          : statement_.keyword == Keyword::Spin ? Domain::Spin
                                                                : Domain::Integer;
    const std::optional<Expr> range =
        statement_.domain ? std::optional(resolver_.set(*statement_.domain)) : std::nullopt;
    const Variable prototype{.domain = domain,
                             .encoding = encodingSetting(statement_, "encoding"),
                             .line = shared_.origin(statement_).place.line};
    std::optional<Expr> step;
    if (const ast::Expr* setting = findSetting(statement_, "step"))
      step = resolver_.constant(*setting, "a step");
    if (!begin(limits::variables, "variables")) return;
    Source& problem = shared_.problem;
    DomainReader domains(evaluator(), entity_, range ? &*range : nullptr, step ? &*step : nullptr,
                         parseStep(shared_.options.step));
    if (statement_.keyword == Keyword::Choice)
      forEachPosition([&](std::size_t /*position*/) { domains.collectMembers(); });
    bool hasComma = false;
    entity_.firstVariable = static_cast<Var>(problem.variables.size());
    if (size_ > problem.variables.size()) reserveLarge(problem.variables, problem.variables.size() + size_);
    std::vector<Key> tuple;
    forEachPosition([&](std::size_t position) {
      Variable variable = prototype;
      variable.name = entity_.name;
      if (!indices_.empty()) {
        entity_.space.tupleAt(position, tuple);
        shared_.symbols.appendLabel(variable.name += '[', tuple);
        variable.name += ']';
        hasComma = hasComma || (tuple.size() == 1 && variable.name.find(',') != std::string::npos);
      }
      if (takesDomain(statement_.keyword)) domains.apply(variable);
      const Var var = problem.add(std::move(variable));
      if (takesDomain(statement_.keyword) && !range) shared_.unbounded.emplace_back(var, statement_.name);
    });
    if (hasComma) problem.readout.singleIndexArrays.emplace_back(entity_.name);
    entity_.type = Type::Polynomial;
    entity_.isTruth = domain == Domain::Binary;
  }

  Elaboration& shared_;
  std::span<const ast::Statement> statements_;
  const ast::Statement& statement_;
  Entity& entity_;
  Resolver resolver_;
  std::vector<Clause> indices_;
  std::optional<Expander> expander_;
  std::size_t size_ = 0;
};

} // namespace

Origin Elaboration::origin(const ast::Statement& statement) const {
  const std::size_t offset = file.offsetOf(statement.start);
  const Place place = file.place(offset);
  // Of a very long line only the start is kept, so that many statements on one line cost no more than on
  // many.
  constexpr std::size_t longest = 200;
  if (place.column > longest / 2) return {place, {}};
  const std::string_view before = file.text().substr(0, offset);
  const std::string_view rest = file.text().substr(before.rfind('\n') + 1);
  std::size_t end = std::min({rest.substr(0, longest).find('\n'), longest, rest.size()});
  while (end < rest.size() && isContinuationByte(rest[end])) --end;
  return {place, std::string(rest.substr(0, end))};
}

Expander Elaboration::expander(const Resolver& resolver, const ast::Statement& statement) {
  constructs.builder.line = file.place(file.offsetOf(statement.start)).line;
  return {Evaluator(symbols, resolver.slotCount()), problem, options, fastPaths, constructs};
}

const ast::Expr* findSetting(const ast::Statement& statement, std::string_view name) {
  for (const ast::Setting& setting : statement.settings)
    if (setting.name == name) return &setting.value;
  return nullptr;
}

Encoding encodingSetting(const ast::Statement& statement, std::string_view name) {
  const ast::Expr* value = findSetting(statement, name);
  if (value == nullptr) return Encoding::Default;
  if (name == "slack" && value->text == slackNames[Encoding::None]) return Encoding::None;
  if (const std::optional<Encoding> encoding = encodingNames.find(value->text)) return *encoding;
  const std::string near = suggestion(value->text, encodingNames.all());
  throw ModelError{value->text, fmt::format("there is no encoding {}", quoteForMessage(value->text)),
                   near.empty() ? "choose binary, unary, bounded, one_hot or domain_wall" : near};
}

void declare(Elaboration& elaboration, std::span<const ast::Statement> statements, Entity& entity) {
  Declaration(elaboration, statements, entity).run();
  if (std::ranges::any_of(entity.keys, isString)) {
    auto members = std::make_shared<Set>(1);
    for (const Key key : entity.keys)
      if (key != Entity::missingKey) members->insert(&key);
    for (std::size_t position = 0; position < members->size(); ++position)
      if (const Key key = members->at(position); isString(key) && elaboration.symbols.spelledNumber(key))
        entity.spellsNumbers = true;
    entity.members = std::move(members);
  }
  entity.isIntegral = std::all_of(entity.numbers.begin(), entity.numbers.end(),
                                  [](const Number& value) { return value.isSmall(); });
}

} // namespace quboc
