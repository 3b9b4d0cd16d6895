// What quboc writes, under options drawn at random, it reads back.

#include "property.h"

using namespace oracle;
using quboc::Options;

namespace {

Options randomOptions(Dice& dice) {
  const std::array penalties{"", "", "", "proved", "textbook", "boundary", "2.5", "400"};
  const std::array stops{"encode", "scale", "weigh", "clauses", "slack", "penalize", "quadratize"};
  const auto sometimes = [&](int most) { return dice.chance(40) ? dice.roll(0, most) : 0; };
  Options options{.keep = static_cast<quboc::Keep>(dice.roll(0, 2)),
                  .penalty = dice.chance(1) ? "tuned" : penalties[dice.roll(0, 7)],
                  .slack = static_cast<quboc::Encoding>(sometimes(5)),
                  .encoding = static_cast<quboc::Encoding>(sometimes(5)),
                  .cap = sometimes(3),
                  .quadratize = dice.chance(20) ? quboc::Quadratization::None
                                                : static_cast<quboc::Quadratization>(sometimes(6)),
                  .maxRuns = dice.roll(1, 4),
                  .precision = sometimes(2),
                  .presolve = dice.chance(70),
                  .rulesOnly = dice.chance(20),
                  .optimize = dice.chance(80),
                  .ising = dice.chance(20),
                  .threads = 1,
                  .stopAfter = dice.chance(25) ? stops[dice.roll(0, 6)] : ""};
  if (dice.chance(15)) options.hRange = {-dice.roll(1, 4), 2};
  if (dice.chance(15)) options.jRange = {-0.7, 0.1 * dice.roll(1, 9)};
  options.splitComponents = dice.chance(20) && options.quadratize != quboc::Quadratization::Envelope &&
                            options.quadratize != quboc::Quadratization::Split;
  return options;
}

std::optional<quboc::Result> tryCompiling(const quboc::File& file, const Options& options) try {
  return quboc::compile({file}, options);
} catch (const quboc::Error& error) {
  REQUIRE_MESSAGE(error.status() != quboc::Status::CheckFailed, error.what());
  return {};
}

/// Nothing when the format cannot hold the result.
std::optional<std::string> tryEmitting(const quboc::Result& result, const char* format,
                                       std::size_t part) try {
  return result.emit({.format = format}, part);
} catch (const quboc::Error& error) {
  REQUIRE_MESSAGE(std::string_view(error.what()).find("cannot hold") != std::string_view::npos, error.what());
  return {};
}

quboc::File randomFile(Dice& dice) {
  return otherForm(dice.chance(50) ? randomProblem(dice) : mixedProblem(dice), dice);
}

void checkOwnFormat(const quboc::File& file, const char* format, bool isFinished) {
  INFO(*file.content);
  const quboc::Result loaded = quboc::load(file);
  REQUIRE(loaded.emit({.format = format}) == *file.content);
  if (!isFinished) return;
  const quboc::Result again = quboc::compile({file}, {.threads = 1, .outputHoldsHigherTerms = true});
  REQUIRE(again.emit({.format = format}) == *file.content);
}

} // namespace

TEST_CASE("every file reads back, whatever the options") {
  Dice dice(1);
  int files = 0;
  for (int round = 0; round < rounds(500); ++round) {
    const quboc::File form = randomFile(dice);
    const Options options = randomOptions(dice);
    INFO("round ", round, "\n", *form.content);
    const std::optional<quboc::Result> result = tryCompiling(form, options);
    for (std::size_t part = 0; result && part < result->parts(); ++part) {
      checkOwnFormat({"a.qir", tryEmitting(*result, "ir", part)}, "ir", options.stopAfter.empty());
      if (const auto json = tryEmitting(*result, "json", part); json && result->exact())
        checkOwnFormat({"a.json", json}, "json", true);
      else if (json)
        REQUIRE(quboc::load({"a.json", json}).qubo().value == result->qubo(part).value);
      for (const auto& [format, path] :
           {std::pair{"lp", "a.lp"}, {"qbsolv", "a.qubo"}, {"biqmac", "a.sparse"}}) {
        const std::optional<std::string> text = tryEmitting(*result, format, part);
        if (!text) continue;
        INFO(*text);
        const quboc::Qubo written = result->qubo(part),
                          read = quboc::compile({{path, text}}, {.presolve = false}).qubo();
        REQUIRE((read.linear == written.linear && read.i == written.i && read.j == written.j &&
                 read.value == written.value));
        REQUIRE((read.offset == written.offset || std::string_view(format) == "biqmac"));
        ++files;
      }
    }
  }
  CHECK(files > rounds(500) / 2);
}

TEST_CASE("options given with a compiled file do what they do with its model") {
  Dice dice(2);
  int compared = 0;
  for (int round = 0; round < rounds(400); ++round) {
    const quboc::File form = randomFile(dice);
    Options first = randomOptions(dice), second = randomOptions(dice);
    first.splitComponents = false;
    first.stopAfter = second.stopAfter = "";
    // The second options are the first ones, but for a few.
    Options both = first, anew{.threads = 1, .outputHoldsHigherTerms = true};
    const auto change = [&](const char* name, auto field) {
      if (!dice.chance(15)) return;
      both.*field = anew.*field = second.*field;
      if (*name != '\0') anew.given.emplace_back(name);
    };
    change("", &Options::keep);
    change("penalty", &Options::penalty);
    change("slack", &Options::slack);
    change("encoding", &Options::encoding);
    change("quadratize", &Options::quadratize);
    change("precision", &Options::precision);
    change("presolve", &Options::presolve);
    change("rules_only", &Options::rulesOnly);
    if (second.jRange) {
      both.hRange = anew.hRange = second.hRange;
      both.jRange = anew.jRange = second.jRange;
    }
    INFO("round ", round, "\n", *form.content);
    const std::optional<quboc::Result> saved = tryCompiling(form, first), direct = tryCompiling(form, both);
    if (!saved || !direct || saved->parts() > 1) continue;
    const std::optional<std::string> json = dice.chance(50) ? tryEmitting(*saved, "json", 0) : std::nullopt;
    const quboc::File file =
        json ? quboc::File{"a.json", json} : quboc::File{"a.qir", saved->emit({.format = "ir"})};
    INFO(*file.content);
    const quboc::Result reopened = quboc::compile({file}, anew);
    REQUIRE(reopened.emit({.format = "pauli"}) == direct->emit({.format = "pauli"}));
    REQUIRE(reopened.exact() == direct->exact());
    ++compared;
  }
  CHECK(compared > rounds(400) / 2);
}
