#include "frontend/formats/readers.h"
#include "ir/analysis/definition_builder.h"
#include "ir/support/limits.h"
#include "ir/support/scanner.h"

#include <llvm/ADT/StringMap.h>

namespace quboc {
namespace {

bool isNameByte(char c) { return isLetter(c) || c == '_' || (c & 0x80) != 0; }
bool isLiteral(std::string_view token) {
  return !token.empty() && (isNameByte(token[0]) || token[0] == '~') && !token.ends_with(':');
}

/// Splits where real files leave out the spaces, as in `>=2;` and `x1+2`.
class OpbLexer {
public:
  explicit OpbLexer(const SourceFile& file) : scanner_(file, "*") { advance(); }

  /// Empty at the end of the file.
  [[nodiscard]] std::string_view peek() const { return token_; }
  [[nodiscard]] const Scanner& scanner() const { return scanner_; }

  std::string_view advance() {
    if (word_.empty()) word_ = scanner_.anyWord();
    const auto isRelation = [](char c) { return c == '<' || c == '>' || c == '='; };
    std::size_t end = std::min<std::size_t>(word_.size(), 1);
    for (; end < word_.size() && word_[0] != ';' && word_[0] != '*'; ++end) {
      const char c = word_[end], last = word_[end - 1];
      const bool inExponent = !isLiteral(word_.substr(0, 1)) && (last == 'e' || last == 'E');
      if (c == ';' || c == '*' || c == '~' || last == ':' || isRelation(c) != isRelation(last) ||
          ((c == '+' || c == '-') && !inExponent))
        break;
    }
    const std::string_view previous = std::exchange(token_, word_.substr(0, end));
    word_.remove_prefix(end);
    return previous;
  }

private:
  Scanner scanner_;
  std::string_view word_, token_;
};

/// The k of `xk`, or 0.
std::int64_t numberIn(std::string_view name) {
  return name.starts_with('x') && !name.starts_with("x0") ? parseInteger(name.substr(1)).value_or(0) : 0;
}

class OpbReader {
public:
  explicit OpbReader(const SourceFile& file) : file_(file), lexer_(file) {}

  Source read() {
    declareVariables();
    if (lexer_.peek().empty()) lexer_.scanner().expected(lexer_.peek(), "an objective or a constraint");
    if (lexer_.peek() == "soft:") readTopCost();
    if (const std::string keyword = lowercase(lexer_.peek()); keyword == "min:" || keyword == "max:") {
      problem_.objectiveOrigin = origin();
      problem_.sense = keyword == "max:" ? Sense::Maximize : Sense::Minimize;
      lexer_.advance();
      problem_.objective = Energy(sum());
      expectEnd();
    }
    restoreScipObjective();
    while (!lexer_.peek().empty()) constraint();
    const std::size_t rows = problem_.constraints.rows.size() + problem_.readout.softConstraints.size();
    addSoftCosts();
    if (const std::int64_t promised = headerCount("#constraint="); promised > static_cast<std::int64_t>(rows))
      file_.fail(
          file_.text().find("#constraint="),
          fmt::format("the header promises {}, but the file has {}", counted(promised, "constraint"), rows),
          "the file may be cut short");
    return std::move(problem_);
  }

private:
  [[nodiscard]] std::int64_t headerCount(std::string_view key) const {
    const std::string_view header = file_.lineAt(0);
    const std::size_t at = header.find(key);
    if (at == std::string_view::npos || !trim(header).starts_with('*')) return 0;
    const std::string_view rest = trim(header.substr(at + key.size()));
    return parseInteger(rest.substr(0, rest.find_first_of(" \t"))).value_or(0);
  }

  /// The number in a leading comment such as `* Obj. scale : -0.1`, or else `usual`.
  [[nodiscard]] Number commented(std::string_view key, const Number& usual) const {
    for (Scanner scanner(file_, ""); scanner.nextLine() && scanner.rest().starts_with('*');) {
      std::string_view rest = trim(scanner.rest().substr(1));
      if (!rest.starts_with(key) || !(rest = trim(rest.substr(key.size()))).starts_with(':')) continue;
      Number value = scanner.number(trim(rest.substr(1)), "a number");
      if (value.isZero() && !usual.isZero()) scanner.expected(trim(rest.substr(1)), "a factor other than 0");
      return value;
    }
    return usual;
  }

  /// SCIP writes a minimum with integers. The model's objective is scale x (that + offset).
  void restoreScipObjective() {
    const Number scale = commented("Obj. scale", 1);
    problem_.objective.flatten().constant += commented("Obj. offset", 0);
    problem_.objective.flatten().multiplyBy(scale);
    if (scale.sign() < 0)
      problem_.sense = problem_.sense == Sense::Minimize ? Sense::Maximize : Sense::Minimize;
  }

  /// Variables named x1, x2, ... go by their numbers, and the header may add unused ones.
  void declareVariables() {
    std::vector<std::string> names;
    const auto add = [&](std::string_view name) {
      if (positions_.try_emplace(name, 0).second) names.emplace_back(name);
    };
    for (OpbLexer lexer(file_); !lexer.peek().empty(); lexer.advance())
      if (isLiteral(lexer.peek())) add(lexer.peek().substr(lexer.peek()[0] == '~' ? 1 : 0));
    if (std::all_of(names.begin(), names.end(), [](const std::string& name) { return numberIn(name) > 0; })) {
      const std::int64_t promised = headerCount("#variable=");
      if (promised > static_cast<std::int64_t>(limits::variables))
        file_.fail(file_.text().find("#variable="),
                   fmt::format("the header claims more variables than the limit of {}",
                               withThousands(limits::variables)));
      if (std::all_of(names.begin(), names.end(),
                      [&](const std::string& name) { return numberIn(name) <= promised; }))
        for (std::int64_t number = 1; number <= promised; ++number) add(fmt::format("x{}", number));
      std::sort(names.begin(), names.end(), [](const std::string& a, const std::string& b) {
        return a.size() != b.size() ? a.size() < b.size() : a < b;
      });
    }
    for (const std::string& name : names) positions_[name] = problem_.add({.name = name});
  }

  [[nodiscard]] Origin origin() const { return {file_.place(file_.offsetOf(lexer_.peek())), {}}; }

  Number signedNumber(std::string_view what, bool mayOmit) {
    const bool negative = lexer_.peek() == "-";
    if (negative || lexer_.peek() == "+") lexer_.advance();
    const std::string_view token = lexer_.peek();
    Number size = 1;
    if ((token.starts_with('+') || token.starts_with('-')) && isLiteral(token.substr(1)))
      file_.fail(token, "a term starts with its coefficient",
                 fmt::format("write {}1 {}", token[0], token.substr(1)));
    if (!mayOmit || !isLiteral(token)) size = lexer_.scanner().number(lexer_.advance(), what);
    return negative ? -size : size;
  }

  Polynomial sum() {
    Polynomial total;
    const Algebra algebra{problem_.variables};
    std::vector<Var> plain;
    while (!lexer_.peek().empty() && lexer_.peek().find_first_of(";<>=") != 0) {
      const std::string_view start = lexer_.peek();
      Polynomial negated{signedNumber("a coefficient", true), {}};
      plain.clear();
      try {
        while (isLiteral(lexer_.peek()) || lexer_.peek() == "*") {
          const std::string_view literal = lexer_.advance();
          if (literal == "~") lexer_.scanner().expected(lexer_.peek(), "a variable right after '~'");
          if (literal[0] == '~')
            negated = algebra.multiply(negated, Polynomial::of(positions_.lookup(literal.substr(1)), -1, 1));
          else if (literal != "*")
            plain.push_back(positions_.lookup(literal));
        }
        if (negated.terms.empty()) {
          algebra.addProduct(total, plain, negated.constant);
        } else {
          Polynomial rest;
          algebra.addProduct(rest, plain, 1);
          total.add(algebra.multiply(negated, rest));
          algebra.checkSize(
              static_cast<double>((expanded_ += negated.terms.size()) * limits::higherTermCost));
        }
      } catch (const Fault& problem) {
        file_.fail(start, problem.what());
      }
    }
    normalize(total);
    return total;
  }

  void expectEnd() {
    if (lexer_.peek() != ";") lexer_.scanner().expected(lexer_.peek(), "';'");
    lexer_.advance();
  }

  void readTopCost() {
    problem_.objectiveOrigin = origin();
    lexer_.advance();
    top_ = lexer_.peek() == ";" ? Number::infinity() : signedNumber("the top cost", false);
    expectEnd();
    builder_.emplace(problem_);
  }

  /// Reads `[3]`, which may have spaces inside.
  Number softCost() {
    const char* begin = lexer_.peek().data();
    if (!builder_) file_.fail(lexer_.peek(), "a soft constraint needs the line 'soft: ;' before it");
    std::string_view last;
    while (!last.ends_with(']'))
      if ((last = lexer_.advance()).empty() || last == ";") lexer_.scanner().expected(last, "']'");
    const std::string_view text = trim({begin + 1, &last.back()});
    Number cost = lexer_.scanner().number(text, "a cost");
    if (cost.sign() < 0) file_.fail(text, "a cost cannot be negative");
    return cost;
  }

  /// The sum of the costs must stay below the top.
  void addSoftCosts() {
    if (!builder_) return;
    normalize(costs_);
    if (builder_->range(costs_).high >= top_) {
      const Number unit = gcd(gcd(commonDivisor(costs_.terms), costs_.constant), top_);
      problem_.constraints.families.push_back({.name = "top", .origin = problem_.objectiveOrigin});
      problem_.constraints.add({}, costs_, -Number::infinity(), top_ - (unit.isZero() ? 1 : unit));
    }
    problem_.objective.add(std::move(costs_), 1);
  }

  void constraint() {
    Constraints& constraints = problem_.constraints;
    std::vector<Readout::Named>& softConstraints = problem_.readout.softConstraints;
    Family family{.name = fmt::format("c{}", constraints.rows.size() + softConstraints.size() + 1),
                  .origin = origin()};
    const std::optional<Number> cost =
        lexer_.peek().starts_with('[') ? std::optional(softCost()) : std::nullopt;
    const Polynomial left = sum();
    const std::string_view relation = lexer_.advance();
    if (relation != ">=" && relation != "<=" && relation != "=" && relation != "==")
      lexer_.scanner().expected(relation, "'>=', '<=' or '='");
    const Number bound = signedNumber("the right side", false);
    const Interval bounds{relation == "<=" ? -Number::infinity() : bound,
                          relation == ">=" ? Number::infinity() : bound};
    if (cost) {
      builder_->line = family.origin.place.line;
      softConstraints.push_back({std::move(family.name), negation(builder_->within(left, bounds))});
      costs_.add(softConstraints.back().value, *cost);
    } else {
      constraints.families.push_back(std::move(family));
      constraints.add({}, left, bounds.low, bounds.high);
    }
    expectEnd();
  }

  const SourceFile& file_;
  OpbLexer lexer_;
  Source problem_;
  llvm::StringMap<Var> positions_;
  std::size_t expanded_ = 0;
  /// These are for soft rows.
  std::optional<DefinitionBuilder> builder_;
  Polynomial costs_;
  Number top_;
};

} // namespace

Source readOpb(const SourceFile& file, Warnings& /*warnings*/) { return OpbReader(file).read(); }

} // namespace quboc
