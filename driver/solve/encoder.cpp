// `quboc encode`: from values of the user's variables to a state of the compiled ones.

#include "driver/solve/solve.h"
#include "passes/recompile.h"
#include "passes/search/enumerate.h"

#include <llvm/ADT/StringMap.h>

namespace quboc {
namespace {

/// The first bit of a one-hot code is not in the decode map, and the product in a definition has no value of
/// its own. The last row on each, which is the code's or the product's, settles it.
void addImpliedCodes(const Lowered& model, llvm::StringMap<std::uint8_t>& codes) {
  const Problem& problem = model.problem;
  std::vector<Number> point;
  for (const Variable& variable : problem.variables) point.emplace_back(codes.lookup(variable.name));
  std::vector<bool> isDecoded(point.size());
  for (const Term& term : model.decoder.terms()) isDecoded[term.monomial.first()] = true;
  for (std::size_t index = problem.constraints.rows.size(); index-- > 0;) {
    const Row& row = problem.constraints.rows[index];
    const Terms terms = problem.constraints.terms(row);
    std::vector<Var> open = variablesOf(terms);
    std::erase_if(open, [&](Var var) { return codes.count(problem.variables[var].name) > 0; });
    if (open.size() != 1 ||
        (problem.variables[open[0]].role == Role::Model ? row.lower != row.upper
                                                        : !isDecoded[open[0]] || isLinear(terms)))
      continue;
    const Number off = evaluate(terms, point);
    const bool isOn = off < row.lower || off > row.upper;
    point[open[0]] = codes[problem.variables[open[0]].name] = isOn ? 1 : 0;
  }
}

/// The bits that hold the values, by name. They are taken before any pass has merged or fixed one.
llvm::StringMap<std::uint8_t> codesOf(const Compilation& compilation, const ir::Qubo& compiled,
                                      std::span<const Number> values) {
  Recompilation again(compiled.fromSource(), compilation.options);
  const Lowered& model = again.repeat(compiled, Stage::Encode).lowered();
  llvm::StringMap<std::uint8_t> codes;
  for (Var var = 0; var < values.size(); ++var) {
    const auto nameOf = [&](const Term& term) { return model.problem.variables[term.monomial.first()].name; };
    const std::string& own = compiled.source->variables[var].name;
    std::vector<Term> terms(model.decoder[var].terms.begin(), model.decoder[var].terms.end());
    // An integer that an equality defines has no bits of its own.
    if (!std::ranges::all_of(terms, [&](const Term& term) {
          return model.problem.variables[term.monomial.first()].role == Role::Model &&
                 (nameOf(term) == own || nameOf(term).starts_with(own + "."));
        }))
      continue;
    Number rest = values[var] - model.decoder[var].constant;
    // A bit that is the whole value comes first, as in a one-hot code.
    std::ranges::stable_sort(terms, {}, [&](const Term& term) {
      return term.coefficient == rest ? -Number::infinity() : -term.coefficient;
    });
    for (const Term& term : terms) {
      const bool isOn = term.coefficient == rest || (term.coefficient.sign() > 0 && term.coefficient < rest);
      if (isOn) rest -= term.coefficient;
      codes[nameOf(term)] = isOn ? 1 : 0;
    }
  }
  addImpliedCodes(model, codes);
  return codes;
}

} // namespace

EncodedSolution encodeSolution(const Compilation& compilation, const ir::Qubo& model,
                               std::vector<Number> values) {
  const Problem& source = *model.source;
  const Evaluation evaluation = evaluatePoint(source, std::move(values));
  const llvm::StringMap<std::uint8_t> codes = codesOf(compilation, model, evaluation.values);
  std::optional<ir::Qubo> storage;
  const ir::Qubo& qubo = asQubo(model, storage);
  Bits bits;
  std::vector<bool> isGiven;
  for (const Variable& variable : qubo.problem.variables) {
    // The pass `complement` has renamed its bits.
    llvm::StringRef stem = llvm::StringRef(variable.name).rtrim('_');
    const bool isComplement = model.hasRun(Stage::Complement) && codes.count(variable.name) == 0 &&
                              stem.consume_back(".not") && codes.count(stem) > 0;
    isGiven.push_back(isComplement || codes.count(variable.name) > 0);
    bits.push_back(isComplement ? 1 - codes.lookup(stem) : codes.lookup(variable.name));
  }
  const Number promised = ((source.sense == Sense::Maximize ? -evaluation.objective : evaluation.objective) +
                           model.objectiveError) *
                          qubo.scale;
  completeState(qubo.problem, isGiven, evaluation.isFeasible() ? promised : -Number::infinity(), bits);
  const bool keepsPromise = evaluate(qubo.problem.objective, qubo.valuesAt(bits)) <= promised;
  bits.resize(model.problem.variables.size());
  if (model.hasRun(Stage::Reference)) bits.back() = 1;
  const std::vector<Number> state = model.valuesAt(bits), decoded = model.decode(bits);
  for (Var var = 0; var < decoded.size(); ++var)
    if (const Variable& variable = source.variables[var];
        variable.domain != Domain::Derived && decoded[var] != evaluation.values[var])
      fault("the compiled model has no state in which {} is {}{}, since no {} solution has that",
            quoteForMessage(variable.name), variable.valueText(evaluation.values[var]),
            model.decoder[var].terms.empty() ? "" : " beside these other values",
            model.keep == Keep::Feasible ? "feasible"
            : model.keep == Keep::One    ? "kept"
                                         : "optimal");
  EncodedSolution encoded{.energy = evaluate(model.problem.objective, state).toDouble()};
  for (Var var = 0; var < state.size(); ++var)
    encoded.values.emplace_back(model.problem.variables[var].name, state[var].small());
  if (!evaluation.isFeasible())
    encoded.warnings.push_back(fmt::format("quboc: warning: this solution violates constraint {}",
                                           quoteForMessage(evaluation.violated[0].first)));
  else if (!keepsPromise && model.isExact() && model.run.count == 1)
    encoded.warnings.push_back(
        fmt::format("quboc: warning: the energy of this state is above the solution's objective{}",
                    model.keep == Keep::Feasible
                        ? ", so some auxiliaries are not at their best"
                        : "; only --keep feasible promises it to solutions that are not optimal"));
  return encoded;
}

} // namespace quboc
