#include "passes/dumps.h"

#include "ir/support/diff.h"
#include "ir/text/text.h"

namespace quboc {

void Dumps::print(Stage stage, std::string_view summary, std::span<const Model> models) {
  const auto asksFor = [&](std::string_view name) {
    return std::ranges::find(options_.printAfter, name) != options_.printAfter.end();
  };
  const bool named = asksFor(stageNames[stage]), all = asksFor("all");
  if (!options_.onPrint || !(named || all || options_.printChanged)) return;
  std::string text;
  for (const Model& model : models) text += briefText(model) + "\n";
  const bool changed = text != previous_;
  const std::string heading =
      fmt::format("# After {}{}{}.\n", stageNames[stage], summary.empty() ? "" : ", which ", summary);
  if (named || (changed && (all || stage == Stage::Read)))
    options_.onPrint(heading + text);
  else if (changed)
    options_.onPrint(heading + diffLines(previous_, text) + "\n");
  previous_ = std::move(text);
}

} // namespace quboc
