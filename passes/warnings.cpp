// The warnings that several passes give.

#include "passes/pass.h"

namespace quboc {

void giveUpExactness(Model& model, PassContext& context, const Origin& origin, const std::string& reason,
                     const std::string& note) {
  if (std::find(model.caveats.begin(), model.caveats.end(), reason) != model.caveats.end()) return;
  model.caveats.push_back(reason);
  context.warnings.push_back(model.diagnostic(origin, "warning", "the result is not exact: " + reason, note));
}

void reportRejection(const Model& model, PassContext& context, const std::string& flaw) {
  context.warnings.push_back(model.diagnostic({}, "warning", "the checker rejected a certificate: " + flaw,
                                              "this is a bug in quboc, so please report it; the range "
                                              "weight, which is larger and safe, is used instead"));
}

void requireAccepted(const std::string& flaw, Model& model, PassContext& context) {
  if (!flaw.empty())
    giveUpExactness(model, context, {}, "the checker rejected a weight: " + flaw,
                    "this is a bug in quboc, so please report it");
}

void warnOfIdleSettings(const Model& model, PassContext& context, std::string_view setting,
                        std::string_view why, llvm::function_ref<bool(std::uint32_t family)> hasSetting,
                        llvm::function_ref<bool(const Row&)> actsOn) {
  const Constraints& constraints = model.problem.constraints;
  std::size_t count = 0;
  for (std::uint32_t index = 0; index < constraints.families.size() && count < mostWarningsOfAKind; ++index) {
    if (!hasSetting(index) ||
        std::ranges::any_of(std::ranges::equal_range(constraints.rows, index, {}, &Row::family), actsOn))
      continue;
    const Family& family = constraints.families[index];
    context.warnings.push_back(
        model.diagnostic(family.origin, "warning",
                         fmt::format("the setting '{}' of constraint {} has no effect: {}", setting,
                                     shown(family.name), why)));
    ++count;
  }
}

} // namespace quboc
