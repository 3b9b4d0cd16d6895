#pragma once

#include "ir/support/shared_vector.h"

#include <string>
#include <vector>

namespace quboc {

/// The values of the loop indices for each of many rows. Those of the outer loops are held once for each
/// stretch of rows that shares them.
class PairLabels {
public:
  using Index = std::int32_t;
  /// The texts of the strings.
  using Words = std::shared_ptr<const std::vector<std::string_view>>;
  /// An index below this stands for the string `words[index - INT32_MIN]`.
  static constexpr Index leastNumber = INT32_MIN / 2;

  PairLabels() = default;
  PairLabels(std::size_t outerArity, std::size_t innerArity, Words words)
      : outerArity_(outerArity), innerArity_(innerArity), words_(std::move(words)) {}

  [[nodiscard]] std::size_t outerArity() const { return outerArity_; }
  void appendTo(std::size_t row, std::string& label) const;

  /// Gives the outer indices of the rows from that one on, which comes after all earlier stretches.
  void beginStretch(std::size_t row, std::span<const Index> outer);
  /// Room for the inner indices of `rows` more rows, one row after another.
  Index* extend(std::size_t rows) { return inner_.edit().extend(rows * innerArity_); }
  /// Moves the labels of `more` behind the first `rows` labels here.
  void take(std::size_t rows, PairLabels& more);
  void keep(const std::vector<bool>& kept);

private:
  std::size_t outerArity_ = 0, innerArity_ = 0;
  Words words_;
  SharedVector<std::uint32_t> stretchStarts_;
  SharedVector<Index> outer_, inner_;
};

} // namespace quboc
