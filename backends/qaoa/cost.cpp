#include "backends/qaoa/cost.h"

#include <llvm/ADT/DenseSet.h>

#include <cmath>
#include <map>

namespace quboc {
namespace {

void mapVariables(Polynomial& polynomial, std::size_t size, Domain to,
                  llvm::function_ref<Affine(Var)> imageOf) {
  const std::vector<Variable> variables(size, {.domain = to});
  std::vector<Affine> images;
  for (Var var = 0; var < size; ++var) images.push_back(imageOf(var));
  AffineMap(images, {variables, 100'000'000 + polynomial.terms.size()}).apply(polynomial);
}

/// Rewrites an energy over the literals of the mixer's groups, by identities that hold within them.
class SubspaceSimplifier {
public:
  SubspaceSimplifier(Polynomial& energy, const ir::Qubo& model)
      : energy_(energy), isComplemented_(complementedQubits(model)),
        lines_(model.problem.variables.size(), {none, none}) {
    for (const MixerGroup& group : model.mixer) addGroup(group);
  }

  void run() {
    for (Term& term : energy_.terms) {
      const std::span<const Var> vars = term.monomial.vars();
      for (std::size_t later = 1; later < vars.size(); ++later)
        for (const Var earlier : vars.first(later))
          if (excludeEachOther(earlier, vars[later])) term.coefficient = 0;
      if (!term.monomial.isQuadratic()) continue;
      const Var a = vars[0], b = vars[1];
      if (implications_.contains({a, b}) || implications_.contains({b, a}))
        term.monomial = Monomial(implications_.contains({a, b}) ? a : b);
    }
    normalize(energy_);
    removeCommonCouplings();
    removeCommonFields();
  }

private:
  static constexpr std::size_t none = SIZE_MAX;

  struct Line {
    std::vector<Var> vars;
    std::int64_t lower, upper;
  };

  void addGroup(const MixerGroup& group) {
    for (const auto& [a, b] : group.conflicts) {
      const auto isListed = [&](Literal end) { return end.negated == isComplemented_[end.var]; };
      if (isListed(a) && isListed(b))
        exclusions_.insert(std::minmax(a.var, b.var));
      else
        implications_.insert(isListed(a) ? std::pair{a.var, b.var} : std::pair{b.var, a.var});
    }
    if (group.kind == MixerGroup::Conflicts) return;
    const bool isGrid = group.kind == MixerGroup::Permutation;
    const std::size_t first = counts_.size(), side = isGrid ? group.side() : group.literals.size();
    counts_.insert(counts_.end(), isGrid ? 2 * side : 1,
                   isGrid ? Line{{}, 1, 1} : Line{{}, group.lower, group.upper});
    for (std::size_t position = 0; position < group.literals.size(); ++position) {
      const Var var = group.literals[position].var;
      lines_[var] = {first + position / side, isGrid ? first + side + position % side : none};
      for (const std::size_t line : lines_[var])
        if (line != none) counts_[line].vars.push_back(var);
    }
  }

  [[nodiscard]] bool excludeEachOther(Var a, Var b) const {
    const auto share = [&](int axis) {
      return lines_[a][axis] != none && lines_[a][axis] == lines_[b][axis] &&
             counts_[lines_[a][axis]].upper == 1;
    };
    return share(0) || share(1) || exclusions_.contains({a, b});
  }

  /// With S the count, (S - lower) (S - upper) is zero, and it couples every pair alike.
  void removeCommonCouplings() {
    std::vector<std::map<Number, std::size_t>> tallies(counts_.size());
    for (const auto& [pair, coefficient] : energy_.quadratic())
      if (const std::size_t line = lines_[pair.first()][0]; line != none && line == lines_[pair.second()][0])
        ++tallies[line][coefficient];
    for (std::size_t index = 0; index < counts_.size(); ++index) {
      const auto& [vars, lower, upper] = counts_[index];
      std::size_t uncoupled = vars.size() * (vars.size() - 1) / 2;
      for (const auto& [coefficient, count] : tallies[index]) uncoupled -= count;
      tallies[index][0] = uncoupled;
      const Number common =
          std::ranges::max_element(tallies[index], {}, [](const auto& entry) { return entry.second; })->first;
      if (upper - lower > 1 || common.isZero()) continue;
      energy_.constant -= common * lower * upper / 2;
      for (const Var a : vars) {
        energy_.add(Monomial(a), common * (lower + upper - 1) / 2);
        for (const Var b : vars)
          if (a < b) energy_.add(Monomial(a, b), -common);
      }
    }
    normalize(energy_);
  }

  /// What is left of a penalty on a fixed count is a constant, spread over its bits.
  void removeCommonFields() {
    std::vector<Number> linear(lines_.size());
    for (const Term& term : energy_.linear()) linear[term.monomial.first()] = term.coefficient;
    for (const auto& [vars, lower, upper] : counts_) {
      if (lower != upper) continue;
      Number least = linear[vars[0]];
      for (const Var var : vars) least = std::min(least, linear[var]);
      energy_.constant += least * lower;
      for (const Var var : vars) {
        linear[var] -= least;
        energy_.add(Monomial(var), -least);
      }
    }
    normalize(energy_);
  }

  Polynomial& energy_;
  std::vector<bool> isComplemented_;
  std::vector<Line> counts_;
  /// By variable, its count, and in a permutation also its column.
  std::vector<std::array<std::size_t, 2>> lines_;
  llvm::DenseSet<std::pair<Var, Var>> exclusions_, implications_;
};

} // namespace

std::vector<bool> complementedQubits(const ir::Qubo& model) {
  std::vector<bool> isComplemented(model.problem.variables.size());
  for (const MixerGroup& group : model.mixer)
    for (const auto& [var, negated] : group.literals) isComplemented[var] = negated;
  return isComplemented;
}

Polynomial costOperator(const ir::Qubo& model) {
  // A qubit that reads 1 has Z = -1. So x = (1 - Z) / 2, and s = -Z.
  const bool overSpins = model.hasRun(Stage::Ising);
  const Number half = Number(1) / 2;
  const std::size_t size = model.problem.variables.size();
  const std::vector<bool> isComplemented = complementedQubits(model);
  Polynomial cost = model.problem.objective.expanded();
  model.at(model.problem.objectiveOrigin, [&] {
    if (model.mixer.empty())
      return mapVariables(cost, size, Domain::Spin, [&](Var var) {
        return overSpins ? Affine{0, -1, var} : Affine{half, -half, var};
      });
    const Number off = overSpins ? -1 : 0;
    mapVariables(cost, size, Domain::Binary, [&](Var var) {
      return isComplemented[var] ? Affine{1, off - 1, var} : Affine{off, 1 - off, var};
    });
    SubspaceSimplifier(cost, model).run();
    mapVariables(cost, size, Domain::Spin, [&](Var var) {
      return Affine{half, isComplemented[var] ? half : -half, var};
    });
  });
  return cost;
}

PauliSum::PauliSum(const Polynomial& cost, std::size_t qubits)
    : terms_(cost.terms), termsOn_(qubits, [&](auto add) {
        for (std::uint32_t term = 0; term < terms_.size(); ++term)
          for (const Qubit qubit : support(term)) add(qubit, term);
      }) {
  if (const double greatest = greatestMagnitude(terms_).toDouble(); std::isnormal(greatest))
    unit_ = std::ldexp(1, std::ilogb(greatest));
  for (const Term& term : terms_) coefficients_.push_back(term.coefficient.toDouble() / unit_);
}

double PauliSum::flip(Qubit qubit, std::span<std::uint8_t> bits) const {
  bits[qubit] ^= 1U;
  double after = 0;
  for (const std::uint32_t term : termsOn_[qubit]) {
    unsigned parity = 0;
    for (const Qubit each : support(term)) parity ^= bits[each];
    after += parity == 0 ? coefficients_[term] : -coefficients_[term];
  }
  return 2 * after;
}

double PauliSum::typicalField() const {
  double total = 0, weighted = 0;
  for (Qubit qubit = 0; qubit < qubits(); ++qubit) {
    double square = 0;
    for (const std::uint32_t term : termsOn_[qubit]) square += coefficients_[term] * coefficients_[term];
    total += square;
    weighted += square * square;
  }
  return total > 0 ? std::sqrt(weighted / total) : 1;
}

} // namespace quboc
