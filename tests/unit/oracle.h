#pragma once

#include "quboc/quboc.h"

#include <random>

/// Brute force, on models held as plain functions and on compiled files as a reader sees them.
/// Apart from the JSON parser, it shares no code with the compiler.
namespace oracle {

using Point = std::vector<std::int64_t>;

/// An expression as model text, and as a function whose values are tenths, so that decimals stay exact.
struct Formula {
  std::string text;
  std::function<std::int64_t(const Point&)> tenths;
};

struct Condition {
  std::string text;
  std::function<bool(const Point&)> holds;
};

struct Problem {
  std::string declarations;
  /// Variable k is named xk.
  std::vector<std::vector<std::int64_t>> domains;
  bool maximize = false;
  Formula objective;
  std::vector<Condition> constraints;

  [[nodiscard]] std::string text() const;
};

enum class Verdict : std::uint8_t { Holds, Broken, Infeasible, TooLarge };

struct Finding {
  Verdict verdict;
  std::string detail = {};
};

/// Compiles the problem, and compares the ground states of all runs with its optima.
/// With `perfect`, every feasible point must also have its objective as its least energy.
Finding checkPromise(const Problem& problem, quboc::Options options, bool perfect = false);

quboc::Result compileText(const std::string& text, quboc::Options options = {}, const std::string& json = {});

/// How many rounds a property test makes: `usual`, times the environment's QUBOC_TEST_EFFORT.
int rounds(int usual);

class Dice {
public:
  explicit Dice(unsigned seed) : engine_(seed) {}
  /// Both ends are included.
  int roll(int low, int high) {
    return low + static_cast<int>(engine_() % static_cast<unsigned>(high - low + 1));
  }
  bool chance(int percent) { return roll(1, 100) <= percent; }

private:
  std::mt19937 engine_;
};

/// The sum of coefficient x product, with the coefficients in tenths.
using Monomials = std::vector<std::pair<std::int64_t, std::vector<int>>>;
Formula polynomial(const Monomials& terms);
Monomials randomMonomials(Dice& dice, int variables, int count, int mostDegree, int mostSize,
                          bool decimals = false);
Problem overBits(int count, const Monomials& objective);
Condition between(const Formula& left, std::int64_t lowTenths, std::int64_t highTenths);

/// Every kind of variable, comparison and function, with decimals and degrees up to six.
Problem randomProblem(Dice& dice);

} // namespace oracle
