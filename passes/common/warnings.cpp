// The warnings that several passes give.

#include "passes/common/pass.h"

namespace quboc {

void giveUpExactness(Lowered& model, PassContext& context, const Origin& origin, const Caveat& caveat,
                     const std::string& note) {
  if (std::ranges::find(model.caveats, caveat) != model.caveats.end()) return;
  model.caveats.push_back(caveat);
  context.warnings.push_back(model.warning(origin, "the result is not exact: " + caveat.text, note));
}

void reportRejection(const Lowered& model, PassContext& context, const std::string& flaw) {
  context.warnings.push_back(model.warning({}, "the checker rejected a certificate: " + flaw,
                                           "this is a bug in quboc, so please report it; the range "
                                           "weight, which is larger and safe, is used instead"));
}

void requireAccepted(const std::string& flaw, Lowered& model, PassContext& context) {
  if (!flaw.empty())
    giveUpExactness(model, context, {}, {Caveat::UnprovedWeights, "the checker rejected a weight: " + flaw},
                    "this is a bug in quboc, so please report it");
}

void warnOfIdleSettings(const Lowered& model, PassContext& context, std::string_view setting,
                        std::string_view why, llvm::function_ref<bool(std::uint32_t family)> hasSetting,
                        llvm::function_ref<bool(const Row&)> actsOn) {
  const Constraints& constraints = model.problem.constraints;
  std::size_t count = 0;
  for (std::uint32_t index = 0; index < constraints.families.size() && count < warningsOfOneKind; ++index) {
    const auto actsOnFamily = [&](const Row& row) { return row.family == index && actsOn(row); };
    if (!hasSetting(index) || constraints.anyUnlisted(actsOnFamily) ||
        std::ranges::any_of(constraints.rowsOf(index), actsOn))
      continue;
    const Family& family = constraints.families[index];
    context.warnings.push_back(
        model.warning(family.origin, fmt::format("the setting '{}' of constraint {} has no effect: {}",
                                                 setting, quoteForMessage(family.name), why)));
    ++count;
  }
}

} // namespace quboc
