#pragma once

#include "ir/problem.h"

#include <llvm/ADT/DenseSet.h>

/// The ways to write a number in 0..range as a weighted sum of bits, for integers and for slack alike.
namespace quboc {

/// The weight of each bit. `cap` is that of `--cap`.
std::vector<Number> codeWeights(Encoding encoding, const Number& range, std::int64_t cap);

/// The encoding that a compile chose for an array of integers.
struct ChosenEncoding {
  std::string array;
  Encoding encoding = Encoding::Default;
  /// As `--cap`.
  std::int64_t cap = 0;
};

/// For `Options::chosenEncodings`: a line such as "bounded 4 level" for each array.
std::string encodingsText(std::span<const ChosenEncoding> chosen);
/// What the model, that record or else `--encoding` names for the variable. Its `array` is left empty.
ChosenEncoding namedCode(const Variable& variable, const Options& options);
inline Encoding namedEncoding(const Variable& variable, const Options& options) {
  return namedCode(variable, options).encoding;
}

inline bool isLogarithmic(Encoding encoding) {
  return encoding == Encoding::Default || encoding == Encoding::Binary;
}

/// Powers of two from `first` on, the last capped so that they sum to `total`.
std::vector<Number> doublingWeights(Number first, Number total);

/// Adds the family of rows that a valid code obeys, if the encoding has any, and returns how many rows that
/// is. The bits are the `count` variables from `first` on.
std::size_t addValidityRows(Constraints& constraints, Encoding encoding, Family family, Var first,
                            std::size_t count);

/// Keeps the names of new variables apart from those that a model format let the user choose.
class NameGuard {
public:
  explicit NameGuard(Variables existing);
  /// `name` holds a dot, or starts with "aux[".
  std::string fresh(std::string name);

private:
  bool take(std::string_view name);

  /// Hashes will do: two names that share one only get a needless underscore.
  llvm::DenseSet<std::uint64_t> taken_;
};

} // namespace quboc
