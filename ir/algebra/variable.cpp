#include "ir/algebra/variable.h"
#include "ir/support/fault.h"

namespace quboc {

Number parseStep(std::string_view text) try {
  const std::optional<Number> step =
      text.find('/') == std::string_view::npos ? Number::parse(text) : Number::parseFraction(text);
  return step && step->sign() > 0 ? *step : 0;
} catch (const Fault&) {
  return 0;
}

std::int64_t Variable::indexNear(const Number& value) const {
  const std::int64_t inside = std::clamp(value.ceil(), Number(lower), Number(upper)).small();
  return isListed() ? std::ranges::lower_bound(values->listed, inside) - values->listed.begin()
                    : (inside - lower + step() - 1) / step();
}

void Variable::setValues(std::vector<std::int64_t> list) {
  lower = list.front();
  upper = list.back();
  if (upper - lower + 1 == static_cast<std::int64_t>(list.size())) list.clear();
  if (values ? values->listed == list : list.empty()) return;
  auto changed = values ? std::make_shared<ValueSet>(*values) : std::make_shared<ValueSet>();
  changed->listed = std::move(list);
  values = std::move(changed);
}

std::string Variable::valueText(const Number& value) const {
  if (isReal()) return (value * values->step).decimal();
  const bool isMember = values && values->members && value.isSmall() && value.sign() >= 0 &&
                        value < static_cast<std::int64_t>(values->members->size());
  return isMember ? (*values->members)[value.small()] : value.decimal();
}

} // namespace quboc
