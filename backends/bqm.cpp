// dimod's binary file, version 2.0: a header, the offset, a record for each variable, a record for each end
// of each coupling, and the labels.

#include "backends/json_text.h"
#include "support/parallel.h"

namespace quboc {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::size_t recordSize = sizeof(std::uint32_t) + sizeof(double);

void storeRecord(char* place, std::uint32_t index, double value) {
  std::memcpy(place, &index, sizeof index);
  std::memcpy(place + sizeof index, &value, sizeof value);
}

/// The mark, the length, and the text, padded to a multiple of 64 bytes.
void writeSection(std::string_view mark, std::string_view text, Output& out) {
  const std::size_t padding = (64 - (mark.size() + sizeof(std::uint32_t) + text.size()) % 64) % 64;
  const auto length = static_cast<std::uint32_t>(text.size() + padding);
  std::memcpy((out << mark).extend(sizeof length), &length, sizeof length);
  out << text << std::string(padding, ' ');
}

/// Writes the full rows of the matrix from its upper triangle, a band of rows at a time, so that the
/// transposed half is scattered within a buffer that the cache holds.
class NeighbourWriter {
public:
  NeighbourWriter(Terms couplings, std::size_t size, int threads)
      : couplings_(couplings), upper_(rowStarts(couplings, size)), starts_(size + 1) {
    const auto columns = scanInParts(couplings, size, threads, [&](Terms part) {
      std::vector<std::uint32_t> counts(size);
      for (const Term& term : part) {
        prefetchBeyond(&term);
        ++counts[term.monomial.second()];
      }
      return counts;
    });
    for (Var row = 0; row < size; ++row) {
      starts_[row + 1] = starts_[row] + upper_[row + 1] - upper_[row];
      for (const std::vector<std::uint32_t>& counts : columns) starts_[row + 1] += counts[row];
    }
  }

  [[nodiscard]] std::uint32_t start(Var row) const { return starts_[row]; }

  void write(Output& out) const {
    const std::size_t size = upper_.size() - 1;
    // Each band looks at every earlier row, so bands grow with the number of rows.
    const std::size_t bandRecords = std::max<std::size_t>(1 << 16, 8 * size);
    std::vector<Var> bands{0};
    for (Var row = 1; row <= size; ++row)
      if (row == size || starts_[row] - starts_[bands.back()] >= bandRecords) bands.push_back(row);
    // For each thread, where it has got to in each row. A thread's bands ascend.
    std::vector<std::vector<std::uint32_t>> cursors(out.threads(), upper_);
    out.blocks(bands.size() - 1, [&](std::size_t band, int worker, Output& block) {
      writeBand(bands[band], bands[band + 1], cursors[worker], block);
    });
  }

private:
  void writeBand(Var begin, Var end, std::vector<std::uint32_t>& cursors, Output& out) const {
    char* const records = out.extend((starts_[end] - starts_[begin]) * recordSize);
    std::vector<char*> next;
    for (Var row = begin; row < end; ++row)
      next.push_back(records + (starts_[row] - starts_[begin]) * recordSize);
    const Term* const terms = couplings_.data();
    // About how many terms a row has in this band and in those that other threads wrote since the last.
    const std::uint32_t reach =
        std::min<std::uint32_t>(2 * (starts_[end] - starts_[begin]) / upper_.size() + 1, 32);
    for (Var row = 0; row < end; ++row) {
      constexpr Var lookAhead = 8;
      if (row + lookAhead < end)
        for (std::uint32_t ahead = cursors[row + lookAhead],
                           last = std::min(ahead + reach, upper_[row + lookAhead + 1]);
             ahead < last; ahead += 4)
          __builtin_prefetch(terms + ahead);
      const Term *term = terms + cursors[row], *const stop = terms + upper_[row + 1];
      while (term != stop && term->monomial.second() < begin) ++term;
      for (; term != stop && term->monomial.second() < end; ++term) {
        char*& place = next[term->monomial.second() - begin];
        storeRecord(std::exchange(place, place + recordSize), row, term->coefficient.toDouble());
      }
      cursors[row] = static_cast<std::uint32_t>(term - terms);
      if (row < begin) continue;
      char* place = next[row - begin];
      for (term = terms + upper_[row]; term != stop; ++term, place += recordSize) {
        prefetchBeyond(term);
        storeRecord(place, term->monomial.second(), term->coefficient.toDouble());
      }
    }
  }

  Terms couplings_;
  /// Where each row starts: in the upper triangle, and among the records.
  std::vector<std::uint32_t> upper_, starts_;
};

} // namespace

void writeBqm(Emission& emission) {
  Output& out = emission.out;
  const Terms couplings = emission.energy().quadratic();
  const std::size_t size = emission.variables().size();
  if (couplings.size() >= (std::size_t{1} << 30))
    fail(Status::BadUsage, "the format 'bqm' holds fewer than 2^30 couplings");
  writeSection({"DIMODBQM\2\0", 10},
               fmt::format(R"({{"dtype": "float64", "itype": "int32", "ntype": "int32", "shape": [{}, {}], )"
                           R"("type": "BinaryQuadraticModel", "variables": {}, "vartype": "{}"}})"
                           "\n",
                           size, couplings.size(), size > 0, emission.overSpins() ? "SPIN" : "BINARY"),
               out);
  const double offset = emission.energy().constant.toDouble();
  std::memcpy(out.extend(sizeof offset), &offset, sizeof offset);
  const NeighbourWriter neighbours(couplings, size, out.threads());
  const std::vector<Number> linear = denseLinear(emission.model);
  for (Var var = 0; var < size; ++var)
    storeRecord(out.extend(recordSize), neighbours.start(var), linear[var].toDouble());
  neighbours.write(out);
  Output labels;
  writeNames(emission.variables(), labels, true);
  if (size > 0) writeSection("VARS", labels.text(), out);
}

} // namespace quboc
