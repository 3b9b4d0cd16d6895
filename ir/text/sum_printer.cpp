#include "ir/text/sum_printer.h"

#include "ir/text/text.h"

namespace quboc {
namespace {

void printMatrix(const SparseMatrix& matrix, Output& out) {
  for (std::size_t row = 0; row < matrix.size(); ++row) {
    if (row > 0) out << ",\n         ";
    for (const auto& [place, value] : matrix.row(row))
      printNumber(value, out << ' ' << place.second() + 1 << ':');
  }
}

} // namespace

bool isBareLabel(std::string_view label) {
  return std::all_of(label.begin(), label.end(), [](char c) { return isBareLabelByte(c); });
}

std::string spelled(std::string_view name) {
  const std::string_view stem = name.substr(0, name.find('[')), index = name.substr(stem.size());
  const bool bare =
      !stem.empty() && !isDigit(stem[0]) && stem[0] != '.' && name != "with" && name != "penalized" &&
      std::all_of(stem.begin(), stem.end(), isBareNameByte) &&
      (index.empty() || (index.ends_with(']') && isBareLabel(index.substr(1, index.size() - 2))));
  return bare ? std::string(name) : jsonQuoted(name);
}

void printNumber(const Number& number, Output& out) {
  if (number.isSmall())
    out << number;
  else
    out << number.str();
}

SumPrinter::SumPrinter(const Problem& problem) : problem_(problem) {
  for (const Variable& variable : problem.variables) names_.push_back(spelled(variable.name));
}

void SumPrinter::printSum(Terms terms, const Number& constant, Output& out) const {
  constexpr std::size_t termsPerLine = 6;
  out.each(terms.size(), [&](std::size_t index, Output& block) {
    const auto& [monomial, coefficient] = terms[index];
    if (index > 0)
      block << (index % termsPerLine == 0 ? "\n    " : " ") << (coefficient.sign() < 0 ? "- " : "+ ");
    else if (coefficient.sign() < 0)
      block << '-';
    if (const Number size = coefficient.abs(); size != 1 || size.isApproximate()) {
      printNumber(size, block);
      block << ' ';
    }
    for (const Var& var : monomial.vars()) {
      if (&var != monomial.vars().data()) block << '*';
      block << names_[var];
    }
  });
  if (terms.empty())
    printNumber(constant, out);
  else if (!constant.isZero())
    printNumber(constant.abs(), out << (constant.sign() < 0 ? " - " : " + "));
}

void SumPrinter::printObjective(Output& out) const {
  const Energy& energy = problem_.objective;
  const Blocks& blocks = energy.blocks();
  if (blocks.empty()) return printSum(energy.listed().terms, energy.constant(), out);
  // A block is printed whole, so its diagonal is taken out of the listed terms.
  Polynomial rest = energy.listed(), diagonal = blocks.diagonal(problem_.variables);
  diagonal.multiplyBy(-1);
  rest.constant += diagonal.constant;
  normalizeWith(rest, std::move(diagonal.terms), out.threads());
  bool isFirst = rest == Polynomial();
  if (!isFirst) printSum(rest.terms, rest.constant, out);
  const auto printWeight = [&](const Number& weight) {
    if (!std::exchange(isFirst, false))
      out << (weight.sign() < 0 ? "\n  - " : "\n  + ");
    else if (weight.sign() < 0)
      out << '-';
    if (weight.abs() != 1) out << weight.abs().str() << " * ";
  };
  for (const MatrixProduct& product : blocks.products) {
    printWeight(product.weight());
    printProduct(product, out);
  }
  for (const Square& square : blocks.squares) {
    printWeight(square.weight);
    printSum(blocks.terms(square), square.constant, out << (square.isChoose2 ? "choose2(" : "("));
    out << (square.isChoose2 ? ")" : ")^2");
    if (square.family != Square::noFamily)
      out << " for " << spelled(problem_.constraints.name({.family = square.family, .label = square.label}));
  }
}

void SumPrinter::printProduct(const MatrixProduct& product, Output& out) const {
  const std::size_t width = product.right().size();
  out << "product {\n    cells";
  for (std::size_t cell = 0; cell < product.cells().size(); ++cell) {
    const Var var = product.cells()[cell];
    out << (cell > 0 && cell % width == 0 ? ",\n          " : " ")
        << (var == MatrixProduct::noVariable ? "0" : names_[var]);
  }
  printMatrix(product.left(), out << ";\n    left ");
  printMatrix(product.right(), out << ";\n    right");
  out << ";\n  }";
}

} // namespace quboc
