#include "frontend/formats/lp_lexer.h"

#include "ir/support/text.h"

#include <array>
#include <utility>

namespace quboc {
namespace {

constexpr auto endsName = [] {
  std::array<bool, 256> table{};
  for (const char c : std::string_view("+-*^<>=:[]\\ \t\n\v\f\r"))
    table[static_cast<unsigned char>(c)] = true;
  table[0] = true;
  return table;
}();

bool isRelation(char c) { return c == '<' || c == '>' || c == '='; }

const char* numberEnd(const char* end) {
  while (isDigit(*end) || *end == '.') ++end;
  if (*end != 'e' && *end != 'E') return end;
  const char* exponent = end + (end[1] == '+' || end[1] == '-' ? 2 : 1);
  if (!isDigit(*exponent)) return end;
  while (isDigit(*exponent)) ++exponent;
  return exponent;
}

/// Gurobi writes names such as x[1,2], whose brackets open no quadratic part.
const char* nameEnd(const char* end) {
  for (;;) {
    while (!endsName[static_cast<unsigned char>(*end)]) ++end;
    if (*end != '[') return end;
    const char* close = end + 1;
    while (*close != ']' && *close != '[' && *close != '\0' && !isSpace(*close)) ++close;
    if (*close != ']') return end;
    end = close + 1;
  }
}

bool isSign(char c) { return c == '+' || c == '-'; }

/// Also past the arrow of `a->b`.
const char* endPastSigns(const char* end) {
  while (isSign(*end)) end = nameEnd(end + (*end == '-' && end[1] == '>' ? 2 : 1));
  return end;
}

} // namespace

bool LpLexer::takeSigns() {
  const char* end = token_.data() + token_.size();
  if (kind_ != Kind::Name || !isSign(*end)) return false;
  token_ = {token_.data(), endPastSigns(end)};
  return true;
}

bool LpLexer::isLabel() const {
  const char* next = token_.data() + token_.size();
  while (*next == ' ' || *next == '\t') ++next;
  return *next == ':' && kind_ != Kind::End;
}

std::string_view LpLexer::advance() {
  const char* begin = token_.data() + token_.size();
  startsLine_ = false;
  for (bool inComment = false; *begin != '\0' && (inComment || isSpace(*begin) || *begin == '\\'); ++begin) {
    inComment = *begin != '\n' && (inComment || *begin == '\\');
    startsLine_ = startsLine_ || *begin == '\n';
  }
  const char* end = begin + 1;
  if (*begin == '\0') {
    kind_ = Kind::End;
    end = begin;
  } else if (isDigit(*begin) || (*begin == '.' && isDigit(begin[1]))) {
    kind_ = Kind::Number;
    end = numberEnd(begin);
  } else if (isRelation(*begin)) {
    kind_ = Kind::Relation;
    if (isRelation(*end)) ++end;
  } else if (endsName[static_cast<unsigned char>(*begin)] || *begin == '/') {
    kind_ = Kind::Sign;
  } else {
    kind_ = Kind::Name;
    end = nameEnd(begin);
    if (isSign(*end) && (startsLine_ || namesWithSigns_ != nullptr))
      if (const char* longer = endPastSigns(end);
          (startsLine_ && *longer == ':') ||
          (namesWithSigns_ != nullptr && namesWithSigns_->contains({begin, longer})))
        end = longer;
  }
  return std::exchange(token_, {begin, end});
}

} // namespace quboc
