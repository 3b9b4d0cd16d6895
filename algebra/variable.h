#pragma once

#include "quboc/options.h"
#include "support/text.h"

namespace quboc {

/// A `Table` variable is not free: it is a function of other variables, given by its values.
enum class Domain : std::uint8_t { Binary, Spin, Integer, Table };
enum class Role : std::uint8_t { Model, Slack, Auxiliary };

inline constexpr EnumNames<Domain, 4> domainNames{{"binary", "spin", "integer", "table"}};
inline constexpr EnumNames<Role, 3> roleNames{{"model", "slack", "auxiliary"}};
inline constexpr EnumNames<Keep, 3> keepNames{{"feasible", "optima", "one"}};
inline constexpr EnumNames<FirstBit, 2> firstBitNames{{"left", "right"}};
inline constexpr EnumNames<Encoding, 6> encodingNames{
    {"default", "binary", "unary", "bounded", "one_hot", "domain_wall"}};
inline constexpr EnumNames<Quadratization, 8> quadratizationNames{
    {"auto", "four-variable", "substitute", "ishikawa", "log", "envelope", "split", "none"}};

/// The bounds of an integer lie within this, so that its width and its values all fit a small `Number`.
inline constexpr std::int64_t greatestIntegerBound = std::int64_t{1} << 60;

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

  [[nodiscard]] std::int64_t step() const { return domain == Domain::Spin ? 2 : 1; }
  [[nodiscard]] std::int64_t valueCount() const { return (upper - lower) / step() + 1; }
};

using Variables = std::span<const Variable>;

} // namespace quboc
