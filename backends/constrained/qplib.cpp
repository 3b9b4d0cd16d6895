// QPLIB, as the files of that library have it: each entry of a lower triangle counts half, on the diagonal
// and off it. Variables have no names, which some readers refuse, and go by their order.

#include "backends/constrained/writers.h"
#include "ir/analysis/native_rows.h"

namespace quboc {
namespace {

constexpr std::string_view qplibInfinity = "1.0E+30";

/// The usual value, the number of the others, and those with their positions.
void writeQplibVector(std::string_view what, std::string_view usual, std::size_t size,
                      llvm::function_ref<std::optional<Number>(std::size_t)> valueAt, Output& out) {
  Output entries;
  std::size_t count = 0;
  for (std::size_t index = 0; index < size; ++index) {
    if (const std::optional<Number> value = valueAt(index); value && value->str() != usual) {
      entries << index + 1 << ' ' << *value << '\n';
      ++count;
    }
  }
  out << usual << " # usual " << what << '\n' << count << " # others\n" << entries.text();
}

void writeQplibTerm(const Term& term, const Number& factor, Output& out) {
  if (term.monomial.isLinear())
    out << term.monomial.first() + 1 << ' ' << term.coefficient * factor << '\n';
  else
    out << term.monomial.second() + 1 << ' ' << term.monomial.first() + 1 << ' '
        << term.coefficient * factor * 2 << '\n';
}

void writeQplibRowTerms(std::span<const NativeRow> rows, bool linear, Output& out) {
  std::size_t count = 0;
  for (const NativeRow& row : rows)
    count += std::ranges::count(row.terms, linear, [](const Term& term) { return term.monomial.isLinear(); });
  out << count << (linear ? " # linear" : " # quadratic") << " terms of the constraints\n";
  for (std::size_t index = 0; index < rows.size(); ++index)
    for (const Term& term : rows[index].terms)
      if (term.monomial.isLinear() == linear) writeQplibTerm(term, 1, out << index + 1 << ' ');
}

} // namespace

void writeQplib(Emission& emission) {
  Output& out = emission.out;
  const Variables variables = emission.variables();
  const NativeRows native(emission.model);
  const std::span<const NativeRow> rows = native.all;
  const Number factor = objectiveFactor(emission);
  const bool isQuadratic = emission.couplingCount() > 0, hasIntegers = emission.model.keepsIntegers();
  const bool hasQuadraticRows =
      std::ranges::any_of(rows, [](const NativeRow& row) { return !isLinear(row.terms); });

  out << "quboc\n"
      << (isQuadratic ? 'Q' : 'L') << (hasIntegers ? 'G' : 'B')
      << (hasQuadraticRows ? 'Q'
          : !rows.empty()  ? 'L'
          : hasIntegers    ? 'B'
                           : 'N')
      << '\n'
      << (factor > 0 ? "minimize\n" : "maximize\n") << variables.size() << " # variables\n";
  if (!rows.empty()) out << rows.size() << " # constraints\n";
  if (isQuadratic) {
    out << emission.couplingCount() << " # quadratic terms of the objective\n";
    emission.forEachCoupling([&](const Term& term, Output& block) { writeQplibTerm(term, factor, block); });
  }
  const std::vector<Number> linear = denseLinear(emission.model);
  writeQplibVector(
      "linear coefficient", "0", linear.size(), [&](std::size_t var) { return linear[var] * factor; }, out);
  out << emission.energy().constant() * factor << " # constant\n";
  if (hasQuadraticRows) writeQplibRowTerms(rows, false, out);
  if (!rows.empty()) writeQplibRowTerms(rows, true, out);
  out << qplibInfinity << " # infinity\n";
  if (!rows.empty()) {
    const auto boundUnless = [&](std::size_t row, NativeRow::Relation relation) {
      return rows[row].relation == relation ? std::nullopt : std::optional(rows[row].bound);
    };
    writeQplibVector(
        "left side", fmt::format("-{}", qplibInfinity), rows.size(),
        [&](std::size_t row) { return boundUnless(row, NativeRow::AtMost); }, out);
    writeQplibVector(
        "right side", qplibInfinity, rows.size(),
        [&](std::size_t row) { return boundUnless(row, NativeRow::AtLeast); }, out);
  }
  if (hasIntegers) {
    writeQplibVector(
        "lower bound", "0", variables.size(), [&](std::size_t var) { return Number(variables[var].lower); },
        out);
    writeQplibVector(
        "upper bound", "1", variables.size(), [&](std::size_t var) { return Number(variables[var].upper); },
        out);
    writeQplibVector("type of variable", "1", 0, nullptr, out);
  }
  writeQplibVector("starting value", "0", 0, nullptr, out);
  if (!rows.empty()) writeQplibVector("multiplier of a constraint", "0", 0, nullptr, out);
  writeQplibVector("multiplier of a bound", "0", 0, nullptr, out);
  out << "0 # names of variables\n0 # names of constraints\n";
}

} // namespace quboc
