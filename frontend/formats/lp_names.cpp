// Gurobi reads `a-b` as one name, and CPLEX as a difference.

#include "frontend/formats/lp_lexer.h"
#include "ir/support/text.h"

#include <llvm/ADT/StringSet.h>

namespace quboc {
namespace {

bool hasOnlyKnownParts(std::string_view word, const llvm::StringSet<>& known) {
  for (std::size_t begin = 0, end = 0; begin < word.size(); begin = end + 1) {
    end = std::min(word.find_first_of("+-", begin), word.size());
    std::string_view part = word.substr(begin, end - begin);
    // A coefficient, or the rest of an arrow.
    part.remove_prefix(std::min(part.find_first_not_of("0123456789.>"), part.size()));
    if (!part.empty() && !known.contains(part)) return false;
  }
  return true;
}

/// Such a file has spaces around every sign.
bool isFromGurobi(const SourceFile& file) {
  const LpLexer lexer(file, nullptr);
  return file.text().substr(0, file.offsetOf(lexer.peek())).find("for model browsing") !=
         std::string_view::npos;
}

} // namespace

void findNamesWithSigns(const SourceFile& file, std::set<std::string_view>& names, Warnings& warnings) {
  llvm::StringSet<> plain;
  std::vector<std::string_view> ambiguous;
  bool hasSpacedSigns = false;
  for (LpLexer lexer(file, nullptr); lexer.kind() != LpLexer::Kind::End; lexer.advance()) {
    const bool hasSigns = lexer.takeSigns();
    const std::string_view token = lexer.peek();
    if (hasSigns && !lexer.isLabel() && !names.contains(token) && !lowercase(token).starts_with("semi-cont"))
      ambiguous.push_back(token);
    else if (lexer.kind() == LpLexer::Kind::Name)
      plain.insert(token);
    else if (token == "+" || token == "-")
      hasSpacedSigns = hasSpacedSigns || isSpace(*token.end());
  }
  const bool areNames = isFromGurobi(file);
  if (areNames) names.insert(ambiguous.begin(), ambiguous.end());
  const auto odd = std::ranges::find_if(
      ambiguous, [&](std::string_view word) { return hasOnlyKnownParts(word, plain) == areNames; });
  if (odd != ambiguous.end() && (areNames || hasSpacedSigns))
    warnings.push_back(file.warning(file.offsetOf(*odd),
                                    fmt::format("{} is read as {}", quoteForMessage(*odd),
                                                areNames ? "one name, as Gurobi does, but CPLEX reads a sum"
                                                         : "a sum, as CPLEX does, but Gurobi reads one name"),
                                    "put spaces around the sign for a sum, or list the name under 'Bounds'"));
}

} // namespace quboc
