#include "oracle.h"

#include "ir/support/json.h"

#include <cmath>
#include <map>

namespace oracle {
namespace {

constexpr std::size_t mostBits = 16;

/// Calls `visit(decoded point, energy / scale)` for every state of a compiled file.
void forEachState(const Problem& problem, const quboc::Json& file,
                  const std::function<void(const Point&, double)>& visit) {
  const auto real = [](const quboc::Json& value) { return value.number().toDouble(); };
  const std::size_t size = file.find("variables")->items().size();
  std::vector<std::vector<double>> matrix(size, std::vector<double>(size));
  const quboc::Json& quadratic = *file.find("quadratic");
  for (std::size_t k = 0; k < quadratic.find("value")->items().size(); ++k) {
    const auto i = quadratic.find("i")->items()[k].number().small(),
               j = quadratic.find("j")->items()[k].number().small();
    matrix[i][j] = matrix[j][i] = real(quadratic.find("value")->items()[k]);
  }
  const double off = file.find("vartype")->text() == "spin" ? -1 : 0, scale = real(*file.find("scale"));
  std::vector<double> state(size), decoded;
  std::vector<std::vector<double>> slopes;
  for (const quboc::Json& entry : file.find("decode")->items()) {
    decoded.push_back(real(*entry.find("constant")));
    slopes.emplace_back(size);
    for (const quboc::Json& term : entry.find("terms")->items())
      slopes.back()[term.items()[0].number().small()] = real(term.items()[1]);
  }
  double energy = real(*file.find("offset"));
  const std::span<const quboc::Json> linear = file.find("linear")->items();
  const auto set = [&](std::size_t var, double value) {
    double field = real(linear[var]);
    for (std::size_t other = 0; other < size; ++other) field += matrix[var][other] * state[other];
    energy += field * (value - state[var]);
    for (std::size_t k = 0; k < decoded.size(); ++k) decoded[k] += slopes[k][var] * (value - state[var]);
    state[var] = value;
  };
  for (std::size_t var = 0; var < size; ++var) set(var, off);
  std::vector<std::pair<std::string, std::int64_t>> values;
  for (const quboc::Json& name : file.find("decode")->keys()) values.emplace_back(name.text(), 0);
  for (std::size_t step = 1;; ++step) {
    for (std::size_t k = 0; k < values.size(); ++k) values[k].second = static_cast<std::int64_t>(decoded[k]);
    visit(pointOf(problem, values), energy / scale);
    const auto var = static_cast<std::size_t>(std::countr_zero(step));
    if (var >= size) return;
    set(var, state[var] == 1 ? off : 1);
  }
}

/// The objective of each feasible point, with the sign that makes lower better.
std::map<Point, double> feasibleCosts(const Problem& problem) {
  std::map<Point, double> costs;
  Point point(problem.domains.size());
  const std::function<void(std::size_t)> fill = [&](std::size_t var) {
    if (var < point.size()) {
      for (const std::int64_t value : problem.domains[var]) {
        point[var] = value;
        fill(var + 1);
      }
    } else if (std::all_of(problem.constraints.begin(), problem.constraints.end(),
                           [&](const Condition& each) { return each.holds(point); })) {
      costs[point] = static_cast<double>(problem.objective.tenths(point)) / (problem.maximize ? -10 : 10);
    }
  };
  fill(0);
  return costs;
}

bool same(double a, double b) { return std::abs(a - b) < 1e-6; }

std::string compare(const std::map<Point, double>& costs, const std::map<Point, double>& energies,
                    quboc::Keep keep, bool perfect) {
  double optimum = HUGE_VAL, ground = HUGE_VAL;
  for (const auto& [point, cost] : costs) optimum = std::min(optimum, cost);
  for (const auto& [point, energy] : energies) ground = std::min(ground, energy);
  if (!same(optimum, ground)) return fmt::format("the ground energy is {}, not {}", ground, optimum);
  for (const auto& [point, energy] : energies)
    if (same(energy, ground) && (!costs.contains(point) || !same(costs.at(point), optimum)))
      return "a ground state is not optimal";
  for (const auto& [point, cost] : costs) {
    const bool promised =
        perfect || keep == quboc::Keep::Feasible || (keep == quboc::Keep::Optima && same(cost, optimum));
    if (promised && (!energies.contains(point) || !same(energies.at(point), cost)))
      return "a solution is lost, or has a wrong energy";
  }
  return {};
}

Finding checkForm(const Problem& problem, const std::map<Point, double>& costs, const quboc::File& form,
                  const quboc::Options& options, bool perfect) {
  const auto broken = [&](const std::string& flaw) { return Finding{Verdict::Broken, *form.content + flaw}; };
  std::map<Point, double> energies;
  try {
    const quboc::Result result = quboc::compile({form}, options);
    for (const std::string& warning : result.warnings())
      if (warning.find("a bug in quboc") != std::string::npos) return broken(warning);
    if (costs.empty()) return {Verdict::Infeasible};
    if (!result.exact() && options.penalty.empty()) return {Verdict::TooLarge};
    for (std::size_t part = 0; part < result.parts(); ++part) {
      const quboc::Json file = quboc::parseJson({"compiled.json", result.emit({}, part)});
      if (file.find("variables")->items().size() > mostBits) return {Verdict::TooLarge};
      forEachState(problem, file, [&](const Point& point, double energy) {
        double& least = energies.try_emplace(point, energy).first->second;
        least = std::min(least, energy);
      });
    }
  } catch (const quboc::Error& error) {
    if (error.status() == quboc::Status::Infeasible && costs.empty()) return {Verdict::Infeasible};
    for (const char* limit : {"too large as a table", "too many terms"})
      if (std::string_view(error.what()).find(limit) != std::string_view::npos) return {Verdict::TooLarge};
    return broken(error.what());
  }
  const std::string flaw = compare(costs, energies, options.keep.value_or(quboc::Keep::Optima), perfect);
  return flaw.empty() ? Finding{Verdict::Holds} : broken(flaw);
}

} // namespace

std::string Problem::text() const {
  std::string result =
      fmt::format("{}{} {};\n", declarations, maximize ? "maximize" : "minimize", objective.text);
  for (const Condition& condition : constraints) result += fmt::format("constraint {};\n", condition.text);
  return result;
}

quboc::Result compileText(const std::string& text, quboc::Options options, const std::string& json) {
  options.verifyEach = true;
  quboc::Input input{{"model.qbm", text}};
  if (!json.empty()) input.data.push_back({"data.json", json});
  return quboc::compile(input, options);
}

Finding checkPromise(const Problem& problem, quboc::Options options, bool perfect) {
  const std::map<Point, double> costs = feasibleCosts(problem);
  options.threads = 1;
  options.verifyEach = true;
  Finding plain = checkForm(problem, costs, {"model.qbm", problem.text()}, options, perfect);
  if (plain.verdict == Verdict::Broken || plain.verdict == Verdict::TooLarge) return plain;
  Dice dice(static_cast<unsigned>(std::hash<std::string>()(problem.text())));
  // So that every problem that holds has been judged in another form too.
  return checkForm(problem, costs, otherForm(problem, dice), options, perfect);
}

Finding checkEnergies(const Problem& problem, const std::map<Point, double>& energies, quboc::Keep keep) {
  const std::map<Point, double> costs = feasibleCosts(problem);
  if (costs.empty() && energies.empty()) return {Verdict::Infeasible};
  const std::string flaw = compare(costs, energies, keep, false);
  return flaw.empty() ? Finding{Verdict::Holds} : Finding{Verdict::Broken, problem.text() + flaw};
}

int rounds(int usual) {
  const char* effort = std::getenv("QUBOC_TEST_EFFORT");
  return effort == nullptr ? usual : std::max(1, static_cast<int>(usual * std::strtod(effort, nullptr)));
}

} // namespace oracle
