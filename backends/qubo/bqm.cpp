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

void writeDimodSection(std::string_view mark, std::string_view content, Output& out,
                       std::size_t lengthBytes) {
  const std::size_t padding = (64 - (mark.size() + lengthBytes + content.size()) % 64) % 64;
  const std::uint64_t length = content.size() + padding;
  std::memcpy((out << mark).extend(lengthBytes), &length, lengthBytes);
  out << content << std::string(padding, ' ');
}

void writeBqm(Emission& emission) {
  Output& out = emission.out;
  const CouplingStatistics& couplings = emission.energy().statistics(out.threads());
  const std::size_t size = emission.variables().size();
  if (couplings.count >= (std::size_t{1} << 30))
    fail(Status::BadUsage, "the format 'bqm' holds fewer than 2^30 couplings");
  writeDimodSection(
      {"DIMODBQM\2\0", 10},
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
  if (size > 0) writeDimodSection("VARS", labels.text(), out);
}

} // namespace quboc
