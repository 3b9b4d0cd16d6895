#pragma once

#include "ir/problem.h"
#include "ir/text/lexer.h"

#include <llvm/ADT/StringMap.h>

namespace quboc {

/// Reads the variables, sums and blocks of one problem in IR text.
class SumParser {
public:
  SumParser(const SourceFile& file, IrLexer& lexer, Problem& problem)
      : file_(file), lexer_(lexer), problem_(problem) {}

  /// Gives the name to the problem's next variable, unless it is taken.
  bool declare(std::string_view name);
  Var variable();
  Polynomial sum() { return sum(nullptr); }
  void objective() { listed_ = sum(&blocks_); }
  /// The objective comes before the penalties that its squares name, so it is set only once those are read.
  void finishObjective(std::span<const Row> rows);

private:
  Polynomial sum(Blocks* blocks);
  /// Reads a block, if one comes next.
  bool block(const Number& weight, Blocks& blocks, Polynomial& listed);
  void square(Square square, Blocks& blocks, Polynomial& listed);
  MatrixProduct product(const Number& weight);
  SparseMatrix matrix(std::string_view name, std::size_t size);

  const SourceFile& file_;
  IrLexer& lexer_;
  Problem& problem_;
  llvm::StringMap<Var> positions_;
  Polynomial listed_;
  Blocks blocks_;
  /// For each square, its place and the name of its constraint.
  std::vector<std::pair<std::string_view, std::string>> penaltyNames_;
};

} // namespace quboc
