#include "driver/explain/explanation.h"
#include "driver/explain/summary.h"

namespace quboc {
namespace {

template <typename Range, typename Write>
std::string listOf(const Range& items, Write write, std::string_view separator = ", ") {
  std::vector<std::string> parts;
  parts.reserve(items.size());
  for (const auto& item : items) parts.push_back(write(item));
  return "[" + join(parts, separator) + "]";
}

std::string countsJson(const std::map<std::string, std::size_t>& counts) {
  std::vector<std::string> members;
  members.reserve(counts.size());
  for (const auto& [name, count] : counts) members.push_back(fmt::format("{}: {}", jsonQuoted(name), count));
  return "{" + join(members, ", ") + "}";
}

std::string groupJson(const PenaltyGroup& group) {
  return fmt::format(
      R"({{"count": {}, "form": "{}", "formula": {}, "slack": {}, "least_weight": {}, "weight": {}, "proved": {}, "rule": "{}", "reason": {}}})",
      group.count, formNames[group.form], jsonQuoted(group.formula), group.slackBits,
      group.leastWeight.decimal(), group.greatestWeight.decimal(),
      group.greatestProved.isZero() ? "null" : group.greatestProved.decimal(), ruleNames[group.rule],
      jsonQuoted(group.reason));
}

std::string familyJson(const FamilyExplanation& family) {
  return fmt::format(
      R"({{"name": {}, "line": {}, "text": {}, "count": {}, "dropped": {}, "shortened": {}, "kept": {}, "penalties": {}}})",
      jsonQuoted(family.name), family.origin.place.line, jsonQuoted(family.origin.text), family.constraints,
      family.dropped, family.shortened, family.kept, listOf(family.groups, groupJson));
}

std::string encodingJson(const EncodingExplanation& encoding) {
  return fmt::format(
      R"({{"name": {}, "line": {}, "encoding": "{}", "variables": {}, "bits": {}, "narrowed": {}, "reason": {}}})",
      jsonQuoted(encoding.array), encoding.line, slackNames[encoding.encoding], encoding.variables,
      encoding.bits, encoding.narrowed, jsonQuoted(encoding.reason));
}

std::string sizeJson(const QuboSize& size) {
  return fmt::format(
      R"({{"variables": {}, "couplings": {}, "least_coefficient": {}, "greatest_coefficient": {}, "step": {}, "range_bits": {:.2f}}})",
      size.variables, size.couplings, size.range.least, size.range.greatest, size.step,
      bitsToResolve(size.range, size.step));
}

std::string forecastJson(const Forecast& forecast) {
  const auto number = [](std::optional<double> value) { return value ? fmt::format("{}", *value) : "null"; };
  const auto text = [](const std::string& value) { return value.empty() ? "null" : jsonQuoted(value); };
  return fmt::format(
      R"({{"reads": {}, "sweeps": {}, "feasible_share": {}, "mean_gap": {}, "best": {}, "most_violated": {}, "advice": {}}})",
      forecast.reads, forecast.sweeps, forecast.feasibleShare, number(forecast.meanGap),
      number(forecast.best), text(forecast.mostViolated), text(forecast.advice));
}

std::string circuitJson(const CircuitReport& circuit) {
  const auto anglesJson = [&](double LayerAngles::*angle) {
    return listOf(circuit.angles, [&](const LayerAngles& layer) { return fmt::format("{}", layer.*angle); });
  };
  const auto chanceJson = [&](double CircuitReport::Chances::*chance) {
    return circuit.chances ? fmt::format("{}", *circuit.chances.*chance) : "null";
  };
  return fmt::format(
      R"({{"qubits": {}, "two_qubit_gates": {}, "depth": {}, "gamma": {}, "beta": {}, "feasible_chance": {}, "optimal_chance": {}}})",
      circuit.size.qubits, circuit.size.twoQubitGates, circuit.size.depth, anglesJson(&LayerAngles::gamma),
      anglesJson(&LayerAngles::beta), chanceJson(&CircuitReport::Chances::feasible),
      chanceJson(&CircuitReport::Chances::optimal));
}

std::string passJson(const PassRecord& pass) {
  return fmt::format(R"({{"name": "{}", "variables": {}, "terms": {}, "constraints": {}}})",
                     stageNames[pass.stage], pass.variables, pass.terms, pass.constraints);
}

} // namespace

std::string explanationJson(const Explanation& explanation) {
  const Compilation& compilation = explanation.compilation;
  const ir::Qubo& model = compilation.parts.qubos()[0];
  std::vector<std::string> members;
  const auto add = [&](std::string_view key, const auto& value) {
    members.push_back(fmt::format("  \"{}\": {}", key, value));
  };
  add("file", jsonQuoted(model.source->file));
  add("exact", model.isExact());
  add("caveats", listOf(model.caveats, [](const Caveat& caveat) { return jsonQuoted(caveat.text); }));
  add("keep", jsonQuoted(keepNames[model.keep]));
  add("constraints", listOf(explanation.families, familyJson, ",\n    "));
  add("encodings", listOf(explanation.encodings, encodingJson, ",\n    "));
  add("auxiliaries", countsJson(explanation.auxiliaries));
  add("auxiliary_lines", listOf(explanation.auxiliaryLines, [](const auto& entry) {
        return fmt::format(R"({{"line": {}, "count": {}}})", entry.first, entry.second);
      }));
  add("runs", model.run.count);
  add("presolve", countsJson(compilation.report.presolved));
  add("reductions", countsJson(compilation.report.reductions));
  add("inequalities", listOf(explanation.facts.inequalities, [](const auto& entry) {
        return fmt::format(R"({{"inequality": {}, "rule": "{}"}})", jsonQuoted(entry.first), entry.second);
      }));
  add("bound", explanation.facts.bound.decimal());
  add("components",
      listOf(explanation.facts.components, [](std::size_t size) { return std::to_string(size); }));
  add("sampling", explanation.forecast ? forecastJson(*explanation.forecast) : "null");
  add("circuit", explanation.circuit ? circuitJson(*explanation.circuit) : "null");
  add("result", sizeJson(explanation.size));
  add("baseline", explanation.baseline ? sizeJson(*explanation.baseline) : "null");
  add("passes", listOf(compilation.report.passes, passJson, ",\n    "));
  return "{\n" + join(members, ",\n") + "\n}\n";
}

} // namespace quboc
