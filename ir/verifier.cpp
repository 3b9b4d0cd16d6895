#include "ir/verifier.h"

#include "ir/algebra/truth_table.h"
#include "ir/pair_access.h"
#include "ir/support/limits.h"

#include <llvm/ADT/StringSet.h>

namespace quboc {
namespace {

[[noreturn]] void reject(std::string_view subject, std::string_view flaw) { fault("{} {}", subject, flaw); }

[[gnu::always_inline]] inline void require(bool holds, std::string_view subject, std::string_view flaw) {
  if (!holds) reject(subject, flaw);
}

void checkTerms(Terms terms, Variables variables, std::string_view subject) {
  require(isNormal(terms), subject, "has terms that are not sorted and merged");
  for (const Term& term : terms) {
    require(term.coefficient.isFinite(), subject, "has an infinite coefficient");
    const std::span<const Var> vars = term.monomial.vars();
    for (std::size_t k = 0; k < vars.size(); ++k) {
      require(vars[k] < variables.size(), subject, "uses a variable that does not exist");
      require(k == 0 || vars[k - 1] < vars[k] ||
                  (vars[k - 1] == vars[k] && variables[vars[k]].domain >= Domain::Integer),
              subject, "has a term that is not reduced");
    }
  }
}

bool hasIntegerCoefficients(Terms terms) {
  return std::all_of(terms.begin(), terms.end(),
                     [](const Term& term) { return term.coefficient.isInteger(); });
}

bool hasIntegerCoefficients(const Energy& energy) {
  bool integral = energy.constant().isInteger();
  if (energy.blocks().hasSmallNumbers() && hasIntegerCoefficients(energy.listed().terms)) return integral;
  energy.forEachTerm([&](const Term& term) { integral = integral && term.coefficient.isInteger(); });
  return integral;
}

void checkDefinition(const Problem& problem, const Definition& definition, std::vector<std::size_t>& depths) {
  const std::string subject =
      "the definition of " + quoteForMessage(problem.variables[definition.result].name);
  const auto isExact = [](const Number& number) { return !number.isApproximate(); };
  for (const Polynomial& argument : definition.arguments) {
    checkTerms(argument.terms, problem.variables, subject);
    for (const Var var : variablesOf(argument.terms)) {
      require(problem.variables[var].domain != Domain::Derived || var < definition.result, subject,
              "uses a derived variable that does not come before it");
      depths[definition.result] = std::max(depths[definition.result], depths[var] + 1);
    }
  }
  require(depths[definition.result] <= limits::definitionDepth, subject, "is nested too deeply");
  const std::size_t count = definition.table ? definition.table->axes.size() : 1;
  const bool takesAnyCount = definition.kind >= Construct::All && definition.kind <= Construct::Max;
  require(takesAnyCount ? !definition.arguments.empty() : definition.arguments.size() == count, subject,
          "has the wrong number of arguments");
  require(isExact(definition.bounds.low) && isExact(definition.bounds.high) && isExact(definition.modulus) &&
              definition.bounds.low <= definition.bounds.high &&
              (definition.kind != Construct::Modulo || definition.modulus.sign() > 0),
          subject, "needs exact and ordered bounds, and a positive modulus");
}

void checkDerived(const Problem& problem) {
  std::vector<bool> defined(problem.variables.size());
  std::vector<std::size_t> depths(problem.definitions.empty() ? 0 : defined.size());
  Var next = 0;
  for (const Definition& definition : problem.definitions) {
    require(problem.variables[definition.result].domain == Domain::Derived && definition.result >= next,
            quoteForMessage(problem.variables[definition.result].name),
            "must be declared as derived, and defined once, in the order of the declarations");
    defined[definition.result] = true;
    next = definition.result + 1;
    checkDefinition(problem, definition, depths);
  }
  for (const Table& table : problem.tables) {
    const std::string subject = "the table " + quoteForMessage(problem.variables[table.result].name);
    require(problem.variables[table.result].domain == Domain::Derived && !defined[table.result], subject,
            "must be declared as a table and given values once");
    defined[table.result] = true;
    require(std::is_sorted(table.inputs.begin(), table.inputs.end(), std::less_equal()), subject,
            "must list its inputs once each, in the order of their declaration");
    double points = 1;
    for (const Var input : table.inputs) {
      require(problem.variables[input].domain != Domain::Derived, subject, "has a table as an input");
      points *= static_cast<double>(problem.variables[input].valueCount());
    }
    require(points == static_cast<double>(table.values.size()) && points <= (1 << limits::tableBits), subject,
            "needs one value for each point of its inputs, up to 65,536");
  }
  for (Var var = 0; var < defined.size(); ++var)
    if (problem.variables[var].domain == Domain::Derived)
      require(defined[var], "the table " + quoteForMessage(problem.variables[var].name), "has no values");
}

void checkProblem(const Problem& problem) {
  llvm::StringSet<> names;
  for (const Variable& variable : problem.variables) {
    if (!names.insert(variable.name).second)
      fault("two variables are named {}", quoteForMessage(variable.name));
    if (variable.lower > variable.upper) fault("{} has no values", quoteForMessage(variable.name));
  }
  checkDerived(problem);
  checkTerms(problem.objective.listed().terms, problem.variables, "the objective");
  const Blocks& blocks = problem.objective.blocks();
  for (const Square& square : blocks.squares) checkTerms(blocks.terms(square), problem.variables, "a square");
  require(blocks.matrixSize() <= problem.variables.size(), "a product",
          "uses a variable that does not exist");
  const Constraints& constraints = problem.constraints;
  for (const Family& family : constraints.families)
    require(family.penalty.sign() >= 0 && !family.penalty.isApproximate(), "a penalty",
            "must be positive and exact");
  std::uint32_t family = 0;
  for (const Row& row : constraints.rows) {
    require(row.family >= family && row.family < constraints.families.size(), "a row",
            "is outside its family");
    family = row.family;
    checkTerms(constraints.terms(row), problem.variables, constraints.families[family].name);
  }
  std::vector<std::uint8_t> bits;
  for (const Variable& variable : problem.variables)
    bits.push_back(variable.domain == Domain::Binary ? 1 : 0);
  const auto isBit = [&](Var var) { return var < bits.size() && bits[var] != 0; };
  for (const PairRows& pairs : pairsOf(constraints)) {
    require(pairs.size() > 0 && pairs.shared.family < constraints.families.size() &&
                constraints.rowsOf(pairs.shared.family).empty(),
            "a pair", "is outside its family");
    for (const auto [a, b] : pairs.ends)
      require(a != b && isBit(a) && isBit(b), "a pair", "needs two different bits");
  }
}

bool isNeverBelow(Terms terms, const Number& bound) {
  if (termwiseRange(terms).low >= bound) return true;
  const std::vector<Var> vars = variablesOf(terms);
  return vars.size() <= limits::tableBits && std::ranges::min(valuesAtAllPoints(terms, vars)) >= bound;
}

void checkLoweredRow(const Lowered& model, const Row& row, Terms terms, const std::string& name) {
  const std::string subject = "constraint " + quoteForMessage(name);
  if (model.hasRun(Stage::Scale))
    require(hasIntegerCoefficients(terms) && row.lower.isInteger() && row.upper.isInteger() &&
                row.lower <= row.upper && !terms.empty(),
            subject, "needs terms, integer coefficients and two ordered integer bounds after 'scale'");
  else
    require(row.form == Form::Open, subject, "has a form before 'scale'");
  require(model.hasRun(Stage::Weigh) == (row.rule != Rule::None), subject,
          "must have a weight from 'weigh' on");
  require(row.rule == Rule::None || (row.weight.sign() > 0 && row.weight.isInteger()), subject,
          "needs a positive integer weight");
  require(!model.hasRun(Stage::Slack) || row.form != Form::Open, subject, "needs a form after 'slack'");
  require(row.form != Form::Parabola || !model.isExact(), subject,
          "has the parabola form, which is not exact");
  require(row.form == Form::Open || row.form == Form::Parabola ||
              row.upper - row.lower == (row.form == Form::TwoValue ? 1 : 0),
          subject, "has bounds that do not suit its form");
  require(row.form != Form::Direct || isNeverBelow(terms, row.upper), subject,
          "has the direct form, but can be below its bound");
}

void checkLowering(const Lowered& model) {
  const Problem& problem = model.problem;
  for (const Stage pass : model.passesDone.list())
    if (!model.hasRun(prerequisiteOf(pass)))
      fault("'{}' is done, but '{}' is not", stageNames[pass], stageNames[prerequisiteOf(pass)]);
  const bool spins = model.hasRun(Stage::Ising);
  require(!model.hasRun(Stage::Reference) || !problem.variables.empty(), "the reference spin", "is missing");
  if (model.hasRun(Stage::Encode))
    for (const Variable& variable : problem.variables)
      if (variable.domain != (spins ? Domain::Spin : Domain::Binary) &&
          (variable.domain != Domain::Integer || model.stage() >= Stage::Weigh))
        fault("{} must be {} after '{}'", quoteForMessage(variable.name), spins ? "a spin" : "binary",
              spins ? "ising" : "encode");
  if (model.hasRun(Stage::Scale))
    require(problem.sense == Sense::Minimize && (spins || hasIntegerCoefficients(problem.objective)),
            "the objective", "must be minimized, with integer coefficients, after 'scale'");
  const Constraints& constraints = problem.constraints;
  for (const Row& row : constraints.rows)
    checkLoweredRow(model, row, constraints.terms(row), constraints.name(row));
  for (const PairRows& pairs : pairsOf(constraints)) {
    Row row = pairs.shared;
    // Under the repair rule, each has a weight of its own in the proof.
    if (row.rule == Rule::Repair) row.weight = 1;
    checkLoweredRow(model, row, pairs.shape, constraints.families[row.family].name);
  }
}

/// Only its shape. Whether it proves anything is for ir/check/ to say.
void checkProof(const ir::Qubo& model) {
  const Proof& proof = model.proof;
  const Constraints& constraints = model.problem.constraints;
  require(
      proof.isEmpty() ||
          (proof.certificates.size() == constraints.rows.size() + model.penalties.rows.size() &&
           proof.pairCertificates.size() == pairsOf(constraints).size() + pairsOf(model.penalties).size()),
      "certificates", "must be given for all constraints or for none");
  require(proof.isEmpty() || model.hasRun(Stage::Weigh), "certificates", "cannot come before 'weigh'");
  const auto requireExact = [](const Number& number) {
    require(!number.isApproximate(), "a certificate", "must have exact numbers");
  };
  for (const Certificate& certificate : proof.certificates) {
    require(isProof(certificate.rule), "a certificate", "must name a rule that proves a weight");
    requireExact(certificate.bound);
  }
  if (!proof.gap) return;
  std::ranges::for_each(std::array{proof.gap->upper, proof.gap->lower, proof.gap->plainLower}, requireExact);
  std::ranges::for_each(proof.gap->multipliers, requireExact);
  std::ranges::for_each(proof.gap->cuts, requireExact);
  requireExact(proof.gap->gridLower.value_or(0));
}

void checkModel(const Lowered& model) {
  checkProblem(model.problem);
  require(model.scale.sign() > 0 && !model.scale.isApproximate(), "the scale", "must be positive and exact");
  require(model.objectiveError.sign() >= 0, "the objective's error", "cannot be negative");
  const auto hasBoundedMax = [](const Problem& problem) {
    return std::ranges::any_of(problem.definitions, [](const Definition& each) {
      return each.kind == Construct::Max && (each.bounds.low.isFinite() || each.bounds.high.isFinite());
    });
  };
  require((model.hasRun(Stage::Bound) || !hasBoundedMax(model.problem)) && !hasBoundedMax(*model.source),
          "a maximum", "has bounds only after 'bound', and never in the source");
  checkLowering(model);
  // Before the first pass, the source is the problem, or only its variables.
  if (model.stage() == Stage::Read) return;
  checkProblem(*model.source);
  require(model.decoder.size() == model.source->variables.size(), "the decode map", "misses a variable");
  for (Var var = 0; var < model.decoder.size(); ++var) {
    const Decoder::Value value = model.decoder[var];
    checkTerms(value.terms, model.problem.variables, "the decode map");
    require(isLinear(value.terms), "the decode map", "is not affine");
    for (const Term& term : value.terms)
      require(model.problem.variables[term.monomial.first()].domain != Domain::Derived, "the decode map",
              "uses a table");
  }
}

void checkQubo(const ir::Qubo& model) {
  require(model.deviceFactor.sign() > 0 && !model.deviceFactor.isApproximate(), "the device factor",
          "must be positive and exact");
  for (const Part& part : {model.run, model.component})
    require(part.index >= 1 && part.index <= part.count, "a run or a component",
            "must be one of those that it counts");
  require(model.hasRun(Stage::Weigh) ||
              (model.run.count == 1 && model.component.count == 1 && model.deviceFactor == 1),
          "runs, components and a device factor", "cannot come before 'weigh'");
  require(model.hasRun(Stage::Penalize) ? model.problem.constraints.rowCount() == 0 : !model.hasPenalties(),
          "constraints", "must be penalized from 'penalize' on, and not before");
  checkProof(model);
  require(model.mixer.empty() || model.hasRun(Stage::Mixer), "a mixer",
          "cannot come before the pass 'mixer'");
  checkMixer(model.mixer, model.problem.variables.size());
}

} // namespace

std::string findFlaw(AnyStage model) {
  try {
    checkModel(*model);
    if (model.qubo() != nullptr) checkQubo(*model.qubo());
  } catch (const Fault& flaw) {
    return flaw.what();
  }
  return {};
}

} // namespace quboc
