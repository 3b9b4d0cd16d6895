#include "ir/first_release.h"
#include "ir/text/definition_text.h"
#include "ir/text/sum_parser.h"
#include "ir/text/text.h"
#include "ir/verifier.h"

namespace quboc {
namespace {

using Kind = IrLexer::Kind;

class ProblemParser {
public:
  /// The model takes the penalties and the certificates. The source has none.
  ProblemParser(const SourceFile& file, IrLexer& lexer, Problem& problem, Readout& readout, ir::Qubo* model)
      : sums(file, lexer, problem), file_(file), lexer_(lexer), problem_(problem), model_(model),
        definitions_(lexer, sums, problem, readout) {}

  SumParser sums;

  /// Reads one statement, if the next one belongs to a problem.
  bool statement() {
    if (domainNames.find(lexer_.peek()) || lexer_.peek() == "table")
      declaration();
    else if (senseNames.find(lexer_.peek()))
      objective();
    else if (lexer_.accept("values"))
      table();
    else if (lexer_.accept("constraint"))
      family();
    else if (model_ != nullptr && lexer_.accept("gap"))
      gap();
    else if (model_ != nullptr && lexer_.accept("fixing"))
      fixing();
    else if (model_ != nullptr && lexer_.accept("incumbent"))
      incumbent();
    else if (model_ != nullptr && lexer_.accept("mixer"))
      mixerGroup();
    else
      return definitions_.statement();
    return true;
  }

  /// The gap comes after the rows that hold its multipliers.
  void finishProof() {
    Proof& proof = model_->proof;
    if (proof.certificates.empty()) proof.gap.reset();
    if (!proof.gap || problem_.constraints.rows.empty()) return;
    proof.gap->multipliers = std::move(multipliers_);
    proof.gap->cuts = std::move(cuts_);
  }

private:
  void declaration() {
    const Domain domain = lexer_.accept("table") ? Domain::Derived : lexer_.oneOf(domainNames);
    const std::string_view token = lexer_.peek();
    Variable variable{.name = std::string(lexer_.name()), .domain = domain};
    if (!sums.declare(variable.name))
      file_.fail(token, fmt::format("the variable {} is declared twice", quoteForMessage(variable.name)));
    if (domain == Domain::Integer) {
      lexer_.expect("in");
      variable.lower = lexer_.integer(-greatestIntegerBound, greatestIntegerBound);
      lexer_.expect("..");
      variable.upper = lexer_.integer(variable.lower, greatestIntegerBound);
      parseValueSet(lexer_, variable);
    }
    if (lexer_.accept("encoding")) variable.encoding = lexer_.oneOf(encodingNames);
    if (lexer_.accept("role")) variable.role = lexer_.oneOf(roleNames);
    if (lexer_.accept("at")) variable.line = lexer_.count();
    if (lexer_.accept("penalized_at")) variable.penaltyLine = lexer_.count();
    lexer_.expect(";");
    problem_.add(std::move(variable));
  }

  void table() {
    Table table{sums.variable(), {}, {}};
    lexer_.expect("of");
    while (!lexer_.accept("=")) table.inputs.push_back(sums.variable());
    while (!lexer_.accept(";")) table.values.push_back(lexer_.number());
    problem_.tables.insert(std::ranges::upper_bound(problem_.tables, table.result, {}, &Table::result),
                           std::move(table));
  }

  Origin origin() {
    Origin origin;
    if (lexer_.accept("at")) {
      origin.place.line = lexer_.count();
      lexer_.expect(":");
      origin.place.column = lexer_.count();
    }
    if (lexer_.accept("text")) origin.text = lexer_.name();
    return origin;
  }

  void objective() {
    if (std::exchange(hasObjective_, true)) file_.fail(lexer_.peek(), "this is a second objective");
    problem_.sense = lexer_.oneOf(senseNames);
    problem_.objectiveOrigin = origin();
    lexer_.expect("{");
    sums.objective();
    lexer_.expect(";");
    lexer_.expect("}");
  }

  void family() {
    Family& family = problem_.constraints.families.emplace_back();
    family.name = lexer_.name();
    if (lexer_.accept("penalty")) family.penalty = lexer_.number();
    if (lexer_.accept("slack")) family.slack = lexer_.oneOf(slackNames);
    family.guardsObjective = lexer_.accept("guards_objective");
    family.capsSlack = lexer_.accept("caps_slack");
    family.origin = origin();
    lexer_.expect("{");
    while (!lexer_.accept("}")) row();
  }

  void row() {
    const std::string label(lexer_.kind() == Kind::Label ? lexer_.name() : "");
    if (label.find('\0') != std::string::npos)
      file_.fail(lexer_.peek(), "a label cannot hold a NUL character");
    const bool penalized = model_ != nullptr && lexer_.accept("penalized");
    Row& row = penalized ? problem_.constraints.add(label, {}, 0, 0) : comparison(label);
    if (lexer_.accept("with")) {
      if (lexer_.accept("weight")) {
        row.weight = lexer_.number();
        lexer_.expect("rule");
        row.rule = lexer_.oneOf(ruleNames);
      }
      if (lexer_.accept("form")) row.form = lexer_.oneOf(formNames);
      if (lexer_.accept("slack_bits")) row.slackBits = lexer_.count();
    }
    if (model_ != nullptr && lexer_.accept("certificate")) certificate();
    lexer_.expect(";");
    if (!penalized) return;
    model_->penalties.rows.push_back(std::move(row));
    problem_.constraints.rows.pop_back();
  }

  Number labelled(std::string_view word) {
    lexer_.expect(word);
    return lexer_.number();
  }

  Literal literal() {
    const bool negated = lexer_.accept("!");
    return {sums.variable(), negated};
  }

  void certificate() {
    Proof& proof = model_->proof;
    Certificate& certificate = proof.certificates.emplace_back();
    certificate.rule = lexer_.oneOf(ruleNames);
    certificate.bound = labelled("bound");
    if (lexer_.accept("grid")) {
      certificate.grid = static_cast<std::uint32_t>(lexer_.integer(1, UINT32_MAX));
      certificate.isColumn = lexer_.accept("column");
      if (!certificate.isColumn) lexer_.expect("row");
    }
    multipliers_.push_back(lexer_.accept("multiplier") ? lexer_.number() : 0);
    cuts_.push_back(lexer_.accept("cut") ? lexer_.number() : 0);
    certificate.begin = static_cast<std::uint32_t>(proof.literals.size());
    for (const bool listed = lexer_.accept("literals");
         listed && lexer_.peek() != ";" && lexer_.peek() != ","; ++certificate.size)
      proof.literals.push_back(literal());
    if (!lexer_.accept(",")) return;
    for (lexer_.expect("targets"); lexer_.peek() != ";"; ++certificate.size, ++certificate.targets)
      proof.literals.push_back({sums.variable(), false});
  }

  void gap() {
    Gap& gap = model_->proof.gap.emplace(Gap{labelled("upper"), labelled("lower"), labelled("plain_lower")});
    if (lexer_.accept("grid_lower")) gap.gridLower = lexer_.number();
    for (const bool listed = lexer_.accept("point"); listed && lexer_.peek() != ";";)
      gap.point.push_back(sums.variable());
    lexer_.expect(";");
  }

  void fixing() {
    CostFixing& fixing = model_->fixings.emplace_back(CostFixing{labelled("upper"), labelled("lower")});
    lexer_.expect("{");
    for (lexer_.expect("point"); !lexer_.accept(";");) fixing.point.emplace_back(lexer_.name());
    for (; lexer_.accept("multiplier"); lexer_.expect(";")) {
      std::string row(lexer_.name());
      fixing.multipliers.emplace_back(std::move(row), lexer_.number());
    }
    for (lexer_.expect("fixes"); !lexer_.accept(";");) {
      const bool value = !lexer_.accept("!");
      fixing.fixed.emplace_back(lexer_.name(), value);
    }
    lexer_.expect("}");
  }

  void incumbent() {
    for (model_->incumbent.emplace(); !lexer_.accept(";");) model_->incumbent->push_back(sums.variable());
  }

  void mixerGroup() {
    MixerGroup& group = model_->mixer.emplace_back(MixerGroup{lexer_.oneOf(mixerGroupNames), {}});
    if (group.kind == MixerGroup::Count) {
      group.lower = lexer_.count();
      lexer_.expect("..");
      group.upper = lexer_.count();
    }
    lexer_.expect("{");
    for (lexer_.expect("literals"); !lexer_.accept(";");) group.literals.push_back(literal());
    for (; lexer_.accept("conflict"); lexer_.expect(";")) group.conflicts.push_back({literal(), literal()});
    for (lexer_.expect("keeps"); !lexer_.accept(";");) group.rows.emplace_back(lexer_.name());
    lexer_.expect("}");
  }

  Row& comparison(std::string_view label) {
    Number lower = -Number::infinity(), upper = Number::infinity();
    Polynomial left = sums.sum();
    if (lexer_.accept("==")) {
      lower = upper = lexer_.number();
    } else if (lexer_.accept(">=")) {
      lower = lexer_.number();
    } else if (lexer_.accept("<=")) {
      const std::string_view token = lexer_.peek();
      Polynomial right = sums.sum();
      if (left.terms.empty() && lexer_.accept("<=")) {
        lower = std::exchange(left, std::move(right)).constant;
        upper = lexer_.number();
      } else {
        if (!right.terms.empty()) file_.fail(token, "the right side must be a number");
        upper = right.constant;
      }
    }
    return problem_.constraints.add(label, left, lower, upper);
  }

  const SourceFile& file_;
  IrLexer& lexer_;
  Problem& problem_;
  ir::Qubo* model_;
  DefinitionParser definitions_;
  std::vector<Number> multipliers_, cuts_;
  bool hasObjective_ = false;
};

Part parsePart(IrLexer& lexer) {
  const auto index = static_cast<std::uint32_t>(lexer.integer(1, UINT32_MAX));
  lexer.expect("of");
  return {index, static_cast<std::uint32_t>(lexer.integer(index, UINT32_MAX))};
}

void parseState(IrLexer& lexer, ir::Qubo& model, Source& source) {
  if (lexer.accept("file"))
    source.file = lexer.name();
  else if (lexer.accept("keep"))
    model.keep = lexer.oneOf(keepNames);
  else if (lexer.accept("scale"))
    model.scale = lexer.number();
  else if (lexer.accept("device_factor"))
    model.deviceFactor = lexer.number();
  else if (lexer.accept("inexact"))
    model.caveats.push_back(lexer.kind() == Kind::Word
                                ? Caveat{lexer.oneOf(caveatNames), std::string(lexer.name())}
                                : first_release::caveatOf(lexer.name()));
  else if (lexer.accept("objective_error"))
    model.objectiveError = lexer.number();
  else if (lexer.accept("run"))
    model.run = parsePart(lexer);
  else if (lexer.accept("component"))
    model.component = parsePart(lexer);
  else if (lexer.accept("passes")) {
    while (lexer.kind() == Kind::Word) model.passesDone.insert(lexer.name());
  } else if (lexer.accept("options")) {
    for (model.options.emplace(); lexer.peek() != ";";) {
      std::string name(lexer.name());
      model.options->emplace_back(std::move(name), lexer.name());
    }
  } else if (lexer.accept("removed")) {
    for (std::size_t role = 0; role < model.removed.size(); ++role) {
      lexer.expect(roleNames.names[role]);
      model.removed[role] = lexer.count();
    }
  } else {
    lexer.expected("a statement, such as 'binary', 'minimize' or 'constraint'");
  }
  lexer.expect(";");
}

void parseSourceAndDecodeMap(const SourceFile& file, IrLexer& lexer, ProblemParser& current, ir::Qubo& model,
                             Source& source) {
  if (model.stage() == Stage::Read) fault("a model that no pass has run on is its own source");
  if (!source.readout.empty()) fault("outputs, soft rows and later objectives belong in the source");
  ProblemParser parser(file, lexer, source, source.readout, nullptr);
  lexer.expect("{");
  while (parser.statement()) {
  }
  lexer.expect("}");
  parser.sums.finishObjective({});
  for (const Variable& variable : source.variables) {
    if (variable.domain == Domain::Derived) {
      model.decoder.add({});
      continue;
    }
    const std::string wanted = "'decode' of " + quoteForMessage(variable.name);
    if (!lexer.accept("decode")) lexer.expected(wanted);
    if (const std::string_view token = lexer.peek(); parser.sums.variable() != model.decoder.size())
      file.fail(token, "expected " + wanted);
    lexer.expect("=");
    model.decoder.add(current.sums.sum());
    lexer.expect(";");
  }
  if (lexer.kind() != Kind::End) lexer.expected("the end of the file");
}

} // namespace

ir::Qubo parseModel(const SourceFile& file) {
  IrLexer lexer(file);
  ir::Qubo model;
  const auto source = std::make_shared<Source>();
  model.source = source;
  bool hasSource = false;
  try {
    lexer.expect("quboc_ir");
    if (const std::string_view token = lexer.peek(); lexer.integer(1, INT32_MAX) > irVersion)
      file.fail(token,
                fmt::format("this is version {} of the IR, and this quboc reads up to version {}", token,
                            irVersion),
                "use a newer quboc");
    lexer.expect(";");
    ProblemParser parser(file, lexer, model.problem, source->readout, &model);
    while (lexer.kind() != Kind::End) {
      hasSource = lexer.accept("source");
      if (hasSource)
        parseSourceAndDecodeMap(file, lexer, parser, model, *source);
      else if (!parser.statement())
        parseState(lexer, model, *source);
    }
    parser.sums.finishObjective(model.penalties.rows);
    parser.finishProof();
  } catch (const Fault& problem) {
    file.fail(lexer.peek(), problem.what());
  }
  if (!hasSource) {
    if (model.stage() != Stage::Read || model.scale != 1)
      refuseFile(file.name(), "this IR is not valid: a lowered model needs its source");
    static_cast<Problem&>(*source) = model.problem;
    model.decoder = Decoder::identity(source->variables);
  }
  if (const std::string flaw = findFlaw(model); !flaw.empty())
    refuseFile(file.name(), "this IR is not valid: " + flaw);
  return model;
}

Source parseSource(const SourceFile& file) { return *parseModel(file).source; }

} // namespace quboc
