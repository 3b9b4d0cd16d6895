#include "ir/stage.h"

#include "ir/support/source_file.h"

namespace quboc {

Stage prerequisiteOf(Stage stage) {
  if (stage == Stage::Whole) return Stage::Penalize;
  // Every later pass needs each of these.
  Stage needed = Stage::Read;
  for (const Stage essential :
       {Stage::Encode, Stage::Scale, Stage::Weigh, Stage::Slack, Stage::Penalize, Stage::Ising})
    if (essential < stage) needed = essential;
  return needed;
}

Stage stageNamed(std::string_view name) {
  if (const std::optional<Stage> stage = stageNames.find(name)) return *stage;
  fail(Status::BadUsage, fmt::format("there is no pass {}", quoteForMessage(name)),
       "the passes are " + join(stageNames.all(), ", "));
}

std::vector<Stage> PassSet::list() const {
  std::vector<Stage> stages;
  for (std::size_t index = 1; index < std::size(stageNames.names); ++index)
    if (contains(static_cast<Stage>(index))) stages.push_back(static_cast<Stage>(index));
  return stages;
}

std::vector<std::string> PassSet::names() const {
  std::vector<std::string> names;
  for (const Stage stage : list()) names.emplace_back(stageNames[stage]);
  return names;
}

void PassSet::insert(std::string_view name) {
  const std::optional<Stage> stage = stageNames.find(name);
  if (!stage) fault("the pass {} is done, but this quboc has no such pass", quoteForMessage(name));
  insert(*stage);
}

} // namespace quboc
