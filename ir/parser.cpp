#include "ir/lexer.h"
#include "ir/text.h"
#include "ir/verifier.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringMap.h>

namespace quboc {
namespace {

using Kind = IrLexer::Kind;

class ProblemParser {
public:
  /// The model takes the penalties and the certificates. The source has none.
  ProblemParser(const SourceFile& file, IrLexer& lexer, Problem& problem, Model* model)
      : file_(file), lexer_(lexer), problem_(problem), model_(model) {}

  /// Reads one statement, if the next one belongs to a problem.
  bool statement() {
    if (domainNames.find(lexer_.peek()))
      declaration();
    else if (senseNames.find(lexer_.peek()))
      objective();
    else if (lexer_.accept("values"))
      table();
    else if (lexer_.accept("constraint"))
      family();
    else if (model_ != nullptr && lexer_.accept("gap"))
      gap();
    else
      return false;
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

  Var variable() {
    const std::string_view token = lexer_.peek(), name = lexer_.name();
    const auto found = positions_.find(name);
    if (found != positions_.end()) return found->second;
    std::vector<std::string> names;
    for (const Variable& known : problem_.variables) names.push_back(known.name);
    file_.fail(token, fmt::format("the variable {} is not declared", quoteForMessage(name)),
               suggestion(name, names));
  }

  /// Only an objective has blocks.
  Polynomial sum(Blocks* blocks = nullptr) {
    Polynomial polynomial;
    llvm::SmallVector<Var, 8> vars;
    for (bool first = true;; first = false) {
      const bool negative = lexer_.accept("-");
      if (!negative && !lexer_.accept("+") && !first) break;
      const bool hasNumber = !lexer_.atName() && (blocks == nullptr || lexer_.peek() != "(");
      const Number size = hasNumber ? lexer_.number() : 1, coefficient = negative ? -size : size;
      const bool isMultiplied = hasNumber && lexer_.accept("*");
      if (blocks != nullptr && (isMultiplied || !hasNumber) && block(coefficient, *blocks, polynomial))
        continue;
      vars.clear();
      if (isMultiplied || lexer_.atName()) vars.push_back(variable());
      while (lexer_.accept("*")) vars.push_back(variable());
      Algebra{problem_.variables}.addProduct(polynomial, vars, coefficient);
    }
    normalize(polynomial);
    return polynomial;
  }

  /// The objective comes before the constraints that its squares name.
  void finishObjective() {
    llvm::StringMap<const Row*> penalties;
    if (model_ != nullptr && !penaltyNames_.empty())
      for (const Row& row : model_->penalties) penalties.try_emplace(problem_.constraints.name(row), &row);
    for (std::size_t index = 0; index < penaltyNames_.size(); ++index) {
      const auto& [place, name] = penaltyNames_[index];
      if (name.empty()) continue;
      const Row* row = penalties.lookup(name);
      if (row == nullptr)
        file_.fail(place, fmt::format("this square is for {}, which is no penalized constraint",
                                      quoteForMessage(name)));
      blocks_.squares[index].family = row->family;
      blocks_.squares[index].label = row->label;
    }
    problem_.objective.add(std::move(listed_), std::move(blocks_), {problem_.variables});
  }

private:
  /// Reads a block, if one comes next.
  bool block(const Number& weight, Blocks& blocks, Polynomial& listed) {
    const std::string_view start = lexer_.peek();
    // A variable may have one of these names, but no bracket follows it.
    const bool isProduct = start == "product" && lexer_.isFollowedBy('{'),
               isChoose2 = start == "choose2" && lexer_.isFollowedBy('(');
    if (start != "(" && !isProduct && !isChoose2) return false;
    if (weight.isZero() || weight.isApproximate())
      file_.fail(start, "the weight of a block must be exact and not zero");
    if (isProduct)
      blocks.products.push_back(product(weight));
    else
      square({.weight = weight, .isChoose2 = isChoose2}, blocks, listed);
    return true;
  }

  void square(Square square, Blocks& blocks, Polynomial& listed) {
    const std::string_view start = lexer_.peek();
    lexer_.accept("choose2");
    lexer_.expect("(");
    const Polynomial base = sum();
    lexer_.expect(")");
    if (!square.isChoose2) {
      lexer_.expect("^");
      lexer_.expect("2");
    }
    if (!isLinear(base.terms) || hasApproximateCoefficient(base.terms) || base.constant.isApproximate())
      file_.fail(start, "the sum in a square must be linear, with exact numbers");
    std::string penalty;
    if (lexer_.accept("for")) penalty = lexer_.name();
    square.constant = base.constant;
    if (base.terms.size() < leastSquareTerms) {
      const Polynomial shifted = Polynomial::of(base.terms, base.constant - int{square.isChoose2});
      return listed.add(Algebra{problem_.variables}.multiply(base, shifted), square.couplingFactor() / 2);
    }
    blocks.add(std::move(square), base.terms);
    penaltyNames_.emplace_back(start, std::move(penalty));
  }

  MatrixProduct product(const Number& weight) {
    for (const char* word : {"product", "{", "cells"}) lexer_.expect(word);
    std::vector<Var> cells;
    llvm::DenseSet<Var> used;
    std::size_t height = 0, width = 0;
    do {
      const std::string_view start = lexer_.peek();
      while (lexer_.peek() != "," && lexer_.peek() != ";") {
        const std::string_view token = lexer_.peek();
        const Var cell = cells.emplace_back(lexer_.accept("0") ? MatrixProduct::noVariable : variable());
        if (cell != MatrixProduct::noVariable && !used.insert(cell).second)
          file_.fail(token, "this variable is in two cells");
      }
      if (++height == 1) width = cells.size();
      if (width == 0 || cells.size() != height * width)
        file_.fail(start, "the rows of cells must be equally long, and not empty");
    } while (lexer_.accept(","));
    lexer_.expect(";");
    SparseMatrix left = matrix("left", height), right = matrix("right", width);
    lexer_.expect("}");
    return {weight, std::move(left), std::move(right), std::move(cells)};
  }

  SparseMatrix matrix(std::string_view name, std::size_t size) {
    lexer_.expect(name);
    LargeVector<Term> entries;
    for (Var row = 0; row < size; ++row) {
      while (lexer_.kind() == Kind::Number) {
        const auto column = static_cast<Var>(lexer_.integer(1, static_cast<std::int64_t>(size)) - 1);
        lexer_.expect(":");
        const std::string_view token = lexer_.peek();
        if (entries.emplace_back(Monomial(row, column), lexer_.number()).coefficient.isApproximate())
          file_.fail(token, "the numbers of a product must be exact");
      }
      lexer_.expect(row + 1 < size ? "," : ";");
    }
    return {size, entries};
  }

  void declaration() {
    const Domain domain = lexer_.oneOf(domainNames);
    const std::string_view token = lexer_.peek();
    Variable variable{.name = std::string(lexer_.name()), .domain = domain};
    if (!positions_.try_emplace(variable.name, problem_.variables.size()).second)
      file_.fail(token, fmt::format("the variable {} is declared twice", quoteForMessage(variable.name)));
    if (domain == Domain::Integer) {
      lexer_.expect("in");
      variable.lower = lexer_.integer(-greatestIntegerBound, greatestIntegerBound);
      lexer_.expect("..");
      variable.upper = lexer_.integer(variable.lower, greatestIntegerBound);
    }
    if (lexer_.accept("encoding")) variable.encoding = lexer_.oneOf(encodingNames);
    if (lexer_.accept("role")) variable.role = lexer_.oneOf(roleNames);
    if (lexer_.accept("at")) variable.line = lexer_.count();
    if (lexer_.accept("penalized_at")) variable.penaltyLine = lexer_.count();
    lexer_.expect(";");
    problem_.add(std::move(variable));
  }

  void table() {
    Table table{variable(), {}, {}};
    lexer_.expect("of");
    while (!lexer_.accept("=")) table.inputs.push_back(variable());
    while (!lexer_.accept(";")) table.values.push_back(lexer_.number());
    problem_.tables.push_back(std::move(table));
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
    listed_ = sum(&blocks_);
    lexer_.expect(";");
    lexer_.expect("}");
  }

  void family() {
    Family& family = problem_.constraints.families.emplace_back();
    family.name = lexer_.name();
    if (lexer_.accept("penalty")) family.penalty = lexer_.number();
    if (lexer_.accept("slack")) family.slack = lexer_.oneOf(encodingNames);
    family.guardsObjective = lexer_.accept("guards_objective");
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
    model_->penalties.push_back(std::move(row));
    problem_.constraints.rows.pop_back();
  }

  Number labelled(std::string_view word) {
    lexer_.expect(word);
    return lexer_.number();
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
    for (const bool listed = lexer_.accept("literals"); listed && lexer_.peek() != ";"; ++certificate.size) {
      const bool negated = lexer_.accept("!");
      proof.literals.push_back({variable(), negated});
    }
  }

  void gap() {
    Gap& gap = model_->proof.gap.emplace(Gap{labelled("upper"), labelled("lower"), labelled("plain_lower")});
    for (const bool listed = lexer_.accept("point"); listed && lexer_.peek() != ";";)
      gap.point.push_back(variable());
    lexer_.expect(";");
  }

  Row& comparison(std::string_view label) {
    Number lower = -Number::infinity(), upper = Number::infinity();
    Polynomial left = sum();
    if (lexer_.accept("==")) {
      lower = upper = lexer_.number();
    } else if (lexer_.accept(">=")) {
      lower = lexer_.number();
    } else if (lexer_.accept("<=")) {
      const std::string_view token = lexer_.peek();
      Polynomial right = sum();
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
  Model* model_;
  std::vector<Number> multipliers_, cuts_;
  llvm::StringMap<Var> positions_;
  bool hasObjective_ = false;
  Polynomial listed_;
  Blocks blocks_;
  /// For each square, its place and the name of its constraint.
  std::vector<std::pair<std::string_view, std::string>> penaltyNames_;
};

Part parsePart(IrLexer& lexer) {
  const auto index = static_cast<std::uint32_t>(lexer.integer(1, UINT32_MAX));
  lexer.expect("of");
  return {index, static_cast<std::uint32_t>(lexer.integer(index, UINT32_MAX))};
}

void parseState(IrLexer& lexer, Model& model) {
  if (lexer.accept("file"))
    model.file = lexer.name();
  else if (lexer.accept("keep"))
    model.keep = lexer.oneOf(keepNames);
  else if (lexer.accept("scale"))
    model.scale = lexer.number();
  else if (lexer.accept("device_factor"))
    model.deviceFactor = lexer.number();
  else if (lexer.accept("inexact"))
    model.caveats.push_back(lexer.kind() == Kind::Word
                                ? Caveat{lexer.oneOf(caveatNames), std::string(lexer.name())}
                                : Caveat::migrate(lexer.name()));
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

void parseSourceAndDecodeMap(const SourceFile& file, IrLexer& lexer, ProblemParser& current, Model& model) {
  auto source = std::make_shared<Problem>();
  ProblemParser parser(file, lexer, *source, nullptr);
  lexer.expect("{");
  while (parser.statement()) {
  }
  lexer.expect("}");
  parser.finishObjective();
  for (const Variable& variable : source->variables) {
    Polynomial& value = model.decode.emplace_back();
    if (variable.domain == Domain::Table) continue;
    const std::string wanted = "'decode' of " + quoteForMessage(variable.name);
    if (!lexer.accept("decode")) lexer.expected(wanted);
    if (const std::string_view token = lexer.peek(); parser.variable() + 1 != model.decode.size())
      file.fail(token, "expected " + wanted);
    lexer.expect("=");
    value = current.sum();
    lexer.expect(";");
  }
  model.source = std::move(source);
  if (lexer.kind() != Kind::End) lexer.expected("the end of the file");
}

} // namespace

Model parseModel(const SourceFile& file) {
  IrLexer lexer(file);
  Model model;
  try {
    lexer.expect("quboc_ir");
    if (const std::string_view token = lexer.peek(); lexer.integer(1, INT32_MAX) > irVersion)
      file.fail(token,
                fmt::format("this is version {} of the IR, and this quboc reads up to version {}", token,
                            irVersion),
                "use a newer quboc");
    lexer.expect(";");
    ProblemParser parser(file, lexer, model.problem, &model);
    while (lexer.kind() != Kind::End) {
      if (lexer.accept("source"))
        parseSourceAndDecodeMap(file, lexer, parser, model);
      else if (!parser.statement())
        parseState(lexer, model);
    }
    parser.finishObjective();
    parser.finishProof();
  } catch (const Fault& problem) {
    file.fail(lexer.peek(), problem.what());
  }
  if (const std::string flaw = findFlaw(model); !flaw.empty())
    throw Error(Status::BadInput,
                renderDiagnostic(file.name(), {}, {}, "error", "this IR is not valid: " + flaw));
  return model;
}

} // namespace quboc
