// QAOA in OpenQASM 2 and 3: Hadamards, then for each layer exp(-i gamma E) and exp(-i beta sum X), then
// measurement.

#include "backends/edge_colouring.h"
#include "backends/formats.h"

#include <cmath>
#include <numeric>

namespace quboc {
namespace {

constexpr int mostLayers = 10'000;

/// A number, or the name of an input.
struct Angle {
  double value = 0;
  std::string input = {};
};

struct Layer {
  Angle gamma, beta;
};

/// The field that a qubit feels, weighted towards the strong ones, whose phases would wrap around first.
double typicalField(const Polynomial& cost, std::size_t size) {
  const double unit = std::max(greatestMagnitude(cost.terms).toDouble(), 1e-300);
  std::vector<double> squares(size);
  for (const Term& term : cost.terms)
    for (const Var var : term.monomial.vars())
      squares[var] += std::pow(term.coefficient.toDouble() / unit, 2);
  const double total = std::accumulate(squares.begin(), squares.end(), 0.0);
  return total > 0
             ? unit *
                   std::sqrt(std::inner_product(squares.begin(), squares.end(), squares.begin(), 0.0) / total)
             : 1;
}

std::vector<Layer> chooseLayers(const WriteOptions& options, bool hasInputs, double field) {
  const std::size_t given = options.gamma.size();
  if (options.layers < 0 || options.layers > mostLayers)
    fail(Status::BadUsage, fmt::format("--layers must be in 1..{}", mostLayers));
  if (given != options.beta.size() ||
      (given > 0 && options.layers > 0 && given != static_cast<std::size_t>(options.layers)))
    fail(Status::BadUsage, fmt::format("--gamma and --beta need one angle for each layer, but have {} and {}",
                                       given, options.beta.size()));
  std::vector<Layer> layers(given > 0 ? given : std::max(options.layers, 1));
  for (std::size_t k = 0; k < layers.size(); ++k) {
    // The start is the highest state of the mixer, so the ramp's beta is negative to end in a low one of E.
    const double progress = (static_cast<double>(k) + 0.5) / static_cast<double>(layers.size());
    if (given > 0)
      layers[k] = {{options.gamma[k]}, {options.beta[k]}};
    else if (hasInputs)
      layers[k] = {{1, fmt::format("gamma_{}", k)}, {1, fmt::format("beta_{}", k)}};
    else
      layers[k] = {{0.9 * progress / field}, {-0.75 * (1 - progress)}};
  }
  return layers;
}

/// Writes gates, and measures the circuit as it goes.
class Circuit {
public:
  Circuit(Output& out, std::size_t size) : out_(out), depths_(size) {}

  void gate(std::string_view name, Var qubit) {
    out_ << name << " q[" << qubit << "];\n";
    ++depths_[qubit];
  }

  /// exp(-i weight x angle x P), for the Pauli matrix P of that rotation.
  void rotate(std::string_view name, Var qubit, double weight, const Angle& angle) {
    const double turn = 2 * weight * angle.value;
    if (!std::isfinite(turn)) fail(Status::BadUsage, "an angle of the circuit is not a finite number");
    std::string number = fmt::format("{}", turn);
    // Strict OpenQASM 2 wants a point in every real number.
    if (number.find('.') == std::string::npos) number.insert(std::min(number.find('e'), number.size()), ".0");
    gate(fmt::format("{}({}{}{})", name, number, angle.input.empty() ? "" : "*", angle.input), qubit);
  }

  /// Gathers the parity of the qubits on the last one, turns that, and takes the parity back.
  void rotateParity(const Term& term, const Angle& angle) {
    const std::span<const Var> qubits = term.monomial.vars();
    for (std::size_t k = 1; k < qubits.size(); ++k) controlledNot(qubits[k - 1], qubits[k]);
    rotate("rz", qubits.back(), term.coefficient.toDouble(), angle);
    for (std::size_t k = qubits.size() - 1; k > 0; --k) controlledNot(qubits[k - 1], qubits[k]);
  }

  /// The depth includes the measurement.
  [[nodiscard]] std::string describe() const {
    return fmt::format("{}, {}, depth {}", counted(depths_.size(), "qubit"),
                       counted(twoQubitGates_, "two-qubit gate"),
                       depths_.empty() ? 0 : *std::max_element(depths_.begin(), depths_.end()) + 1);
  }

private:
  void controlledNot(Var control, Var target) {
    out_ << "cx q[" << control << "], q[" << target << "];\n";
    depths_[control] = depths_[target] = std::max(depths_[control], depths_[target]) + 1;
    ++twoQubitGates_;
  }

  Output& out_;
  std::vector<std::size_t> depths_;
  std::size_t twoQubitGates_ = 0;
};

/// The terms in the order of their gates. Couplings of one colour share no qubit, so they run at once.
std::vector<const Term*> scheduleTerms(const Polynomial& cost, std::size_t size) {
  std::vector<const Term*> order;
  for (const Term& term : cost.terms) order.push_back(&term);
  const Terms couplings = cost.quadratic();
  const std::vector<std::uint32_t> colours = colourEdges(couplings, size);
  const std::span<const Term*> middle = std::span(order).subspan(cost.linear().size(), couplings.size());
  std::stable_sort(middle.begin(), middle.end(), [&](const Term* a, const Term* b) {
    return colours[a - couplings.data()] < colours[b - couplings.data()];
  });
  return order;
}

void writeQaoa(Emission& emission, int version) {
  Output& out = emission.out;
  const std::size_t size = emission.variables().size();
  const Polynomial cost = costOperator(emission.model);
  const std::vector<Layer> layers = chooseLayers(emission.options, version == 3, typicalField(cost, size));
  out << (version == 2 ? "OPENQASM 2.0;\ninclude \"qelib1.inc\";\n"
                       : "OPENQASM 3.0;\ninclude \"stdgates.inc\";\n");
  for (Var var = 0; var < size; ++var)
    out << "// q[" << var << "] is " << jsonQuoted(emission.variables()[var].name, true) << '\n';
  Circuit circuit(out, size);
  if (size > 0) {
    for (const Layer& layer : layers)
      if (!layer.gamma.input.empty())
        out.print("input float[64] {};\ninput float[64] {};\n", layer.gamma.input, layer.beta.input);
    out << (version == 2 ? fmt::format("qreg q[{0}];\ncreg c[{0}];\n", size)
                         : fmt::format("qubit[{0}] q;\nbit[{0}] c;\n", size));
    for (Var var = 0; var < size; ++var) circuit.gate("h", var);
    const std::vector<const Term*> order = scheduleTerms(cost, size);
    for (const auto& [gamma, beta] : layers) {
      if (gamma.input.empty()) out << "// gamma = " << gamma.value << ", beta = " << beta.value << '\n';
      for (const Term* term : order) circuit.rotateParity(*term, gamma);
      for (Var var = 0; var < size; ++var) circuit.rotate("rx", var, 1, beta);
    }
    out << (version == 2 ? "measure q -> c;\n" : "c = measure q;\n");
  }
  emission.notes.push_back(circuit.describe());
}

} // namespace

void writeQasm2(Emission& emission) { writeQaoa(emission, 2); }
void writeQasm3(Emission& emission) { writeQaoa(emission, 3); }

} // namespace quboc
