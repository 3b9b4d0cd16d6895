// dimod's binary file, version 2.0: a header, the offset, a record for each variable, a record for each end
// of each coupling, and the labels.

#include "backends/qubo/json_text.h"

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

void writeNeighbours(const Energy& energy, Output& out) {
  CouplingRows rows = energy.fullRows(out.threads());
  out.blocks(rows.bandCount(), [&](std::size_t band, int worker, Output& block) {
    rows.scatterBand(band, worker, [&](std::size_t count) {
      return [records = block.extend(count * recordSize)](std::size_t position, Var column, double value) {
        storeRecord(records + position * recordSize, column, value);
      };
    });
  });
}

} // namespace

void writeBqm(Emission& emission) {
  Output& out = emission.out;
  const CouplingStatistics& couplings = emission.energy().statistics(out.threads());
  const std::size_t size = emission.variables().size();
  if (couplings.count >= (std::size_t{1} << 30))
    fail(Status::BadUsage, "the format 'bqm' holds fewer than 2^30 couplings");
  writeSection({"DIMODBQM\2\0", 10},
               fmt::format(R"({{"dtype": "float64", "itype": "int32", "ntype": "int32", "shape": [{}, {}], )"
                           R"("type": "BinaryQuadraticModel", "variables": {}, "vartype": "{}"}})"
                           "\n",
                           size, couplings.count, size > 0, emission.overSpins() ? "SPIN" : "BINARY"),
               out);
  const double offset = emission.energy().constant().toDouble();
  std::memcpy(out.extend(sizeof offset), &offset, sizeof offset);
  const std::vector<Number> linear = denseLinear(emission.model);
  for (std::uint32_t var = 0, start = 0; var < size; ++var) {
    storeRecord(out.extend(recordSize), start, linear[var].toDouble());
    if (var < couplings.degrees.size()) start += couplings.degrees[var];
  }
  writeNeighbours(emission.energy(), out);
  Output labels;
  writeNames(emission.variables(), labels, true);
  if (size > 0) writeSection("VARS", labels.text(), out);
}

} // namespace quboc
