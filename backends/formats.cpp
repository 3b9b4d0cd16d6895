#include "backends/formats.h"

#include "backends/constrained/writers.h"
#include "backends/qaoa/qaoa.h"
#include "ir/support/input.h"
#include "ir/support/unpack.h"
#include "ir/text/text.h"

namespace quboc {
namespace {

using enum Format::Trait;

constexpr unsigned circuitTraits = HoldsSpins | HoldsHigherTerms | HoldsMixer | TakesAngles;

constexpr std::array formats{
    Format{"json", "json", "anyone, and quboc decode", writeJson,
           HoldsSpins | HoldsSource | HoldsMixer | HoldsConstraints},
    Format{"ir", "qir", "people, and quboc opt", nullptr,
           HoldsSpins | HoldsHigherTerms | HoldsSource | HoldsMixer | HoldsEveryStage | HoldsConstraints},
    Format{"bqm", "bqm", "dimod's BinaryQuadraticModel.from_file", writeBqm, HoldsSpins},
    Format{"dimod-json", "", "dimod's from_serializable", writeDimodJson, HoldsSpins},
    Format{"qbsolv", "qubo", "qbsolv and its heirs", writeQbsolv, LacksOffset},
    Format{"coo", "coo", "dimod's serialization.coo", writeCoo, HoldsSpins | LacksOffset},
    Format{"bqpjson", "", "bqpjson and QUBOTools", writeBqpjson, HoldsSpins},
    Format{"biqmac", "sparse", "Biq Mac", writeBiqMac, LacksOffset | ScalesEntries},
    Format{"mqlib", "", "MQLib", writeMqlib, LacksOffset | ScalesEntries},
    Format{"lp", "lp", "Gurobi, CPLEX and SCIP", writeLp, HoldsConstraints | ScalesEntries},
    Format{"mtx", "mtx", "SQBM+, and any reader of Matrix Market", writeMatrixMarket,
           HoldsSpins | LacksOffset},
    Format{"qplib", "qplib", "SQBM+, and any reader of QPLIB", writeQplib, HoldsConstraints | ScalesEntries},
    Format{"cqm", "cqm", "dimod's ConstrainedQuadraticModel.from_file", writeCqm, HoldsConstraints, "cqm"},
    Format{"fujitsu", "", "Fujitsu's Digital Annealer 3 and 4", writeFujitsu, HoldsConstraints | NeedsWeights,
           "fujitsu"},
    Format{"qci", "", "QCi's Dirac-3", writeQci, HoldsHigherTerms | LacksOffset, "dirac"},
    Format{"qasm2", "", "QAOA in OpenQASM 2", writeQasm2, circuitTraits},
    Format{"qasm3", "qasm", "QAOA in OpenQASM 3", writeQasm3, circuitTraits},
    Format{"braket", "", "QAOA in Amazon Braket's OpenQASM 3", writeBraket, circuitTraits},
    Format{"pauli", "", "Qiskit's SparsePauliOp.from_sparse_list", writePauli,
           HoldsSpins | HoldsHigherTerms | HoldsMixer},
};

std::string namesWith(unsigned traits) {
  std::vector<std::string> names;
  for (const Format& format : formats)
    if ((format.traits & traits) == traits) names.emplace_back(format.name);
  return join(names, ", ");
}

} // namespace

std::span<const Format> allFormats() { return formats; }

const Format& chooseFormat(std::string_view name, std::string_view path) {
  const std::string extension = extensionOf(path);
  if (!packingSuffix(path).empty())
    fail(Status::BadUsage, fmt::format("cannot write {}: quboc does not compress its output", path),
         "pipe it through gzip, xz or bzip2");
  for (const Format& format : formats)
    if (name.empty() ? format.extension == extension && !extension.empty() : format.name == name)
      return format;
  if (name.empty() && extension.empty()) return formats[0];
  fail(Status::BadUsage,
       name.empty() ? fmt::format("cannot tell the format of {} from its extension", path)
                    : fmt::format("there is no format {}", quoteForMessage(name)),
       "--to takes " + namesWith(0));
}

void checkFits(const Format& format, AnyStage any) {
  const Lowered& model = *any;
  const auto refuse = [&](std::string_view what, Format::Trait trait, std::string_view mend) {
    fail(Status::BadUsage, fmt::format("the format '{}' cannot hold {}", format.name, what),
         fmt::format("{}, or write one of {}", mend, namesWith(trait)));
  };
  if (model.holdsConstraints() && !format.has(HoldsConstraints))
    refuse("the constraints that this target enforces itself", HoldsConstraints,
           "compile the model without --target, or an output that implies one");
  if (model.holdsConstraints() && format.has(NeedsWeights) && !model.hasRun(Stage::Weigh))
    fail(Status::BadUsage,
         fmt::format("the format '{}' cannot hold the constraints of this target", format.name),
         fmt::format("compile the model with --target {}", format.target));
  if (!any.isFinished() && !model.holdsConstraints() && !format.has(HoldsEveryStage))
    fail(Status::BadUsage,
         fmt::format("the format '{}' needs a finished QUBO, and cannot hold constraints", format.name),
         "remove --stop-after, or write a .qir file");
  // A compiled file holds whatever a target takes.
  if (!model.problem.objective.higher().empty() && !format.has(HoldsHigherTerms) &&
      !(format.has(HoldsSource) && model.isForMachine()))
    refuse(fmt::format("terms of degree {}", model.problem.objective.listed().degree()), HoldsHigherTerms,
           model.isForMachine() ? "compile it for a target of degree two"
                                : "compile it with --quadratize auto");
  if (!format.has(HoldsMixer)) requireAllPenalties(model, fmt::format("write '{}'", format.name));
  if (model.hasRun(Stage::Ising) && !format.has(HoldsSpins))
    refuse("an Ising model", HoldsSpins,
           model.isForMachine()       ? "compile the model over bits, without --ising or a target with spins"
           : model.hasRun(Stage::Fit) ? "compile the model without --ising, --h-range and --j-range"
                                      : "compile the model without --ising");
}

std::vector<std::string> writeModel(const Format& format, AnyStage model, const WriteOptions& options,
                                    Output& out) {
  if (format.write == nullptr) {
    printModel(model, out);
    return {};
  }
  std::optional<ir::Qubo> unweighed;
  Emission emission{model.qubo() != nullptr ? *model.qubo() : unweighed.emplace(ir::Qubo{*model}), options,
                    out};
  model->at({}, [&] { format.write(emission); });
  if (model->hasRun(Stage::Coarsen) && model->problem.objective.couplingCount() > 0 &&
      (format.has(ScalesEntries) || (format.name == "pauli" && !emission.overSpins())))
    emission.notes.emplace_back(
        "the coefficients fit, but this format writes multiples or fractions of them");
  if (format.has(LacksOffset))
    emission.notes.push_back(
        fmt::format("add the offset {} to its energies", emission.energy().constant().decimal()));
  return std::move(emission.notes);
}

void requireAllPenalties(const Lowered& model, std::string_view purpose) {
  for (const Caveat& caveat : model.caveats)
    if (caveat.kind == Caveat::NeedsMixer)
      fail(Status::BadUsage, fmt::format("cannot {}: {}", purpose, caveat.text),
           "compile the model with --mixer x");
}

} // namespace quboc
