#include "ir/support/parallel.h"
#include "ir/support/source_file.h"

#include <doctest/doctest.h>

#include <atomic>

TEST_CASE("threads can ask one file for places, in any order") {
  constexpr std::uint32_t lines = 2000;
  std::string text;
  for (std::uint32_t line = 0; line < lines; ++line) text += "ab\n";
  const quboc::SourceFile file("a.txt", text);
  std::atomic<int> wrong = 0;
  quboc::parallelFor(4, 4, [&](std::size_t part, int /*worker*/) {
    for (std::uint32_t step = 0; step < lines; ++step) {
      const std::uint32_t line = part % 2 == 0 ? step : lines - 1 - step;
      wrong += int{file.place(3 * line + 1) != quboc::Place{line + 1, 2}};
    }
  });
  CHECK(wrong == 0);
}
