// The LP format of CPLEX, Gurobi, SCIP and HiGHS.

#include "backends/qubo/writers.h"

#include <llvm/ADT/StringSet.h>

namespace quboc {
namespace {

/// Whether some reader would take the name, or its start, for a keyword or a number.
bool needsPrefix(const std::string& name) {
  static const llvm::StringSet<> keywords{
      "bin",      "binaries",  "binary",   "bins",     "bound",    "bounds",
      "delayed",  "free",      "g.c.",     "gen",      "gencons",  "general",
      "generals", "gens",      "int",      "integer",  "integers", "ints",
      "lazy",     "max",       "maximise", "maximize", "maximum",  "min",
      "minimise", "minimize",  "minimum",  "obj",      "partial",  "pwl",
      "pwlobj",   "s.t",       "s.t.",     "scenario", "semi",     "semicontinuous",
      "semis",    "sos",       "sos1",     "sos2",     "st",       "st.",
      "subject",  "subjectto", "such",     "suchthat", "that",     "to",
      "user"};
  const std::string lower = lowercase(name);
  return name.empty() || !isLetter(name[0]) || lower[0] == 'e' || lower.starts_with("inf") ||
         lower.starts_with("nan") || keywords.contains(lower);
}

std::string lpName(std::string_view name) {
  constexpr std::size_t longest = 100;
  std::string result;
  for (const char c : name.substr(0, longest)) {
    if (isLetter(c) || isDigit(c) || std::string_view("_.,()#@").find(c) != std::string_view::npos)
      result += c;
    else if (!isContinuationByte(c))
      result += c == '[' ? '(' : c == ']' ? ')' : '_';
  }
  return needsPrefix(result) ? "x_" + result : result;
}

Output& writeCoefficient(const Number& value, Output& out) {
  return out << (value.sign() < 0 ? " - " : " + ") << value.abs();
}

} // namespace

std::vector<std::string> lpNames(Variables variables) {
  // A name that needs no change keeps it, whatever the others turn into.
  llvm::StringSet<> taken;
  std::vector<std::string> names;
  for (const Variable& variable : variables)
    if (names.emplace_back(lpName(variable.name)) == variable.name) taken.insert(variable.name);
  for (Var var = 0; var < names.size(); ++var)
    while (names[var] != variables[var].name && !taken.insert(names[var]).second)
      names[var] += fmt::format("#{}", var);
  for (names.emplace_back("Constant"); taken.contains(names.back());) names.back() += '_';
  return names;
}

void writeLp(Emission& emission) {
  Output& out = emission.out;
  std::vector<std::string> names = lpNames(emission.variables());
  // Gurobi takes a bare constant for a variable, so a fixed one carries the offset.
  const std::string carrier = std::move(names.back());
  names.pop_back();
  const Number& offset = emission.energy().constant();
  if (!offset.isZero()) out << "\\ The offset is carried by " << carrier << '\n';
  for (Var var = 0; var < names.size(); ++var)
    if (const std::string& name = emission.variables()[var].name; names[var] != name)
      out << "\\ " << names[var] << " is "
          << jsonQuoted(name.size() > 200 ? quoteForMessage(name) : name, true) << '\n';
  out << "Minimize\n obj:\n";
  const std::vector<Number> linear = denseLinear(emission.model);
  for (Var var = 0; var < names.size(); ++var)
    writeCoefficient(linear[var], out) << ' ' << names[var] << '\n';
  if (!offset.isZero()) writeCoefficient(offset, out) << ' ' << carrier << '\n';
  if (emission.couplingCount() > 0) {
    out << " + [\n";
    emission.forEachCoupling([&](const Term& term, Output& block) {
      const auto& [pair, coefficient] = term;
      writeCoefficient(coefficient * 2, block)
          << ' ' << names[pair.first()] << " * " << names[pair.second()] << '\n';
    });
    out << " ] / 2\n";
  }
  out << "Subject To\n";
  if (!offset.isZero()) out << "Bounds\n " << carrier << " = 1\n";
  if (!names.empty()) out << "Binary\n";
  for (const std::string& name : names) out << ' ' << name << '\n';
  out << "End\n";
}

} // namespace quboc
