#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace quboc {

/// An exact rational in one machine word, which never wraps around.
///
/// Integers of 63 bits and short fractions live in the word itself, and anything wider on the heap.
/// The result of an irrational function is a double that is marked as approximate, as is all that follows
/// from it. The two infinities serve as missing bounds: they compare, negate, and absorb finite numbers.
class Number {
public:
  Number() = default;
  Number(std::int64_t value) {
    if (__builtin_add_overflow(value, value, &word_)) [[unlikely]]
      word_ = widen(value);
  }
  Number(int value) : word_(std::int64_t{value} * 2) {}
  Number(double) = delete;
  Number(const Number& other) : word_(other.word_) {
    if (isWide()) [[unlikely]]
      retain(word_);
  }
  Number(Number&& other) noexcept : word_(std::exchange(other.word_, 0)) {}
  Number& operator=(Number other) noexcept {
    std::swap(word_, other.word_);
    return *this;
  }
  ~Number() {
    if (isWide()) [[unlikely]]
      release(word_);
  }

  static Number infinity() { return fromWord((std::int64_t{1} << numeratorShift) | fractionTag); }
  static Number approximately(double value);
  /// The rational that the double is, to the last bit.
  static Number exactly(double value);
  /// Reads `12`, `-0.25`, `1e-3`, `.5` or `5.` exactly.
  static std::optional<Number> parse(std::string_view text);
  /// Reads `1/3`, whose two integers may each be past the limit on size.
  static std::optional<Number> parseFraction(std::string_view text);

  [[nodiscard]] bool isSmall() const { return (word_ & 1) == 0; }
  /// The value of a number that `isSmall`.
  [[nodiscard]] std::int64_t small() const { return word_ >> 1; }
  [[nodiscard]] bool isZero() const { return word_ == 0; }
  [[nodiscard]] bool isInteger() const { return isSmall() || (isWide() && isWideInteger()); }
  [[nodiscard]] bool isFinite() const { return (word_ & ((1 << numeratorShift) - 1)) != fractionTag; }
  [[nodiscard]] bool isApproximate() const { return isWide() && isWideApproximate(); }
  /// Whether a double holds the value exactly, with all integers up to it.
  [[nodiscard]] bool fitsDouble() const;
  [[nodiscard]] int sign() const { return isWide() ? wideSign() : int{word_ > 0} - int{word_ < 0}; }
  [[nodiscard]] double toDouble() const { return isSmall() ? static_cast<double>(small()) : slowToDouble(); }
  /// An integer, a decimal, `1/3`, or `~1.414` when approximate. Nothing is lost.
  [[nodiscard]] std::string str() const;
  /// As `str`, but always a plain number: the shortest decimal of the nearest double where need be.
  [[nodiscard]] std::string decimal() const;

  [[nodiscard]] Number denominator() const;
  [[nodiscard]] Number floor() const { return isSmall() ? *this : slowFloor(); }
  [[nodiscard]] Number ceil() const { return isSmall() ? *this : -(-*this).slowFloor(); }
  /// Halves go to the even neighbour, as in Python.
  [[nodiscard]] Number round() const;
  [[nodiscard]] Number abs() const {
    return isSmall() ? Number(small() < 0 ? -small() : small()) : sign() < 0 ? -*this : *this;
  }
  [[nodiscard]] Number pow(const Number& exponent) const;
  [[nodiscard]] Number sqrt() const;
  [[nodiscard]] std::uint64_t hash() const { return isWide() ? 3 : static_cast<std::uint64_t>(word_); }

  friend Number operator+(const Number& a, const Number& b) {
    std::int64_t sum = 0;
    if (bothSmall(a, b) && !__builtin_add_overflow(a.word_, b.word_, &sum)) [[likely]]
      return fromWord(sum);
    return add(a, b);
  }
  friend Number operator*(const Number& a, const Number& b) {
    std::int64_t product = 0;
    if (bothSmall(a, b) && !__builtin_mul_overflow(a.word_, b.small(), &product)) [[likely]]
      return fromWord(product);
    return multiply(a, b);
  }
  Number operator-() const { return isFinite() ? *this * Number(-1) : fromWord(2 * fractionTag - word_); }
  friend Number operator-(const Number& a, const Number& b) {
    std::int64_t difference = 0;
    if (bothSmall(a, b) && !__builtin_sub_overflow(a.word_, b.word_, &difference)) [[likely]]
      return fromWord(difference);
    return add(a, -b);
  }
  friend Number operator/(const Number& a, const Number& b) {
    if (b.word_ == 4 && (a.word_ & 3) == 0) return fromWord(a.word_ / 2);
    return divide(a, b);
  }
  Number& operator+=(const Number& other) {
    std::int64_t sum = 0;
    if (!bothSmall(*this, other) || __builtin_add_overflow(word_, other.word_, &sum)) [[unlikely]]
      return *this = add(*this, other);
    word_ = sum;
    return *this;
  }
  Number& operator-=(const Number& other) { return *this = *this - other; }
  Number& operator*=(const Number& other) {
    std::int64_t product = 0;
    if (!bothSmall(*this, other) || __builtin_mul_overflow(word_, other.small(), &product)) [[unlikely]]
      return *this = multiply(*this, other);
    word_ = product;
    return *this;
  }

  friend std::strong_ordering operator<=>(const Number& a, const Number& b) {
    if (bothSmall(a, b)) [[likely]]
      return a.word_ <=> b.word_;
    return compare(a, b) <=> 0;
  }
  friend bool operator==(const Number& a, const Number& b) {
    return a.word_ == b.word_ || ((a.isWide() || b.isWide()) && compare(a, b) == 0);
  }
  /// The greatest rational of which both are whole multiples.
  friend Number gcd(const Number& a, const Number& b);

private:
  friend struct NumberStorage;
  static constexpr std::int64_t fractionTag = 1, wideTag = 3;
  static constexpr int numeratorShift = 26;

  static Number fromWord(std::int64_t word) {
    Number number;
    number.word_ = word;
    return number;
  }
  static bool bothSmall(const Number& a, const Number& b) { return ((a.word_ | b.word_) & 1) == 0; }
  static std::int64_t widen(std::int64_t value);
  static Number add(const Number& a, const Number& b);
  static Number multiply(const Number& a, const Number& b);
  static Number divide(const Number& a, const Number& b);
  static int compare(const Number& a, const Number& b);
  [[nodiscard]] bool isWide() const { return (word_ & wideTag) == wideTag; }
  [[nodiscard]] bool isWideInteger() const;
  [[nodiscard]] bool isWideApproximate() const;
  [[nodiscard]] int wideSign() const;
  [[nodiscard]] double slowToDouble() const;
  [[nodiscard]] Number slowFloor() const;
  // They take the word by value, so that a number can stay in a register.
  static void retain(std::int64_t word);
  static void release(std::int64_t word);

  std::int64_t word_ = 0;
};

/// Python's `//` and `%`.
Number floorDivide(const Number& a, const Number& b);
inline Number modulo(const Number& a, const Number& b) { return a - floorDivide(a, b) * b; }
Number lcm(const Number& a, const Number& b);

/// Every integer up to this is a double.
inline constexpr std::int64_t greatestExactInteger = std::int64_t{1} << 53;

} // namespace quboc
