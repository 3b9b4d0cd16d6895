#pragma once

#include "ir/qubo.h"

/// The rows of a model as a machine that enforces constraints takes them.
namespace quboc {

/// One-hot rows that share no bit, or the lines of permutations that share none.
struct OneHotGroups {
  struct Group {
    /// Of a permutation, row after row.
    std::vector<Var> bits;
    /// Positions among the constraints.
    std::vector<std::uint32_t> rows;
  };
  std::vector<Group> all;
  bool arePermutations = false;
};

/// For a scaled problem whose rows are listed. Permutations are taken if they are allowed, and cover as many
/// rows as the plain groups do.
OneHotGroups findOneHotGroups(const Problem& problem, bool allowsPermutations);

/// One side of a row, or an equality.
struct NativeRow {
  enum Relation : std::uint8_t { AtMost, AtLeast, Equal } relation;
  const Row* row;
  Terms terms;
  Number bound;
  /// Whether the row's other side is there too.
  bool isHalf = false;
};

class NativeRows {
public:
  /// `takesRuns` moves the groups whose bits are numbered consecutively from 0 into `runs`.
  /// `penalizesEqualities` moves the other equalities into `penalty`, with their weights.
  explicit NativeRows(AnyStage model, bool takesRuns = false, bool penalizesEqualities = false);
  NativeRows(const NativeRows&) = delete;
  NativeRows& operator=(const NativeRows&) = delete;

  /// Without the sides that always hold.
  std::vector<NativeRow> all;
  OneHotGroups runs;
  /// Zero where the `penalized` rows hold.
  Polynomial penalty;
  std::vector<const Row*> penalized;

  /// With every row listed.
  [[nodiscard]] const Problem& problem() const { return listed_ ? listed_->problem : given_; }
  /// The two sides of a range end in ".lower" and ".upper".
  [[nodiscard]] std::string name(const NativeRow& row) const;

private:
  void addPenalty(const Row& row);

  const Problem& given_;
  std::optional<ir::Qubo> listed_;
};

} // namespace quboc
