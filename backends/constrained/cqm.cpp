// dimod's file of a constrained quadratic model, version 2.0: a header, and a ZIP archive with the variables,
// the objective, and a folder for each constraint.

#include "backends/constrained/writers.h"
#include "backends/constrained/zip_writer.h"
#include "backends/qubo/json_text.h"
#include "ir/analysis/native_rows.h"

#include <llvm/ADT/StringSet.h>

namespace quboc {
namespace {

/// A member's name holds a constraint's label, and has room for 65,535 bytes.
constexpr std::size_t longestLabel = 4000;

std::string cqmExpression(Terms terms, const Number& constant, int sign, std::string_view type) {
  const std::vector<Var> vars = variablesOf(terms);
  const auto placeOf = [&](Var var) {
    return static_cast<std::int32_t>(std::ranges::lower_bound(vars, var) - vars.begin());
  };
  std::vector<double> linear(vars.size());
  // dimod appends them to its lists, so they must come as its lower triangle.
  std::vector<std::tuple<std::int32_t, std::int32_t, double>> couplings;
  for (const auto& [monomial, coefficient] : terms) {
    if (monomial.isLinear())
      linear[placeOf(monomial.first())] = sign * coefficient.toDouble();
    else
      couplings.emplace_back(placeOf(monomial.second()), placeOf(monomial.first()),
                             sign * coefficient.toDouble());
  }
  std::ranges::sort(couplings);
  Output out, indices, offset, biases, quadratic;
  for (const Var var : vars) writeBinary(indices, var);
  writeBinary(offset, constant.toDouble());
  for (const double bias : linear) writeBinary(biases, bias);
  for (const auto& [row, column, bias] : couplings) writeBinary(quadratic, row, column, bias);
  writeDimodSection({"DIMODEXPR\2\0", 11},
                    fmt::format(R"({{"dtype": "float64", "itype": "int32", "shape": [{}, {}], "type": "{}"}})"
                                "\n",
                                vars.size(), couplings.size(), type),
                    out);
  writeDimodSection("INDX", indices.text(), out);
  writeDimodSection("OFFS", offset.text(), out);
  writeDimodSection("LINB", biases.text(), out);
  writeDimodSection("QUAD", quadratic.text(), out, 8);
  return std::string(out.text());
}

Terms couplingsAmong(Terms terms) {
  return terms.subspan(
      std::ranges::count_if(terms, [](const Term& term) { return term.monomial.isLinear(); }));
}

/// dimod checks these counts against what it has read.
std::string cqmHeader(Terms objective, const NativeRows& rows) {
  std::size_t biases = variablesOf(objective).size() + couplingsAmong(objective).size(), coupled = 0;
  for (const NativeRow& row : rows.all) {
    biases += variablesOf(row.terms).size() + couplingsAmong(row.terms).size();
    coupled += variablesOf(couplingsAmong(row.terms)).size();
  }
  Output out;
  writeDimodSection(
      {"DIMODCQM\2\0", 10},
      fmt::format(
          R"({{"num_biases": {}, "num_constraints": {}, "num_linear_biases_real": 0, "num_quadratic_variables": {}, )"
          R"("num_quadratic_variables_real": 0, "num_variables": {}, "num_weighted_constraints": 0}})"
          "\n",
          biases, rows.all.size(), coupled, rows.problem().variables.size()),
      out);
  return std::string(out.text());
}

void addCqmVariables(Variables variables, ZipWriter& archive) {
  Output records, section, labels;
  for (const Variable& variable : variables)
    writeBinary(records, static_cast<std::uint8_t>(variable.domain == Domain::Integer ? 2 : 0),
                static_cast<double>(variable.lower), static_cast<double>(variable.upper));
  writeDimodSection("VTYP", records.text(), section);
  archive.add("varinfo", section.text());
  writeNames(variables, labels, true);
  archive.add("variable_labels.json", labels.text());
}

/// The label is JSON, in which a slash must be escaped so as not to end the folder's name.
std::string cqmFolder(std::string label, llvm::StringSet<>& taken) {
  if (label.size() > longestLabel) label = quoteForMessage(label);
  while (!taken.insert(label).second) label += fmt::format("#{}", taken.size());
  std::string folder = "constraints/";
  for (const char c : jsonQuoted(label, true)) folder += c == '/' ? "\\u002f" : std::string(1, c);
  return folder + "/";
}

} // namespace

void writeCqm(Emission& emission) {
  const NativeRows rows(emission.model);
  const Polynomial& objective = emission.energy().expanded(emission.out.threads());
  const std::string header = cqmHeader(objective.terms, rows);
  ZipWriter archive(emission.out << header, header.size());
  addCqmVariables(emission.variables(), archive);
  archive.add("objective", cqmExpression(objective.terms, objective.constant, 1, "ObjectiveView"));

  const LargeVector<Row>& all = rows.problem().constraints.rows;
  std::vector<bool> isDiscrete(all.size());
  for (const OneHotGroups::Group& group : findOneHotGroups(rows.problem(), false).all)
    isDiscrete[group.rows[0]] = true;
  llvm::StringSet<> taken;
  for (const NativeRow& row : rows.all) {
    const std::string folder = cqmFolder(rows.name(row), taken);
    const bool isGroup = isDiscrete[row.row - all.data()];
    const int sign = isGroup ? row.bound.sign() : 1;
    archive.add(folder + "lhs", cqmExpression(row.terms, 0, sign, "ConstraintView"));
    Output bound;
    writeBinary(bound, sign * row.bound.toDouble());
    archive.add(folder + "rhs", bound.text());
    archive.add(folder + "sense", std::array{"<=", ">=", "=="}[row.relation]);
    if (isGroup) archive.add(folder + "discrete", "\1");
  }
  archive.finish();
  if (const Number factor = 1 / emission.model.objectiveAt(1); factor != 1)
    emission.notes.push_back(fmt::format("its objective is the model's times {}", factor.str()));
}

} // namespace quboc
