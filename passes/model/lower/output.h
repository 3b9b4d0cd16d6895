#pragma once

#include "ir/analysis/definition_builder.h"
#include "ir/codes.h"
#include "ir/tables.h"
#include "passes/common/pass.h"
#include "passes/model/lower/value_bits.h"

namespace quboc {

/// The lowered problem as it is being built: its variables, what each free variable of the source is in
/// terms of them, and the rows that lowering makes.
class LoweringOutput {
public:
  /// `source` is a copy of the variables and definitions, to which helpers are added.
  LoweringOutput(Problem& source, DefinitionBuilder& builder, std::vector<ValueBits> uses,
                 std::vector<Family> families, PassContext& context);

  /// Its variables, its tables, and its rows in any order.
  Problem problem;
  /// Whether the objective rests on the rows that are added now, even where it is not optimal.
  bool guardsObjective = false;
  /// Where the next rows go.
  std::uint32_t family = 0;
  std::string label;

  [[nodiscard]] bool hasValueBits(Var var) const {
    return var < uses_.size() && uses_[var] != ValueBits::None;
  }
  /// Whether the target enforces rows itself, so that a helper with linear rows beats a polynomial.
  [[nodiscard]] bool prefersRows() const { return context_.target.holdsConstraints(); }
  /// Whether any of them has.
  [[nodiscard]] bool hasValueBits(const Support& support) const {
    return std::ranges::any_of(support, [&](Var var) { return hasValueBits(var); });
  }
  /// Whether "it has this value" is linear: for value bits, and for two values.
  [[nodiscard]] bool hasIndicators(Var var) const {
    return hasValueBits(var) || source_.variables[var].valueCount() == 2;
  }
  [[nodiscard]] bool hasIndicators(const std::optional<Support>& support, std::size_t most) const;
  /// 1 where the variable has the value of that index.
  Polynomial indicator(Var var, std::int64_t index);
  void addIndicator(Polynomial& sum, Var var, std::int64_t index);
  /// The indicator of a variable that has value bits.
  Var valueBit(Var var, std::int64_t index);
  const Polynomial& image(Var var);
  /// Zero for the derived variables.
  [[nodiscard]] std::span<const Polynomial> images() const { return images_; }
  [[nodiscard]] Algebra algebra() const { return {problem.variables, context_.maxTerms(), context_.threads}; }

  /// A new free variable of the source, with the values 0 to `upper`.
  Var addHelper(const std::string& name, std::string_view construct, const Number& upper);
  /// A new bit that the source does not know.
  Var addBit(const std::string& name, std::string_view construct);
  /// A function of the inputs from its values, of which the first input's vary fastest.
  Polynomial tabulate(std::vector<Number> values, std::span<const Var> inputs);

  /// The family for the rows that define a helper of the present family.
  std::uint32_t helperFamily(std::string_view construct);
  /// The polynomial may be in any order.
  void addRow(Polynomial left, const Interval& bounds);
  /// At most one of the two holds.
  void addConflict(const Polynomial& first, const Polynomial& second);
  void addOneHotRows();

private:
  void addImage(Var var);
  Polynomial tabulateOverCodes(std::vector<Number> values, std::span<const Var> inputs);

  Problem& source_;
  DefinitionBuilder& builder_;
  std::vector<ValueBits> uses_;
  PassContext& context_;
  NameGuard names_;
  TableBudget tables_;
  std::vector<Polynomial> images_;
  /// For each variable of the source, its first here.
  std::vector<Var> firsts_;
  /// Whether the objective rests on its value bits being valid.
  std::vector<bool> guarded_;
  /// The family of the user's that each family of helpers serves.
  std::map<std::uint32_t, std::uint32_t> owners_;
  std::map<std::pair<std::uint32_t, std::string_view>, std::uint32_t> helperFamilies_;
};

} // namespace quboc
