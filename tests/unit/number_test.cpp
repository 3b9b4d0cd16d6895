#include "ir/support/fault.h"
#include "ir/support/output.h"
#include "ir/support/printed_doubles.h"
#include "oracle.h"

#include <doctest/doctest.h>

using quboc::Number;

namespace {

Number number(std::string_view text) { return Number::parse(text).value_or(Number::infinity()); }

} // namespace

TEST_CASE("decimals are exact") {
  CHECK((number("0.1") + number("0.2")).str() == "0.3");
  CHECK(number("1e-3").str() == "0.001");
  CHECK(number("-.5").str() == "-0.5");
  CHECK(number("5.").str() == "5");
  CHECK(number("0012345678901234567890123").str() == "12345678901234567890123");
  CHECK((Number(1) / 3).str() == "1/3");
  CHECK(number("0.12345678901234567890123").toDouble() == 0.12345678901234567890123);
  for (const char* text : {"", "-", ".", "1e", "1e+", "1.2.3", "0x10", "1,5", "nan", "1e+-2"})
    CHECK(!Number::parse(text));
}

TEST_CASE("nothing wraps around") {
  const Number big = std::int64_t{1} << 62;
  CHECK((big * 4).str() == "18446744073709551616");
  CHECK((-big - big - 1).str() == "-9223372036854775809");
  CHECK((big * big / big - big + 7).isSmall());
  CHECK((Number(INT64_MIN) / -1).str() == "9223372036854775808");
  CHECK_THROWS_AS((void)Number(9).pow(387420489), quboc::Fault);
  CHECK_THROWS_AS((void)(Number(1) / 0), quboc::Fault);
}

TEST_CASE("rounding follows Python") {
  CHECK(quboc::floorDivide(-7, 2) == -4);
  CHECK(quboc::modulo(-7, 2) == 1);
  CHECK(quboc::modulo(7, -2) == -1);
  CHECK(number("2.5").round() == 2);
  CHECK(number("-3.5").round() == -4);
  CHECK(number("-0.1").floor() == -1);
  CHECK(number("0.1").ceil() == 1);
}

TEST_CASE("irrational results are marked, and rational ones are not") {
  CHECK(number("2.25").sqrt().str() == "1.5");
  CHECK(Number(2).sqrt().isApproximate());
  CHECK((Number(2).sqrt() * Number(2).sqrt()).floor().str() == "2");
}

TEST_CASE("the field laws hold across all three representations") {
  oracle::Dice dice(1);
  const auto draw = [&] {
    const auto integer = [&] { return Number(2).pow(dice.roll(0, 70)) + dice.roll(-3, 3) * 2 + 9; };
    return integer() * (dice.chance(50) ? 1 : -1) / (dice.chance(50) ? integer() : 1);
  };
  for (int round = 0; round < oracle::rounds(3000); ++round) {
    const Number a = draw(), b = draw(), c = draw();
    REQUIRE((a + b) * c == a * c + b * c);
    REQUIRE(a / b * b == a);
    REQUIRE((a < b) == ((a - b).sign() < 0));
    REQUIRE((a.floor() <= a && a < a.floor() + 1));
    REQUIRE((a / gcd(a, b)).isInteger());
    REQUIRE((a * b).toDouble() == doctest::Approx(a.toDouble() * b.toDouble()).epsilon(1e-14));
  }
}

TEST_CASE("sums and products of halves and quarters are those of their numerators") {
  oracle::Dice dice(2);
  // On both sides of the sizes up to which they take a short cut.
  const auto draw = [&] {
    return std::pair{((std::int64_t{1} << dice.roll(0, 20)) + dice.roll(-2, 1)) * (dice.chance(50) ? 1 : -1),
                     std::int64_t{1} << dice.roll(0, 13)};
  };
  for (int round = 0; round < oracle::rounds(5000); ++round) {
    const auto [p, q] = draw();
    const auto [r, s] = draw();
    REQUIRE((Number(p) / q + Number(r) / s == Number(p * s + r * q) / (q * s)));
    REQUIRE(((Number(p) / q) * (Number(r) / s) == Number(p * r) / (q * s)));
  }
}

TEST_CASE("a printed double is read as the fraction behind it, and no other number is") {
  const auto read = [](const std::string& text) {
    const quboc::Number written = quboc::Number::parse(text).value_or(0);
    return quboc::fractionBehind(text, written).value_or(written);
  };
  oracle::Dice dice(1);
  int matchesByChance = 0;
  for (int round = 0; round < 3000; ++round) {
    const int denominator = dice.roll(1, 300), numerator = dice.roll(-20 * denominator, 20 * denominator);
    const double value = static_cast<double>(numerator) / denominator;
    for (const std::string& text :
         {fmt::format("{}", value), fmt::format("{:.17g}", value), fmt::format("{:.11e}", value),
          fmt::format("{:.17g}", value * (1 + 3e-16))})
      if (numerator != 0) REQUIRE_MESSAGE(read(text) == quboc::Number(numerator) / denominator, text);
    const std::string noise =
        fmt::format("{}.{:09}{:06}", dice.roll(0, 99), dice.roll(0, 999'999'999), dice.roll(0, 999'999));
    matchesByChance += int{read(noise) != quboc::Number::parse(noise)};
  }
  CHECK(matchesByChance <= 2);
  for (const char* text :
       {"0.33333333333", "0.333333333334", "0.000000000033333333", "1234567890123.5", "5.551115123125783e-17",
        "3.141592653589793", "1.0000000000001", "9007199254740993"})
    CHECK_MESSAGE(read(text) == quboc::Number::parse(text), text);
}

TEST_CASE("an integer of any length is written with its digits") {
  oracle::Dice dice(1);
  const auto check = [](auto value) {
    quboc::Output out;
    REQUIRE(std::string((out << value).text()) == std::to_string(value));
  };
  for (std::int64_t power = 1; power < INT64_MAX / 10; power *= 10)
    for (int round = 0; round < 200; ++round)
      for (const std::int64_t value :
           {power - 1, power, -power, power / 10'000 * dice.roll(0, 99'999) + round})
        check(value);
  check(INT64_MIN);
  check(UINT64_MAX);
}
