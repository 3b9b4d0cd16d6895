// Pairs and blocks change how a model is held, and nothing else.

#include "backends/formats.h"
#include "frontend/read.h"
#include "ir/check/checker.h"
#include "ir/pair_access.h"
#include "ir/text/text.h"
#include "passes/pass_manager.h"
#include "passes/search/solution.h"
#include "property.h"

namespace quboc {
namespace {

using oracle::Dice;

std::string oneOf(Dice& dice, std::initializer_list<std::string> choices) {
  return choices.begin()[dice.roll(0, static_cast<int>(choices.size()) - 1)];
}

std::string randomPairs(Dice& dice) {
  const std::string condition =
      dice.chance(60) ? oneOf(dice, {"A + B <= 1", "A * B == 0", "not (A and B)", "A => not B",
                                     "not A or not B", "A <= 1 - B", "3 * A + 14 * B <= 15", "A + B < 2"})
                      : oneOf(dice, {"A or B", "A => B", "A >= B", "A - A * B == 0", "0 <= A - B <= 1",
                                     "(i + 2) * A + B <= i + 2", "i < 3 => A + B <= 1", "A == B"});
  const std::string first = oneOf(dice, {"x[i]", "x[i]", "x[i]", "y[name[i]]"}),
                    second = oneOf(dice, {"x[j]", "x[j]", "y[name[j]]"});
  std::string text =
      "constraint " +
      oneOf(dice, {"", "", "", "", "", "",
                   fmt::format("c{} with penalty = {}: ", dice.roll(0, 99999), dice.roll(1, 9))});
  for (const char c : condition) text += c == 'A' ? first : c == 'B' ? second : std::string(1, c);
  return text + fmt::format(" for i in S for j in S {} if i {} j and (i * {} + j) % {} == 0;\n",
                            oneOf(dice, {"", R"(for w in {"a,b"})"}), oneOf(dice, {"<", "<", "!="}),
                            dice.roll(1, 5), dice.roll(2, 5));
}

std::string randomPairModel(Dice& dice) {
  std::string text = oneOf(dice, {"", "", "integer k in 0..2;", "spin s;"}) +
                     R"(set S = 0..5; param name[S] = ["a", "b", "c", "d", "e", "f"];
      binary x[S], y[{name[i] for i in S}], z[1..3];)" +
                     "\n";
  text += oneOf(dice, {"", "maximize sum(x[i] + y[name[i]] for i in S);",
                       "maximize sum(x[i] for i in S) - x[1] * x[2];",
                       "minimize sum((i - 2) / 2 * x[i] for i in S);",
                       "minimize z[1] - sum(y[name[i]] for i in S);"});
  for (int count = dice.roll(1, 3); count > 0; --count)
    text += dice.chance(75) ? randomPairs(dice)
                            : "constraint " +
                                  oneOf(dice, {"sum(x[i] for i in S) <= 3", "z[1] + z[2] + z[3] == 1",
                                               "x[0] == 1", "x[0] + x[2] >= 1",
                                               "2 * z[1] + 3 * z[2] + 4 * z[3] <= 5", "x[0] * x[4] == 0"}) +
                                  ";\n";
  return text;
}

/// Products, squares, and near misses.
const std::initializer_list<std::string> summands{
    "sum(d[a, b] * x[a, t] * x[b, (t + 1) % 3] for a in S for b in S if a != b for t in S)",
    "sum(d[a, b] * e[k, l] * x[k, a] * x[l, b] for a in S for k in S for l in S for b in S)",
    "sum(e[a,b] * sum(x[a,t] * x[b,t] - 2 * x[t,a] * x[2-t,b] for t in S) for a in S for b in a..2)",
    "sum(d[a,b] * y[a,m,t] * y[b,1-m,t] for a in S for m in 0..1 if 1 for b in S for t in S if t-a)",
    "sum(r * x[a, t] * x[a, t] for r in 1..2 for a in S for t in S)",
    "sum(d[a, t] * x[a, t] * x[b, t] for a in S for b in S for t in S)",
    "sum(x[a, t] * x[b, t + 1] for a in S for b in S if a > 5 for t in S)",
    "sum((sum(e[a, t] * x[a, t] for t in S) - 1)^2 for a in S)",
    "(x[0, 0] + 2 * x[1, 1] - y[0, 0, 0] + 1)^2",
    "(x[0, 0] + x[0, 1] + abs(x[2, 2] - 1))^2"};

std::string randomBlockModel(Dice& dice) {
  std::string text = "set S = 0..2; param d[a in S, b in S] = (a * 5 + b * b) % 4; param e[a in S, b in S] = "
                     "(a + b - 1) / 2;\n";
  text += oneOf(dice, {"binary x[S, S];", "binary x[S, S];", "spin x[S, S];", "integer x[S, S] in 0..2;"}) +
          " binary y[S, 0..1, S]; minimize 0";
  for (int count = dice.roll(1, 3); count > 0; --count) {
    text += oneOf(dice, {" + ", " - ", " + 0.5 * ", " + 3 * "});
    text += oneOf(dice, summands);
  }
  text += ";\n";
  if (dice.chance(50))
    text += "constraint sum(x[a, t] for t in S) == 1 for a in S; constraint sum(x[a, t] for a in S) == 1 for "
            "t in S;";
  return text + oneOf(dice, {"", "", "constraint x[0, 0] == 1;", "constraint x[0, 1] == x[1, 2];",
                             "constraint y[0, 0, 0] != y[1, 1, 1];"});
}

Options randomOptions(Dice& dice) {
  Options options{.penalty = oneOf(dice, {"", "", "", "", "textbook", "boundary", "2", "40"})};
  options.optimize = !dice.chance(8);
  options.ising = dice.chance(20);
  options.slack = dice.chance(10) ? Encoding::Binary : Encoding::Default;
  options.precision = dice.chance(10) ? 1 : 0;
  options.verifyEach = true;
  return options;
}

struct Lowering {
  /// Its error, if it has one.
  std::string error;
  ir::Qubo model;
  Warnings warnings;
  std::string dumps;

  Lowering(const std::string& text, Options options, FastPaths fastPaths, Stage last = Stage::Fit) {
    options.printAfter = {"all"};
    options.onPrint = [&](std::string_view dump) { dumps += dump; };
    try {
      Parts parts = readModel({{"a.qbm", text}}, options, fastPaths, warnings);
      Report report;
      PassContext context{options, warnings, report};
      PassManager(parts, context).runPipeline(Stage::Read, last);
      model = std::move(parts.qubos()[0]);
    } catch (const Error& problem) {
      error = problem.what();
    }
  }

  [[nodiscard]] std::string json() const {
    Output out;
    const WriteOptions options;
    Emission emission{model, options, out};
    writeJson(emission);
    return std::string(out.text());
  }
};

} // namespace

TEST_CASE("pairs give the dumps, the files, the messages and the verdicts that rows give") {
  Dice dice(1);
  int keptToTheEnd = 0;
  const int count = std::max(oracle::rounds(1200), 100);
  for (int round = 0; round < count; ++round) {
    const std::string text = randomPairModel(dice);
    INFO(text);
    const Options options = randomOptions(dice);
    const Lowering pairs(text, options, {.leastBulkRounds = dice.chance(50) ? 0 : 1e9}),
        rows(text, options, {.keepPairs = false});
    REQUIRE(pairs.error == rows.error);
    REQUIRE(pairs.dumps == rows.dumps);
    REQUIRE((pairs.warnings == rows.warnings));
    if (!rows.error.empty()) continue;
    REQUIRE(pairs.json() == rows.json());
    std::vector<Number> point;
    while (point.size() < rows.model.source->variables.size()) point.emplace_back(dice.roll(0, 1));
    REQUIRE((evaluatePoint(*pairs.model.source, point).violated ==
             evaluatePoint(*rows.model.source, point).violated));
    REQUIRE(pairs.model.source->constraints.holdAt(point) == rows.model.source->constraints.holdAt(point));
    keptToTheEnd += int{!pairs.model.penalties.isListed()};
  }
  CHECK(keptToTheEnd > count / 10);
}

TEST_CASE("a conflict stays a pair in any spelling, under any proved option") {
  for (const char* spelling : {"x[i] + x[j] <= 1", "x[i] * x[j] == 0", "not (x[i] and x[j])",
                               "x[i] => not x[j]", "x[i] <= 1 - x[j]"}) {
    const std::string text = fmt::format("binary x[1..90]; maximize sum(x[i] for i in 1..90);"
                                         "constraint {} for i in 1..90 for j in 1..90 if i != j;",
                                         spelling);
    for (const char* penalty : {"", "textbook", "2"}) {
      const Lowering lowering(text, {.penalty = penalty, .presolve = false}, {});
      REQUIRE(pairsOf(lowering.model.penalties).size() == 1);
      CHECK(pairsOf(lowering.model.penalties)[0].size() == 90 * 89 / 2);
    }
  }
}

TEST_CASE("the checker rejects a proof for pairs with any claim spoiled") {
  const ir::Qubo model =
      Lowering(
          "binary x[1..4]; maximize sum(x[i] for i in 1..4); constraint x[i] + x[i + 1] <= 1 for i in 1..3;",
          {.presolve = false}, {}, Stage::Weigh)
          .model;
  REQUIRE(pairsOf(model.problem.constraints).size() == 1);
  const auto isRejected = [&](void (*spoil)(Proof&, PairRows&)) {
    ir::Qubo spoiled = model;
    spoil(spoiled.proof, pairsOf(spoiled.problem.constraints)[0]);
    return !checkCertificates(spoiled.problem, spoiled.proof, Keep::Optima).empty() ||
           !checkWeights(spoiled.problem, spoiled.proof).empty();
  };
  CHECK(!isRejected([](Proof&, PairRows&) {}));
  CHECK(isRejected([](Proof& proof, PairRows&) { proof.flipBounds[0][2] -= 1; }));
  CHECK(isRejected([](Proof& proof, PairRows&) { proof.flipBounds[1][2] = 9; }));
  CHECK(isRejected(
      [](Proof& proof, PairRows&) { proof.flipBounds[0][1] = proof.flipBounds[0][2] = Number::infinity(); }));
  CHECK(isRejected([](Proof& proof, PairRows&) { proof.pairCertificates[0] = {3, Rule::Range}; }));
  CHECK(isRejected([](Proof&, PairRows& pairs) { pairs.forbidden[0] = false; }));
  CHECK(isRejected([](Proof&, PairRows& pairs) {
    pairs.shared.rule = Rule::Given;
    pairs.shared.weight = 1;
  }));
}

TEST_CASE("the factors of an assignment give the weights and the verdicts that its terms give") {
  Dice dice(3);
  int assignments = 0;
  const int count = std::max(oracle::rounds(300), 40);
  for (int round = 0; round < count; ++round) {
    const auto entry = [&] {
      return fmt::format("({}) % {} - {}",
                         oneOf(dice, {"a * b + a + b", "(a + b) * (a != b)", "7 * a * b", "a * 5 + b * b"}),
                         dice.roll(2, 9), int{dice.chance(5)});
    };
    const std::string columns = oneOf(dice, {"S", "S", "0..4"}), left = entry(), right = entry();
    const std::string text = fmt::format(
        "set S = 0..3; set T = {}; param d[a in S, b in S] = {}; param e[a in T, b in T] = {}; binary x[S, "
        "T];"
        "minimize sum(d[a, b] * e[k, l] * x[a, k] * x[b, l] for a in S for b in S for k in T for l in T);"
        "constraint sum(x[a, k] for k in T) == 1 for a in S; constraint sum(x[a, k] for a in S) {} 1 for k "
        "in T;",
        columns, left, right, columns == "S" ? "==" : "<=");
    INFO(text);
    const Options options{.presolve = false};
    const Lowering blocks(text, options, {}, Stage::Weigh),
        terms(text, options, {.keepBlocks = false}, Stage::Weigh);
    REQUIRE((blocks.error.empty() && blocks.warnings.empty()));
    Proof proof = blocks.model.proof;
    REQUIRE((std::ranges::equal(proof.certificates, terms.model.proof.certificates, {}, &Certificate::bound,
                                &Certificate::bound)));
    assignments += int{proof.certificates[0].rule == Rule::Assignment};
    if (dice.chance(30)) proof.certificates[dice.roll(0, 7)].size = 0;
    for (Certificate& certificate : proof.certificates) certificate.bound -= Number(int{dice.chance(10)}) / 2;
    REQUIRE(checkCertificates(blocks.model.problem, proof, Keep::Optima) ==
            checkCertificates(terms.model.problem, proof, Keep::Optima));
  }
  CHECK(assignments > count / 5);
}

TEST_CASE("blocks give the QUBO that their terms give, and read back") {
  Dice dice(2);
  int withProducts = 0;
  const int count = std::max(oracle::rounds(400), 40);
  for (int round = 0; round < count; ++round) {
    const std::string text = randomBlockModel(dice);
    INFO(text);
    const Options options = randomOptions(dice);
    const Lowering blocks(text, options, {}), terms(text, options, {.keepBlocks = false});
    REQUIRE(blocks.error == terms.error);
    REQUIRE((blocks.warnings == terms.warnings));
    if (!terms.error.empty()) continue;
    const ir::Qubo again = parseModel({"a.qir", modelText(blocks.model)});
    REQUIRE(modelText(again) == modelText(blocks.model));
    for (const ir::Qubo* model : {&blocks.model, &again}) {
      REQUIRE((model->problem.objective.expanded() == terms.model.problem.objective.expanded()));
      REQUIRE((model->source->objective.expanded() == terms.model.source->objective.expanded()));
      REQUIRE((model->decoder == terms.model.decoder));
    }
    withProducts += int{!blocks.model.source->objective.blocks().products.empty()};
  }
  CHECK(withProducts > count / 3);
}

} // namespace quboc
