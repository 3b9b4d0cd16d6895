#include "frontend/read.h"
#include "ir/check/checker.h"
#include "ir/pair_access.h"
#include "ir/text/text.h"
#include "passes/penalty/weights/gap.h"
#include "passes/penalty/weights/rules.h"
#include "passes/recompile.h"
#include "property.h"
#include <map>

#include <set>

namespace quboc {
namespace {

using oracle::Dice;

/// A model just before `weigh`, and its proof.
struct Weighing {
  ir::Qubo model;
  Options options;
  Warnings warnings;
  Report report;
  PassContext context{options, warnings, report};
  Proof proof;

  explicit Weighing(const File& file)
      : model(parseModel({"a.qir", runPasses({file}, {"simplify", "tabulate"}).emit({.format = "ir"})})) {
    // Cuts need a test of their own, since they change the rows.
    model.keep = Keep::Feasible;
    proof = proveWeights(model, context);
  }

  [[nodiscard]] const Constraints& constraints() const { return model.problem.constraints; }
  [[nodiscard]] std::string flawOf(const Proof& claim) const {
    return checkCertificates(model.problem, claim, Keep::Feasible);
  }
};

void forEachWeighing(int count, unsigned seed, const std::function<void(Weighing&, Dice&)>& visit) {
  Dice dice(seed);
  for (int round = 0; round < std::max(oracle::rounds(count), 150); ++round) {
    const oracle::Problem problem = round % 6 == 0   ? oracle::assignmentProblem(dice, 3)
                                    : round % 2 == 0 ? oracle::mixedProblem(dice)
                                                     : oracle::groupProblem(dice);
    const File form = oracle::otherForm(problem, dice);
    INFO(*form.content);
    std::optional<Weighing> weighing;
    try {
      weighing.emplace(form);
    } catch (const Error& error) {
      REQUIRE(error.status() == Status::Infeasible);
    }
    if (weighing && !weighing->constraints().rows.empty()) visit(*weighing, dice);
  }
}

double valueAt(Terms terms, unsigned state) {
  double sum = 0;
  for (const Term& term : terms)
    if (std::ranges::all_of(term.monomial.vars(), [&](Var var) { return ((state >> var) & 1U) != 0; }))
      sum += term.coefficient.toDouble();
  return sum;
}

/// By brute force, with the least weights that the proof allows and the mildest penalties.
bool isSound(const Problem& problem, const Proof& proof) {
  double feasible = HUGE_VAL, infeasible = HUGE_VAL;
  for (unsigned state = 0; state < 1U << problem.variables.size(); ++state) {
    double penalty = 0;
    for (std::size_t index = 0; index < proof.certificates.size(); ++index) {
      const Row& row = problem.constraints.rows[index];
      const double value = valueAt(problem.constraints.terms(row), state);
      penalty += (proof.certificates[index].bound.toDouble() + 1e-3) *
                 std::max({value - row.upper.toDouble(), row.lower.toDouble() - value, 0.0});
    }
    double& least = penalty == 0 ? feasible : infeasible;
    least = std::min(least, valueAt(problem.objective.expanded().terms, state) + penalty);
  }
  return feasible < infeasible || feasible == HUGE_VAL;
}

double leastLagrangian(const Problem& problem, const Gap& gap) {
  double least = HUGE_VAL;
  for (unsigned state = 0; state < 1U << problem.variables.size(); ++state) {
    double value =
        problem.objective.constant().toDouble() + valueAt(problem.objective.expanded().terms, state);
    for (std::size_t index = 0; index < gap.multipliers.size(); ++index) {
      const Row& row = problem.constraints.rows[index];
      value += gap.multipliers[index].toDouble() *
               (valueAt(problem.constraints.terms(row), state) -
                (gap.multipliers[index].sign() > 0 ? row.upper : row.lower).toDouble());
    }
    least = std::min(least, value);
  }
  return least;
}

/// Changes one claim of the proof at random.
void forge(const Problem& problem, Proof& proof, Dice& dice) {
  const int row = dice.roll(0, static_cast<int>(proof.certificates.size()) - 1);
  Certificate& certificate = proof.certificates[row];
  const Terms terms = problem.constraints.terms(problem.constraints.rows[row]);
  switch (dice.roll(-2, proof.gap ? 6 : 2)) {
  case -2: certificate.bound = std::max(certificate.bound - 1, Number(0)); break;
  case -1:
    certificate = {dice.roll(0, 12), Rule::Move, false, 0, static_cast<std::uint32_t>(proof.literals.size())};
    for (int left = dice.roll(1, 3); left > 0; --left, ++certificate.size, ++certificate.targets)
      proof.literals.push_back(
          {static_cast<Var>(dice.roll(0, static_cast<int>(problem.variables.size()) - 1)), false});
    break;
  case 6:
    proof.gap->gridLower = proof.gap->gridLower.value_or(proof.gap->plainLower) + dice.roll(0, 5);
    break;
  case 0: certificate.bound = dice.roll(0, 6); break;
  case 1:
    certificate = {dice.roll(0, 9), Rule::Repair, certificate.isColumn, certificate.grid,
                   static_cast<std::uint32_t>(proof.literals.size())};
    for (const Term& term : terms)
      if (dice.chance(70)) proof.literals.push_back({term.monomial.vars()[0], dice.chance(30)});
    certificate.size = static_cast<std::uint32_t>(proof.literals.size()) - certificate.begin;
    break;
  case 2:
    certificate = {dice.roll(0, 9), static_cast<Rule>(dice.roll(1, 5)), dice.chance(50),
                   dice.chance(50) ? 1U : 0U};
    break;
  case 3: proof.gap->multipliers[row] = dice.roll(-3, 3); break;
  case 4: (dice.chance(50) ? proof.gap->lower : proof.gap->plainLower) += dice.roll(1, 5); break;
  default: proof.gap->upper -= dice.roll(0, 5); proof.gap->point.resize(proof.gap->point.size() / 2);
  }
}

const char* const twoCorners = R"(binary a, e, b, c, d, f, g, h, i;
  minimize 10 * (a + b + c + d + e + f + g + h + i);
  constraint a + b + c == 1; constraint d + e + f == 1; constraint g + h + i == 1;
  constraint a + d + g == 1; constraint b + e + h == 1; constraint c + f + i == 1;)";

} // namespace

TEST_CASE("the checker accepts each rule's certificate, and rejects it with its bound lowered by one") {
  std::set<Rule> seen;
  int withSideRows = 0;
  forEachWeighing(500, 1, [&](Weighing& weighing, Dice& /*dice*/) {
    for (const Proof& proof : {weighing.proof, proveByRange(weighing.model.problem, 1)}) {
      REQUIRE(weighing.flawOf(proof) == "");
      for (std::size_t row = 0; row < proof.certificates.size(); ++row) {
        Proof lowered = proof;
        lowered.certificates[row].bound -= 1;
        REQUIRE(weighing.flawOf(lowered) != "");
        seen.insert(proof.certificates[row].rule);
      }
      withSideRows += int{proof.gap && proof.gap->gridLower};
    }
  });
  for (const Rule rule : {Rule::Range, Rule::Repair, Rule::Move, Rule::Assignment, Rule::Gap})
    CHECK_MESSAGE(seen.contains(rule), ruleNames[rule]);
  // They are too rare for a shortened run.
  CHECK((withSideRows > 0 || oracle::rounds(500) < 500));
}

TEST_CASE("the checker rejects a certificate that lacks a literal") {
  int repairs = 0, grids = 0;
  forEachWeighing(500, 2, [&](Weighing& weighing, Dice& /*dice*/) {
    for (std::size_t row = 0; row < weighing.proof.certificates.size(); ++row) {
      Proof shorter = weighing.proof;
      Certificate& certificate = shorter.certificates[row];
      if (certificate.size == 0 || !isLinear(weighing.constraints().terms(weighing.constraints().rows[row])))
        continue;
      // The last literal of a repair is the one that completes it. A cell of a grid may be cheap without.
      --certificate.size;
      certificate.targets -= certificate.targets > 0 ? 1 : 0;
      const bool rejected = !weighing.flawOf(shorter).empty();
      REQUIRE((rejected || certificate.rule == Rule::Assignment));
      (certificate.rule == Rule::Assignment ? grids : repairs) += int{rejected};
    }
  });
  CHECK((repairs > 0 && grids > 0));
}

TEST_CASE("the checker rejects multipliers that no longer give the lower bound") {
  int spoiled = 0;
  forEachWeighing(400, 3, [&](Weighing& weighing, Dice& dice) {
    Proof proof = weighing.proof;
    if (!proof.gap) return;
    proof.gap->multipliers[dice.roll(0, static_cast<int>(proof.certificates.size()) - 1)] += dice.roll(-4, 4);
    // Larger bounds leave the multipliers as the only thing to object to.
    for (Certificate& certificate : proof.certificates) certificate.bound += 4;
    if (leastLagrangian(weighing.model.problem, *proof.gap) > proof.gap->lower.toDouble() - 1e-6) return;
    REQUIRE(weighing.flawOf(proof).find("multiplier") != std::string::npos);
    ++spoiled;
  });
  CHECK(spoiled > 10);
}

TEST_CASE("whatever forged proof the checker accepts is sound") {
  int accepted = 0, unsound = 0;
  forEachWeighing(400, 4, [&](Weighing& weighing, Dice& dice) {
    const Problem& problem = weighing.model.problem;
    // Each accepted forgery is the start of the next, so that the bounds creep down.
    for (int attempt = 0; attempt < 30; ++attempt) {
      Proof proof = weighing.proof;
      forge(problem, proof, dice);
      if (!weighing.flawOf(proof).empty()) {
        unsound += int{attempt < 8 && !isSound(problem, proof)};
        continue;
      }
      REQUIRE(isSound(problem, proof));
      weighing.proof = std::move(proof);
      ++accepted;
    }
  });
  CHECK((accepted > 50 && unsound > 3));
}

TEST_CASE("each of many pairs needs a flip that has a bound and harms no row") {
  Warnings warnings;
  const File file{"a.qbm", "binary x[1..300]; maximize sum(x); "
                           "constraint x[i] + x[j] <= 1 for i in 1..300 for j in i + 1..300;"};
  const ir::Qubo model =
      Recompilation(*readModel({file}, {}, {}, warnings)[0], {}).runTo(Stage::Weigh).parts.qubos()[0];
  REQUIRE(pairsOf(model.problem.constraints).size() == 1);
  for (const int threads : {1, 3}) {
    const auto flawOf = [&](const Proof& claim) {
      return checkCertificates(model.problem, claim, Keep::Feasible, threads);
    };
    Proof proof = model.proof;
    proof.flipBounds[0][299] = Number::infinity();
    CHECK(flawOf(proof).empty());
    proof.flipBounds[0][298] = Number::infinity();
    CHECK(flawOf(proof).ends_with("one of its rows has no flip"));
    for (const Var var : {0, 299}) {
      proof = model.proof;
      proof.flipBounds[1][var] = 1000;
      CHECK(flawOf(proof).find("can harm a constraint") != std::string::npos);
    }
  }
}

TEST_CASE("a cut must leave every optimum, and needs a --keep that allows it") {
  Weighing weighing({"a.qbm", "binary x[1..9]; maximize sum((i * i + 30) * x[i] for i in 1..9);"
                              "constraint sum((5 * i + 17) * x[i] for i in 1..9) <= 200;"});
  ir::Qubo& model = weighing.model;
  model.keep = Keep::Optima;
  applyProof(model, proveWeights(model, weighing.context), weighing.context);
  REQUIRE((weighing.warnings.empty() && model.proof.gap && model.proof.gap->cuts[0] > 0));
  CHECK(checkCertificates(model.problem, model.proof, Keep::Feasible).find("its cut") != std::string::npos);
  model.problem.constraints.rows[0].lower += 1;
  model.proof.gap->cuts[0] += 1;
  CHECK(checkCertificates(model.problem, model.proof, Keep::Optima).find("its cut") != std::string::npos);
}

TEST_CASE("whatever fixing by cost the checker accepts keeps the optima") {
  int accepted = 0, rejected = 0;
  forEachWeighing(300, 5, [&](Weighing& weighing, Dice& dice) {
    weighing.model.listRows();
    const Problem& problem = weighing.model.problem;
    std::optional<Gap> gap = findGap(problem);
    if (!gap) return;
    std::map<double, std::vector<unsigned>> feasible;
    for (unsigned state = 0; state < 1U << problem.variables.size(); ++state)
      if (std::ranges::all_of(problem.constraints.rows, [&](const Row& row) {
            const double value = valueAt(problem.constraints.terms(row), state);
            return value >= row.lower.toDouble() && value <= row.upper.toDouble();
          }))
        feasible[valueAt(problem.objective.expanded().terms, state)].push_back(state);
    if (dice.chance(30)) (dice.chance(50) ? gap->lower : gap->upper) += dice.roll(-3, 3);
    for (const Keep keep : {Keep::Feasible, Keep::Optima, Keep::One}) {
      std::vector<Literal> fixed;
      for (Var var = 0; var < problem.variables.size(); ++var) {
        for (const bool negated : {false, true}) {
          fixed.push_back({var, negated});
          if (!checkFixings(problem, *gap, fixed, keep).empty()) fixed.pop_back(), ++rejected;
        }
      }
      const auto isKept = [&](unsigned state) {
        return std::ranges::all_of(fixed, [&](Literal literal) {
          return ((state >> literal.var) & 1U) != unsigned{literal.negated};
        });
      };
      const std::vector<unsigned>& optima = feasible.begin()->second;
      REQUIRE((keep == Keep::Feasible ? fixed.empty()
               : keep == Keep::Optima ? std::ranges::all_of(optima, isKept)
                                      : std::ranges::any_of(optima, isKept)));
      accepted += static_cast<int>(fixed.size());
    }
  });
  CHECK((accepted > 100 && rejected > 100));
}

TEST_CASE("a grid that keeps the bound 0 is reported as a bug, and gets the range weight") {
  Weighing weighing({"a.qbm", twoCorners});
  for (Certificate& certificate : weighing.proof.certificates) {
    REQUIRE((certificate.rule == Rule::Assignment && certificate.bound == 5));
    certificate.bound = 0;
  }
  applyProof(weighing.model, weighing.proof, weighing.context);
  REQUIRE(weighing.warnings.size() == 1);
  CHECK(weighing.warnings[0].text().find("a cell can cost more than twice its bound") != std::string::npos);
  CHECK(weighing.warnings[0].text().find("a bug in quboc") != std::string::npos);
  CHECK(weighing.model.isExact());
  for (const Row& row : weighing.constraints().rows) CHECK((row.weight == 91 && row.rule == Rule::Range));
}

TEST_CASE("without a gap, the assignment rule does not mix with another row on its cells") {
  Weighing weighing({"a.qbm", twoCorners});
  Polynomial side = Polynomial::of(0);
  side.add(Monomial(1), 1);
  weighing.model.problem.constraints.add({}, side, 0, 1);
  weighing.proof.gap.reset();
  weighing.proof.certificates.push_back({90, Rule::Range});
  CHECK(weighing.flawOf(weighing.proof).find("it holds a cell of a grid") != std::string::npos);
}

TEST_CASE("the weights of slack codes are checked") {
  Problem problem = Weighing({"a.qbm", "binary a, b; maximize 3*a + 5*b;"}).model.problem;
  Polynomial code;
  for (const char* name : {"s[0]", "s[1]"})
    code.add(Monomial(problem.add({.name = name, .role = Role::Slack})), 1);
  problem.constraints.families.push_back({"code"});
  problem.constraints.add({}, code, 1, 1).weight = 9;
  CHECK(checkSlackCodes(problem, 0).empty());
  problem.constraints.rows[0].weight = 8;
  CHECK(!checkSlackCodes(problem, 0).empty());
}

} // namespace quboc
