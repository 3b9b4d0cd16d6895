// The LP format of CPLEX, Gurobi, SCIP and HiGHS.

#include "backends/qubo/writers.h"
#include "ir/analysis/native_rows.h"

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

void writeLpTerm(const Term& term, const Number& factor, std::span<const std::string> names, Output& out) {
  const Monomial& monomial = term.monomial;
  writeCoefficient(term.coefficient * factor, out) << ' ' << names[monomial.first()];
  if (monomial.isLinear())
    out << '\n';
  else if (monomial.first() == monomial.second())
    out << "^2\n";
  else
    out << " * " << names[monomial.second()] << '\n';
}

void writeLpRows(Emission& emission, std::span<const std::string> names) {
  Output& out = emission.out;
  const NativeRows rows(emission.model);
  llvm::StringSet<> taken;
  for (const NativeRow& row : rows.all) {
    std::string name = lpName(rows.name(row));
    while (!taken.insert(name).second) name += fmt::format("#{}", taken.size());
    out << ' ' << name << ":\n";
    bool isOpen = false;
    for (const Term& term : row.terms) {
      if (!term.monomial.isLinear() && !std::exchange(isOpen, true))
        out << (&term == row.terms.data() ? " [\n" : " + [\n");
      writeLpTerm(term, 1, names, out);
    }
    out << (isOpen ? " ] " : " ") << std::array{"<= ", ">= ", "= "}[row.relation] << row.bound << '\n';
  }
}

void writeLpDomains(Emission& emission, std::span<const std::string> names, const std::string& carrier) {
  Output& out = emission.out;
  const Variables variables = emission.variables();
  const auto integers =
      static_cast<std::size_t>(std::ranges::count(variables, Domain::Integer, &Variable::domain));
  if (!carrier.empty() || integers > 0) out << "Bounds\n";
  if (!carrier.empty()) out << ' ' << carrier << " = 1\n";
  for (Var var = 0; var < names.size() && integers > 0; ++var)
    if (variables[var].domain == Domain::Integer)
      out << ' ' << variables[var].lower << " <= " << names[var] << " <= " << variables[var].upper << '\n';
  for (const Domain domain : {Domain::Binary, Domain::Integer}) {
    if (integers == (domain == Domain::Binary ? names.size() : 0)) continue;
    out << (domain == Domain::Binary ? "Binary\n" : "General\n");
    for (Var var = 0; var < names.size(); ++var)
      if (variables[var].domain == domain) out << ' ' << names[var] << '\n';
  }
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

Number objectiveFactor(Emission& emission) {
  const ir::Qubo& model = emission.model;
  if (!model.holdsConstraints()) return 1;
  Number factor = model.objectiveAt(1);
  // A target with few bits needs its whole numbers.
  bool isExact = factor == 1 || !model.hasRun(Stage::Coarsen);
  const auto check = [&](const Number& value) {
    isExact = isExact && (value.isSmall() || Number::parse(fmt::format("{}", value.toDouble())) == value);
  };
  check(emission.energy().constant() * factor);
  emission.energy().forEachTerm([&](const Term& term) {
    check(term.coefficient * factor);
    if (!term.monomial.isLinear()) check(2 * term.coefficient * factor);
  });
  if (isExact) return factor;
  emission.notes.push_back(fmt::format("its objective is the model's times {}", (1 / factor).str()));
  return 1;
}

void writeLp(Emission& emission) {
  Output& out = emission.out;
  std::vector<std::string> names = lpNames(emission.variables());
  // Gurobi takes a bare constant for a variable, so a fixed one carries the offset.
  const std::string carrier = std::move(names.back());
  names.pop_back();
  const Number factor = objectiveFactor(emission), offset = emission.energy().constant() * factor;
  if (!offset.isZero()) out << "\\ The offset is carried by " << carrier << '\n';
  for (Var var = 0; var < names.size(); ++var)
    if (const std::string& name = emission.variables()[var].name; names[var] != name)
      out << "\\ " << names[var] << " is "
          << jsonQuoted(name.size() > 200 ? quoteForMessage(name) : name, true) << '\n';

  out << (factor > 0 ? "Minimize" : "Maximize") << "\n obj:\n";
  const std::vector<Number> linear = denseLinear(emission.model);
  for (Var var = 0; var < names.size(); ++var)
    writeCoefficient(linear[var] * factor, out) << ' ' << names[var] << '\n';
  if (!offset.isZero()) writeCoefficient(offset, out) << ' ' << carrier << '\n';
  if (emission.couplingCount() > 0) {
    const Number doubled = 2 * factor;
    out << " + [\n";
    emission.forEachCoupling(
        [&](const Term& term, Output& block) { writeLpTerm(term, doubled, names, block); });
    out << " ] / 2\n";
  }
  out << "Subject To\n";
  writeLpRows(emission, names);
  writeLpDomains(emission, names, offset.isZero() ? "" : carrier);
  out << "End\n";
}

} // namespace quboc
