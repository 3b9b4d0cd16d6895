// The errors that no file can cause: a faulty pass, and a wrong call of the library.

#include "ir/text/text.h"
#include "ir/verifier.h"
#include "oracle.h"

#include <doctest/doctest.h>

namespace quboc {
namespace {

const std::string packing = "binary a, b, c; maximize 3*a + 4*b + 5*c; constraint 2*a + 3*b + 4*c <= 6;";

ir::Qubo after(const std::string& pass) {
  return parseModel({"a.qir", runPasses({{"a.qbm", packing}}, {pass}).emit({.format = "ir"})});
}

Row& firstRow(ir::Qubo& model) { return model.problem.constraints.rows[0]; }

struct Damage {
  const char *pass, *flaw;
  void (*apply)(ir::Qubo&);
};

const std::vector<Damage> damages{
    {"encode", "has terms that are not sorted and merged",
     [](ir::Qubo& model) { model.problem.objective.flatten().add(Monomial(0), 1); }},
    {"encode", "has an infinite coefficient",
     [](ir::Qubo& model) { model.problem.objective.flatten().terms[0].coefficient = Number::infinity(); }},
    {"encode", "uses a variable that does not exist",
     [](ir::Qubo& model) { model.problem.objective.flatten().add(Monomial(9), 1); }},
    {"encode", "has a term that is not reduced",
     [](ir::Qubo& model) { model.problem.objective.flatten().add(Monomial(1, 1), 1); }},
    {"encode", "is outside its family", [](ir::Qubo& model) { firstRow(model).family = 7; }},
    {"encode", "misses a variable", [](ir::Qubo& model) { model.decoder = {}; }},
    {"encode", "has a form before 'scale'", [](ir::Qubo& model) { firstRow(model).form = Form::Square; }},
    {"scale", "two ordered integer bounds", [](ir::Qubo& model) { firstRow(model).lower = 99; }},
    {"scale", "but 'penalize' is not", [](ir::Qubo& model) { model.passesDone.insert(Stage::Ising); }},
    {"weigh", "must have a weight from 'weigh' on",
     [](ir::Qubo& model) { firstRow(model).rule = Rule::None; }},
    {"slack", "needs a form after 'slack'", [](ir::Qubo& model) { firstRow(model).form = Form::Open; }},
    {"slack", "must be penalized from 'penalize' on",
     [](ir::Qubo& model) { model.passesDone.insert(Stage::Penalize); }},
};

} // namespace

TEST_CASE("the verifier names what a pass has broken") {
  for (const Damage& damage : damages) {
    ir::Qubo model = after(damage.pass);
    damage.apply(model);
    const std::string flaw = findFlaw(model);
    CHECK_MESSAGE(flaw.find(damage.flaw) != std::string::npos, damage.flaw, ": ", flaw);
  }
}

TEST_CASE("a wrong call of the library is an error") {
  const Result bare = oracle::compileText(packing, {.decodable = false}),
               whole = oracle::compileText(packing);
  CHECK_THROWS_WITH((void)bare.emit(),
                    "quboc: error: cannot write 'json' from a result that was compiled as not decodable");
  CHECK_THROWS_WITH((void)bare.solve(),
                    "quboc: error: cannot solve a result that was compiled as not decodable");
  CHECK_THROWS_WITH((void)whole.decode(Samples{}), "quboc: error: there are no samples");
  CHECK_THROWS_WITH((void)whole.decode(Samples{{}, {0, 1, 0}, {1, 1}}),
                    "quboc: error: the samples are not all of one width");
}

} // namespace quboc
