// Replaces choices, comparisons, logic, `max`, remainders and look-ups by polynomials and rows.
//
//   a != b, over three values      a bit for each value, and a.is[v] + b.is[v] <= 1 for each v
//   z => g <= 5, with g up to 12   g + 7 z <= 12
//   minimize max(g, h)             minimize t, with g <= t and h <= t
//
// At every point of the user's variables, the helpers can be set so that all new rows hold just if the old
// ones do, and the best such setting gives the objective its old value. The methods are in lower/.
//
// A helper is constrained only in the direction that matters, as in Plaisted and Greenbaum, "A structure-
// preserving clause form translation", 1986. Here the clauses are linear rows.

#include "ir/support/groups.h"
#include "passes/common/domains.h"
#include "passes/common/rows.h"
#include "passes/model/lower/lowering.h"
#include "passes/model/lower/value_bits.h"

namespace quboc {
namespace {

class ModelLowering {
public:
  ModelLowering(Lowered& model, PassContext& context)
      : model_(model), context_(context), problem_(model.problem),
        constraints_(problem_.constraints), source_{.variables = problem_.variables,
                                                    .definitions = problem_.definitions},
        builder_(source_), output_(source_, builder_, chooseUses(), familiesWithObjective(), context),
        lowering_(builder_, output_, context.options) {}

  void run() {
    if (!source_.definitions.empty())
      for (const Row& row : constraints_.rows)
        if (isPlain(row)) lowering_.notePlainRow(constraints_.terms(row), {row.lower, row.upper});
    // The objective comes first, so that each helper that it rests on has rows that guard it.
    output_.guardsObjective = model_.keep == Keep::Feasible;
    lowerObjective();
    output_.guardsObjective = false;
    lowerRows();
    output_.addOneHotRows();
    install();
  }

private:
  std::vector<ValueBits> chooseUses() {
    builder_.checkArguments();
    return chooseValueBits(problem_, builder_, context_.options);
  }

  /// The last stands for the objective, whose helpers' families take their names from it.
  [[nodiscard]] std::vector<Family> familiesWithObjective() const {
    std::vector<Family> families = constraints_.families;
    families.push_back({"objective", problem_.objectiveOrigin});
    return families;
  }

  /// A row that is kept as it is, and has no settings that another row in its place would lose.
  bool isPlain(const Row& row) {
    const Terms terms = constraints_.terms(row);
    return isLinear(terms) && !isRewritten(terms) && constraints_.families[row.family].hasSettingsOf({});
  }

  bool isRewritten(Terms terms) {
    return std::ranges::any_of(terms, [&](const Term& term) {
      return std::ranges::any_of(term.monomial.vars(), [&](Var var) {
        return builder_.isDerived(var) || output_.hasValueBits(var);
      });
    });
  }

  void lowerObjective() {
    output_.family = static_cast<std::uint32_t>(constraints_.families.size());
    std::vector<Term> terms;
    for (const Term& term : problem_.objective.listed().terms)
      if (builder_.hasDerived({&term, 1})) terms.push_back(term);
    const bool isRational = builder_.isRational(problem_.objective.listed());
    if (isRational) blocks_.products = takeProducts(terms, builder_, output_);
    objective_ = lowering_.objectiveImage(terms, problem_.sense == Sense::Minimize ? Push::Down : Push::Up);
  }

  void lowerRows() {
    keepRows(constraints_, [&](const Row& row) {
      if (!isRewritten(constraints_.terms(row))) return true;
      output_.family = row.family;
      output_.label = constraints_.label(row);
      model_.at(constraints_.origin(row), [&] {
        lowering_.require(Polynomial::of(constraints_.terms(row)), {row.lower, row.upper});
      });
      return false;
    });
    keepRows(constraints_, [&](const Row& row) {
      return !isPlain(row) || !lowering_.isImplied(constraints_.terms(row), {row.lower, row.upper});
    });
  }

  void install() {
    Problem& lowered = output_.problem;
    const std::span<const Polynomial> images = output_.images().first(problem_.variables.size());
    if (shouldMergeSquares(problem_, images, context_.maxTerms()))
      problem_.objective.flatten(context_.threads);
    // The terms of derived variables vanish here, since their images are zero.
    model_.substitute(std::move(lowered.variables), images, context_.maxTerms(), context_.threads);
    problem_.tables = std::move(lowered.tables);
    problem_.objective.add(std::move(objective_), std::move(blocks_),
                           {problem_.variables, context_.maxTerms(), context_.threads});
    const auto own = static_cast<std::uint32_t>(constraints_.families.size());
    std::vector<std::uint32_t> numbers(lowered.constraints.families.size());
    for (const Row& row : lowered.constraints.rows) numbers[row.family] = 1;
    for (std::uint32_t family = 0; family < numbers.size(); ++family) {
      if (family >= own && numbers[family] != 0)
        constraints_.families.push_back(lowered.constraints.families[family]);
      numbers[family] = family < own ? family : constraints_.lastFamily();
    }
    const Groups<const Row*> byFamily(constraints_.families.size(), [&](auto add) {
      for (const Row& row : lowered.constraints.rows) add(numbers[row.family], &row);
    });
    const std::size_t kept = constraints_.rows.size();
    Polynomial left;
    for (std::uint32_t family = 0; family < byFamily.size(); ++family) {
      for (const Row* row : byFamily[family]) {
        left.terms.clear();
        left.terms.append(lowered.constraints.terms(*row));
        constraints_.add(lowered.constraints.label(*row), left, row->lower, row->upper).family = family;
      }
    }
    std::ranges::inplace_merge(constraints_.rows, constraints_.rows.begin() + kept, {}, &Row::family);
  }

  Lowered& model_;
  PassContext& context_;
  Problem& problem_;
  Constraints& constraints_;
  Problem source_;
  DefinitionBuilder builder_;
  LoweringOutput output_;
  Lowering lowering_;
  Polynomial objective_;
  Blocks blocks_;
};

} // namespace

bool lower(Lowered& model, PassContext& context) {
  redefineTables(model.problem);
  defineParities(model.problem, context.options);
  ModelLowering(model, context).run();
  return true;
}

} // namespace quboc
