#include "ir/support/number.h"

#include "ir/support/fault.h"
#include "ir/support/interrupt.h"

#include <boost/multiprecision/cpp_int.hpp>

#include <atomic>
#include <charconv>
#include <cmath>
#include <numeric>

namespace quboc {
namespace {

using Big =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;
using Int128 = __int128;

/// Keeps every number within the range of a double, and every operation quick.
constexpr int greatestMagnitudeBits = 1000;
/// A fraction with a longer denominator, such as a long harmonic sum, becomes approximate.
constexpr int greatestDenominatorBits = 2048;
/// Enough for the numerator of any fraction within those two limits.
constexpr int mostDigits = 1200;
/// Approximate numbers that agree this closely are equal, so that rounding noise cancels.
constexpr double tolerance = 1e-13;

struct Fraction {
  Big numerator, denominator = 1;
};

struct ShortFraction {
  std::int64_t numerator, denominator;
};

struct Wide {
  std::atomic<std::int64_t> references{1};
  std::optional<double> approximation;
  Fraction fraction;
};

int bitLength(const Big& value) { return value == 0 ? 0 : static_cast<int>(msb(abs(value))) + 1; }

/// It passes over a decimal point.
Big valueOfDigits(std::string_view digits) {
  Big value = 0;
  for (const char c : digits)
    if (c != '.') value = value * 10 + (c - '0');
  return value;
}

[[noreturn]] void tooLarge() { fault("this number is too large: the limit is 2^{}", greatestMagnitudeBits); }

double nearestDouble(const Fraction& value) {
  // A quotient of 62 or 63 bits, with the remainder kept in its last bit, rounds correctly.
  const int shift = 62 - (bitLength(value.numerator) - bitLength(value.denominator));
  Big quotient, remainder;
  divide_qr(abs(value.numerator) << std::max(shift, 0), value.denominator << std::max(-shift, 0), quotient,
            remainder);
  const auto bits = quotient.convert_to<std::uint64_t>() | (remainder != 0 ? 1U : 0U);
  return value.numerator.sign() * std::ldexp(static_cast<double>(bits), -shift);
}

} // namespace

/// Moves numbers between their three representations. Each value has just one of them.
struct NumberStorage {
  static Wide& wide(const Number& number) { return wide(number.word_); }
  static Wide& wide(std::int64_t word) {
    return *reinterpret_cast<Wide*>(word - Number::wideTag); // NOLINT(performance-no-int-to-ptr)
  }

  static Number own(Wide* value) {
    return Number::fromWord(reinterpret_cast<std::intptr_t>(value) + Number::wideTag);
  }

  static ShortFraction unpack(const Number& number) {
    if (number.isSmall()) return {number.small(), 1};
    return {number.word_ >> Number::numeratorShift,
            (number.word_ & ((1 << Number::numeratorShift) - 1)) >> 2};
  }

  static Fraction fraction(const Number& number) {
    if (number.isWide()) return wide(number).fraction;
    const auto [numerator, denominator] = unpack(number);
    return {numerator, denominator};
  }

  static Number fractionOf(std::int64_t numerator, std::int64_t denominator) {
    return Number::fromWord((numerator << Number::numeratorShift) | (denominator << 2) | Number::fractionTag);
  }

  static std::optional<Number> packReduced(std::int64_t numerator, std::int64_t denominator) {
    constexpr std::int64_t integerLimit = std::int64_t{1} << 62, numeratorLimit = std::int64_t{1} << 37;
    if (denominator == 1 && numerator >= -integerLimit && numerator < integerLimit)
      return Number::fromWord(numerator * 2);
    if (denominator >= (1 << 24) || numerator <= -numeratorLimit || numerator >= numeratorLimit) return {};
    return fractionOf(numerator, denominator);
  }

  static Number storeReduced(Fraction value) {
    const int numeratorBits = bitLength(value.numerator), denominatorBits = bitLength(value.denominator);
    if (numeratorBits < 64 && denominatorBits < 64)
      if (auto packed = packReduced(value.numerator.convert_to<std::int64_t>(),
                                    value.denominator.convert_to<std::int64_t>()))
        return *packed;
    if (numeratorBits - denominatorBits >= greatestMagnitudeBits) tooLarge();
    if (denominatorBits > greatestDenominatorBits) return Number::approximately(nearestDouble(value));
    return own(new Wide{.approximation = {}, .fraction = std::move(value)});
  }

  static Number store(const Big& numerator, const Big& denominator) {
    if (denominator == 1) return storeReduced({numerator, denominator});
    const Big divisor = gcd(numerator, denominator) * denominator.sign();
    return storeReduced({numerator / divisor, denominator / divisor});
  }

  static Number store(Int128 numerator, Int128 denominator) {
    const auto fits = [](Int128 value) { return value > INT64_MIN && value <= INT64_MAX; };
    if (!fits(numerator) || !fits(denominator)) return store(Big(numerator), Big(denominator));
    auto top = static_cast<std::int64_t>(numerator), bottom = static_cast<std::int64_t>(denominator);
    if (bottom > 0 && (bottom & (bottom - 1)) == 0) {
      // Spins make halves and quarters, which need no division.
      const int twos = std::countr_zero(static_cast<std::uint64_t>(top | bottom));
      top >>= twos;
      bottom >>= twos;
    } else {
      const std::int64_t divisor = std::gcd(top % bottom, bottom) * (bottom < 0 ? -1 : 1);
      top /= divisor;
      bottom /= divisor;
    }
    if (auto packed = packReduced(top, bottom)) return *packed;
    return storeReduced({top, bottom});
  }

  /// Spins make halves and quarters, whose sums and products need neither a division nor a wider type.
  static bool isShortDyadic(const Number& number) {
    const auto [numerator, denominator] = unpack(number);
    return !number.isWide() && denominator > 0 && (denominator & (denominator - 1)) == 0 &&
           denominator < (1 << 12) && std::abs(numerator) < (1 << 18);
  }

  static Number storeDyadic(std::int64_t numerator, std::int64_t denominator) {
    const int twos = std::countr_zero(static_cast<std::uint64_t>(numerator | denominator));
    return denominator >> twos == 1 ? Number(numerator >> twos)
                                    : fractionOf(numerator >> twos, denominator >> twos);
  }

  /// Applies a formula on numerators and denominators in the narrowest type that cannot overflow.
  template <typename Formula> static auto apply(const Number& a, const Number& b, Formula formula) {
    if (a.isWide() || b.isWide()) {
      const Fraction x = fraction(a), y = fraction(b);
      return formula(x.numerator, x.denominator, y.numerator, y.denominator);
    }
    const ShortFraction x = unpack(a), y = unpack(b);
    return formula(Int128{x.numerator}, Int128{x.denominator}, Int128{y.numerator}, Int128{y.denominator});
  }

  static Number signedInfinity(int sign) {
    return Number::fromWord((std::int64_t{sign} << Number::numeratorShift) | Number::fractionTag);
  }
};

using Storage = NumberStorage;

std::int64_t Number::widen(std::int64_t value) {
  Number number = Storage::storeReduced({value, 1});
  return std::exchange(number.word_, 0);
}

void Number::retain(std::int64_t word) {
  Storage::wide(word).references.fetch_add(1, std::memory_order_relaxed);
}

void Number::release(std::int64_t word) {
  Wide& wide = Storage::wide(word);
  if (wide.references.fetch_sub(1, std::memory_order_acq_rel) == 1) delete &wide;
}

Number Number::approximately(double value) {
  if (!(std::abs(value) < std::ldexp(1.0, greatestMagnitudeBits))) tooLarge();
  if (value == 0) return 0;
  return Storage::own(new Wide{.approximation = value, .fraction = {}});
}

Number Number::exactly(double value) {
  if (!std::isfinite(value)) tooLarge();
  if (std::abs(value) < 0x1p62 && std::trunc(value) == value) return static_cast<std::int64_t>(value);
  int exponent = 0;
  const auto mantissa = static_cast<std::int64_t>(std::ldexp(std::frexp(value, &exponent), 53));
  exponent -= 53;
  return Storage::store(Big(mantissa) * (Big(1) << std::max(exponent, 0)), Big(1) << std::max(-exponent, 0));
}

std::optional<Number> Number::parse(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  constexpr int shortDigits = 18;
  std::int64_t head = 0;
  int digits = 0, exponent = 0;
  bool afterPoint = false;
  std::size_t end = 0;
  for (; end < text.size() && digits <= mostDigits; ++end) {
    const char c = text[end];
    if (c >= '0' && c <= '9') {
      if (++digits <= shortDigits) head = head * 10 + (c - '0');
      if (afterPoint) --exponent;
    } else if (c == '.' && !afterPoint) {
      afterPoint = true;
    } else {
      break;
    }
  }
  if (digits == 0) return {};
  if (digits > mostDigits) fault("this number has more than {} digits", mostDigits);
  if (end < text.size()) {
    if (text[end] != 'e' && text[end] != 'E') return {};
    std::string_view tail = text.substr(end + 1);
    if (tail.starts_with('+') && !tail.starts_with("+-")) tail.remove_prefix(1);
    int written = 0;
    const auto [stop, error] = std::from_chars(tail.data(), tail.data() + tail.size(), written);
    if (tail.empty() || stop != tail.data() + tail.size()) return {};
    if (error != std::errc() || written > 400 || written < -400)
      fault("the exponent of this number is past 400");
    exponent += written;
  }
  if (digits <= shortDigits && exponent <= 0 && exponent >= -shortDigits) {
    if (exponent == 0) return Number(negative ? -head : head);
    Int128 power = 1;
    while (exponent++ < 0) power *= 10;
    return Storage::store(Int128{negative ? -head : head}, power);
  }
  const Big mantissa = valueOfDigits(text.substr(0, end)) * (negative ? -1 : 1);
  const Big power = boost::multiprecision::pow(Big(10), static_cast<unsigned>(std::abs(exponent)));
  return exponent < 0 ? Storage::store(mantissa, power) : Storage::store(mantissa * power, Big(1));
}

std::optional<Number> Number::parseFraction(std::string_view text) {
  const std::string_view top = text.substr(0, text.find('/')),
                         bottom = text.substr(std::min(top.size() + 1, text.size()));
  for (const std::string_view part : {top, bottom})
    if (part.empty() || part.size() > mostDigits ||
        part.find_first_not_of("0123456789") != std::string_view::npos)
      return {};
  const Big denominator = valueOfDigits(bottom);
  if (denominator == 0) return {};
  return Storage::store(valueOfDigits(top), denominator);
}

bool Number::isWideApproximate() const { return Storage::wide(*this).approximation.has_value(); }

bool Number::isWideInteger() const {
  return !isWideApproximate() && Storage::wide(*this).fraction.denominator == 1;
}

int Number::wideSign() const {
  const Wide& wide = Storage::wide(*this);
  if (wide.approximation) return *wide.approximation > 0 ? 1 : -1;
  return wide.fraction.numerator.sign();
}

bool Number::fitsDouble() const {
  if (isSmall()) return std::abs(small()) <= greatestExactInteger;
  if (!isWide()) return std::has_single_bit(static_cast<std::uint64_t>(Storage::unpack(*this).denominator));
  return !isApproximate() && abs() <= Number(greatestExactInteger) && exactly(toDouble()) == *this;
}

double Number::slowToDouble() const {
  if (!isWide()) {
    const auto [numerator, denominator] = Storage::unpack(*this);
    return denominator == 0 ? sign() * HUGE_VAL
                            : static_cast<double>(numerator) / static_cast<double>(denominator);
  }
  const Wide& wide = Storage::wide(*this);
  return wide.approximation ? *wide.approximation : nearestDouble(wide.fraction);
}

std::string Number::str() const {
  if (isSmall()) return std::to_string(small());
  if (!isFinite()) return sign() > 0 ? "inf" : "-inf";
  if (isApproximate()) return fmt::format("{}~{}", sign() < 0 ? "-" : "", std::abs(toDouble()));
  const auto [numerator, denominator] = Storage::fraction(*this);
  Big power = 1;
  std::size_t places = 0;
  constexpr std::size_t mostPlaces = 60;
  for (; power % denominator != 0 && places < mostPlaces; ++places) power *= 10;
  if (places == mostPlaces) return numerator.str() + "/" + denominator.str();
  std::string digits = (boost::multiprecision::abs(numerator) * (power / denominator)).str();
  if (digits.size() <= places) digits.insert(0, places + 1 - digits.size(), '0');
  if (places > 0) digits.insert(digits.size() - places, ".");
  return sign() < 0 ? "-" + digits : digits;
}

std::string Number::decimal() const {
  std::string text = str();
  return text.find_first_of("/~") == std::string::npos ? text : fmt::format("{}", toDouble());
}

Number Number::denominator() const {
  if (!isWide()) return Storage::unpack(*this).denominator;
  return Storage::storeReduced({Storage::wide(*this).fraction.denominator, 1});
}

Number Number::slowFloor() const {
  if (!isFinite()) return *this;
  if (isApproximate()) {
    Number nearest = exactly(std::round(toDouble()));
    return nearest == *this ? nearest : exactly(std::floor(toDouble()));
  }
  return Storage::apply(*this, 0, [](auto numerator, auto denominator, auto, auto one) {
    auto quotient = numerator / denominator;
    if (numerator % denominator < 0) --quotient;
    return Storage::store(quotient, one);
  });
}

Number Number::round() const {
  Number below = floor();
  const auto order = (*this - below) * 2 <=> Number(1);
  return std::is_lt(order) || (std::is_eq(order) && modulo(below, 2).isZero()) ? below : below + 1;
}

Number Number::pow(const Number& exponent) const {
  if (!exponent.isInteger()) {
    if (exponent * 2 == 1) return sqrt();
    if (sign() < 0) fault("a negative number has no fractional power");
    if (isZero() && exponent.sign() < 0) fault("division by zero");
    return isZero() || *this == 1 ? *this : approximately(std::pow(toDouble(), exponent.toDouble()));
  }
  if (exponent.sign() < 0) return (1 / *this).pow(-exponent);
  if (exponent == 2) return *this * *this;
  Number result = 1, base = *this;
  for (Number rest = exponent; !rest.isZero();) {
    if (!modulo(rest, 2).isZero()) result *= base;
    rest = floorDivide(rest, 2);
    if (!rest.isZero()) base *= base;
  }
  return result;
}

Number Number::sqrt() const {
  if (sign() < 0) fault("{} has no square root", decimal());
  if (!isWide()) {
    const auto [numerator, denominator] = Storage::unpack(*this);
    const auto rootOf = [](std::int64_t square) {
      return std::llround(std::sqrt(static_cast<double>(square)));
    };
    if (const std::int64_t top = rootOf(numerator), bottom = rootOf(denominator);
        top * top == numerator && bottom * bottom == denominator)
      return Storage::store(Int128{top}, Int128{bottom});
  } else if (!isApproximate()) {
    const auto [numerator, denominator] = Storage::fraction(*this);
    const Big top = boost::multiprecision::sqrt(numerator), bottom = boost::multiprecision::sqrt(denominator);
    if (top * top == numerator && bottom * bottom == denominator) return Storage::storeReduced({top, bottom});
  }
  return approximately(std::sqrt(toDouble()));
}

Number Number::add(const Number& a, const Number& b) {
  Interrupt::check();
  if (Storage::isShortDyadic(a) && Storage::isShortDyadic(b)) {
    const ShortFraction x = Storage::unpack(a), y = Storage::unpack(b);
    return Storage::storeDyadic(x.numerator * y.denominator + y.numerator * x.denominator,
                                x.denominator * y.denominator);
  }
  if (!a.isFinite()) return a;
  if (!b.isFinite()) return b;
  if (a.isApproximate() || b.isApproximate()) {
    const double x = a.toDouble(), y = b.toDouble();
    return std::abs(x + y) <= tolerance * std::abs(x) ? Number(0) : approximately(x + y);
  }
  return Storage::apply(a, b, [](auto p, auto q, auto r, auto s) {
    return q == s ? Storage::store(p + r, q) : Storage::store(p * s + r * q, q * s);
  });
}

Number Number::multiply(const Number& a, const Number& b) {
  Interrupt::check();
  if (Storage::isShortDyadic(a) && Storage::isShortDyadic(b)) {
    const ShortFraction x = Storage::unpack(a), y = Storage::unpack(b);
    return Storage::storeDyadic(x.numerator * y.numerator, x.denominator * y.denominator);
  }
  if (a.isZero() || b.isZero()) return 0;
  if (a.word_ == Number(1).word_) return b;
  if (b.word_ == Number(1).word_) return a;
  if (!a.isFinite() || !b.isFinite()) return Storage::signedInfinity(a.sign() * b.sign());
  // Clearing a denominator needs no search for a common divisor.
  if (b.isSmall() && !a.isSmall() && !a.isWide())
    if (const auto [top, bottom] = Storage::unpack(a); b.small() % bottom == 0)
      return Number(top) * Number(b.small() / bottom);
  if (a.isApproximate() || b.isApproximate()) return approximately(a.toDouble() * b.toDouble());
  return Storage::apply(a, b, [](auto p, auto q, auto r, auto s) { return Storage::store(p * r, q * s); });
}

Number Number::divide(const Number& a, const Number& b) {
  if (b.isZero()) fault("division by zero");
  if (Number::bothSmall(a, b) && a.small() % b.small() == 0) return a.small() / b.small();
  if (!a.isFinite()) return a * b;
  if (a.isApproximate() || b.isApproximate()) return Number::approximately(a.toDouble() / b.toDouble());
  return Storage::apply(a, b, [](auto p, auto q, auto r, auto s) { return Storage::store(p * s, q * r); });
}

int Number::compare(const Number& a, const Number& b) {
  if (!a.isFinite() || !b.isFinite()) return (a.isFinite() ? 0 : a.sign()) - (b.isFinite() ? 0 : b.sign());
  if (a.isApproximate() || b.isApproximate()) return (a - b).sign();
  return Storage::apply(a, b, [](auto p, auto q, auto r, auto s) {
    const auto left = p * s, right = r * q;
    return int{left > right} - int{left < right};
  });
}

Number gcd(const Number& a, const Number& b) {
  if (Number::bothSmall(a, b)) return std::gcd(a.small(), b.small());
  if (!a.isWide() && !b.isWide() && a.isFinite() && b.isFinite()) {
    if (a.word_ == b.word_) return a.abs();
    const ShortFraction x = Storage::unpack(a), y = Storage::unpack(b);
    return Storage::store(Int128{std::gcd(x.numerator, y.numerator)},
                          Int128{std::lcm(x.denominator, y.denominator)});
  }
  const Fraction x = Storage::fraction(a), y = Storage::fraction(b);
  return Storage::store(gcd(x.numerator * y.denominator, y.numerator * x.denominator),
                        x.denominator * y.denominator);
}

Number lcm(const Number& a, const Number& b) {
  if (a.isSmall() && b.isSmall() && b.small() > 0 && a.small() % b.small() == 0) return a;
  return a / gcd(a, b) * b;
}

Number floorDivide(const Number& a, const Number& b) {
  if (!a.isSmall() || !b.isSmall() || b.isZero()) return (a / b).floor();
  const std::int64_t remainder = a.small() % b.small();
  return a.small() / b.small() - (remainder != 0 && (remainder < 0) != (b.small() < 0) ? 1 : 0);
}

} // namespace quboc
