#pragma once

#include "ir/text/sum_parser.h"
#include "ir/text/sum_printer.h"

/// The IR text of what version 3 adds to a problem: the values of integers, definitions, and the readout.
namespace quboc {

bool needsThirdVersion(const Problem& problem);

/// What follows the bounds of an integer.
void printValueSet(const ValueSet& values, Output& out);
void printDefinitions(const Problem& problem, const SumPrinter& sums, Output& out);
void printReadout(const Readout& readout, const SumPrinter& sums, Output& out);

void parseValueSet(IrLexer& lexer, Variable& variable);

class DefinitionParser {
public:
  DefinitionParser(IrLexer& lexer, SumParser& sums, Problem& problem, Readout& readout)
      : lexer_(lexer), sums_(sums), problem_(problem), readout_(readout) {}

  /// Reads one statement, if the next is one of these.
  bool statement();

private:
  void array();
  void definition();

  IrLexer& lexer_;
  SumParser& sums_;
  Problem& problem_;
  Readout& readout_;
  std::vector<std::shared_ptr<const ValueTable>> arrays_;
};

} // namespace quboc
