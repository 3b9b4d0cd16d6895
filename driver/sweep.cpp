#include "ir/support/fault.h"
#include "ir/support/number.h"
#include "ir/support/source_file.h"
#include "ir/support/text.h"
#include "quboc/quboc.h"

#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringRef.h>

namespace quboc {

Sweep Sweep::parse(std::string_view text) try {
  constexpr std::int64_t mostValues = 10'000;
  const auto [name, range] = llvm::StringRef(text).split('=');
  llvm::SmallVector<llvm::StringRef> parts;
  range.split(parts, ':');
  if (parts.size() == 2) parts.emplace_back("1");
  std::vector<Number> numbers;
  for (const llvm::StringRef part : parts)
    if (const std::optional<Number> number =
            part.contains('/') ? Number::parseFraction(trim(part)) : Number::parse(trim(part)))
      numbers.push_back(*number);
  if (trim(name).empty() || parts.size() != 3 || numbers.size() != 3) fault("it takes NAME=FROM:TO:STEP");
  const Number &first = numbers[0], &last = numbers[1], &step = numbers[2];
  if (step.isZero() || (last - first).sign() == -step.sign())
    fault("its step does not lead from {} to {}", first.str(), last.str());
  const Number steps = ((last - first) / step).floor();
  if (steps >= mostValues) fault("it has more than {} values", withThousands(mostValues));
  Sweep sweep{std::string(trim(name)), {}};
  for (std::int64_t index = 0; index <= steps; ++index) sweep.values.push_back((first + step * index).str());
  return sweep;
} catch (const Fault& problem) {
  fail(Status::BadUsage, fmt::format("--sweep cannot take {}: {}", quoteForMessage(text), problem.what()),
       "as in --sweep capacity=10:50:5");
}

} // namespace quboc
