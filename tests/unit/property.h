#pragma once

#include "oracle.h"

#include <doctest/doctest.h>

namespace oracle {

/// Draws and checks problems until `count` of them were small and feasible enough to be judged.
inline void requireAlways(int count, unsigned seed, const std::function<Finding(Dice&)>& check) {
  Dice dice(seed);
  for (int held = 0, drawn = 0; held < rounds(count); ++drawn) {
    const Finding finding = check(dice);
    REQUIRE_MESSAGE(finding.verdict != Verdict::Broken, "draw ", drawn, "\n", finding.detail);
    REQUIRE_MESSAGE(drawn < 4 * held + 50, "too few of the problems can be judged");
    held += finding.verdict == Verdict::Holds ? 1 : 0;
  }
}

} // namespace oracle
