#pragma once

#include "passes/common/pass.h"

namespace quboc {

/// How a row becomes its penalty, with the distance d from where it should be.
enum class TunedForm : std::uint8_t {
  Plain,       ///< as without tuning, and for an equality with the multiplier times d
  PricedSlack, ///< a binary slack that closes the row, and the multiplier times d
  CappedSlack, ///< the same, in bits no larger than the row's coefficients
  NoSlack,     ///< weight d^2 + multiplier d, with d measured from the anchor
  Dropped,     ///< no penalty
};

/// Penalties for a weighed model, whose rows are listed. All numbers are in the units of its objective.
struct Tuning {
  struct Setting {
    TunedForm form = TunedForm::Plain;
    double weight = 0, multiplier = 0, anchor = 0;
    /// How far the bound that the multiplier does not press against moves inward, to shorten the slack.
    Number cut = 0;
  };
  /// By row.
  std::vector<Setting> rows = {};
  /// Added to the objective, if it is not null. It is zero wherever the one-hot rows hold.
  std::shared_ptr<const Polynomial> centring = {};
  /// The energy is the objective and the penalties times this, in whole numbers.
  Number unit = 1;
  /// Whether that takes rounding, of the objective and of the rows whose weight would be below 1.
  bool isCoarse = false;
};

/// Sets the weights, adds the slack, and adds the multipliers' terms to the objective.
void applyTuning(ir::Qubo& model, const Tuning& tuning, PassContext& context);

} // namespace quboc
