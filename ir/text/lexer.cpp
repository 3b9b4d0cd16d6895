#include "ir/text/lexer.h"

#include "ir/support/json.h"
#include "ir/support/scanner.h"
#include "ir/text/text.h"

namespace quboc {
namespace {

std::size_t numberEnd(const char* text, std::size_t end) {
  for (++end;; ++end) {
    const char c = text[end];
    const bool exponentSign = (c == '-' || c == '+') && text[end - 1] == 'e';
    const bool exponent =
        c == 'e' && (isDigit(text[end + 1]) || text[end + 1] == '-' || text[end + 1] == '+');
    if (!isDigit(c) && c != '/' && !exponent && !exponentSign && (c != '.' || text[end + 1] == '.'))
      return end;
  }
}

} // namespace

std::size_t IrLexer::stringEnd(std::size_t quote) const {
  const std::string_view text = file_.text();
  for (std::size_t end = quote + 1; end < text.size() && text[end] != '\n'; ++end) {
    if (text[end] == '"') return end + 1;
    if (text[end] == '\\') ++end;
  }
  file_.fail(quote, "this string is not closed");
}

void IrLexer::advance() {
  const char* const text = file_.text().data();
  std::size_t begin = file_.offsetOf(token_) + token_.size();
  while (isSpace(text[begin]) || text[begin] == '#')
    begin = text[begin] == '#' ? std::min(file_.text().find('\n', begin), file_.text().size()) : begin + 1;
  const auto labelEnd = [&](std::size_t end) {
    if (text[++end] == '"')
      end = stringEnd(end);
    else
      while (isBareLabelByte(text[end])) ++end;
    if (text[end] != ']')
      file_.fail(end, "expected ']'", "a name with other characters goes in double quotes");
    return end + 1;
  };
  const char c = text[begin];
  std::size_t end = begin;
  if (c == '\0') {
    kind_ = Kind::End;
  } else if (c == '"') {
    kind_ = Kind::String;
    end = stringEnd(begin);
  } else if (isDigit(c) || c == '~') {
    kind_ = Kind::Number;
    end = numberEnd(text, begin);
  } else if (c == '[') {
    kind_ = Kind::Label;
    end = labelEnd(begin);
  } else if (isBareNameByte(c) && c != '.') {
    kind_ = Kind::Word;
    while (isBareNameByte(text[end])) ++end;
    if (text[end] == '[') end = labelEnd(end);
  } else {
    kind_ = Kind::Sign;
    const std::string_view pair = file_.text().substr(begin, 2);
    end += pair == "<=" || pair == ">=" || pair == "==" || pair == ".." ? 2 : 1;
  }
  token_ = file_.text().substr(begin, end - begin);
}

bool IrLexer::accept(std::string_view token) {
  if (token_ != token) return false;
  advance();
  return true;
}

void IrLexer::expect(std::string_view token) {
  if (!accept(token)) expected(quoteForMessage(token));
}

std::string_view IrLexer::name() {
  if (kind_ != Kind::Word && kind_ != Kind::String && kind_ != Kind::Label) expected("a name");
  std::string_view text = kind_ == Kind::Label ? token_.substr(1, token_.size() - 2) : token_;
  if (text.starts_with('"') && text.find('\\') == std::string_view::npos) {
    text = text.substr(1, text.size() - 2);
  } else if (text.starts_with('"')) {
    try {
      text = unescaped_ = parseJson(SourceFile({}, std::string(text))).text();
    } catch (const Error&) {
      file_.fail(token_, "this string has an escape that JSON does not allow");
    }
  }
  advance();
  return text;
}

Number IrLexer::number() {
  const bool negative = accept("-");
  if (kind_ != Kind::Number) expected("a number");
  const bool approximate = token_.starts_with('~');
  const std::string_view digits = token_.substr(approximate ? 1 : 0);
  std::optional<Number> value =
      digits.find('/') == std::string_view::npos ? numberAt(file_, digits) : Number::parseFraction(digits);
  if (!value) expected("a number");
  if (approximate) value = Number::approximately(value->toDouble());
  advance();
  return negative ? -*value : *value;
}

std::int64_t IrLexer::integer(std::int64_t least, std::int64_t greatest) {
  const std::string_view start = token_;
  const Number value = number();
  if (!value.isSmall() || value < least || value > greatest)
    file_.fail(start, fmt::format("expected a whole number in {}..{}", least, greatest));
  return value.small();
}

void IrLexer::expected(std::string_view what) const {
  file_.fail(token_, fmt::format("expected {}, but found {}", what,
                                 kind_ == Kind::End ? "the end of the file" : quoteForMessage(token_)));
}

} // namespace quboc
