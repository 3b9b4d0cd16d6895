#pragma once

#include "ir/support/number.h"
#include "ir/support/text.h"
#include "quboc/options.h"

#include <memory>

namespace quboc {

/// A `Derived` variable is not free: a definition or a table makes it a function of other variables.
enum class Domain : std::uint8_t { Binary, Spin, Integer, Derived };
enum class Role : std::uint8_t { Model, Slack, Auxiliary };

inline constexpr EnumNames<Domain, 4> domainNames{{"binary", "spin", "integer", "derived"}};
inline constexpr EnumNames<Role, 3> roleNames{{"model", "slack", "auxiliary"}};
inline constexpr EnumNames<Keep, 3> keepNames{{"feasible", "optima", "one"}};
inline constexpr EnumNames<Mixer, 2> mixerNames{{"x", "constraints"}};
inline constexpr EnumNames<Angles, 2> angleNames{{"ramp", "tuned"}};
inline constexpr EnumNames<FirstBit, 2> firstBitNames{{"left", "right"}};
inline constexpr EnumNames<LabelKind, 2> labelKindNames{{"names", "positions"}};
inline constexpr EnumNames<Encoding, 6> encodingNames{
    {"default", "binary", "unary", "bounded", "one_hot", "domain_wall"}};
inline constexpr EnumNames<Encoding, 7> slackNames{
    {"default", "binary", "unary", "bounded", "one_hot", "domain_wall", "none"}};
inline constexpr EnumNames<Quadratization, 8> quadratizationNames{
    {"auto", "four-variable", "substitute", "ishikawa", "log", "envelope", "split", "none"}};

/// The bounds of an integer lie within this, so that its width and its values all fit a small `Number`.
inline constexpr std::int64_t greatestIntegerBound = std::int64_t{1} << 60;

/// What there is to say of an integer variable besides its bounds.
struct ValueSet {
  /// Its values in ascending order, unless it takes all between its bounds.
  std::vector<std::int64_t> listed = {};
  /// Of a choice that is not over integers, the member at each position from 0, as JSON.
  std::shared_ptr<const std::vector<std::string>> members = {};
  /// Of a real, which is the integer times this. Otherwise zero.
  Number step = 0;
  bool isChoice = false;
  /// Whether the model gave no step, so that the grid only approximates the real.
  bool isStepAssumed = false;
};

struct Variable {
  std::string name;
  Domain domain = Domain::Binary;
  Role role = Role::Model;
  Encoding encoding = Encoding::Default;
  /// The line that declared it, or that of the constraint or objective that it serves.
  std::uint32_t line = 0;
  /// The line of a constraint whose penalty put it in a term above degree two, until that is quadratized.
  std::uint32_t penaltyLine = 0;
  std::int64_t lower = domain == Domain::Spin ? -1 : 0, upper = 1;
  std::shared_ptr<const ValueSet> values = {};

  [[nodiscard]] std::int64_t step() const { return domain == Domain::Spin ? 2 : 1; }
  [[nodiscard]] bool isListed() const { return values && !values->listed.empty(); }
  [[nodiscard]] bool isReal() const { return values && !values->step.isZero(); }
  [[nodiscard]] std::int64_t valueCount() const {
    return isListed() ? static_cast<std::int64_t>(values->listed.size()) : (upper - lower) / step() + 1;
  }
  [[nodiscard]] std::int64_t valueAt(std::int64_t index) const {
    return isListed() ? values->listed[index] : lower + index * step();
  }
  /// Of the least value that is not below `value`, or else of the greatest.
  [[nodiscard]] std::int64_t indexNear(const Number& value) const;
  /// Leaves it with just these values, which ascend.
  void setValues(std::vector<std::int64_t> list);
  /// The value as the user means it, in JSON: a member, a decimal or an integer.
  [[nodiscard]] std::string valueText(const Number& value) const;
};

/// The name without its indices. Compiled files and LP files have only names, so a name alone tells its
/// array.
inline std::string_view arrayOf(std::string_view name) { return name.substr(0, name.find('[', 1)); }

/// The value of `--step`, or zero unless it is a number above zero.
Number parseStep(std::string_view text);

using Variables = std::span<const Variable>;

} // namespace quboc
