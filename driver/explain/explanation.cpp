// Gathers what `quboc explain` says. The files beside it render that.

#include "driver/explain/explanation.h"

#include "driver/explain/summary.h"
#include "ir/analysis/components.h"
#include "ir/first_release.h"
#include "ir/row_list.h"
#include "passes/qubo/reduce/dominance.h"
#include "passes/qubo/reduce/precheck.h"
#include "passes/qubo/reduce/roof_dual.h"
#include "passes/recompile.h"

namespace quboc {
namespace {

/// Past this, a maximum flow would keep `explain` waiting, so its bound is taken term by term.
constexpr std::size_t explainFlowTerms = 300'000;

std::string reasonFor(const PenaltyGroup& group, const ir::Qubo& model) {
  const std::string bound = group.bound.decimal();
  switch (group.rule) {
  case Rule::Constant:
    return "No violation of it can improve the objective, so any positive weight is enough.";
  case Rule::Range:
    return fmt::format("The objective varies by at most {} over all states, so a violation can never pay.",
                       bound);
  case Rule::Repair:
    return fmt::format("Wherever it is violated, one flip eases it, harms no other constraint and worsens "
                       "the objective by at most {}.",
                       bound);
  case Rule::Move:
    return fmt::format("Wherever it is violated, moving one choice to another value eases it, harms no other "
                       "constraint and worsens the objective by at most {}.",
                       bound);
  case Rule::Assignment:
    return fmt::format(
        "It is a line of a grid of choices. Removing surplus ones costs nothing, and filling the empty "
        "lines, with what any other constraint on them can gain, adds at most {} to the objective for each.",
        bound);
  case Rule::Estimated:
    return "The penalty has no slack, and at the bound it rises as fast as the objective falls; it proves "
           "nothing.";
  case Rule::Gap: {
    const std::optional<Gap>& gap = model.proof.gap;
    if (!gap)
      return "The weight exceeds the gap between a feasible solution and a bound on the objective, plus this "
             "constraint's multiplier.";
    return fmt::format(
        "A feasible solution has the objective {}, and a relaxation shows that none is better than {:.10g}. "
        "The weight exceeds that gap plus what one unit of violation can gain.",
        model.objectiveAt(gap->upper * model.deviceFactor).decimal(),
        model.objectiveAt(std::max(gap->lower, gap->plainLower) * model.deviceFactor).toDouble());
  }
  case Rule::Given:
    return fmt::format(
        "The weight was given by hand{}.{}", model.isExact() ? ", and is at least the proved one" : "",
        group.provedBy == Rule::None ? ""
                                     : fmt::format(" The {} rule proves any weight above {:.10g}.",
                                                   ruleNames[group.provedBy], group.bound.toDouble()));
  case Rule::Boundary:
    return "The weight lies on its proved bound, so an infeasible state can tie with the optimum but not "
           "beat it.";
  default: return "The weight gave the best feasible samples in trial anneals; it proves nothing.";
  }
}

std::string reasonForRaising(const FamilyExplanation& family) {
  return fmt::format(" It is raised to be as stiff as {} on its variables, or an annealer would freeze those "
                     "before this one holds.",
                     family.stiffer.empty() ? "the other constraints"
                                            : "constraint " + quoteForMessage(family.stiffer));
}

/// For a compiled file, whose rows have no terms any more.
std::string_view describeForm(Form form) {
  if (form == Form::Direct) return "the amount by which it is violated";
  if (form == Form::Parabola) return "a parabola with one zero at the bound, and no slack";
  return form == Form::Square
             ? "the square of the difference between a row's two sides, after any slack"
             : "t (t - 1) / 2, where t is the difference between a row's two sides, after any slack";
}

std::string rangeText(const Number& least, const Number& greatest) {
  return least.decimal() + (least == greatest ? "" : " to " + greatest.decimal());
}

std::vector<FamilyExplanation> explainFamilies(const ir::Qubo& model, const Report& report) {
  std::vector<FamilyExplanation> families;
  // A statement whose weight varies is several families, which are shown as one.
  std::vector<std::size_t> shownAs;
  for (const Family& family : model.problem.constraints.families) {
    if (families.empty() || families.back().name != family.name)
      families.push_back({family.name, family.origin});
    shownAs.push_back(families.size() - 1);
  }
  const RowList written(model.source->constraints), penalties = RowList::penaltiesOf(model);
  for (std::size_t index = 0; index < std::min(shownAs.size(), model.source->constraints.families.size());
       ++index)
    families[shownAs[index]].constraints += written.sizeOf(index);
  const Number unit = model.deviceFactor / model.scale;
  RowList::Entry entry;
  for (std::size_t index = 0; index < penalties.size(); ++index) {
    penalties.load(index, entry);
    const Row& row = entry.row;
    std::vector<PenaltyGroup>& groups = families[shownAs[row.family]].groups;
    const Number weight = row.weight * unit;
    auto group = std::find_if(groups.begin(), groups.end(), [&](const PenaltyGroup& each) {
      return each.rule == row.rule && each.form == row.form;
    });
    if (group == groups.end()) {
      group = groups.insert(group, {row.rule, row.form, 0, 0, weight, weight});
      const auto known = report.formulas.find({row.family, row.form});
      group->formula = known != report.formulas.end() ? known->second : describeForm(row.form);
      group->isFormulaOfOneRow = known != report.formulas.end();
    }
    ++group->count;
    group->slackBits += row.slackBits;
    group->leastWeight = std::min(group->leastWeight, weight);
    group->greatestWeight = std::max(group->greatestWeight, weight);
    const Certificate certificate =
        model.proof.isEmpty() ? first_release::certificateOf(row) : entry.certificate;
    if (!model.proof.isEmpty()) {
      const Number proved = leastWeightAbove(certificate.bound) * unit;
      group->leastProved = std::min(group->leastProved, proved);
      group->greatestProved = std::max(group->greatestProved, proved);
    }
    if (certificate.bound * unit < group->bound) continue;
    group->bound = certificate.bound * unit;
    group->provedBy = certificate.rule;
  }
  for (const auto& [family, stiffer] : report.stifferFamilies)
    families[shownAs[family]].stiffer = model.problem.constraints.families[stiffer].name;
  const std::map<std::string, std::size_t> kept = keptRowsByFamily(model);
  for (FamilyExplanation& family : families) {
    if (const auto found = kept.find(family.name); found != kept.end()) family.kept = found->second;
    std::size_t penalized = family.kept;
    for (PenaltyGroup& group : family.groups) {
      group.reason = reasonFor(group, model);
      // A compiled file does not say what was raised.
      const bool isRaised = !family.stiffer.empty() ||
                            (report.passes.size() == 1 && model.isExact() && model.hasRun(Stage::Balance));
      if (isProof(group.rule) && isRaised && !provedWeightsOf(group).empty())
        group.reason += reasonForRaising(family);
      penalized += group.count;
    }
    family.written = family.constraints;
    family.constraints = std::max(family.constraints, penalized);
    family.dropped = family.constraints - penalized;
  }
  for (const auto& [family, count] : report.shortened) families[shownAs[family]].shortened += count;
  return families;
}

QuboSize sizeOf(const Compilation& compilation, const ir::Qubo& model) {
  return {model.problem.variables.size(), model.problem.objective.couplingCount(),
          model.problem.objective.coefficientRange(1), energyStep(compilation.objectiveStep, model)};
}

std::optional<QuboSize> textbookSize(const Compilation& compilation) {
  const ir::Qubo& compiled = compilation.parts.qubos()[0];
  const Options options{.encoding = compilation.options.encoding,
                        .cap = compilation.options.cap,
                        .optimize = false,
                        .ising = compiled.hasRun(Stage::Ising),
                        .maxTerms = compilation.options.maxTerms,
                        .threads = compilation.options.threads};
  Lowered model = compiled.fromSource();
  model.keep = Keep::Optima;
  for (Family& family : model.problem.constraints.families) family = {family.name, family.origin};
  try {
    return sizeOf(compilation, Recompilation(std::move(model), options).runTo(Stage::Fit).parts.qubos()[0]);
  } catch (const Error&) {
    return {};
  }
}

std::string inequalityText(const Exclusion& exclusion, Variables variables) {
  const std::string &a = variables[exclusion.a.var].name, &b = variables[exclusion.b.var].name;
  if (exclusion.a.negated == exclusion.b.negated)
    return fmt::format("{} + {} {} 1", a, b, exclusion.a.negated ? ">=" : "<=");
  return fmt::format("{} {} {}", a, exclusion.a.negated ? ">=" : "<=", b);
}

QuboFacts factsOf(const Compilation& compilation, const ir::Qubo& largest) {
  QuboFacts facts;
  for (const std::vector<Var>& component : connectedComponents(largest))
    facts.components.push_back(component.size());
  std::sort(facts.components.rbegin(), facts.components.rend());
  std::optional<Number> bound;
  for (const ir::Qubo& run : compilation.parts.qubos()) {
    std::optional<ir::Qubo> storage;
    const ir::Qubo& model = asQubo(run, storage);
    const Polynomial& energy = model.problem.objective.expanded();
    const std::size_t size = model.problem.variables.size();
    const bool fits = energy.terms.size() <= explainFlowTerms &&
                      precheckReductions(model.problem.objective, size, true, 1).fits;
    const Number least = energy.constant + (fits ? Number(RoofDual(energy, size).finding().lowerBound)
                                                 : termwiseRange(energy.terms).low);
    bound = !bound ? least : run.component.count > 1 ? *bound + least : std::min(*bound, least);
    if (fits && &run == &largest)
      for (const Exclusion& exclusion :
           impliedInequalities(QuboGraph(energy, size), model.keep != Keep::One, mostInequalities))
        facts.inequalities.emplace_back(inequalityText(exclusion, model.problem.variables), exclusion.rule);
  }
  facts.bound = largest.objectiveAt(bound.value_or(0));
  return facts;
}

} // namespace

std::string weightsOf(const PenaltyGroup& group) {
  return rangeText(group.leastWeight, group.greatestWeight);
}

std::string provedWeightsOf(const PenaltyGroup& group) {
  if (group.greatestProved.isZero() || group.form == Form::Parabola ||
      (group.leastProved == group.leastWeight && group.greatestProved == group.greatestWeight))
    return {};
  return rangeText(group.leastProved, group.greatestProved);
}

std::string reasonForFixings(const Compilation& compilation) {
  const std::optional<Interval>& gap = compilation.report.fixingGap;
  if (!gap) return {};
  const int sign = signOf(compilation.source().sense);
  return fmt::format("A feasible solution has the objective {}, and a relaxation shows that none is better "
                     "than {:.10g}. A bit is fixed where its other value would cost more than that gap.",
                     (gap->high * sign).decimal(), (gap->low * sign).toDouble());
}

std::vector<std::array<std::string, 3>> comparisonRows(const Explanation& explanation) {
  std::vector<std::array<std::string, 3>> rows;
  const auto add = [&](const char* name, auto value) {
    rows.push_back(
        {name, value(explanation.size), explanation.baseline ? value(*explanation.baseline) : "too large"});
  };
  add("variables", [](const QuboSize& size) { return withThousands(size.variables); });
  add("couplings", [](const QuboSize& size) { return withThousands(size.couplings); });
  add("least coefficient", [](const QuboSize& size) { return fmt::format("{:.7g}", size.range.least); });
  add("greatest coefficient",
      [](const QuboSize& size) { return fmt::format("{:.7g}", size.range.greatest); });
  add("step to resolve",
      [](const QuboSize& size) { return size.variables == 0 ? "none" : fmt::format("{:.7g}", size.step); });
  add("range in bits",
      [](const QuboSize& size) { return fmt::format("{:.1f}", bitsToResolve(size.range, size.step)); });
  return rows;
}

Explanation explainCompilation(const Compilation& compilation, const WriteOptions& circuit) {
  const ir::Qubo& largest =
      *std::ranges::max_element(compilation.finishedQubos("explain"), {},
                                [](const ir::Qubo& part) { return part.problem.variables.size(); });
  std::map<std::string, std::size_t> auxiliaries = compilation.report.auxiliaries;
  for (const auto& [construct, count] : compilation.report.helpers) auxiliaries[construct] += count;
  return {compilation,
          explainFamilies(compilation.parts.qubos()[0], compilation.report),
          largest,
          sizeOf(compilation, largest),
          textbookSize(compilation),
          factsOf(compilation, largest),
          explainEncodings(compilation),
          std::move(auxiliaries),
          auxiliariesByLine(largest),
          forecastSampling(compilation),
          reportOnCircuit(compilation, largest, circuit)};
}

} // namespace quboc
