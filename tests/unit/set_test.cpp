#include "frontend/data/set.h"
#include "oracle.h"

#include <doctest/doctest.h>

#include <map>

namespace quboc {

TEST_CASE("a set of pairs finds what a map does, whether they come in order or not") {
  oracle::Dice dice(1);
  for (int round = 0; round < oracle::rounds(300); ++round) {
    const bool unordered = dice.chance(50);
    std::vector<std::array<Key, 2>> pairs(dice.roll(0, 60));
    for (auto& [a, b] : pairs) {
      a = dice.roll(-2, 8);
      b = dice.roll(-2, 8);
      if (round % 4 > 0 && a > b) std::swap(a, b);
    }
    if (round % 4 > 0) {
      std::sort(pairs.begin(), pairs.end());
      pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
    }
    if (round % 4 == 1) pairs.push_back({dice.chance(50) ? 1'000'000 : 0, 3});
    const auto keyOf = [&](std::array<Key, 2> pair) {
      return unordered && pair[0] > pair[1] ? std::array{pair[1], pair[0]} : pair;
    };
    std::map<std::array<Key, 2>, std::size_t> expected;
    Set inserted(2, unordered), filled(2, unordered);
    LargeVector<Key> keys;
    for (const auto& pair : pairs) {
      REQUIRE(inserted.insert(pair.data()) ==
              expected.try_emplace(keyOf(pair), expected.size()).first->second);
      keys.append(pair);
    }
    std::size_t repeats = 0;
    filled.fill(keys, [&](std::size_t index, std::size_t position) {
      ++repeats;
      REQUIRE(expected.at(keyOf(pairs[index])) == position);
    });
    REQUIRE(repeats + expected.size() == pairs.size());
    std::vector<Key> firsts, seconds;
    for (Key k = 0; k < Key{13} * 13; ++k) {
      firsts.push_back(k / 13 - 3);
      seconds.push_back(k % 13 - 3);
    }
    for (const Set* set : {&inserted, &filled}) {
      std::vector<Key> positions(firsts.size());
      set->findAll(std::array<const Key*, 2>{firsts.data(), seconds.data()}, positions);
      for (std::size_t k = 0; k < firsts.size(); ++k) {
        const std::array pair{firsts[k], seconds[k]};
        const std::size_t wanted = expected.contains(keyOf(pair)) ? expected.at(keyOf(pair)) : Set::absent;
        REQUIRE(set->find(pair.data()) == wanted);
        REQUIRE(static_cast<std::size_t>(positions[k]) == wanted);
      }
    }
  }
}

} // namespace quboc
