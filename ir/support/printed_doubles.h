#pragma once

#include "ir/support/number.h"
#include "ir/support/source_file.h"

namespace quboc {

/// Programs print a third as 0.3333333333333333, and a tenth as 0.10000000000000001. This is the simple
/// fraction that such a text stands for, if there is one and it differs from `written`, the text's exact
/// value.
std::optional<Number> fractionBehind(std::string_view text, const Number& written);

/// Reads the numbers of data and model files that way, and warns the first time that it changes one.
class PrintedDoubles {
public:
  explicit PrintedDoubles(Warnings& warnings) : warnings_(warnings) {}

  Number read(const SourceFile& file, std::size_t offset, std::string_view text, Number written);

private:
  Warnings& warnings_;
  bool warned_ = false;
};

/// The value of the text at `offset`, given its exact value: that itself, unless the file forgives doubles.
inline Number valueIn(const SourceFile& file, std::size_t offset, std::string_view text, Number written) {
  if (written.isSmall() || file.printedDoubles == nullptr) return written;
  return file.printedDoubles->read(file, offset, text, std::move(written));
}

} // namespace quboc
