// Patience diff: lines that stand once on each side, and in the same order, anchor the two texts. It takes
// n log n steps however much has changed.

#include "ir/support/diff.h"

#include <algorithm>
#include <span>
#include <unordered_map>
#include <vector>

namespace quboc {
namespace {

using Lines = std::span<const std::string_view>;
using MarkedLines = std::vector<std::pair<char, std::string_view>>;

std::vector<std::string_view> splitLines(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(lines.back().size() + 1, text.size()));
  }
  return lines;
}

struct Anchor {
  std::size_t before, after;
  /// The anchor before it in the longest chain that ends here.
  std::size_t previous = SIZE_MAX;
};

std::vector<Anchor> findAnchors(Lines before, Lines after) {
  struct Uses {
    std::size_t inBefore = 0, inAfter = 0, position = 0;
  };
  std::unordered_map<std::string_view, Uses> uses;
  for (const std::string_view line : before) ++uses[line].inBefore;
  for (std::size_t index = 0; index < after.size(); ++index) {
    ++uses[after[index]].inAfter;
    uses[after[index]].position = index;
  }
  std::vector<Anchor> candidates, chain;
  // For each length, the chain of that length that ends earliest.
  std::vector<std::size_t> ends;
  for (std::size_t index = 0; index < before.size(); ++index) {
    const Uses& use = uses[before[index]];
    if (use.inBefore != 1 || use.inAfter != 1) continue;
    const auto end =
        std::ranges::partition_point(ends, [&](std::size_t k) { return candidates[k].after < use.position; });
    candidates.push_back({index, use.position, end == ends.begin() ? SIZE_MAX : end[-1]});
    (end == ends.end() ? ends.emplace_back() : *end) = candidates.size() - 1;
  }
  for (std::size_t k = ends.empty() ? SIZE_MAX : ends.back(); k != SIZE_MAX; k = candidates[k].previous)
    chain.push_back(candidates[k]);
  std::ranges::reverse(chain);
  return chain;
}

/// For the lines between two anchors.
void markGap(Lines before, Lines after, MarkedLines& marked) {
  const std::size_t head = std::ranges::mismatch(before, after).in1 - before.begin();
  const std::size_t tail = std::mismatch(before.rbegin(), before.rend() - static_cast<std::ptrdiff_t>(head),
                                         after.rbegin(), after.rend() - static_cast<std::ptrdiff_t>(head))
                               .first -
                           before.rbegin();
  const auto mark = [&](char sign, Lines lines) {
    for (const std::string_view line : lines) marked.emplace_back(sign, line);
  };
  mark(' ', before.first(head));
  mark('-', before.subspan(head, before.size() - head - tail));
  mark('+', after.subspan(head, after.size() - head - tail));
  mark(' ', before.last(tail));
}

} // namespace

std::string diffLines(std::string_view before, std::string_view after) {
  const std::vector<std::string_view> old = splitLines(before), now = splitLines(after);
  MarkedLines marked;
  Anchor done{0, 0};
  for (const Anchor& anchor : findAnchors(old, now)) {
    markGap(Lines(old).subspan(done.before, anchor.before - done.before),
            Lines(now).subspan(done.after, anchor.after - done.after), marked);
    marked.emplace_back(' ', old[anchor.before]);
    done = {anchor.before + 1, anchor.after + 1};
  }
  markGap(Lines(old).subspan(done.before), Lines(now).subspan(done.after), marked);

  const auto differs = [&](std::size_t index) { return index < marked.size() && marked[index].first != ' '; };
  std::string text;
  bool skipped = false;
  for (std::size_t index = 0; index < marked.size(); ++index) {
    const bool isShown = differs(index - 1) || differs(index) || differs(index + 1);
    if (isShown && skipped) text += "@@\n";
    if (isShown) (text += marked[index].first).append(marked[index].second) += '\n';
    skipped = !isShown;
  }
  return text;
}

} // namespace quboc
