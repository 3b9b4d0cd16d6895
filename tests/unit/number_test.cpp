#include "oracle.h"
#include "support/fault.h"
#include "support/number.h"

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
