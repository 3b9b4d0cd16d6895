#include "ir/text.h"
#include "support/output.h"

namespace quboc {
namespace {

bool isBareLabel(std::string_view label) { return std::all_of(label.begin(), label.end(), isBareLabelByte); }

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

void printOrigin(const Origin& origin, Output& out) {
  if (origin.place.line != 0) out << " at " << origin.place.line << ':' << origin.place.column;
  if (!origin.text.empty()) out << " text " << jsonQuoted(origin.text);
}

void printMatrix(const SparseMatrix& matrix, Output& out) {
  for (std::size_t row = 0; row < matrix.size(); ++row) {
    if (row > 0) out << ",\n         ";
    for (const auto& [place, value] : matrix.row(row))
      printNumber(value, out << ' ' << place.second() + 1 << ':');
  }
}

bool hasBlocks(const Problem* problem) { return problem != nullptr && !problem->objective.blocks().empty(); }

class ProblemPrinter {
public:
  explicit ProblemPrinter(const Problem& problem, const Proof* proof = nullptr, bool withOrigins = true)
      : problem_(problem), withOrigins_(withOrigins),
        proof_(proof != nullptr && !proof->certificates.empty() ? proof : nullptr) {
    for (const Variable& variable : problem.variables) names_.push_back(spelled(variable.name));
  }

  void print(std::span<const Row> penalties, Output& out) const {
    for (Var var = 0; var < names_.size(); ++var) printVariable(var, out);
    for (const Table& table : problem_.tables) printTable(table, out);
    out << '\n' << senseNames[problem_.sense];
    if (withOrigins_) printOrigin(problem_.objectiveOrigin, out);
    out << " {\n  ";
    printEnergy(problem_.objective, out);
    out << ";\n}\n";

    std::span<const Row> rows = problem_.constraints.rows;
    std::size_t position = 0;
    for (std::uint32_t family = 0; family < problem_.constraints.families.size(); ++family) {
      printFamily(problem_.constraints.families[family], out);
      for (std::span<const Row>* rest : {&rows, &penalties}) {
        std::size_t count = 0;
        while (count < rest->size() && (*rest)[count].family == family) ++count;
        out.each(count, [&](std::size_t index, Output& block) {
          printRow((*rest)[index], rest == &penalties, block);
          if (proof_ != nullptr) printCertificate(position + index, block);
          block << ";\n";
        });
        *rest = rest->subspan(count);
        position += count;
      }
      out << "}\n";
    }
    if (proof_ != nullptr && proof_->gap) printGap(*proof_->gap, out);
  }

  void printSum(Terms terms, const Number& constant, Output& out) const {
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

private:
  void printEnergy(const Energy& energy, Output& out) const {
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
        out << " for "
            << spelled(problem_.constraints.name({.family = square.family, .label = square.label}));
    }
  }

  void printProduct(const MatrixProduct& product, Output& out) const {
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

  void printVariable(Var var, Output& out) const {
    const Variable& variable = problem_.variables[var];
    out << domainNames[variable.domain] << ' ' << names_[var];
    if (variable.domain == Domain::Integer) out << " in " << variable.lower << ".." << variable.upper;
    if (variable.encoding != Encoding::Default) out << " encoding " << encodingNames[variable.encoding];
    if (variable.role != Role::Model) out << " role " << roleNames[variable.role];
    if (withOrigins_ && variable.line != 0) out << " at " << variable.line;
    if (withOrigins_ && variable.penaltyLine != 0) out << " penalized_at " << variable.penaltyLine;
    out << ";\n";
  }

  void printTable(const Table& table, Output& out) const {
    out << "values " << names_[table.result] << " of";
    for (const Var input : table.inputs) out << ' ' << names_[input];
    out << " =";
    for (const Number& value : table.values) printNumber(value, out << ' ');
    out << ";\n";
  }

  void printFamily(const Family& family, Output& out) const {
    out << "constraint " << spelled(family.name);
    if (!family.penalty.isZero()) printNumber(family.penalty, out << " penalty ");
    if (family.slack != Encoding::Default) out << " slack " << encodingNames[family.slack];
    if (family.guardsObjective) out << " guards_objective";
    if (withOrigins_) printOrigin(family.origin, out);
    out << " {\n";
  }

  void printRow(const Row& row, bool penalized, Output& out) const {
    out << "  ";
    if (const std::string_view label = problem_.constraints.label(row); !label.empty())
      out << '[' << (isBareLabel(label) ? std::string(label) : jsonQuoted(label)) << "] ";
    if (penalized) {
      out << "penalized";
    } else {
      const bool equality = row.lower == row.upper;
      if (!equality && row.lower.isFinite() && row.upper.isFinite()) {
        printNumber(row.lower, out);
        out << " <= ";
      }
      printSum(problem_.constraints.terms(row), 0, out);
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

  void printCertificate(std::size_t row, Output& out) const {
    const Certificate& certificate = proof_->certificates[row];
    out << "\n    certificate " << ruleNames[certificate.rule];
    printNumber(certificate.bound, out << " bound ");
    if (certificate.grid != 0)
      out << " grid " << certificate.grid << (certificate.isColumn ? " column" : " row");
    if (const std::optional<Gap>& gap = proof_->gap; gap && row < gap->multipliers.size()) {
      if (!gap->multipliers[row].isZero()) printNumber(gap->multipliers[row], out << " multiplier ");
      if (!gap->cuts[row].isZero()) printNumber(gap->cuts[row], out << " cut ");
    }
    if (certificate.size > 0) out << " literals";
    for (const Literal& literal : proof_->literalsOf(certificate))
      out << (literal.negated ? " !" : " ") << names_[literal.var];
  }

  void printGap(const Gap& gap, Output& out) const {
    out.print("gap upper {} lower {} plain_lower {}", gap.upper.str(), gap.lower.str(), gap.plainLower.str());
    if (!gap.point.empty()) out << " point";
    for (const Var var : gap.point) out << ' ' << names_[var];
    out << ";\n";
  }

  const Problem& problem_;
  bool withOrigins_;
  const Proof* proof_;
  std::vector<std::string> names_;
};

void printHistory(const Model& model, Output& out) {
  if (!model.file.empty()) out << "file " << jsonQuoted(model.file) << ";\n";
  if (model.stage() != Stage::Read) out << "passes " << join(model.passesDone.names(), " ") << ";\n";
  if (model.stage() != Stage::Read || model.keep != Keep::Optima)
    out << "keep " << keepNames[model.keep] << ";\n";
  if (model.options) {
    out << "options";
    for (const auto& [name, value] : *model.options) out << ' ' << spelled(name) << ' ' << jsonQuoted(value);
    out << ";\n";
  }
}

void printState(const Model& model, Output& out) {
  if (model.scale != 1)
    out << "scale " << model.scale.str() << ";  # the objective below is that of the source times this\n";
  if (model.deviceFactor != 1) out << "device_factor " << model.deviceFactor.str() << ";\n";
  for (const Caveat& caveat : model.caveats) {
    out << "inexact ";
    if (model.options) out << caveatNames[caveat.kind] << ' ';
    out << jsonQuoted(caveat.text) << ";\n";
  }
  if (!model.objectiveError.isZero()) out << "objective_error " << model.objectiveError.str() << ";\n";
  if (model.removed != decltype(model.removed){})
    out.print("removed model {} slack {} auxiliary {};\n", model.removed[0], model.removed[1],
              model.removed[2]);
  if (model.run.count > 1) out.print("run {} of {};\n", model.run.index, model.run.count);
  if (model.component.count > 1)
    out.print("component {} of {};\n", model.component.index, model.component.count);
}

void printDecodeMap(const Model& model, const ProblemPrinter& printer, bool withIdentities, Output& out) {
  for (Var var = 0; var < model.decode.size(); ++var) {
    const Variable& variable = model.source->variables[var];
    const auto& [constant, terms] = model.decode[var];
    const bool isIdentity = constant.isZero() && terms.size() == 1 && terms[0].coefficient == 1 &&
                            model.problem.variables[terms[0].monomial.first()].name == variable.name;
    if (variable.domain == Domain::Table || (isIdentity && !withIdentities)) continue;
    out << "decode " << spelled(variable.name) << " = ";
    printer.printSum(terms, constant, out);
    out << ";\n";
  }
}

} // namespace

void printSource(const Problem& problem, Output& out) {
  out << "quboc_ir " << (hasBlocks(&problem) ? irVersion : 1) << ";\n";
  ProblemPrinter(problem).print({}, out);
}

void printModel(const Model& model, Output& out) {
  const bool fitsFirstVersion = !model.options && model.proof.certificates.empty() &&
                                !hasBlocks(&model.problem) && !hasBlocks(model.source.get());
  out << "quboc_ir " << (fitsFirstVersion ? 1 : irVersion) << ";\n";
  printHistory(model, out);
  printState(model, out);
  out << '\n';
  const ProblemPrinter printer(model.problem, &model.proof);
  printer.print(model.penalties, out);
  if (model.stage() == Stage::Read || !model.source) return;
  out << "\n# The model as it was written, on which answers are judged.\nsource {\n";
  ProblemPrinter(*model.source).print({}, out);
  out << "}\n\n# Its variables, in terms of those at the top.\n";
  printDecodeMap(model, printer, true, out);
}

std::string modelText(const Model& model) {
  Output out;
  printModel(model, out);
  return std::string(out.text());
}

std::string briefText(const Model& model) {
  Output out;
  printState(model, out);
  const ProblemPrinter printer(model.problem, &model.proof, false);
  printer.print(model.penalties, out);
  printDecodeMap(model, printer, false, out);
  return std::string(out.text());
}

} // namespace quboc
