#include "ir/text/definition_text.h"

#include "ir/support/output.h"

#include <llvm/ADT/DenseMap.h>

namespace quboc {
namespace {

void printNumbers(std::span<const Number> numbers, std::size_t perLine, Output& out) {
  for (std::size_t k = 0; k < numbers.size(); ++k)
    printNumber(numbers[k], out << (k > 0 && k % perLine == 0 ? "\n    " : " "));
}

void printArray(const ValueTable& table, std::size_t number, Output& out) {
  out << "array " << number << " {\n";
  for (const std::vector<Number>& axis : table.axes) {
    printNumbers(axis, SIZE_MAX, out << "  axis");
    out << ";\n";
  }
  printNumbers(table.values, table.axes.empty() ? 1 : table.axes.back().size(), out << "  entries");
  printNumber(table.otherwise, out << ";\n  otherwise ");
  out << ";\n}\n";
}

/// As JSON.
std::string parseMember(IrLexer& lexer, bool mayBeTuple) {
  if (lexer.kind() == IrLexer::Kind::String) return jsonQuoted(lexer.name());
  if (!mayBeTuple || !lexer.accept("(")) return std::to_string(lexer.integer(INT64_MIN / 2, INT64_MAX / 2));
  std::vector<std::string> parts;
  do parts.push_back(parseMember(lexer, false));
  while (lexer.accept(","));
  lexer.expect(")");
  return "[" + join(parts, ", ") + "]";
}

} // namespace

bool needsThirdVersion(const Problem& problem) {
  return !problem.definitions.empty() || std::ranges::any_of(problem.variables, [](const Variable& variable) {
    return variable.values != nullptr;
  });
}

void printValueSet(const ValueSet& values, Output& out) {
  if (values.isChoice) out << " choice";
  if (!values.listed.empty()) out << " values";
  for (const std::int64_t value : values.listed) out << ' ' << value;
  if (values.members) {
    out << " members";
    for (const std::string& member : *values.members)
      out << ' ' << (member.starts_with('[') ? "(" + member.substr(1, member.size() - 2) + ")" : member);
  }
  if (!values.step.isZero())
    printNumber(values.step, out << (values.isStepAssumed ? " assumed_step " : " step "));
}

void printDefinitions(const Problem& problem, const SumPrinter& sums, Output& out) {
  llvm::DenseMap<const ValueTable*, std::size_t> arrays;
  for (const Definition& definition : problem.definitions) {
    if (definition.table && arrays.try_emplace(definition.table.get(), arrays.size() + 1).second)
      printArray(*definition.table, arrays.size(), out);
    out << "define " << sums.name(definition.result) << " = " << constructNames[definition.kind] << '(';
    for (const Polynomial& argument : definition.arguments)
      sums.printSum(argument.terms, argument.constant,
                    out << (&argument == definition.arguments.data() ? "" : ", "));
    out << ')';
    if (definition.bounds.low.isFinite()) printNumber(definition.bounds.low, out << " from ");
    if (definition.bounds.high.isFinite()) printNumber(definition.bounds.high, out << " to ");
    if (definition.kind == Construct::Modulo) printNumber(definition.modulus, out << " by ");
    if (definition.table) out << " in array " << arrays[definition.table.get()];
    out << ";\n";
  }
}

void printReadout(const Readout& readout, const SumPrinter& sums, Output& out) {
  const auto printValue = [&](const Polynomial& value) {
    sums.printSum(value.terms, value.constant, out << " = ");
    out << ";\n";
  };
  for (const auto& [factor, value] : readout.laterObjectives) {
    printNumber(factor, out << "later_objective with factor ");
    printValue(value);
  }
  for (const auto& [name, value] : readout.softConstraints) {
    out << "unmet " << spelled(name);
    printValue(value);
  }
  for (const auto& [name, value] : readout.outputs) {
    out << "output " << spelled(name);
    printValue(value);
  }
  for (const auto& [name, value] : readout.continuous) {
    out << "continuous " << spelled(name);
    printValue(value);
  }
  for (const std::string& name : readout.singleIndexArrays) out << "single_index " << spelled(name) << ";\n";
}

void parseValueSet(IrLexer& lexer, Variable& variable) {
  ValueSet values{.isChoice = lexer.accept("choice")};
  const auto hasMore = [&] { return lexer.kind() != IrLexer::Kind::Word && lexer.peek() != ";"; };
  if (lexer.accept("values")) {
    do
      values.listed.push_back(
          lexer.integer(values.listed.empty() ? variable.lower : values.listed.back() + 1, variable.upper));
    while (hasMore());
    if (values.listed.front() != variable.lower || values.listed.back() != variable.upper)
      fault("the values of an integer must start and end at its bounds");
  }
  if (lexer.accept("members")) {
    std::vector<std::string> members;
    while (hasMore()) members.push_back(parseMember(lexer, true));
    if (variable.lower < 0 || variable.upper >= static_cast<std::int64_t>(members.size()))
      fault("a choice needs a member for each of its positions, from 0");
    values.members = std::make_shared<std::vector<std::string>>(std::move(members));
  }
  values.isStepAssumed = lexer.accept("assumed_step");
  if (values.isStepAssumed || lexer.accept("step")) {
    values.step = lexer.number();
    if (values.step.sign() <= 0 || values.step.isApproximate()) fault("a step must be positive and exact");
  }
  if (values.isChoice || !values.listed.empty() || values.members || !values.step.isZero())
    variable.values = std::make_shared<ValueSet>(std::move(values));
}

bool DefinitionParser::statement() {
  Readout& readout = readout_;
  const auto value = [&] {
    lexer_.expect("=");
    return sums_.sum();
  };
  if (lexer_.accept("array")) {
    array();
    return true;
  }
  if (lexer_.accept("define")) {
    definition();
  } else if (lexer_.accept("later_objective")) {
    lexer_.expect("with");
    lexer_.expect("factor");
    readout.laterObjectives.push_back({lexer_.number(), value()});
  } else if (lexer_.accept("unmet")) {
    readout.softConstraints.push_back({std::string(lexer_.name()), value()});
  } else if (lexer_.accept("output")) {
    readout.outputs.push_back({std::string(lexer_.name()), value()});
  } else if (lexer_.accept("continuous")) {
    readout.continuous.push_back({std::string(lexer_.name()), value()});
  } else if (lexer_.accept("single_index")) {
    readout.singleIndexArrays.emplace_back(lexer_.name());
  } else {
    return false;
  }
  lexer_.expect(";");
  return true;
}

void DefinitionParser::array() {
  lexer_.expect(std::to_string(arrays_.size() + 1));
  lexer_.expect("{");
  ValueTable table;
  double size = 1;
  while (lexer_.accept("axis")) {
    std::vector<Number>& axis = table.axes.emplace_back();
    do {
      axis.push_back(lexer_.number());
      if (axis.size() > 1 && axis.back() <= axis[axis.size() - 2]) fault("the values of an axis must ascend");
    } while (!lexer_.accept(";"));
    size *= static_cast<double>(axis.size());
  }
  lexer_.expect("entries");
  while (!lexer_.accept(";")) table.values.push_back(lexer_.number());
  if (static_cast<double>(table.values.size()) != size)
    fault("an array needs one entry for each point of its axes");
  lexer_.expect("otherwise");
  table.otherwise = lexer_.number();
  lexer_.expect(";");
  lexer_.expect("}");
  arrays_.push_back(std::make_shared<ValueTable>(std::move(table)));
}

void DefinitionParser::definition() {
  Definition definition{.result = sums_.variable()};
  lexer_.expect("=");
  definition.kind = lexer_.oneOf(constructNames);
  lexer_.expect("(");
  do definition.arguments.push_back(sums_.sum());
  while (lexer_.accept(","));
  lexer_.expect(")");
  if (definition.kind == Construct::Within || definition.kind == Construct::Max) {
    if (lexer_.accept("from")) definition.bounds.low = lexer_.number();
    if (lexer_.accept("to")) definition.bounds.high = lexer_.number();
  } else if (definition.kind == Construct::Modulo) {
    lexer_.expect("by");
    definition.modulus = lexer_.number();
  } else if (definition.kind == Construct::Lookup) {
    lexer_.expect("in");
    lexer_.expect("array");
    definition.table = arrays_[lexer_.integer(1, static_cast<std::int64_t>(arrays_.size())) - 1];
  }
  problem_.definitions.push_back(std::move(definition));
}

} // namespace quboc
