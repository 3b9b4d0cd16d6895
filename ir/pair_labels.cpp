#include "ir/pair_labels.h"

#include "ir/support/text.h"

namespace quboc {

[[gnu::flatten]] void PairLabels::appendTo(std::size_t row, std::string& label) const {
  const std::size_t stretch = std::ranges::upper_bound(stretchStarts_, row) - stretchStarts_.begin() - 1,
                    arity = outerArity_ + innerArity_;
  for (std::size_t part = 0; part < arity; ++part) {
    const Index value = part < outerArity_ ? outer_[stretch * outerArity_ + part]
                                           : inner_[row * innerArity_ + part - outerArity_];
    if (part > 0) label += ',';
    if (value < leastNumber)
      appendWordToLabel((*words_)[value - INT32_MIN], arity > 1, label);
    else
      appendNumberToLabel(value, label);
  }
}

void PairLabels::beginStretch(std::size_t row, std::span<const Index> outer) {
  if (outer.empty() ||
      (!outer_.empty() && std::equal(outer.begin(), outer.end(), outer_.end() - outerArity_)))
    return;
  stretchStarts_.edit().push_back(static_cast<std::uint32_t>(row));
  outer_.edit().append(outer);
}

void PairLabels::take(std::size_t rows, PairLabels& more) {
  for (const std::uint32_t start : std::exchange(more.stretchStarts_, {}))
    stretchStarts_.edit().push_back(static_cast<std::uint32_t>(rows + start));
  outer_.edit().take(more.outer_.edit());
  inner_.edit().take(more.inner_.edit());
}

void PairLabels::keep(const std::vector<bool>& kept) {
  // A stretch that loses all its rows starts where the next one does, and is never found.
  std::size_t row = 0;
  std::uint32_t count = 0;
  for (std::uint32_t& start : stretchStarts_.edit()) {
    for (; row < std::min<std::size_t>(start, kept.size()); ++row) count += kept[row] ? 1 : 0;
    start = count;
  }
  inner_.keep(kept, innerArity_);
}

} // namespace quboc
