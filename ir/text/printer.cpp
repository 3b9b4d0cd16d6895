#include "ir/row_list.h"
#include "ir/text/definition_text.h"
#include "ir/text/sum_printer.h"
#include "ir/text/text.h"

namespace quboc {
namespace {

void printOrigin(const Origin& origin, Output& out) {
  if (origin.place.line != 0) out << " at " << origin.place.line << ':' << origin.place.column;
  if (!origin.text.empty()) out << " text " << jsonQuoted(origin.text);
}

int versionFor(const Problem& problem) {
  const std::vector<Family>& families = problem.constraints.families;
  if (std::ranges::any_of(families, &Family::capsSlack)) return 4;
  if (needsThirdVersion(problem) || std::ranges::count(families, Encoding::None, &Family::slack) > 0)
    return 3;
  return problem.objective.blocks().empty() ? 1 : 2;
}

int versionFor(const Source& source) {
  return std::max(versionFor(static_cast<const Problem&>(source)), source.readout.empty() ? 1 : 3);
}

int versionFor(const Proof& proof) {
  if ((proof.gap && proof.gap->gridLower) ||
      std::ranges::find(proof.certificates, Rule::Move, &Certificate::rule) != proof.certificates.end())
    return 3;
  return proof.isEmpty() ? 1 : 2;
}

class ProblemPrinter {
public:
  explicit ProblemPrinter(const Problem& problem, const Proof* proof = nullptr, bool withOrigins = true)
      : sums(problem), problem_(problem), withOrigins_(withOrigins),
        proof_(proof != nullptr && !proof->isEmpty() ? proof : nullptr) {}

  SumPrinter sums;

  void print(const RowList* penalties, Output& out) const {
    for (Var var = 0; var < problem_.variables.size(); ++var) printVariable(var, out);
    for (const Table& table : problem_.tables) printTable(table, out);
    printDefinitions(problem_, sums, out);
    out << '\n' << senseNames[problem_.sense];
    if (withOrigins_) printOrigin(problem_.objectiveOrigin, out);
    out << " {\n  ";
    sums.printObjective(out);
    out << ";\n}\n";

    const RowList rows = penalties != nullptr ? *penalties : RowList(problem_.constraints, proof_);
    for (std::uint32_t family = 0; family < problem_.constraints.families.size(); ++family) {
      printFamily(problem_.constraints.families[family], out);
      rows.writeEach(rows.startOf(family), rows.sizeOf(family), out,
                     [&](const RowList::Entry& entry, std::size_t index, Output& block) {
                       printRow(entry, penalties != nullptr, block);
                       if (proof_ != nullptr) printCertificate(entry, index, block);
                       block << ";\n";
                     });
      out << "}\n";
    }
    if (proof_ != nullptr && proof_->gap) printGap(*proof_->gap, out);
  }

private:
  void printVariable(Var var, Output& out) const {
    const Variable& variable = problem_.variables[var];
    const bool isTable = std::ranges::binary_search(problem_.tables, var, {}, &Table::result);
    out << (isTable ? "table" : domainNames[variable.domain]) << ' ' << sums.name(var);
    if (variable.domain == Domain::Integer) out << " in " << variable.lower << ".." << variable.upper;
    if (variable.values) printValueSet(*variable.values, out);
    if (variable.encoding != Encoding::Default) out << " encoding " << encodingNames[variable.encoding];
    if (variable.role != Role::Model) out << " role " << roleNames[variable.role];
    if (withOrigins_ && variable.line != 0) out << " at " << variable.line;
    if (withOrigins_ && variable.penaltyLine != 0) out << " penalized_at " << variable.penaltyLine;
    out << ";\n";
  }

  void printTable(const Table& table, Output& out) const {
    out << "values " << sums.name(table.result) << " of";
    for (const Var input : table.inputs) out << ' ' << sums.name(input);
    out << " =";
    for (const Number& value : table.values) printNumber(value, out << ' ');
    out << ";\n";
  }

  void printFamily(const Family& family, Output& out) const {
    out << "constraint " << spelled(family.name);
    if (!family.penalty.isZero()) printNumber(family.penalty, out << " penalty ");
    if (family.slack != Encoding::Default) out << " slack " << slackNames[family.slack];
    if (family.guardsObjective) out << " guards_objective";
    if (family.capsSlack) out << " caps_slack";
    if (withOrigins_) printOrigin(family.origin, out);
    out << " {\n";
  }

  void printRow(const RowList::Entry& entry, bool penalized, Output& out) const {
    const Row& row = entry.row;
    out << "  ";
    if (!entry.label.empty())
      (isBareLabel(entry.label) ? out << '[' << entry.label : out << '[' << jsonQuoted(entry.label)) << "] ";
    if (penalized) {
      out << "penalized";
    } else {
      const bool equality = row.lower == row.upper;
      if (!equality && row.lower.isFinite() && row.upper.isFinite()) {
        printNumber(row.lower, out);
        out << " <= ";
      }
      sums.printSum(entry.terms, 0, out);
      if (row.upper.isFinite())
        printNumber(row.upper, out << (equality ? " == " : " <= "));
      else if (row.lower.isFinite())
        printNumber(row.lower, out << " >= ");
    }
    if (row.rule != Rule::None || row.form != Form::Open || row.slackBits != 0) out << " with";
    if (row.rule != Rule::None) {
      printNumber(row.weight, out << " weight ");
      out << " rule " << ruleNames[row.rule];
    }
    if (row.form != Form::Open) out << " form " << formNames[row.form];
    if (row.slackBits != 0) out << " slack_bits " << row.slackBits;
  }

  void printCertificate(const RowList::Entry& entry, std::size_t row, Output& out) const {
    const Certificate& certificate = entry.certificate;
    out << "\n    certificate " << ruleNames[certificate.rule];
    printNumber(certificate.bound, out << " bound ");
    if (certificate.grid != 0)
      out << " grid " << certificate.grid << (certificate.isColumn ? " column" : " row");
    if (const std::optional<Gap>& gap = proof_->gap; gap && row < gap->multipliers.size()) {
      if (!gap->multipliers[row].isZero()) printNumber(gap->multipliers[row], out << " multiplier ");
      if (!gap->cuts[row].isZero()) printNumber(gap->cuts[row], out << " cut ");
    }
    if (entry.literals.size() > certificate.targets) out << " literals";
    for (const Literal& literal : entry.literals.first(entry.literals.size() - certificate.targets))
      out << (literal.negated ? " !" : " ") << sums.name(literal.var);
    if (certificate.targets > 0) out << ", targets";
    for (const Literal& literal : entry.literals.last(certificate.targets))
      out << ' ' << sums.name(literal.var);
  }

  void printGap(const Gap& gap, Output& out) const {
    out.print("gap upper {} lower {} plain_lower {}", gap.upper.str(), gap.lower.str(), gap.plainLower.str());
    if (gap.gridLower) out << " grid_lower " << gap.gridLower->str();
    if (!gap.point.empty()) out << " point";
    for (const Var var : gap.point) out << ' ' << sums.name(var);
    out << ";\n";
  }

  const Problem& problem_;
  bool withOrigins_;
  const Proof* proof_;
};

void printHistory(const Lowered& model, Output& out) {
  if (!model.source->file.empty()) out << "file " << jsonQuoted(model.source->file) << ";\n";
  if (model.stage() != Stage::Read) out << "passes " << join(model.passesDone.names(), " ") << ";\n";
  if (model.stage() != Stage::Read || model.keep != Keep::Optima)
    out << "keep " << keepNames[model.keep] << ";\n";
  if (model.options) {
    out << "options";
    for (const auto& [name, value] : *model.options) out << ' ' << spelled(name) << ' ' << jsonQuoted(value);
    out << ";\n";
  }
}

void printState(AnyStage any, Output& out) {
  const Lowered& model = *any;
  if (model.scale != 1)
    out << "scale " << model.scale.str() << ";  # the objective below is that of the source times this\n";
  if (const ir::Qubo* qubo = any.qubo(); qubo != nullptr && qubo->deviceFactor != 1)
    out << "device_factor " << qubo->deviceFactor.str() << ";\n";
  for (const Caveat& caveat : model.caveats) {
    out << "inexact ";
    if (model.options) out << caveatNames[caveat.kind] << ' ';
    out << jsonQuoted(caveat.text) << ";\n";
  }
  if (!model.objectiveError.isZero()) out << "objective_error " << model.objectiveError.str() << ";\n";
  if (model.removed != decltype(model.removed){})
    out.print("removed model {} slack {} auxiliary {};\n", model.removed[0], model.removed[1],
              model.removed[2]);
  if (any.run().count > 1) out.print("run {} of {};\n", any.run().index, any.run().count);
  if (any.component().count > 1)
    out.print("component {} of {};\n", any.component().index, any.component().count);
}

void printFixing(const CostFixing& fixing, Output& out) {
  out.print("fixing upper {} lower {} {{\n  point", fixing.upper.str(), fixing.lower.str());
  for (const std::string& name : fixing.point) out << ' ' << spelled(name);
  out << ";\n";
  for (const auto& [row, value] : fixing.multipliers)
    out << "  multiplier " << spelled(row) << ' ' << value.str() << ";\n";
  out << "  fixes";
  for (const auto& [name, value] : fixing.fixed) out << (value ? " " : " !") << spelled(name);
  out << ";\n}\n";
}

void printMixerGroup(const MixerGroup& group, const SumPrinter& sums, Output& out) {
  const auto printLiterals = [&](std::string_view word, std::span<const Literal> literals) {
    out << "  " << word;
    for (const Literal& literal : literals) out << (literal.negated ? " !" : " ") << sums.name(literal.var);
    out << ";\n";
  };
  out << "mixer " << mixerGroupNames[group.kind];
  if (group.kind == MixerGroup::Count) out << ' ' << group.lower << ".." << group.upper;
  out << " {\n";
  printLiterals("literals", group.literals);
  for (const std::array<Literal, 2>& conflict : group.conflicts) printLiterals("conflict", conflict);
  out << "  keeps";
  for (const std::string& row : group.rows) out << ' ' << spelled(row);
  out << ";\n}\n";
}

const Proof* proofOf(AnyStage model) { return model.qubo() != nullptr ? &model.qubo()->proof : nullptr; }

void printProblem(AnyStage model, const ProblemPrinter& printer, Output& out) {
  const ir::Qubo* qubo = model.qubo();
  std::optional<RowList> penalties;
  if (qubo != nullptr && qubo->hasPenalties()) penalties.emplace(RowList::penaltiesOf(*qubo));
  printer.print(penalties ? &*penalties : nullptr, out);
  if (model->stage() == Stage::Read) printReadout(model->source->readout, printer.sums, out);
  for (const CostFixing& fixing : model->fixings) printFixing(fixing, out);
  if (qubo != nullptr)
    for (const MixerGroup& group : qubo->mixer) printMixerGroup(group, printer.sums, out);
  if (const std::optional<std::vector<Var>>& incumbent = model->incumbent) {
    out << "incumbent";
    for (const Var var : *incumbent) out << ' ' << printer.sums.name(var);
    out << ";\n";
  }
}

void printWithReadout(const Source& source, Output& out) {
  const ProblemPrinter printer(source);
  printer.print(nullptr, out);
  printReadout(source.readout, printer.sums, out);
}

void printDecodeMap(const Lowered& model, const ProblemPrinter& printer, bool withIdentities, Output& out) {
  for (Var var = 0; var < model.decoder.size(); ++var) {
    const Variable& variable = model.source->variables[var];
    const auto& [constant, terms] = model.decoder[var];
    const bool isIdentity = constant.isZero() && terms.size() == 1 && terms[0].coefficient == 1 &&
                            model.problem.variables[terms[0].monomial.first()].name == variable.name;
    if (variable.domain == Domain::Derived || (isIdentity && !withIdentities)) continue;
    out << "decode " << spelled(variable.name) << " = ";
    printer.sums.printSum(terms, constant, out);
    out << ";\n";
  }
}

} // namespace

void printSource(const Source& source, Output& out) {
  out << "quboc_ir " << versionFor(source) << ";\n";
  printWithReadout(source, out);
}

void printModel(AnyStage model, Output& out) {
  const int ofHistory = std::max(model->keepsIntegers() || model->isForMachine() ? 4
                                 : model->options                                ? 2
                                                                                 : 1,
                                 versionOf(model->passesDone));
  const int ofProof = model.qubo() != nullptr ? versionFor(model.qubo()->proof) : 1;
  out << "quboc_ir " << std::max({ofHistory, ofProof, versionFor(model->problem), versionFor(*model->source)})
      << ";\n";
  printHistory(*model, out);
  printState(model, out);
  out << '\n';
  const ProblemPrinter printer(model->problem, proofOf(model));
  printProblem(model, printer, out);
  if (model->stage() == Stage::Read) return;
  out << "\n# The model as it was written, on which answers are judged.\nsource {\n";
  printWithReadout(*model->source, out);
  out << "}\n\n# Its variables, in terms of those at the top.\n";
  printDecodeMap(*model, printer, true, out);
}

std::string modelText(AnyStage model) {
  Output out;
  printModel(model, out);
  return std::string(out.text());
}

std::string briefText(AnyStage model) {
  Output out;
  printState(model, out);
  const ProblemPrinter printer(model->problem, proofOf(model), false);
  printProblem(model, printer, out);
  printDecodeMap(*model, printer, false, out);
  return std::string(out.text());
}

} // namespace quboc
