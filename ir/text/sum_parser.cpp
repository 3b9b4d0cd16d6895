#include "ir/text/sum_parser.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/SmallVector.h>

namespace quboc {

bool SumParser::declare(std::string_view name) {
  return positions_.try_emplace(name, problem_.variables.size()).second;
}

Var SumParser::variable() {
  const std::string_view token = lexer_.peek(), name = lexer_.name();
  const auto found = positions_.find(name);
  if (found != positions_.end()) return found->second;
  std::vector<std::string> names;
  for (const Variable& known : problem_.variables) names.push_back(known.name);
  file_.fail(token, fmt::format("the variable {} is not declared", quoteForMessage(name)),
             suggestion(name, names));
}

Polynomial SumParser::sum(Blocks* blocks) {
  Polynomial polynomial;
  llvm::SmallVector<Var, 8> vars;
  for (bool first = true;; first = false) {
    const bool negative = lexer_.accept("-");
    if (!negative && !lexer_.accept("+") && !first) break;
    const bool hasNumber = !lexer_.atName() && (blocks == nullptr || lexer_.peek() != "(");
    const Number size = hasNumber ? lexer_.number() : 1, coefficient = negative ? -size : size;
    const bool isMultiplied = hasNumber && lexer_.accept("*");
    if (blocks != nullptr && (isMultiplied || !hasNumber) && block(coefficient, *blocks, polynomial))
      continue;
    vars.clear();
    if (isMultiplied || lexer_.atName()) vars.push_back(variable());
    while (lexer_.accept("*")) vars.push_back(variable());
    Algebra{problem_.variables}.addProduct(polynomial, vars, coefficient);
  }
  normalize(polynomial);
  return polynomial;
}

void SumParser::finishObjective(std::span<const Row> rows) {
  llvm::StringMap<const Row*> penalties;
  if (!penaltyNames_.empty())
    for (const Row& row : rows) penalties.try_emplace(problem_.constraints.name(row), &row);
  for (std::size_t index = 0; index < penaltyNames_.size(); ++index) {
    const auto& [place, name] = penaltyNames_[index];
    if (name.empty()) continue;
    const Row* row = penalties.lookup(name);
    if (row == nullptr)
      file_.fail(place, fmt::format("this square is for {}, which is no penalized constraint",
                                    quoteForMessage(name)));
    blocks_.squares[index].family = row->family;
    blocks_.squares[index].label = row->label;
  }
  problem_.objective.add(std::move(listed_), std::move(blocks_), {problem_.variables});
}

bool SumParser::block(const Number& weight, Blocks& blocks, Polynomial& listed) {
  const std::string_view start = lexer_.peek();
  // A variable may have one of these names, but no bracket follows it.
  const bool isProduct = start == "product" && lexer_.isFollowedBy('{'),
             isChoose2 = start == "choose2" && lexer_.isFollowedBy('(');
  if (start != "(" && !isProduct && !isChoose2) return false;
  if (weight.isZero() || weight.isApproximate())
    file_.fail(start, "the weight of a block must be exact and not zero");
  if (isProduct)
    blocks.products.push_back(product(weight));
  else
    square({.weight = weight, .isChoose2 = isChoose2}, blocks, listed);
  return true;
}

void SumParser::square(Square square, Blocks& blocks, Polynomial& listed) {
  const std::string_view start = lexer_.peek();
  lexer_.accept("choose2");
  lexer_.expect("(");
  const Polynomial base = sum();
  lexer_.expect(")");
  if (!square.isChoose2) {
    lexer_.expect("^");
    lexer_.expect("2");
  }
  if (!isLinear(base.terms) || hasApproximateCoefficient(base.terms) || base.constant.isApproximate())
    file_.fail(start, "the sum in a square must be linear, with exact numbers");
  std::string penalty;
  if (lexer_.accept("for")) penalty = lexer_.name();
  square.constant = base.constant;
  if (base.terms.size() < leastSquareTerms) {
    const Polynomial shifted = Polynomial::of(base.terms, base.constant - int{square.isChoose2});
    return listed.add(Algebra{problem_.variables}.multiply(base, shifted), square.couplingFactor() / 2);
  }
  blocks.add(std::move(square), base.terms);
  penaltyNames_.emplace_back(start, std::move(penalty));
}

MatrixProduct SumParser::product(const Number& weight) {
  for (const char* word : {"product", "{", "cells"}) lexer_.expect(word);
  std::vector<Var> cells;
  llvm::DenseSet<Var> used;
  std::size_t height = 0, width = 0;
  do {
    const std::string_view start = lexer_.peek();
    while (lexer_.peek() != "," && lexer_.peek() != ";") {
      const std::string_view token = lexer_.peek();
      const Var cell = cells.emplace_back(lexer_.accept("0") ? MatrixProduct::noVariable : variable());
      if (cell != MatrixProduct::noVariable && !used.insert(cell).second)
        file_.fail(token, "this variable is in two cells");
    }
    if (++height == 1) width = cells.size();
    if (width == 0 || cells.size() != height * width)
      file_.fail(start, "the rows of cells must be equally long, and not empty");
  } while (lexer_.accept(","));
  lexer_.expect(";");
  SparseMatrix left = matrix("left", height), right = matrix("right", width);
  lexer_.expect("}");
  return {weight, std::move(left), std::move(right), std::move(cells)};
}

SparseMatrix SumParser::matrix(std::string_view name, std::size_t size) {
  lexer_.expect(name);
  LargeVector<Term> entries;
  for (Var row = 0; row < size; ++row) {
    while (lexer_.kind() == IrLexer::Kind::Number) {
      const auto column = static_cast<Var>(lexer_.integer(1, static_cast<std::int64_t>(size)) - 1);
      lexer_.expect(":");
      const std::string_view token = lexer_.peek();
      if (entries.emplace_back(Monomial(row, column), lexer_.number()).coefficient.isApproximate())
        file_.fail(token, "the numbers of a product must be exact");
    }
    lexer_.expect(row + 1 < size ? "," : ";");
  }
  return {size, std::move(entries)};
}

} // namespace quboc
