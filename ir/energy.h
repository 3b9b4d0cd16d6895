#pragma once

#include "ir/algebra/block_images.h"

namespace quboc {

class CouplingRows;
struct CouplingStatistics;
struct CoefficientRange;

/// An objective, and at the end the QUBO: listed terms plus blocks. The constant and the blocks' diagonals
/// are listed too, so only the couplings of blocks ever have to be worked out.
///
/// Where those are many, they are streamed: made anew, a band of rows at a time, for each reader.
/// Otherwise they are expanded once and kept. Threads may share an energy as long as none changes it.
class Energy {
public:
  Energy();
  /// The polynomial must be normal.
  explicit Energy(Polynomial terms);

  [[nodiscard]] const Number& constant() const { return listed_.constant; }
  [[nodiscard]] Terms linear() const { return listed_.linear(); }
  [[nodiscard]] Terms higher() const { return listed_.higher(); }
  [[nodiscard]] const Polynomial& listed() const { return listed_; }
  [[nodiscard]] const Blocks& blocks() const { return blocks_; }
  /// The number of coefficients that are held.
  [[nodiscard]] std::size_t storedSize() const { return listed_.terms.size() + blocks_.storedSize(); }

  /// These count the terms once they are merged.
  [[nodiscard]] std::size_t couplingCount(int threads = 1) const;
  [[nodiscard]] std::size_t termCount(int threads = 1) const;
  [[nodiscard]] bool isConstant(int threads = 1) const;

  /// Whether the couplings of the blocks are made anew for each reader, and not held.
  [[nodiscard]] bool isStreamed() const;
  /// Each coupling once, in the row of its first variable.
  [[nodiscard]] CouplingRows upperRows(int threads) const;
  /// Each coupling in the rows of both of its variables.
  [[nodiscard]] CouplingRows fullRows(int threads) const;
  [[nodiscard]] const CouplingStatistics& statistics(int threads, bool withExtents = false) const;
  /// What the terms can reach over bits, taking each on its own.
  [[nodiscard]] Interval termwiseRange(int threads = 1) const;
  /// By variable, the sums of its negative and of its positive terms above degree one.
  [[nodiscard]] std::vector<Interval> productSums(std::size_t variables, int threads = 1) const;
  /// The constant counts only for whether doubles hold it.
  [[nodiscard]] CoefficientRange coefficientRange(int threads) const;

  /// Calls `visit` on every term, in order.
  template <typename Visit> void forEachTerm(Visit visit) const {
    forEachStretch([&](Terms terms) {
      for (const Term& term : terms) visit(term);
    });
  }
  /// Every term, which takes the memory of the whole matrix until the energy changes.
  [[nodiscard]] const Polynomial& expanded(int threads = 1) const;

  /// The terms may come in any order.
  void add(Polynomial terms, int threads);
  /// The terms must be normal.
  void addSorted(LargeVector<Term> terms, int threads);
  void add(Polynomial terms, Blocks blocks, const Algebra& algebra);
  /// The factor is exact and not zero.
  void multiplyBy(const Number& factor);
  Polynomial takeHigherTerms();
  /// Moves from some variables to those of the algebra.
  void substitute(Variables from, const Algebra& to, Substitution substitution,
                  const Renumbering& renumbering);
  /// Gives up the blocks, for a change to every term. The caller leaves the polynomial normal.
  Polynomial& flatten(int threads = 1);

private:
  struct Cache;

  void forEachStretch(llvm::function_ref<void(Terms)> visit) const;
  /// Forgets what was worked out, but hands over the expansion if there is one.
  std::optional<Polynomial> dropCache();

  Polynomial listed_;
  Blocks blocks_;
  /// Copies share it until one of them changes.
  std::shared_ptr<Cache> cache_;
};

Number evaluate(const Energy& energy, std::span<const Number> values);

} // namespace quboc
