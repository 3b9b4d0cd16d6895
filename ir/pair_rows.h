#pragma once

#include "ir/pair_labels.h"
#include "ir/row.h"

#include <llvm/ADT/SmallVector.h>

#include <memory>

namespace quboc {

using PairTerms = llvm::SmallVector<Term, 3>;

/// A family whose rows are all the same but for their two bits, and rule out one of their four points, as
/// a + b <= 1 does. Graphs make millions of these, which take a fifth of the memory and time in this form.
struct PairRows {
  using Ends = std::array<Var, 2>;

  /// What the rows share. Under the repair rule the weight is zero here, and each has its own, from the
  /// proof.
  Row shared;
  /// The terms, over the variables 0 and 1 for the two ends.
  PairTerms shape;
  /// The values of the two ends that violate a row.
  std::array<bool, 2> forbidden{};
  /// Whether the shape is the sum of two literals. Each row then has the sign that makes its first term
  /// positive.
  bool isClause = false;
  SharedVector<Ends> ends = {};
  PairLabels labels = {};

  /// Where the rows were written with different numbers, those of each: the coefficients of the two ends and
  /// of their product, and the bound. `shape` is then the clause that they amount to, until `simplify`.
  SharedVector<std::array<std::int32_t, 4>> written = {};
  /// Whether that bound is the lower one, and whether it is the upper one.
  std::array<bool, 2> writtenSides{};
  /// Whether `scale` has run, so that those rows stand for their coprime form with two bounds.
  bool isTightened = false;

  /// An empty family of that shape, if the bounds rule out exactly one point.
  static std::optional<PairRows> withShape(PairTerms shape, const Number& lower, const Number& upper);

  [[nodiscard]] std::size_t size() const { return ends.size(); }
  [[nodiscard]] bool hasShape(const PairTerms& terms, const Number& lower, const Number& upper) const {
    return shape == terms && shared.lower == lower && shared.upper == upper;
  }
  /// A row is violated when both of these hold.
  [[nodiscard]] std::array<Literal, 2> literals(const Ends& pair) const {
    return {{{pair[0], !forbidden[0]}, {pair[1], !forbidden[1]}}};
  }
  /// One row in full, but for its label.
  Row row(std::size_t index, PairTerms& terms) const;
  void appendLabel(std::size_t index, std::string& label) const { labels.appendTo(index, label); }

  void rewriteAsClause();
  /// Keeps the rows whose entry is true, in their order.
  void keep(const std::vector<bool>& kept);
  /// `row`, for a family that has `written`.
  Row writtenRow(std::size_t index, PairTerms& terms) const;
};

/// The terms of a row over two variables, as a shape and its ends. The end with the greater linear
/// coefficient comes first, so that rows which differ only in their variables have one shape.
std::optional<PairRows::Ends> splitIntoShape(Terms terms, PairTerms& shape);

} // namespace quboc
