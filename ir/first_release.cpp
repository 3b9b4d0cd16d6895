#include "ir/first_release.h"

namespace quboc::first_release {
namespace {

/// Below this, a model is cheap enough to compile once for each guess at its options.
constexpr std::size_t mostGuessedTerms = 50'000;

} // namespace

Caveat caveatOf(std::string_view text) {
  return {text.starts_with("constraints are rounded")        ? Caveat::RoundedRows
          : text.find("past 2^53") != std::string_view::npos ? Caveat::WideNumbers
                                                             : Caveat::Other,
          std::string(text)};
}

void inferOptions(AnyStage model, Options& options) {
  const auto passedOver = [&](Stage pass) { return !model->hasRun(pass) && pass < model->stage(); };
  options.optimize = !passedOver(Stage::Simplify);
  options.presolve = !options.optimize || !passedOver(Stage::Reduce);
  if (passedOver(Stage::Quadratize)) options.quadratize = Quadratization::None;
  if (model.run().count > 1) options.quadratize = Quadratization::Envelope;
  if (model->hasRun(Stage::Tune)) options.penalty = "tuned";
}

void guessOptions(const ir::Qubo& model, std::vector<Options>& candidates) {
  const Source& source = *model.source;
  if (source.mostTerms() > mostGuessedTerms) return;
  const auto vary = [&]<typename Value>(Value Options::*field, const std::vector<Value>& values) {
    for (const Options& known : std::vector(candidates))
      for (const Value& value : values) candidates.emplace_back(known).*field = value;
  };
  const std::span<const Row> rows =
      model.hasPenalties() ? model.penalties.rows : model.problem.constraints.rows;
  const auto given = std::ranges::find_if(rows, [&](const Row& row) {
    return row.rule == Rule::Given && row.family < source.constraints.families.size() &&
           source.constraints.families[row.family].penalty.isZero();
  });
  if (given != rows.end())
    vary(&Options::penalty, {(given->weight * model.deviceFactor / model.scale).decimal()});
  else if (std::ranges::all_of(
               rows, [](const Row& row) { return row.rule <= Rule::Range || row.rule == Rule::Given; }))
    vary(&Options::penalty, {"textbook"});
  using enum Encoding;
  if (std::ranges::any_of(source.variables,
                          [](const Variable& each) { return each.domain == Domain::Integer; }))
    vary(&Options::encoding, {Unary, Bounded, OneHot, DomainWall});
  if (std::ranges::any_of(rows, [](const Row& row) { return row.slackBits > 0 && row.form == Form::Square; }))
    vary(&Options::slack, {Binary, Unary, Bounded, OneHot, DomainWall});
}

Certificate certificateOf(const Row& penalty) {
  return {penalty.weight - (penalty.rule == Rule::Assignment ? Number(1) / 2 : 1)};
}

bool mayHaveGridFault(const ir::Qubo& model) {
  return !model.options && model.penalties.anyRow([](const Row& row) {
    return row.rule == Rule::Assignment && row.weight == 1;
  });
}

} // namespace quboc::first_release
