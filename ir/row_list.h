#pragma once

#include "ir/qubo.h"
#include "ir/support/output.h"

namespace quboc {

/// The rows or the penalties of a model, in their order, however their families are held.
class RowList {
public:
  struct Entry {
    /// Its label and its terms are not to be looked up in `Constraints`.
    Row row;
    std::string label;
    Terms terms;
    /// Where there is a proof.
    Certificate certificate;
    std::span<const Literal> literals;

    /// What those may refer to.
    PairTerms pairTerms;
    Literal pairLiteral{};
  };

  explicit RowList(const Constraints& constraints, const Proof* proof = nullptr)
      : RowList(constraints, constraints, proof, false) {}
  static RowList penaltiesOf(const ir::Qubo& model) {
    return {model.problem.constraints, model.penalties, &model.proof, true};
  }

  [[nodiscard]] std::size_t size() const { return familyStarts_.back(); }
  /// The rows of a family lie from its start up to that of the next.
  [[nodiscard]] std::size_t startOf(std::size_t family) const { return familyStarts_[family]; }
  [[nodiscard]] std::size_t sizeOf(std::size_t family) const { return startOf(family + 1) - startOf(family); }

  void load(std::size_t index, Entry& entry) const;
  /// Calls `write(entry, index, output)` for `count` entries from `begin` on, as `Output::each` does.
  template <typename Write>
  void writeEach(std::size_t begin, std::size_t count, Output& out, Write write) const {
    constexpr std::size_t blockSize = 1 << 12;
    out.blocks((count + blockSize - 1) / blockSize, [&](std::size_t block, int /*worker*/, Output& text) {
      Entry entry;
      for (std::size_t offset = block * blockSize; offset < std::min(count, (block + 1) * blockSize);
           ++offset) {
        load(begin + offset, entry);
        write(entry, begin + offset, text);
      }
    });
  }
  [[nodiscard]] Certificate certificate(std::size_t index) const;

private:
  /// Where an entry is held: among the rows, or in a family of pairs.
  struct Slot {
    const PairRows* family;
    std::size_t index;
  };

  RowList(const Constraints& constraints, const RowSet& set, const Proof* proof, bool arePenalties);
  [[nodiscard]] Slot locate(std::size_t index) const;
  [[nodiscard]] Certificate certificateAt(Slot slot) const;

  const Constraints& constraints_;
  std::span<const Row> rows_;
  std::span<const PairRows> pairs_;
  const Proof* proof_;
  bool arePenalties_;
  std::vector<std::size_t> familyStarts_;
  /// For each family of pairs, how many pairs come before it; and then how many there are in all.
  std::vector<std::size_t> pairsBefore_{0};
};

} // namespace quboc
