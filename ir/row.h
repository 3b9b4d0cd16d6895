#pragma once

#include "ir/algebra/polynomial.h"
#include "ir/support/source_file.h"

namespace quboc {

/// Where something was written, with that line's text for messages.
struct Origin {
  Place place;
  std::string text;
};

/// Where a weight comes from. Compiled files hold these by number.
enum class Rule : std::uint8_t {
  None,
  Constant,
  Range,
  Repair,
  Assignment,
  Gap,
  Given,
  Tuned,
  Boundary,
  Move,
  Estimated
};

inline bool isProof(Rule rule) { return (rule >= Rule::Constant && rule <= Rule::Gap) || rule == Rule::Move; }

/// How a row `lower <= g <= upper` becomes its penalty P.
enum class Form : std::uint8_t {
  Open,     ///< not chosen yet
  Direct,   ///< g is never below `upper`, and P = g - upper
  Square,   ///< lower = upper, and P = (g - lower)^2
  TwoValue, ///< upper = lower + 1, and P = t (t - 1) / 2 with t = g - lower
  Parabola, ///< P = (g - lower) (g - upper), which is no true penalty: it is negative between the bounds
};

inline constexpr EnumNames<Rule, 11> ruleNames{{"none", "constant", "range", "repair", "assignment", "gap",
                                                "given", "tuned", "boundary", "move", "estimated"}};
inline constexpr EnumNames<Form, 5> formNames{{"open", "direct", "square", "two_value", "parabola"}};

/// The rows that one statement made.
struct Family {
  std::string name;
  Origin origin;
  /// A weight given by hand, in the objective's units; zero when there is none.
  Number penalty;
  Encoding slack = Encoding::Default;
  /// The objective means nothing where these rows fail, so their weight must outweigh all of it.
  bool guardsObjective = false;
  /// No slack bit weighs more than its row's greatest coefficient, which takes more bits and smaller numbers.
  bool capsSlack = false;

  /// As in "apart[3,red]".
  [[nodiscard]] std::string rowName(std::string_view label) const {
    std::string text;
    text.reserve(name.size() + label.size() + 2);
    text = name;
    if (!label.empty()) text.append("[").append(label).append("]");
    return text;
  }
  /// Rows of two families can be merged only then.
  [[nodiscard]] bool hasSettingsOf(const Family& other) const {
    return penalty == other.penalty && slack == other.slack && guardsObjective == other.guardsObjective &&
           capsSlack == other.capsSlack;
  }
};

/// One constraint: lower <= terms <= upper, where a missing bound is infinite.
struct Row {
  std::uint32_t family = 0;
  /// Where its label and its terms lie in `Constraints`.
  std::uint32_t label = 0, begin = 0, size = 0;
  Number lower, upper;
  /// In the units of the energy; zero until it is chosen.
  Number weight;
  Rule rule = Rule::None;
  Form form = Form::Open;
  std::uint32_t slackBits = 0;
};

/// How far the value lies outside the bounds.
inline Number excess(const Number& value, const Number& lower, const Number& upper) {
  return value < lower ? lower - value : value > upper ? value - upper : 0;
}

/// Whether the row rules out one point of two variables, as a + b <= 1 does. Graphs make millions of these.
inline bool isPairClause(Terms terms, const Row& row) {
  if (terms.size() != 2 || !terms[1].monomial.isLinear() || !row.lower.isSmall() || !row.upper.isSmall())
    return false;
  const Number &a = terms[0].coefficient, &b = terms[1].coefficient;
  if (!a.isSmall() || !b.isSmall() || std::abs(a.small()) != 1 || std::abs(b.small()) != 1) return false;
  const std::int64_t middle = (a.small() + b.small()) / 2;
  return row.upper.small() == row.lower.small() + 1 &&
         (row.lower.small() == middle || row.upper.small() == middle);
}

/// The two literals of such a row that must not both hold.
inline std::array<Literal, 2> pairClauseLiterals(Terms terms, const Row& row) {
  const std::int64_t side =
      2 * row.upper.small() == terms[0].coefficient.small() + terms[1].coefficient.small() ? 1 : -1;
  const auto literalOf = [side](const Term& term) {
    return Literal{term.monomial.first(), term.coefficient.small() != side};
  };
  return {literalOf(terms[0]), literalOf(terms[1])};
}

} // namespace quboc
