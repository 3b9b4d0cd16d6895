#pragma once

#include "passes/compilation.h"

namespace quboc {

/// How the integers, choices and reals of one array became bits, where they did so alike.
struct EncodingExplanation {
  std::string array;
  std::uint32_t line = 0;
  Encoding encoding = Encoding::Default;
  std::string_view reason;
  std::size_t variables = 0, bits = 0;
  /// How many of them `bound` narrowed.
  std::size_t narrowed = 0;
};

std::vector<EncodingExplanation> explainEncodings(const Compilation& compilation);

/// As in "one_hot, 64 bits for 8 variables: it is under all_different".
std::string describe(const EncodingExplanation& encoding);

} // namespace quboc
