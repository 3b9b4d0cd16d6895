#include "backends/qubo/json_text.h"

#include "ir/support/limits.h"

namespace quboc {
namespace {

/// The text of a variable after a comma, padded so that one store writes it.
struct Item {
  std::array<char, 8> text;
  std::uint32_t length;
};

LargeVector<Item> itemsOfVariables(std::size_t count) {
  static_assert(limits::variables <= 10'000'000);
  LargeVector<Item> items;
  for (std::size_t var = 0; var < count; ++var) {
    std::array<char, 25> text{','};
    const auto length =
        static_cast<std::uint32_t>(std::to_chars(&text[1], &text.back(), var).ptr - text.data());
    std::memcpy(items.emplace_back(Item{{}, length}).text.data(), text.data(), sizeof(Item::text));
  }
  return items;
}

/// Writes `itemAt(k)` for each k below `count`, without the first comma if they open a list.
template <typename ItemAt> void writeItems(std::size_t count, bool opens, Output& out, ItemAt itemAt) {
  if (count == 0) return;
  if (opens) out << std::string_view(itemAt(0).text.data(), itemAt(0).length).substr(1);
  char* place = out.extend(count * sizeof(Item::text));
  for (std::size_t k = opens ? 1 : 0; k < count; ++k) {
    const Item item = itemAt(k);
    std::memcpy(place, item.text.data(), sizeof item.text);
    place += item.length;
  }
  out.endAt(place);
}

} // namespace

void writeCouplings(const Emission& emission, const std::array<std::string_view, 3>& keys) {
  Output& out = emission.out;
  const CouplingStatistics& statistics = emission.energy().statistics(out.threads());
  const LargeVector<Item> items = itemsOfVariables(statistics.laterDegrees.size());
  CouplingRows rows = emission.energy().upperRows(out.threads());
  out << '"' << keys[0] << "\": [";
  out.blocks(rows.bandCount(), [&](std::size_t band, int /*worker*/, Output& block) {
    for (Var row = rows.bandStart(band); row < rows.bandStart(band + 1) && row < items.size(); ++row)
      writeItems(statistics.laterDegrees[row], row == statistics.first.first(), block,
                 [item = items[row]](std::size_t /*k*/) { return item; });
  });
  out << "],\n    \"" << keys[1] << "\": [";
  std::vector<MachineEntries> spaces(out.threads());
  out.blocks(rows.bandCount(), [&](std::size_t band, int worker, Output& block) {
    spaces[worker].makeRoom(rows.size());
    Var* const columns = spaces[worker].columns.data();
    rows.writeBand(band, worker, [&](Var row, auto write) {
      writeItems(write(columns, spaces[worker].values.data()), row == statistics.first.first(), block,
                 [&](std::size_t k) { return items[columns[k]]; });
    });
  });
  out << "],\n    \"" << keys[2] << "\": ";
  listCouplings(emission, [](const Term& term, Output& block) { block << term.coefficient; });
}

} // namespace quboc
