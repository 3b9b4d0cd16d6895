// The replies of Fujitsu's Digital Annealer, QCi's Dirac and Toshiba's SQBM+. All go by position.

#include "driver/solve/sample_reader.h"

#include <cmath>

namespace quboc {
namespace {

const Json* memberOfKind(const Json& object, std::string_view key, Json::Kind kind) {
  const Json* member = object.find(key);
  return member != nullptr && member->kind() == kind ? member : nullptr;
}

} // namespace

bool SampleReader::readReply(const Json& root) {
  using enum Json::Kind;
  if (const Json* reply = memberOfKind(root, "qubo_solution", Object)) {
    readFujitsuReply(*reply);
  } else if (const Json* results = memberOfKind(root, "results", Object)) {
    readQciReply(*results);
  } else if (const Json* solutions = memberOfKind(root, "solutions", List)) {
    // The inner part of either.
    !solutions->items().empty() && solutions->items()[0].kind() == List ? readQciReply(root)
                                                                        : readFujitsuReply(root);
  } else if (const Json* result = memberOfKind(root, "result", List)) {
    addByPosition(*result, 1);
    if (const Json* others = memberOfKind(root, "others", List))
      for (const Json& other : others->items()) addByPosition(json_.member(other, "result"), 1);
  } else {
    if (memberOfKind(root, "status", String) != nullptr && !labels_.isName("status") &&
        root.find("counts") == nullptr && root.find("sample") == nullptr)
      fault("this reply has the status {}, and no solutions", quoteForMessage(root.find("status")->text()));
    return false;
  }
  return true;
}

void SampleReader::addByPosition(const Json& values, std::size_t count) {
  place_ = values.offset();
  State state;
  for (const Json& value : json_.list(values))
    state.push_back(entryOf(state.size(), json_.number(value), value.offset()));
  labels_.checkWidth(state.size());
  if (count > 0) samples_.push_back({std::move(state), count});
}

void SampleReader::readQciReply(const Json& results) {
  const std::span<const Json> solutions = json_.list(json_.member(results, "solutions"));
  const Json* counts = results.find("counts");
  for (std::size_t index = 0; index < solutions.size(); ++index)
    addByPosition(
        solutions[index],
        counts == nullptr ? 1 : json_.index(json_.list(*counts, solutions.size())[index], greatestCount));
}

void SampleReader::readFujitsuReply(const Json& reply) {
  const Lowered& model = labels_.model();
  bool hasWarned = false;
  for (const Json& solution : json_.list(json_.member(reply, "solutions"))) {
    const Json& bits = json_.expect(json_.member(solution, "configuration"), Json::Kind::Object);
    place_ = bits.offset();
    labels_.checkWidth(bits.keys().size());
    State state(labels_.size(), -1);
    for (std::size_t item = 0; item < state.size(); ++item) {
      const Json &key = bits.keys()[item], &value = bits.items()[item];
      const auto var = static_cast<std::size_t>(parseInteger(key.text()).value_or(-1));
      if (var >= state.size() || state[var] >= 0)
        file_.fail(key.offset(),
                   fmt::format("expected the positions from 0 to {}, each once", state.size() - 1));
      state[var] = entryOf(var, json_.number(value), value.offset());
    }
    // The target renumbers the bits, so a file of another compile can have the right width and the wrong
    // order.
    if (const Json* energy = memberOfKind(solution, "energy", Json::Kind::Number);
        energy != nullptr && !hasWarned && !model.hasRun(Stage::Group)) {
      const double own = evaluate(model.problem.objective, model.valuesAt(state)).toDouble();
      hasWarned = std::abs(own - energy->number().toDouble()) > 1e-9 * std::abs(own);
      if (hasWarned)
        warnings_.push_back(file_.warning(
            energy->offset(), fmt::format("the compiled model gives this solution the energy {}", own),
            "--to fujitsu implies --target fujitsu, so compile the .json file with that too"));
    }
    const Json* frequency = solution.find("frequency");
    samples_.push_back(
        {std::move(state),
         frequency == nullptr ? 1 : std::max<std::size_t>(json_.index(*frequency, greatestCount), 1)});
  }
}

} // namespace quboc
