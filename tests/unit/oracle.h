#pragma once

#include "quboc/quboc.h"
#include <algorithm>

#include <map>
#include <random>

/// Brute force, on models held as plain functions and on compiled files as a reader sees them.
/// Apart from the JSON parser, it shares no code with the compiler.
namespace oracle {

using Point = std::vector<std::int64_t>;

/// The sum of coefficient x product, with the coefficients in tenths.
using Monomials = std::vector<std::pair<std::int64_t, std::vector<int>>>;

/// An expression as model text, and as a function whose values are tenths, so that decimals stay exact.
struct Formula {
  std::string text;
  std::function<std::int64_t(const Point&)> tenths;
  /// Known if it is a polynomial, so that it can be written in other ways.
  std::optional<Monomials> terms = {};
};

/// low <= terms <= high, in tenths.
struct Inequality {
  Monomials terms;
  std::optional<std::int64_t> low, high;
};

struct Condition {
  std::string text;
  std::function<bool(const Point&)> holds;
  std::optional<Inequality> inequality = {};
};

struct Problem {
  /// One line for each variable. Variable k is named xk.
  std::string declarations;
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

/// Compiles the problem, as it is and in one other form, and compares the ground states of all runs with its
/// optima.
/// With `perfect`, every feasible point must also have its objective as its least energy.
Finding checkPromise(const Problem& problem, quboc::Options options, bool perfect = false);

/// The same comparison for any compiled form, given its least value of the minimized objective at each point.
Finding checkEnergies(const Problem& problem, const std::map<Point, double>& energies, quboc::Keep keep);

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
  template <typename Items> void shuffle(Items& items) {
    for (int last = static_cast<int>(items.size()) - 1; last > 0; --last)
      std::swap(items[last], items[roll(0, last)]);
  }

private:
  std::mt19937 engine_;
};

Formula polynomial(const Monomials& terms);
Monomials randomMonomials(Dice& dice, int variables, int count, int mostDegree, int mostSize,
                          bool decimals = false);
Problem overBits(int count, const Monomials& objective);
Condition between(const Formula& left, std::int64_t lowTenths, std::int64_t highTenths);

/// Every kind of variable, comparison and function, with decimals and degrees up to six.
Problem randomProblem(Dice& dice);
/// Makes work for every weight rule: perhaps a 3 x 3 assignment, and rows of all senses that share variables.
Problem mixedProblem(Dice& dice);
/// One-hot rows and columns, with costs on the cells and perhaps on their pairs.
Problem assignmentProblem(Dice& dice, int side);

/// One-hot groups with costs on their bits and pairs, perhaps in a square or rectangular grid, and side rows.
Problem groupProblem(Dice& dice);
/// Linear costs that vary widely, and linear rows that overlap, so that presolve finds work.
Problem linearProblem(Dice& dice);
/// Integers that equalities define, with bounds that are implied or just not.
Problem definedProblem(Dice& dice);

/// The same problem, written otherwise: its variables, rows and terms are shuffled, rows are negated, scaled
/// and repeated, zero costs are left out, and the format is the language, LP, MPS or OPB. A variable named yk
/// is the complement of xk: the sum of that one's bounds, less its value.
quboc::File otherForm(const Problem& problem, Dice& dice);
/// The point of the problem that values by name stand for, in either form.
Point pointOf(const Problem& problem, const std::vector<std::pair<std::string, std::int64_t>>& values);

} // namespace oracle
