// Most of a tour's or an assignment's couplings are a constant that every feasible point pays. It pushes bits
// off, so that only a large weight holds the rows. Multiples of x (row - 1) and of (row - 1) take it out.

#include "passes/penalty/centring.h"

#include "ir/algebra/coupling_rows.h"
#include "passes/common/rows.h"

#include <cmath>
#include <map>

namespace quboc {
namespace {

constexpr std::uint32_t noRow = UINT32_MAX;

class Centrer {
public:
  Centrer(const Problem& problem, const std::vector<bool>& isOneHot)
      : constraints_(problem.constraints), objective_(problem.objective.expanded()),
        size_(problem.variables.size()) {
    // A grid's rows make one layer, and its columns another.
    for (std::uint32_t row = 0; row < isOneHot.size(); ++row) {
      if (!isOneHot[row]) continue;
      const auto isFreeIn = [&](const std::vector<std::uint32_t>& layer) {
        return std::ranges::all_of(terms(row),
                                   [&](const Term& term) { return layer[term.monomial.first()] == noRow; });
      };
      auto layer = std::ranges::find_if(layers_, isFreeIn);
      if (layer == layers_.end()) layer = layers_.emplace(layer, size_, noRow);
      for (const Term& term : terms(row)) (*layer)[term.monomial.first()] = row;
    }
  }

  Centring run() {
    Centring centring{.unit = unitForWeight(std::max(rootMeanSquare(objective_.expanded().terms), 1.0))};
    objective_.multiplyBy(centring.unit);
    const Polynomial before = objective_.expanded();
    for (const std::vector<std::uint32_t>& layer : layers_)
      // Centring both ends of a coupling at once would take its mean out twice.
      for (const bool intoLaterRows : {true, false}) objective_.add(couplingShift(layer, intoLaterRows), 1);
    for (const std::vector<std::uint32_t>& layer : layers_) objective_.add(linearShift(layer), 1);
    centring.shift = objective_.expanded();
    centring.shift.add(before, -1);
    normalize(centring.shift);
    centring.typicalField = typicalField() / centring.unit.toDouble();
    return centring;
  }

private:
  [[nodiscard]] Terms terms(std::uint32_t row) const { return constraints_.terms(constraints_.rows[row]); }

  /// Then their product is zero at every feasible point, and the weight alone should set their coupling.
  [[nodiscard]] bool shareRow(Var a, Var b) const {
    return std::ranges::any_of(layers_,
                               [&](const auto& layer) { return layer[a] == layer[b] && layer[a] != noRow; });
  }

  [[nodiscard]] Polynomial couplingShift(const std::vector<std::uint32_t>& layer, bool intoLaterRows) const {
    Polynomial shift;
    objective_.fullRows(1).forEachRow([&](Terms couplings, int /*worker*/) {
      const Var var = couplings[0].monomial.first();
      std::map<std::uint32_t, std::pair<Number, std::size_t>> sums;
      for (const auto& [pair, coefficient] : couplings) {
        const std::uint32_t row = layer[pair.second()];
        if (row == noRow || shareRow(var, pair.second()) || (row > layer[var]) != intoLaterRows) continue;
        sums[row].first += coefficient;
        ++sums[row].second;
      }
      for (const auto& [row, sum] : sums) {
        // Fewer couplings stay as they are, so that a sparse matrix is not filled.
        if (2 * sum.second < terms(row).size()) continue;
        const auto isPartner = [&](const Term& term) { return !shareRow(var, term.monomial.first()); };
        const Number mean = (sum.first / std::ranges::count_if(terms(row), isPartner)).round();
        shift.add(Monomial(var), mean);
        for (const Term& term : terms(row))
          if (const Var other = term.monomial.first(); isPartner(term))
            shift.add(Monomial(std::min(var, other), std::max(var, other)), -mean);
      }
    });
    return shift;
  }

  [[nodiscard]] Polynomial linearShift(const std::vector<std::uint32_t>& layer) const {
    std::map<std::uint32_t, Number> sums;
    for (const Term& term : objective_.linear())
      if (const std::uint32_t row = layer[term.monomial.first()]; row != noRow) sums[row] += term.coefficient;
    Polynomial shift;
    for (const auto& [row, sum] : sums) {
      const Number mean = (sum / std::ssize(terms(row))).round();
      shift.constant += mean;
      for (const Term& term : terms(row)) shift.add(term.monomial, -mean);
    }
    return shift;
  }

  [[nodiscard]] double typicalField() const {
    const auto chanceOf = [&](Var var) {
      return layers_[0][var] == noRow ? 0.5 : 1 / static_cast<double>(terms(layers_[0][var]).size());
    };
    double squares = 0;
    objective_.forEachTerm([&](const Term& term) {
      if (term.monomial.isHigher()) return;
      const double size = term.coefficient.toDouble();
      squares +=
          size * size *
          (term.monomial.isLinear() ? 1 : chanceOf(term.monomial.first()) + chanceOf(term.monomial.second()));
    });
    return std::sqrt(squares / static_cast<double>(size_));
  }

  const Constraints& constraints_;
  Energy objective_;
  std::size_t size_;
  /// In each, every variable's one-hot row. The rows of a layer do not overlap.
  std::vector<std::vector<std::uint32_t>> layers_;
};

} // namespace

Centring centre(const Problem& problem, const std::vector<bool>& isOneHot) {
  return Centrer(problem, isOneHot).run();
}

} // namespace quboc
