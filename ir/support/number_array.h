#pragma once

#include "ir/support/number.h"
#include "ir/support/source_file.h"
#include "quboc/input.h"

namespace quboc {

/// An array in the caller's memory, whose entries read as they would from JSON. In `file`, which has no text,
/// entry k has the offset `firstOffset` + k.
class NumberArray {
public:
  NumberArray(const DataArray& array, const SourceFile& file, std::size_t firstOffset)
      : array_(array), file_(file), firstOffset_(firstOffset) {}

  [[nodiscard]] std::span<const std::size_t> shape() const { return array_.shape; }
  [[nodiscard]] std::size_t size() const {
    return std::visit([](auto values) { return values.size(); }, array_.values);
  }
  /// Empty for an array of floating-point numbers.
  [[nodiscard]] std::span<const std::int64_t> integers() const {
    return array_.values.index() == 0 ? std::get<0>(array_.values) : std::span<const std::int64_t>();
  }
  [[nodiscard]] std::size_t offsetOf(std::size_t index) const { return firstOffset_ + index; }
  [[nodiscard]] Number at(std::size_t index) const {
    if (const auto* integers = std::get_if<0>(&array_.values)) return (*integers)[index];
    return decimalAt(index);
  }
  /// As in "[3, 0]".
  [[nodiscard]] std::string subscript(std::size_t index) const;

private:
  [[nodiscard]] Number decimalAt(std::size_t index) const;

  const DataArray& array_;
  const SourceFile& file_;
  std::size_t firstOffset_;
};

} // namespace quboc
