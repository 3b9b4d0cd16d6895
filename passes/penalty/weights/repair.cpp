// The repair rule. If every state that violates a row has a flip that eases it, harms no other row and raises
// f by at most B, then with a weight above B no such state is a ground state.

#include "ir/support/parallel.h"
#include "passes/penalty/pair_weights.h"
#include "passes/penalty/weights/rules.h"

namespace quboc {
namespace {

class RepairRule {
public:
  RepairRule(const Problem& problem, const Locks& locks, std::span<const ByDirection<Number>> costs)
      : problem_(problem), sides_(locks.sides), locks_(locks.counts), costs_(costs) {
    for (const auto [off, on] : locks_) isLocked_.push_back(off > 1 && on > 1);
  }

  void apply(Proof& proof, int threads) const {
    parallelRanges(sides_.size(), threads, [&](std::size_t begin, std::size_t end) {
      Literals literals;
      for (std::size_t index = begin; index < end; ++index) {
        const Row& row = problem_.constraints.rows[index];
        const auto [upper, lower] = sides_[index];
        if (upper && lower && !isLinear(problem_.constraints.terms(row))) continue;
        if (isPairClause(problem_.constraints.terms(row), row)) {
          if (const std::optional<Literal> literal = cheaperFlip(row, upper ? 1 : -1))
            offerBound(proof.certificates[index], costOf(*literal), Rule::Repair);
          continue;
        }
        const std::optional<Number> above = upper ? repairBound(row, 1, lower, literals) : 0,
                                    below = lower ? repairBound(row, -1, upper, literals) : 0;
        if (above && below) offerBound(proof.certificates[index], std::max(*above, *below), Rule::Repair);
      }
    });
    for (std::size_t index = 0; index < sides_.size(); ++index) {
      Certificate& certificate = proof.certificates[index];
      if (certificate.rule != Rule::Repair) continue;
      const Row& row = problem_.constraints.rows[index];
      const auto [upper, lower] = sides_[index];
      certificate.begin = static_cast<std::uint32_t>(proof.literals.size());
      if (upper) listLiterals(row, 1, lower, certificate.bound, proof.literals);
      if (lower) listLiterals(row, -1, upper, certificate.bound, proof.literals);
      certificate.size = static_cast<std::uint32_t>(proof.literals.size()) - certificate.begin;
    }
  }

private:
  /// The cost and the size of each.
  using Literals = std::vector<std::pair<Number, Number>>;

  /// What `repairBound` comes to for a clause of two literals.
  [[nodiscard]] std::optional<Literal> cheaperFlip(const Row& row, int sign) const {
    std::optional<Literal> cheaper;
    for (const auto& [monomial, coefficient] : problem_.constraints.terms(row)) {
      const Literal literal{monomial.first(), coefficient.sign() != sign};
      if (locks_[literal.var][literal.negated ? 1 : 0] == 0 &&
          (!cheaper || costOf(literal) < costOf(*cheaper)))
        cheaper = literal;
    }
    return cheaper;
  }

  [[nodiscard]] const Number& costOf(Literal literal) const {
    return costs_[literal.var][literal.negated ? 1 : 0];
  }

  /// The cheapest literal whose going off eases the side sign x terms <= bound through this term, without
  /// harm.
  [[nodiscard]] std::optional<Literal> easingLiteral(const Term& term, const Row& row, int sign,
                                                     bool twoSided) const {
    const bool negated = term.coefficient.sign() != sign;
    // A step that could jump over the allowed range would violate the other side.
    if ((negated && !term.monomial.isLinear()) ||
        (twoSided && term.coefficient.abs() > row.upper - row.lower + 1))
      return {};
    std::optional<Literal> cheapest;
    for (const Var var : term.monomial.vars())
      if (!isLocked_[var] && locks_[var][negated ? 1 : 0] == (twoSided ? 1U : 0U) &&
          (!cheapest || costOf({var, negated}) < costOf(*cheapest)))
        cheapest = {var, negated};
    return cheapest;
  }

  /// Lists literals that cost at most `bound`, until the other terms cannot violate the side.
  [[gnu::flatten]] void listLiterals(const Row& row, int sign, bool twoSided, const Number& bound,
                                     LargeVector<Literal>& literals) const {
    const Terms terms = problem_.constraints.terms(row);
    if (const auto literal = isPairClause(terms, row) ? cheaperFlip(row, sign) : std::nullopt)
      return literals.push_back(*literal);
    const auto [low, high] = termwiseRange(terms);
    Number excess = sign > 0 ? high - row.upper : row.lower - low;
    for (const Term& term : terms) {
      const std::optional<Literal> literal = easingLiteral(term, row, sign, twoSided);
      if (!literal || costOf(*literal) > bound) continue;
      literals.push_back(*literal);
      if ((excess -= term.coefficient.abs()).sign() <= 0) return;
    }
  }

  /// For the side sign x terms <= bound, written over literals with positive sizes. Taken by falling cost,
  /// the literals before the one that first overflows the row cannot violate it alone, so a cheaper one is
  /// always on.
  std::optional<Number> repairBound(const Row& row, int sign, bool twoSided, Literals& literals) const {
    Number room = sign > 0 ? row.upper : -row.lower;
    literals.clear();
    for (const Term& term : problem_.constraints.terms(row)) {
      const Number size = term.coefficient.abs();
      if (term.coefficient.sign() != sign) room += size;
      if (const std::optional<Literal> literal = easingLiteral(term, row, sign, twoSided))
        literals.emplace_back(costOf(*literal), size);
      else
        room -= size;
    }
    if (room.sign() < 0) return {};
    std::sort(literals.begin(), literals.end(),
              [](const auto& a, const auto& b) { return a.first > b.first; });
    for (const auto& [cost, size] : literals)
      if ((room -= size).sign() < 0) return cost;
    return 0;
  }

  const Problem& problem_;
  std::span<const Locks::Sides> sides_;
  std::span<const ByDirection<std::uint32_t>> locks_;
  std::span<const ByDirection<Number>> costs_;
  /// Whether neither flip can serve any row. A bit each fits the cache.
  std::vector<bool> isLocked_;
};

} // namespace

void applyRepairRule(const ir::Qubo& model, Proof& proof, PassContext& context) {
  const Locks& locks = context.analyses.locks(model, context.threads);
  if (std::ranges::all_of(locks.counts, [](const auto& counts) { return counts[0] > 1 && counts[1] > 1; }))
    return;
  const std::vector<ByDirection<Number>>& costs = context.analyses.flipCosts(model);
  RepairRule(model.problem, locks, costs).apply(proof, context.threads);
  repairPairs(model.problem.constraints, locks, costs, proof);
}

} // namespace quboc
