#pragma once

#include "ir/algebra/blocks.h"

namespace quboc {

struct MachineEntries {
  LargeVector<Var> columns;
  LargeVector<double> values;

  void makeRoom(std::size_t count) {
    if (columns.size() > count) return;
    columns.resize(count + 1);
    values.resize(count + 1);
  }
};

/// The factors of some blocks as doubles, for matrices whose every product and sum is proved to be exact in
/// them. Doubles rather than integers, since all processors multiply them in vectors, spins' quarters fit
/// too, and most destinations want them.
class MachineBlocks {
public:
  /// Ascending columns, whose values are still to be multiplied by the factor.
  struct Run {
    const Var* columns = nullptr;
    const double* values = nullptr;
    std::size_t size = 0;
    double factor = 1;
  };

  /// Whether the blocks and the listed couplings are whole quarters whose sums stay below 2^50.
  static bool fit(const Blocks& blocks, Terms listed = {}, int threads = 1);

  explicit MachineBlocks(const Blocks& blocks);

  /// A variable's place in a square, with all that its row needs of the `Square`.
  struct SquareTerm {
    std::uint32_t square, begin, size, position;
  };

  void prefetch(const SquareTerm& place) const {
    quboc::prefetch(&factors_[place.square]);
    quboc::prefetch(&squares_.columns[place.begin + place.position]);
    quboc::prefetch(&squares_.values[place.begin + place.position]);
  }

private:
  friend class MachineRow;

  MachineEntries squares_;
  LargeVector<double> factors_;
};

/// Makes one row of the matrix at a time, by merging the sorted runs that its blocks give. Each thread needs
/// its own.
class MachineRow {
public:
  /// `most` is at least the number of entries that will be added.
  void begin(std::size_t most);
  void addListed(Terms couplings);
  /// The couplings of a square's variable to the later ones, and with `both` to the earlier ones too.
  void addSquare(const MachineBlocks& machine, const MachineBlocks::SquareTerm& place, bool both);
  /// The couplings of a cell to the variables from `least` on.
  void addProduct(const MatrixProduct& product, std::size_t cell, Var least);
  /// Writes the sums that are not zero by ascending column, and nothing past them. Returns their number.
  std::size_t finish(Var* columns, double* values);

private:
  using Run = MachineBlocks::Run;

  /// Makes a run of the entries that were put at the end of `made_`.
  void takeRun(std::size_t size);
  void sortLastRun();

  /// The runs that had to be worked out, and two halves that take the merges in turn.
  MachineEntries made_, merged_;
  std::size_t used_ = 0;
  std::vector<Run> runs_;
};

/// The exact value of an entry.
inline Number numberOfQuarters(double value) {
  const auto whole = static_cast<std::int64_t>(value);
  return static_cast<double>(whole) == value ? Number(whole)
                                             : Number(static_cast<std::int64_t>(4 * value)) / 4;
}

} // namespace quboc
