#include "frontend/syntax/parser.h"

#include "ir/support/text.h"

#include <array>

namespace quboc {
namespace {

struct SyntaxHint {
  /// With a space on both sides of each.
  std::string_view words, hint;
};

constexpr std::string_view forAll = "the loops come after the condition: constraint x[i] <= 1 for i in "
                                    "Items; within one, write all(... for i in Items)";
constexpr std::string_view generator = "the loops come after the term, as in sum(x[i] for i in Items)";

constexpr std::array statementHints{
    SyntaxHint{
        " var variable variables dvar decision ",
        "a variable is declared by its kind: binary x[Items]; integer k in 0..9; real w in 0..1; choice c "
        "in Colours;"},
    SyntaxHint{" continuous float double ", "write 'real w in 0..1 with step = 0.01;'"},
    SyntaxHint{" int ", "write 'integer k in 0..9;' for a variable, or 'param n = 5;' for a number"},
    SyntaxHint{" bool boolean bit ", "write 'binary x;'"},
    SyntaxHint{" subject subj subto s st such constraints ", "write 'constraint name: x + y <= 1;'"},
    SyntaxHint{" forall foreach for ", forAll},
    SyntaxHint{" array ", "the index sets follow the name: param cost[Items]; binary x[Items, 1..3];"},
    SyntaxHint{" enum ", R"(write 'set Colours = {"red", "green"};' and 'choice c in Colours;')"},
    SyntaxHint{" solve ",
               "write 'minimize ...;' or 'maximize ...;'; with neither, any feasible point will do"},
    SyntaxHint{" min objective ", "write 'minimize ...;'"},
    SyntaxHint{" max ", "write 'maximize ...;'"},
    SyntaxHint{" include import ", "nothing is included: all_different and the other functions are built in"},
    SyntaxHint{" display print show ", "write 'output name;' to print a 'let' with each solution"},
    SyntaxHint{" data ",
               "data comes from a file that follows the model on the command line, or from '= [...]'"},
    SyntaxHint{" % / // ", "a comment starts with #"},
};

constexpr std::array functionHints{
    SyntaxHint{" forall ", forAll},
    SyntaxHint{" exists ", "write any(... for i in Items)"},
    SyntaxHint{" len card length ", "did you mean 'size'?"},
    SyntaxHint{" range ", "a range is written 0..n - 1"},
    SyntaxHint{" alldiff all_diff allDifferent AllDifferent distinct ", "did you mean 'all_different'?"},
    SyntaxHint{" product ", "did you mean 'prod'?"},
    SyntaxHint{" pow ", "a power is written x^2"},
    SyntaxHint{" bool2int int ", "a truth value is 0 or 1 already"},
    SyntaxHint{" count ", "count with a sum, as in sum(k[i] == 3 for i in Items)"},
    SyntaxHint{" element ", "index by the variable itself, as in cost[k]"},
    SyntaxHint{" quicksum lpSum ", "did you mean 'sum'?"},
};

/// The offending token, or it together with the one before or after it.
constexpr std::array operatorHints{
    SyntaxHint{R"( /\ && )", "logic is written with 'and', 'or' and 'not'"},
    SyntaxHint{R"( \/ || )", "logic is written with 'and', 'or' and 'not'"},
    SyntaxHint{" -> ==> implies then ", "an implication is written 'a => b', and a choice 'x if c else y'"},
    SyntaxHint{" <=> iff ", "two conditions are equivalent when '(a) == (b)'"},
    SyntaxHint{" <> ", "write '!='"},
    SyntaxHint{" := ", "write '='"},
    SyntaxHint{" where ", "a filter is written 'if'"},
    SyntaxHint{" div ", "write '//'"},
    SyntaxHint{" mod ", "write '%'"},
    SyntaxHint{" diff ", "write 'minus'"},
    SyntaxHint{" inter ", "write 'intersect'"},
    SyntaxHint{" cross ", "write {(i, j) for i in I, j in J}"},
    SyntaxHint{" forall ", forAll},
};

std::string_view hintOf(std::span<const SyntaxHint> syntaxHints, std::string_view word) {
  const std::string spaced = " " + std::string(word) + " ";
  const auto found = std::ranges::find_if(
      syntaxHints, [&](const SyntaxHint& each) { return each.words.find(spaced) != std::string_view::npos; });
  return found == syntaxHints.end() || word.empty() ? "" : found->hint;
}

/// The word before the brackets that close just before `at`.
std::string_view calledBefore(std::span<const std::string_view> words, std::size_t at) {
  for (int depth = 0; at-- > 1;) {
    depth += int{words[at] == ")"} - int{words[at] == "("};
    if (depth == 0) return words[at] == "(" ? words[at - 1] : "";
  }
  return {};
}

} // namespace

std::string hintForFunction(std::string_view name) { return std::string(hintOf(functionHints, name)); }

std::string hintForSyntax(std::span<const std::string_view> words, std::size_t at, bool startsStatement) {
  const std::string found(words[at]);
  if (startsStatement) return std::string(hintOf(statementHints, lowercase(found)));
  const std::string before(words[at - 1]), after(at + 1 < words.size() ? words[at + 1] : "");
  for (const std::string& sign : {found, before + found, found + after})
    if (const std::string_view hint = hintOf(operatorHints, sign); !hint.empty()) return std::string(hint);
  // As in forall(i in I)(...) and sum {i in I} x[i].
  const std::string_view called = found == "{" ? before : calledBefore(words, at);
  if (called == "forall" || called == "exists") return hintForFunction(called);
  if (called == "sum" || called == "prod" || called == "max" || called == "min")
    if (found == "{" || std::ranges::find(words.first(at), "for") == words.first(at).end())
      return std::string(generator);
  if (found == "{" && at == 2)
    return std::string(words[0] == "constraint" ? forAll
                                                : "the index sets go in square brackets, as in cost[Items]");
  if (found == "of" && words[0] == "set") return "write 'set Items = 1..n;'";
  return {};
}

} // namespace quboc
