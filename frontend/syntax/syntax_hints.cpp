#include "frontend/syntax/syntax_hints.h"

#include "ir/support/text.h"

#include <array>

namespace quboc {
namespace {

struct Habit {
  /// With a space on both sides of each.
  std::string_view words, hint;
};

constexpr std::string_view forAll = "the loops come after the condition: constraint x[i] <= 1 for i in "
                                    "Items; within one, write all(... for i in Items)";
constexpr std::string_view generator = "the loops come after the term, as in sum(x[i] for i in Items)";

constexpr std::array statementHabits{
    Habit{" var variable variables dvar decision ",
          "a variable is declared by its kind: binary x[Items]; integer k in 0..9; real w in 0..1; choice c "
          "in Colours;"},
    Habit{" continuous float double ", "write 'real w in 0..1 with step = 0.01;'"},
    Habit{" int ", "write 'integer k in 0..9;' for a variable, or 'param n = 5;' for a number"},
    Habit{" bool boolean bit ", "write 'binary x;'"},
    Habit{" subject subj subto s st such constraints ", "write 'constraint name: x + y <= 1;'"},
    Habit{" forall foreach for ", forAll},
    Habit{" array ", "the index sets follow the name: param cost[Items]; binary x[Items, 1..3];"},
    Habit{" enum ", R"(write 'set Colours = {"red", "green"};' and 'choice c in Colours;')"},
    Habit{" solve ", "write 'minimize ...;' or 'maximize ...;'; with neither, any feasible point will do"},
    Habit{" min objective ", "write 'minimize ...;'"},
    Habit{" max ", "write 'maximize ...;'"},
    Habit{" include import ", "nothing is included: all_different and the other functions are built in"},
    Habit{" display print show ", "write 'output name;' to print a 'let' with each solution"},
    Habit{" data ", "data comes from a file that follows the model on the command line, or from '= [...]'"},
    Habit{" % / // ", "a comment starts with #"},
};

constexpr std::array functionHabits{
    Habit{" forall ", forAll},
    Habit{" exists ", "write any(... for i in Items)"},
    Habit{" len card length ", "did you mean 'size'?"},
    Habit{" range ", "a range is written 0..n - 1"},
    Habit{" alldiff all_diff allDifferent AllDifferent distinct ", "did you mean 'all_different'?"},
    Habit{" product ", "did you mean 'prod'?"},
    Habit{" pow ", "a power is written x^2"},
    Habit{" bool2int int ", "a truth value is 0 or 1 already"},
    Habit{" count ", "count with a sum, as in sum(k[i] == 3 for i in Items)"},
    Habit{" element ", "index by the variable itself, as in cost[k]"},
    Habit{" quicksum lpSum ", "did you mean 'sum'?"},
};

/// The offending token, or it together with the one before or after it.
constexpr std::array operatorHabits{
    Habit{R"( /\ && )", "logic is written with 'and', 'or' and 'not'"},
    Habit{R"( \/ || )", "logic is written with 'and', 'or' and 'not'"},
    Habit{" -> ==> implies then ", "an implication is written 'a => b', and a choice 'x if c else y'"},
    Habit{" <=> iff ", "two conditions are equivalent when '(a) == (b)'"},
    Habit{" <> ", "write '!='"},
    Habit{" := ", "write '='"},
    Habit{" where ", "a filter is written 'if'"},
    Habit{" div ", "write '//'"},
    Habit{" mod ", "write '%'"},
    Habit{" diff ", "write 'minus'"},
    Habit{" inter ", "write 'intersect'"},
    Habit{" cross ", "write {(i, j) for i in I, j in J}"},
    Habit{" forall ", forAll},
};

std::string_view hintOf(std::span<const Habit> habits, std::string_view word) {
  const std::string spaced = " " + std::string(word) + " ";
  const auto found = std::ranges::find_if(
      habits, [&](const Habit& habit) { return habit.words.find(spaced) != std::string_view::npos; });
  return found == habits.end() || word.empty() ? "" : found->hint;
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

std::string hintForFunction(std::string_view name) { return std::string(hintOf(functionHabits, name)); }

std::string hintForSyntax(std::span<const std::string_view> words, std::size_t at, bool startsStatement) {
  const std::string found(words[at]);
  if (startsStatement) return std::string(hintOf(statementHabits, lowercase(found)));
  const std::string before(words[at - 1]), after(at + 1 < words.size() ? words[at + 1] : "");
  for (const std::string& sign : {found, before + found, found + after})
    if (const std::string_view hint = hintOf(operatorHabits, sign); !hint.empty()) return std::string(hint);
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
