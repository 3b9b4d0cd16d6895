#pragma once

#include "ir/support/output.h"

#include <bit>

namespace quboc {

/// Streams a ZIP archive whose members are stored as they are. minizip would need to seek.
class ZipWriter {
public:
  /// The output has had `written` bytes.
  ZipWriter(Output& out, std::size_t written) : out_(out), offset_(written) {}

  /// Faults past 4 GiB in all.
  void add(std::string_view name, std::string_view content);
  void finish();

private:
  Output& out_;
  Output directory_;
  std::uint64_t offset_, count_ = 0;
};

/// Appends the bytes of each value, the least significant first.
template <typename... Values> void writeBinary(Output& out, Values... values) {
  static_assert(std::endian::native == std::endian::little);
  (std::memcpy(out.extend(sizeof values), &values, sizeof values), ...);
}

} // namespace quboc
