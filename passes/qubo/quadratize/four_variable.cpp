// Dattani and Chau: any function of four bits takes one auxiliary. Their first formula fits every function
// once some of the bits are complemented, so all 16 ways are tried, and those that match at all 16 points are
// kept.

#include "passes/qubo/quadratize/gadgets.h"

#include <llvm/ADT/DenseMap.h>

#include <cmath>

namespace quboc {
namespace {

/// Coefficients by subset of the four bits, and of the auxiliary, which is bit 4.
using Coefficients = std::array<Number, 32>;
constexpr unsigned allFour = 15, auxiliaryBit = 16;

/// Substitutes 1 - x for each bit in `bits`.
void complement(Coefficients& coefficients, unsigned bits) {
  for (; bits != 0; bits &= bits - 1) {
    const unsigned bit = bits & -bits;
    for (unsigned subset = bit; subset < coefficients.size(); subset = (subset + 1) | bit) {
      coefficients[subset ^ bit] += coefficients[subset];
      coefficients[subset] = -coefficients[subset];
    }
  }
}

/// The formula for the terms above degree two, if it is right for them.
std::optional<Coefficients> applyFormula(const Coefficients& given) {
  const Number& quartic = given[allFour];
  // The sum of the cubic coefficients whose terms hold the subset.
  const auto holding = [&](unsigned subset) {
    Number sum;
    for (unsigned bit = 1; bit < auxiliaryBit; bit *= 2)
      if ((subset & bit) == 0) sum += given[allFour ^ bit];
    return sum;
  };
  Coefficients formula;
  formula[auxiliaryBit] = quartic * 3 + holding(0);
  for (unsigned subset = 1; subset < allFour; ++subset) {
    if (std::popcount(subset) == 1) formula[subset | auxiliaryBit] = -(quartic * 2 + holding(subset));
    if (std::popcount(subset) == 2) formula[subset] = quartic + holding(subset);
  }
  for (unsigned point = 0; point <= allFour; ++point) {
    Number wanted, plain, switched = formula[auxiliaryBit];
    for (unsigned subset = point; subset != 0; subset = (subset - 1) & point) {
      if (std::popcount(subset) > 2) wanted += given[subset];
      plain += formula[subset];
      switched += formula[subset | auxiliaryBit];
    }
    if (plain + std::min(switched, Number(0)) != wanted) return {};
  }
  for (unsigned subset = 0; subset < allFour; ++subset)
    if (std::popcount(subset) <= 2) formula[subset] += given[subset];
  return formula;
}

/// Every perfect quadratization that the formula gives.
std::vector<Coefficients> variantsOf(const Coefficients& given) {
  std::vector<Coefficients> variants;
  for (unsigned bits = 0; bits <= allFour; ++bits) {
    Coefficients flipped = given;
    complement(flipped, bits);
    std::optional<Coefficients> formula = applyFormula(flipped);
    for (int polarity = 0; formula && polarity < 2; ++polarity) {
      complement(*formula, polarity == 0 ? bits : auxiliaryBit);
      if (std::find(variants.begin(), variants.end(), *formula) == variants.end())
        variants.push_back(*formula);
    }
  }
  return variants;
}

/// The greatest coefficient, and then the sum of the squares.
using Size = std::pair<double, double>;

/// Picks a variant for each set of four, so that the coefficients of their sum are small.
class VariantChoice {
public:
  VariantChoice(std::span<const Quad> quads, std::span<const QuadTerm> terms,
                const std::vector<std::size_t>& homes, Var firstAuxiliary)
      : quads_(quads), firstAuxiliary_(firstAuxiliary), chosen_(quads.size()) {
    std::vector<Coefficients> given(quads.size());
    for (std::size_t index = 0; index < terms.size(); ++index) {
      const std::uint32_t quad = terms[index].quads[homes[index]];
      unsigned subset = 0;
      for (const Var var : terms[index].term->monomial.vars())
        subset |= 1U << (std::find(quads[quad].begin(), quads[quad].end(), var) - quads[quad].begin());
      given[quad][subset] += terms[index].term->coefficient;
    }
    for (const Coefficients& each : given) variants_.push_back(variantsOf(each));
    for (int round = 0; round < 3; ++round) {
      for (std::size_t quad = 0; quad < quads.size(); ++quad) {
        if (round > 0) addToTotal(quad, -1);
        chooseBest(quad);
        addToTotal(quad, 1);
      }
    }
  }

  [[nodiscard]] Size size() const {
    // Only the maximum is taken over the map, since the order of a sum must not depend on hashing.
    Size total;
    for (const auto& [pair, value] : total_) total.first = std::max(total.first, std::abs(value));
    for (std::size_t quad = 0; quad < quads_.size(); ++quad) total.second += sizeWith(quad, {}).second;
    return total;
  }

  void addTo(Reduction& reduction) const {
    for (std::size_t quad = 0; quad < quads_.size(); ++quad) {
      reduction.newAuxiliary();
      const Coefficients& variant = variants_[quad][chosen_[quad]];
      reduction.polynomial.constant += variant[0];
      forEachTerm(quad, [&](unsigned subset, Var a, Var b) {
        a == b ? reduction.add(a, variant[subset]) : reduction.add(a, b, variant[subset]);
      });
    }
  }

private:
  template <typename Visit> void forEachTerm(std::size_t quad, Visit visit) const {
    const auto variable = [&](unsigned bit) {
      return bit < 4 ? quads_[quad][bit] : firstAuxiliary_ + static_cast<Var>(quad);
    };
    for (unsigned second = 0; second < 5; ++second)
      for (unsigned first = 0; first <= second; ++first)
        visit((1U << first) | (1U << second), variable(first), variable(second));
  }

  void addToTotal(std::size_t quad, double sign) {
    forEachTerm(quad, [&](unsigned subset, Var a, Var b) {
      total_[{a, b}] += sign * variants_[quad][chosen_[quad]][subset].toDouble();
    });
  }

  [[nodiscard]] Size sizeWith(std::size_t quad, const Coefficients& variant) const {
    Size size;
    forEachTerm(quad, [&](unsigned subset, Var a, Var b) {
      const double value = total_.lookup({a, b}) + variant[subset].toDouble();
      size = {std::max(size.first, std::abs(value)), size.second + value * value};
    });
    return size;
  }

  void chooseBest(std::size_t quad) {
    std::vector<Size> sizes;
    for (const Coefficients& variant : variants_[quad]) sizes.push_back(sizeWith(quad, variant));
    if (sizes.empty())
      throw std::logic_error("no complement of four bits fits the formula of Dattani and Chau");
    chosen_[quad] = std::min_element(sizes.begin(), sizes.end()) - sizes.begin();
  }

  std::span<const Quad> quads_;
  Var firstAuxiliary_;
  std::vector<std::vector<Coefficients>> variants_;
  std::vector<std::size_t> chosen_;
  llvm::DenseMap<std::pair<Var, Var>, double> total_;
};

} // namespace

void reduceQuads(std::span<const Quad> quads, std::span<const QuadTerm> terms, Reduction& reduction) {
  if (quads.empty()) return;
  std::vector<std::size_t> homes(terms.size());
  VariantChoice best(quads, terms, homes, reduction.end);
  // In a small group, each cubic term also tries the other sets that could take it.
  constexpr std::size_t smallGroup = 6;
  for (int round = 0; round < 2 && quads.size() <= smallGroup; ++round) {
    for (std::size_t index = 0; index < terms.size(); ++index) {
      if (terms[index].quads.size() < 2) continue;
      std::vector<std::size_t> moved = homes;
      moved[index] = (homes[index] + 1) % terms[index].quads.size();
      VariantChoice trial(quads, terms, moved, reduction.end);
      if (trial.size() >= best.size()) continue;
      best = std::move(trial);
      homes = std::move(moved);
    }
  }
  best.addTo(reduction);
}

} // namespace quboc
