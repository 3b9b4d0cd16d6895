// The one file that knows ANTLR: it runs the generated parser and turns its trees into the AST.

#include "frontend/syntax/parser.h"

#include "QbmLexer.h"
#include "QbmParser.h"
#include "frontend/syntax/model_error.h"
#include "frontend/syntax/precedence.h"
#include "ir/support/limits.h"
#include "ir/support/text.h"

namespace quboc {
namespace {

using antlr4::Token;
using ast::Kind;
using ast::Operator;
using P = QbmParser;

constexpr EnumNames<ast::Keyword, 14> keywords{{"set", "param", "graph", "let", "binary", "spin", "integer",
                                                "choice", "real", "minimize", "maximize", "constraint",
                                                "soft", "output"}};

/// ANTLR counts characters, and the AST bytes.
class TokenText {
public:
  explicit TokenText(std::string_view text) : text_(text) {
    if (std::none_of(text.begin(), text.end(), isContinuationByte)) return;
    for (std::uint32_t offset = 0; offset <= text.size(); ++offset)
      if (offset == text.size() || !isContinuationByte(text[offset])) offsets_.push_back(offset);
  }

  std::string_view operator()(const Token* token) const {
    if (token->getType() == Token::EOF) return text_.substr(text_.size());
    const std::size_t begin = offset(token->getStartIndex());
    return text_.substr(begin, offset(token->getStopIndex() + 1) - begin);
  }
  std::string_view operator()(antlr4::tree::TerminalNode* node) const { return (*this)(node->getSymbol()); }
  std::string_view operator()(antlr4::ParserRuleContext* rule) const {
    return spanning((*this)(rule->start), (*this)(rule->stop));
  }

private:
  [[nodiscard]] std::size_t offset(std::size_t index) const {
    return offsets_.empty() ? index : offsets_[index];
  }

  std::string_view text_;
  std::vector<std::uint32_t> offsets_;
};

class AstBuilder {
public:
  explicit AstBuilder(const TokenText& text) : text_(text) {}

  void add(P::StatementContext* context, std::vector<ast::Statement>& statements) {
    ast::Statement statement{.start = text_(context->start)};
    statement.keyword = keywords.find(statement.start).value_or(ast::Keyword::Constraint);
    if (auto* declaration = dynamic_cast<P::DeclarationContext*>(context)) {
      const std::size_t first = statements.size();
      for (P::DeclaratorContext* each : declaration->declarator())
        statements.push_back(declarator(each, statement));
      // In `integer p, q in 2..15`, the range and its settings hold for both.
      for (std::size_t k = statements.size() - 1; k > first; --k) {
        if (statements[k - 1].domain || !takesDomain(statement.keyword)) continue;
        statements[k - 1].domain = statements[k].domain;
        if (statements[k - 1].settings.empty()) statements[k - 1].settings = statements[k].settings;
      }
      // `output total = ...` is a `let` and its output.
      for (std::size_t k = statements.size(); k-- > first;) {
        if (statement.keyword != ast::Keyword::Output || !statements[k].value) continue;
        statements[k].keyword = ast::Keyword::Let;
        statements.insert(statements.begin() + static_cast<std::ptrdiff_t>(k) + 1,
                          {statement.keyword, statement.start, statements[k].name});
      }
      return;
    }
    if (auto* objective = dynamic_cast<P::ObjectiveContext*>(context)) {
      statement.value = expression(objective->expression(), 0);
    } else if (auto* constraint = dynamic_cast<P::ConstraintContext*>(context)) {
      if (constraint->NAME() != nullptr) statement.name = text_(constraint->NAME());
      statement.settings = settings(constraint->settings());
      statement.value = expression(constraint->expression(), 0);
      statement.clauses = clauses(constraint->clauses(), 0);
    }
    statements.push_back(std::move(statement));
  }

private:
  ast::Statement declarator(P::DeclaratorContext* context, ast::Statement statement) {
    statement.name = text_(context->NAME());
    if (context->indices != nullptr) {
      if (context->indices->clauses() != nullptr)
        throw ModelError{text_(context->indices->clauses()),
                         "a declaration takes sets as its indices, not a generator",
                         "put the generator in braces, or declare it as a set"};
      for (P::ExpressionContext* index : context->indices->expression())
        statement.indices.push_back(indexClause(index));
    }
    if (context->domain != nullptr) statement.domain = chain(context->domain, 0);
    if (context->value != nullptr) statement.value = expression(context->value, 0);
    // `in Sites = "north"` parses as a comparison.
    if (statement.keyword == ast::Keyword::Param && statement.domain && !statement.value &&
        statement.domain->kind == Kind::Chain && statement.domain->signs.size() == 1 &&
        statement.domain->signs[0].text == "=") {
      std::vector<ast::Expr> sides = std::move(statement.domain->operands);
      statement.domain = std::move(sides[0]);
      statement.value = std::move(sides[1]);
    }
    statement.settings = settings(context->settings());
    return statement;
  }

  /// `i in Items` parses as a comparison.
  ast::Clause indexClause(P::ExpressionContext* context) {
    ast::Expr value = expression(context, 0);
    if (value.kind != Kind::Chain || value.signs.size() != 1 || value.signs[0].op != Operator::In)
      return {{}, std::move(value)};
    ast::Clause clause{{}, std::move(value.operands[1])};
    const ast::Expr& pattern = value.operands[0];
    for (const ast::Expr& target : pattern.kind == Kind::Tuple ? pattern.operands : std::span(&pattern, 1)) {
      if (target.kind != Kind::Name || !target.member.empty())
        throw ModelError{target.text, "expected a name for the index"};
      clause.targets.push_back(target.name);
    }
    return clause;
  }

  std::vector<ast::Setting> settings(P::SettingsContext* context) {
    std::vector<ast::Setting> result;
    if (context == nullptr) return result;
    for (P::SettingContext* setting : context->setting()) {
      const std::string_view last = text_(setting->stop);
      result.push_back({text_(setting->NAME()), setting->expression() != nullptr
                                                    ? expression(setting->expression(), 0)
                                                    : ast::Expr{.text = last, .name = last}});
    }
    return result;
  }

  ast::Expr expression(P::ExpressionContext* context, int depth) {
    const std::vector<P::ChainContext*> parts = context->chain();
    depth += static_cast<int>(parts.size() / 2);
    ast::Expr result = chain(parts.back(), depth);
    for (std::size_t end = parts.size() - 1; end > 0; end -= 2) {
      ast::Expr conditional{.kind = Kind::Conditional, .text = spanning(text_(parts[end - 2]), result.text)};
      conditional.operands.push_back(chain(parts[end - 2], depth));
      conditional.operands.push_back(chain(parts[end - 1], depth));
      conditional.operands.push_back(std::move(result));
      result = std::move(conditional);
    }
    return result;
  }

  ast::Expr chain(P::ChainContext* context, int depth) {
    FlatExpression items;
    for (std::size_t k = 0; k < context->children.size(); k += 2) {
      if (k > 0) items.emplace_back(infix(dynamic_cast<P::InfixContext*>(context->children[k - 1])));
      auto* operand = dynamic_cast<P::OperandContext*>(context->children[k]);
      for (const Token* prefix : operand->prefixes)
        if (text_(prefix) != "+")
          items.emplace_back(
              ast::Sign{prefix->getType() == P::NOT ? Operator::Not : Operator::Negate, text_(prefix)});
      items.emplace_back(atom(operand, depth));
    }
    return groupByPrecedence(items, depth);
  }

  ast::Sign infix(P::InfixContext* context) {
    const std::string_view text = text_(context);
    switch (context->start->getType()) {
    case P::AT_MOST: return {Operator::AtMost, text};
    case P::AT_LEAST: return {Operator::AtLeast, text};
    case P::UNEQUAL: return {Operator::Unequal, text};
    case P::IMPLIES: return {Operator::Implies, text};
    case P::MINUS: return {Operator::Minus, text};
    case P::TIMES: return {Operator::Times, text};
    case P::IN: return {Operator::In, text};
    case P::NOT: return {Operator::NotIn, text};
    default: break;
    }
    static constexpr std::array<ast::Sign, 17> signs{{{Operator::Plus, "+"},
                                                      {Operator::Union, "union"},
                                                      {Operator::Without, "minus"},
                                                      {Operator::Intersect, "intersect"},
                                                      {Operator::Or, "or"},
                                                      {Operator::Xor, "xor"},
                                                      {Operator::And, "and"},
                                                      {Operator::Equal, "=="},
                                                      {Operator::Equal, "="},
                                                      {Operator::Less, "<"},
                                                      {Operator::Greater, ">"},
                                                      {Operator::Range, ".."},
                                                      {Operator::Divide, "/"},
                                                      {Operator::FloorDivide, "//"},
                                                      {Operator::Modulo, "%"},
                                                      {Operator::Power, "^"},
                                                      {Operator::Power, "**"}}};
    return {std::find_if(signs.begin(), signs.end(), [&](const ast::Sign& sign) { return sign.text == text; })
                ->op,
            text};
  }

  ast::Expr atom(P::OperandContext* context, int depth) {
    const Token* first = context->literal != nullptr ? context->literal
                         : context->name != nullptr  ? context->name
                                                     : context->open;
    ast::Expr result{.text = spanning(text_(first), text_(context->stop))};
    if (context->literal != nullptr)
      result.kind = first->getType() == P::NUMBER ? Kind::Number : Kind::String;
    if (context->name != nullptr) result.name = text_(context->name);
    if (context->member != nullptr) result.member = text_(context->member);
    if (context->open == nullptr) return result;

    const char bracket = text_(context->open)[0];
    if (context->name != nullptr)
      result.kind = bracket == '[' ? Kind::Index : Kind::Call;
    else
      result.kind = bracket == '(' ? Kind::Tuple : bracket == '{' ? Kind::Braces : Kind::List;
    P::ItemsContext* items = context->items();
    if (items == nullptr) return result;
    for (P::ExpressionContext* item : items->expression())
      result.operands.push_back(expression(item, depth + 1));
    result.clauses = clauses(items->clauses(), depth + 1);
    if (result.kind != Kind::Tuple || result.operands.size() != 1 || !result.clauses.empty()) return result;
    // Brackets that only group. They stay part of the text, unless that would change what a token says.
    ast::Expr inner = std::move(result.operands[0]);
    if (inner.kind != Kind::Number && inner.kind != Kind::String) inner.text = result.text;
    return inner;
  }

  std::vector<ast::Clause> clauses(P::ClausesContext* context, int depth) {
    std::vector<ast::Clause> result;
    if (context == nullptr) return result;
    for (antlr4::tree::ParseTree* child : context->children) {
      ast::Clause& clause = result.emplace_back();
      auto* rule = dynamic_cast<antlr4::ParserRuleContext*>(child);
      if (auto* pattern = rule->getRuleContext<P::PatternContext>(0)) addTargets(pattern, clause.targets);
      clause.value = chain(rule->getRuleContext<P::ChainContext>(0), ++depth);
    }
    return result;
  }

  void addTargets(P::PatternContext* pattern, std::vector<std::string_view>& targets) {
    for (P::TargetContext* target : pattern->target()) {
      if (target->pattern() != nullptr)
        addTargets(target->pattern(), targets);
      else
        targets.push_back(text_(target->NAME()));
    }
  }

  const TokenText& text_;
};

/// The parser recurses on brackets and keeps every token, so both are bounded before it starts.
void checkTokens(antlr4::CommonTokenStream& tokens, const TokenText& text) {
  int depth = 0;
  for (std::size_t count = 0; tokens.LA(1) != Token::EOF; tokens.consume()) {
    const std::string_view token = text(tokens.LT(1));
    if (token == "(" || token == "[" || token == "{")
      checkNesting(++depth, token);
    else if (token == ")" || token == "]" || token == "}")
      depth = std::max(depth - 1, 0);
    else if (token == ";")
      depth = 0;
    if (++count > limits::modelTokens)
      throw ModelError{token,
                       fmt::format("the model has more than {} tokens", withThousands(limits::modelTokens)),
                       "move the numbers into a data file"};
  }
  tokens.seek(0);
}

bool startsStatement(const Token* token) {
  return (token->getType() >= P::SET && token->getType() <= P::CONSTRAINT) || token->getType() == P::SOFT ||
         token->getType() == P::DECLARATION;
}

bool endsOperand(const Token* token, const TokenText& text) {
  return token->getType() == P::NAME || token->getType() == P::NUMBER || token->getType() == P::STRING ||
         text(token) == ")" || text(token) == "]" || text(token) == "}";
}

/// No statement starts with a name, and no name follows an operand, so a word there is no name.
void markUnreservedWords(antlr4::CommonTokenStream& tokens, const TokenText& text) {
  for (std::size_t index = 0; index + 1 < tokens.size(); ++index) {
    auto* token = dynamic_cast<antlr4::WritableToken*>(tokens.get(index));
    const bool isFirst = index == 0 || tokens.get(index - 1)->getType() == P::SEMICOLON;
    if (token->getType() == P::GRAPH && !isFirst && text(tokens.get(index + 1)) == "(")
      token->setType(P::NAME);
    if (token->getType() != P::NAME) continue;
    const std::string_view word = text(token);
    if (isFirst && keywords.find(word))
      token->setType(word == "soft" ? P::SOFT : P::DECLARATION);
    else if (!isFirst && (word == "union" || word == "minus" || word == "intersect") &&
             endsOperand(tokens.get(index - 1), text))
      token->setType(P::SET_OPERATOR);
  }
}

/// For the statement that starts at `first`.
std::string findHint(P& parser, std::size_t first, const Token* offending, const TokenText& text) {
  constexpr std::size_t nearby = 200;
  antlr4::TokenStream& tokens = *parser.getTokenStream();
  std::vector<std::string_view> words;
  const std::size_t at = offending->getTokenIndex(), begin = std::max(first, at > nearby ? at - nearby : 0);
  for (std::size_t index = begin; index < std::min(tokens.size(), at + 3); ++index)
    words.push_back(text(tokens.get(index)));
  return hintForSyntax(words, at - begin, at == first);
}

ModelError unknownCharacter(std::string_view found) {
  if (found == "\"" || found == "'" || found == "\u201C" || found == "\u2018")
    return {found, fmt::format("the string that opens with {} is not closed on this line", found)};
  const bool logic = found == "&" || found == "|" || found == "!" || found == "~";
  return {found,
          fmt::format("the character {} ({}) has no meaning here", quoteForMessage(found),
                      jsonQuoted(found, true)),
          logic ? "logic is written with 'and', 'or' and 'not'" : ""};
}

ModelError syntaxError(P& parser, const antlr4::RecognitionException& cause, std::size_t first,
                       const TokenText& text) {
  const Token* token = cause.getOffendingToken();
  const std::string_view found = text(token);
  if (token->getType() == P::UNKNOWN) return unknownCharacter(found);
  const std::string what = token->getType() == Token::EOF ? "the end of the file" : quoteForMessage(found);
  if (token->getTokenIndex() == first) {
    const std::string near = found == "//" ? "a comment starts with #" : suggestion(found, keywords.all());
    return {found, "expected a statement, but found " + what,
            near.empty() ? "a statement starts with one of " + join(keywords.all(), ", ") : near};
  }
  const Token* previous = parser.getTokenStream()->get(token->getTokenIndex() - 1);
  const std::string_view before = text(previous);
  const antlr4::misc::IntervalSet expected = cause.getExpectedTokens();
  const bool followsOperand = endsOperand(previous, text);
  const bool mayEnd = expected.contains(static_cast<std::size_t>(P::SEMICOLON));
  const bool opensLine = token->getLine() > previous->getLine() && keywords.find(found);
  if (followsOperand && (startsStatement(token) || opensLine || token->getType() == Token::EOF) && mayEnd)
    return {before.substr(before.size()), "expected ';' after " + quoteForMessage(before)};
  std::string wanted = "an expression";
  if (expected.size() == 1)
    wanted = expected.contains(static_cast<std::size_t>(P::NAME)) ? "a name"
                                                                  : expected.toString(parser.getVocabulary());
  else if (followsOperand)
    wanted = mayEnd ? "';'" : "an operator, a comma or a closing bracket";
  std::string hint;
  if (followsOperand && (token->getType() == P::NAME || found == "(") &&
      previous->getLine() == token->getLine())
    hint = "a product needs '*', as in 2*x";
  else if (before == "]" && found == "[")
    hint = "write x[i, j] rather than x[i][j]";
  else if (token->getType() >= P::SET && token->getType() <= P::NOT && !followsOperand)
    hint = quoteForMessage(found) + " is a reserved word";
  return {found, fmt::format("expected {}, but found {}", wanted, what), hint};
}

void parseAll(const SourceFile& file, std::vector<ast::Statement>& statements, ErrorList& errors) {
  const TokenText text(file.text());
  antlr4::ANTLRInputStream characters{std::string(file.text())};
  QbmLexer lexer(&characters);
  antlr4::CommonTokenStream tokens(&lexer);
  checkTokens(tokens, text);
  markUnreservedWords(tokens, text);
  P parser(&tokens);
  parser.removeErrorListeners();
  parser.setErrorHandler(std::make_shared<antlr4::BailErrorStrategy>());
  parser.getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(
      antlr4::atn::PredictionMode::SLL);
  std::set<std::string_view> unparsed;
  while (tokens.LA(1) != Token::EOF && !errors.full()) {
    const std::size_t first = tokens.index(), parsed = statements.size();
    try {
      try {
        AstBuilder(text).add(parser.statement(), statements);
      } catch (const antlr4::ParseCancellationException& cancellation) {
        std::rethrow_if_nested(cancellation);
      }
    } catch (const ModelError& error) {
      errors.add(error);
    } catch (const antlr4::RecognitionException& cause) {
      ModelError error = syntaxError(parser, cause, first, text);
      if (std::string hint = findHint(parser, first, cause.getOffendingToken(), text); !hint.empty())
        error.hint = std::move(hint);
      errors.add(error);
      tokens.seek(std::max(cause.getOffendingToken()->getTokenIndex(), first + 1));
      // Resume at the next keyword that starts a line or follows a semicolon.
      while (tokens.LA(1) != Token::EOF &&
             !(startsStatement(tokens.LT(1)) &&
               (tokens.LA(-1) == P::SEMICOLON || tokens.LT(-1)->getLine() < tokens.LT(1)->getLine())))
        tokens.consume();
    }
    if (statements.size() == parsed)
      for (std::size_t index = first; index < tokens.index(); ++index)
        unparsed.insert(text(tokens.get(index)));
  }
  errors.unparsedWords = std::move(unparsed);
}

} // namespace

std::vector<ast::Statement> parseStatements(const SourceFile& file, ErrorList& errors) {
  if (file.text().size() > limits::modelTextBytes)
    file.fail(std::size_t{0},
              fmt::format("the model text is larger than the limit of {} MB", limits::modelTextBytes >> 20),
              "move the numbers into a data file");
  std::vector<ast::Statement> statements;
  try {
    parseAll(file, statements, errors);
  } catch (const ModelError& error) {
    errors.add(error);
  }
  return statements;
}

} // namespace quboc
