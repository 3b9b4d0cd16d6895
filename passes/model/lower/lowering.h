#pragma once

#include "passes/model/lower/output.h"

namespace quboc {

/// Which way the objective or a row pushes a value. Pushed down, a value may be replaced by one that is never
/// below it and can equal it; pushed up, the reverse. Pushed both ways, it must be replaced by itself.
enum class Push : std::uint8_t { Down = 1, Up = 2, Both = 3 };

/// Replaces derived variables by polynomials over the target, with helpers and rows where they need them.
/// Arguments are over the source, and results over the target.
///
/// All its rows hold when each helper has the value that it stands for, and that gives each image its true
/// value. Wherever the rows hold, an image can only err against its push.
class Lowering {
public:
  Lowering(DefinitionBuilder& builder, LoweringOutput& output, const Options& options)
      : builder_(builder), output_(output), options_(options) {}

  /// Of a part of the objective. It need not be normal.
  Polynomial objectiveImage(Terms terms, Push push);
  void require(const Polynomial& value, const Interval& bounds) { require(value, bounds, {}); }

  /// A linear row without derived variables, which may tighten a conditional row on the same terms.
  void notePlainRow(Terms terms, const Interval& bounds);
  /// Whether a conditional row on its terms has taken its place.
  bool isImplied(Terms terms, const Interval& bounds);

private:
  /// A sum of truths. A guarded requirement need only hold where the sum is 0.
  struct Guard {
    Polynomial sum = {};
    int most = 0;
    [[nodiscard]] Guard with(const Polynomial& truth) const;
  };
  /// What stands for a derived variable, over the source, and the pushes for which it has its rows.
  struct Helper {
    std::optional<Polynomial> value = {};
    unsigned pushes = 0;
    /// Over the target. The first suits any push.
    std::optional<Polynomial> exact = {}, fromOrderBits = {};
  };
  struct PlainBound {
    Number high = Number::infinity();
    bool isImplied = false;
  };

  // images.cpp
  Polynomial image(const Polynomial& value, Push push);
  void addImage(const Term& term, Push push, Polynomial& sum);
  Polynomial imageOfDerived(Var var, Push push);
  std::optional<Polynomial> imageInObjective(Var var, Push push);
  Polynomial tableImage(const Polynomial& value, const Support& support);
  Polynomial literalProduct(const Definition& definition, Push push);
  Polynomial truthImage(const Definition& definition, Push push);
  Polynomial maxImage(const Definition& definition, Push push);
  Polynomial orderBits(const Definition& definition);
  Polynomial lookupImage(const Definition& definition);
  /// For an argument that `isLinearInBits`: adds the indicator of each of its points to the sum for its
  /// value.
  void addIndicators(const Polynomial& argument, llvm::function_ref<Polynomial&(const Number&)> sumFor);
  std::vector<std::pair<Number, Polynomial>> indicatorsOf(const Polynomial& argument, const Definition& user);
  /// The argument less the modulus times a new helper, over the source.
  Polynomial lessMultiple(const Definition& modulo, const Interval& remainders);
  bool isLinearInBits(const Polynomial& value);
  /// Whether it gets helpers and rows, though a table of its values might do.
  bool takesRows(const Polynomial& value);
  [[nodiscard]] std::string nameOf(const Definition& definition, std::string_view part) const;

  // requirements.cpp
  void require(Polynomial value, Interval bounds, const Guard& unless);
  Polynomial withoutFixed(const Polynomial& value);
  bool requireByTable(const Polynomial& value, const Interval& bounds, const Support& support);
  bool requireByValues(const Polynomial& value, const Interval& bounds, const Guard& unless);
  void requireByPairs(const Support& support, const std::vector<bool>& allowed, const Guard& unless);
  bool mayTakeApart(Var var);
  bool requireByParts(const Polynomial& value, const Interval& bounds, const Guard& unless);
  bool requireOf(const Definition& definition, const Interval& bounds, const Guard& unless);
  void requireTruth(const Definition& definition, bool wanted, const Guard& unless);
  void requireAny(const std::vector<Polynomial>& truths, Guard unless);
  void requireDifferent(const Definition& definition, const Guard& unless);
  void requireAtMost(const Polynomial& value, const Number& bound, const Guard& unless);
  /// The bound on terms that are scaled to coprime integers, and that scale.
  std::pair<PlainBound*, Number> plainBoundOf(Terms terms, bool mayAdd);

  DefinitionBuilder& builder_;
  LoweringOutput& output_;
  const Options& options_;
  std::map<Var, Helper> helpers_;
  std::set<Var> takenApart_;
  llvm::StringMap<PlainBound> plainBounds_;
};

/// Takes the look-ups of two variables with value bits out of the terms, as products of two matrices.
std::vector<MatrixProduct> takeProducts(std::vector<Term>& terms, DefinitionBuilder& builder,
                                        LoweringOutput& output);

} // namespace quboc
