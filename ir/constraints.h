#pragma once

#include "algebra/polynomial.h"
#include "support/source_file.h"

namespace quboc {

/// Where something was written, with that line's text for messages.
struct Origin {
  Place place;
  std::string text;
};

/// Why a weight is enough. The last three prove nothing.
enum class Rule : std::uint8_t { None, Constant, Range, Repair, Assignment, Gap, Given, Tuned, Boundary };

/// How a row `lower <= g <= upper` becomes its penalty P.
enum class Form : std::uint8_t {
  Open,     ///< not chosen yet
  Direct,   ///< g is never below `upper`, and P = g - upper
  Square,   ///< lower = upper, and P = (g - lower)^2
  TwoValue, ///< upper = lower + 1, and P = t (t - 1) / 2 with t = g - lower
};

inline constexpr EnumNames<Rule, 9> ruleNames{
    {"none", "constant", "range", "repair", "assignment", "gap", "given", "tuned", "boundary"}};
inline constexpr EnumNames<Form, 4> formNames{{"open", "direct", "square", "two_value"}};

/// The rows that one statement made.
struct Family {
  std::string name;
  Origin origin;
  /// A weight given by hand, in the objective's units; zero when there is none.
  Number penalty;
  Encoding slack = Encoding::Default;
  /// The objective means nothing where these rows fail, so their weight must outweigh all of it.
  bool guardsObjective = false;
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

/// The rows of a family that each keep two bits from being on together, in a fifth of the memory.
struct PackedConflicts {
  std::uint32_t family = 0;
  /// Whether they were written `a * b == 0` rather than `a + b <= 1`.
  bool asProducts = false;
  /// Each is a term a b. The frontend gives it the coefficient 1.
  LargeVector<Term> pairs = {};
  /// The values of the loop indices, `arity` for each pair.
  std::size_t arity = 0;
  LargeVector<std::int32_t> indices = {};
};

/// All rows share one array of terms and one of labels, since a model may have millions of short ones.
class Constraints {
public:
  std::vector<Family> families;
  /// In the order of their families.
  LargeVector<Row> rows;
  /// Further rows, in the order of their families. Only passes/conflicts.cpp lets passes see any.
  std::vector<PackedConflicts> packed;

  [[nodiscard]] Terms terms(const Row& row) const { return {terms_.data() + row.begin, row.size}; }
  [[nodiscard]] std::span<Term> terms(const Row& row) { return {terms_.data() + row.begin, row.size}; }
  /// The values of the row's loop indices, as in "3,red".
  [[nodiscard]] std::string_view label(const Row& row) const { return labels_.data() + row.label; }
  /// As in "apart[3,red]".
  [[nodiscard]] std::string name(const Row& row) const;
  [[nodiscard]] const Origin& origin(const Row& row) const { return families[row.family].origin; }
  /// Both count the packed rows too.
  [[nodiscard]] std::size_t rowCount() const;
  [[nodiscard]] std::size_t termCount() const;

  /// Adds lower <= polynomial <= upper to the last family. The polynomial must be normal.
  Row& add(std::string_view label, const Polynomial& polynomial, const Number& lower, const Number& upper);
  /// Moves all rows of `other` into the last family.
  void append(Constraints& other);
  /// Turns the packed conflicts into rows, in their places.
  void unpack();
  /// Gives the row a new left side, whose constant moves into the bounds. The polynomial must be normal.
  void assign(Row& row, const Polynomial& polynomial);
  /// Multiplies both sides by -1.
  void negate(Row& row);
  /// Hands the rows over and frees their terms. Their names can still be asked for.
  LargeVector<Row> takeRows();

private:
  void checkRoomForLabels(std::size_t bytes) const;

  LargeVector<Term> terms_;
  /// Each ends in a NUL, and the first is empty.
  LargeVector<char> labels_ = LargeVector<char>(1);
};

} // namespace quboc
