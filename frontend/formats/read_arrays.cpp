// The models of dimod and Qiskit, and matrices. They have no text, so messages name variables and rows.

#include "frontend/formats/readers.h"

#include "frontend/formats/floats.h"
#include "frontend/formats/soft_rows.h"
#include "ir/analysis/definition_builder.h"
#include "ir/support/interrupt.h"
#include "ir/support/limits.h"
#include "ir/support/object_text.h"
#include "ir/support/printed_doubles.h"

#include <llvm/ADT/StringSet.h>

#include <cmath>

namespace quboc {
namespace {

using ColumnKind = ModelArrays::Kind;

/// `Program` points into a file. This one has a line for each column and then for each soft row's violation.
SourceFile fileOfNames(const ModelArrays& arrays) {
  llvm::StringSet<> taken;
  std::string text;
  for (const ModelArrays::Column& column : arrays.columns) {
    if (!taken.insert(column.name).second)
      fault("two variables of the model have labels that read as {}", quoteForMessage(column.name));
    text.append(column.name) += '\n';
  }
  for (const ModelArrays::Row& row : arrays.rows) {
    if (row.weight == 0) continue;
    std::string name = row.name + ".violation";
    while (!taken.insert(name).second) name += '_';
    text.append(name) += '\n';
  }
  return objectText(std::move(text));
}

class ArrayReader {
public:
  ArrayReader(const ModelArrays& arrays, Warnings& warnings)
      : arrays_(arrays), warnings_(warnings), printedDoubles_(warnings), file_(fileOfNames(arrays)),
        unreadNames_(file_.text()), program_(file_) {}

  Source read(const Number& step) {
    Problem::checkVariableCount(arrays_.columns.size());
    if (!arrays_.columns.empty() && arrays_.columns[0].kind == ColumnKind::Choice) return readChoices();
    for (const ModelArrays::Column& column : arrays_.columns) addColumn(column);
    program_.problem.sense = arrays_.maximizes ? Sense::Maximize : Sense::Minimize;
    program_.problem.objective = Energy(objective());
    for (std::size_t row = 0; row < arrays_.rows.size(); ++row) addRow(arrays_.rows[row], endOfSum(row + 1));

    const bool hasObjective = !program_.problem.objective.isConstant();
    Source source = program_.finish(step, "make it an integer variable");
    // Its place tells `claimOf` that there was an objective, though a grid has left a constant of it.
    if (hasObjective && source.objective.isConstant()) source.objectiveOrigin.place = {1, 1};
    for (Variable& variable : source.variables) {
      variable.line = 0;
      if (const Number own = violationSteps_.lookup(variable.name); !own.isZero() && own != 1) {
        variable.domain = Domain::Integer;
        variable.values = std::make_shared<ValueSet>(ValueSet{.step = own});
      }
    }
    for (Family& family : source.constraints.families) family.origin = {};
    defineViolations(softRows_, names_, source);
    return source;
  }

private:
  struct Sum {
    Polynomial value;
    /// The same with each widened float32 as its decimal, if there is any, and the first of those.
    std::optional<Polynomial> narrowed = {};
    double firstSingle = 0;
    /// Whether some other number has as many digits.
    bool hasLongDouble = false;
  };

  std::string_view nextName() {
    const std::string_view name = unreadNames_.substr(0, unreadNames_.find('\n'));
    unreadNames_.remove_prefix(name.size() + 1);
    return name;
  }

  /// Sum 0 is the objective.
  [[nodiscard]] std::size_t endOfSum(std::size_t sum) const {
    return sum < arrays_.rows.size() ? arrays_.rows[sum].firstTerm : arrays_.coefficients.size();
  }

  Number numberOf(double value, bool asSingle = false) {
    if (std::isinf(value)) return Number::infinity() * (value > 0 ? 1 : -1);
    if (std::abs(value) <= (asSingle ? 0x1p24 : 0x1p53) && std::trunc(value) == value)
      return static_cast<std::int64_t>(value);
    const std::string text = shortestText(value, asSingle);
    return printedDoubles_.read(file_, 0, text, Number::parse(text).value_or(0));
  }

  void addColumn(const ModelArrays::Column& given) {
    if (std::isnan(given.lower) || std::isnan(given.upper))
      fault("a bound of {} is NaN", quoteForMessage(given.name));
    const Var var = program_.column(names_.emplace_back(nextName()));
    Column& column = program_.columns[var];
    column.lower = boundOf(numberOf(given.lower, arrays_.isSinglePrecision));
    column.upper = boundOf(numberOf(given.upper, arrays_.isSinglePrecision));
    column.isInteger = given.kind != ColumnKind::Real;
    column.isSpin = given.kind == ColumnKind::Spin;
    if (!column.isSpin) return;
    const Number lower = std::exchange(column.lower, -1), upper = std::exchange(column.upper, 1);
    if (lower > -1 || upper < 1)
      program_.addRow(given.name + ".bounds", {}, Polynomial::of(var), lower, upper);
  }

  /// Reads the coming terms. `owner` names their sum in messages.
  Sum sumUpTo(std::size_t end, std::string_view owner) {
    Sum sum;
    Polynomial changes;
    std::vector<Var> vars;
    sum.value.terms.reserve(end - nextTerm_);
    for (; nextTerm_ < end; ++nextTerm_) {
      Interrupt::check();
      const auto factors = std::span(arrays_.factors).subspan(nextFactor_, arrays_.degrees[nextTerm_]);
      nextFactor_ += factors.size();
      if (factors.size() > limits::degree)
        fault("{} has a term of degree {}, and the limit is {}", owner, factors.size(), limits::degree);
      vars.assign(factors.begin(), factors.end());
      std::ranges::sort(vars);
      const double given = arrays_.coefficients[nextTerm_];
      if (const auto exact = arrays_.exactCoefficients.find(nextTerm_);
          exact != arrays_.exactCoefficients.end()) {
        sum.value.addProduct(vars, Number::parseFraction(exact->second).value_or(0) * (given < 0 ? -1 : 1));
        continue;
      }
      if (!std::isfinite(given)) fault("{} holds NaN or an infinity{}", owner, whereIs(vars));
      const Number coefficient = numberOf(given, arrays_.isSinglePrecision);
      sum.value.addProduct(vars, coefficient);
      if (coefficient.isSmall() || arrays_.isSinglePrecision) continue;
      if (const std::optional<Number> decimal = decimalBehindSingle(given)) {
        changes.addProduct(vars, *decimal - coefficient);
        if (sum.firstSingle == 0) sum.firstSingle = given;
      } else if (!sum.hasLongDouble && !vars.empty()) {
        sum.hasLongDouble = coefficient.denominator() > 1'000'000'000;
      }
    }
    normalize(sum.value);
    if (sum.firstSingle != 0) {
      changes.add(sum.value);
      normalize(changes);
      sum.narrowed = std::move(changes);
    }
    return sum;
  }

  [[nodiscard]] std::string whereIs(std::span<const Var> vars) const {
    if (vars.empty() || names_.empty()) return {};
    std::vector<std::string> names;
    for (const Var var : vars) names.push_back(quoteForMessage(names_[var]));
    return ", as the coefficient of " + join(names, " * ");
  }

  /// dimod's constrained models widen what they are given. Among other long numbers, that is no evidence.
  Polynomial narrowedIfEvident(Sum sum) {
    if (!sum.narrowed || sum.hasLongDouble) return std::move(sum.value);
    if (!std::exchange(warnedOfSingles_, true))
      warnings_.push_back(file_.warning(0,
                                        fmt::format("{} is read as {}, the float32 that it was widened from",
                                                    sum.firstSingle, shortestText(sum.firstSingle, true)),
                                        "so is every other such cost"));
    return std::move(*sum.narrowed);
  }

  Polynomial objective() { return narrowedIfEvident(sumUpTo(endOfSum(0), "the objective")); }

  /// On the terms, whose constant it takes.
  static Interval boundsOn(Polynomial& left, int relation, const Number& bound) {
    const Number rest = bound - std::exchange(left.constant, 0);
    return {relation >= 0 ? rest : -Number::infinity(), relation <= 0 ? rest : Number::infinity()};
  }

  [[nodiscard]] bool isOverIntegers(const Polynomial& left, bool bounded) const {
    return std::ranges::all_of(left.terms, [&](const Term& term) {
      return std::ranges::all_of(term.monomial.vars(), [&](Var var) {
        const Column& column = program_.columns[var];
        return column.isInteger && (!bounded || !(isOpen(column.lower) || isOpen(column.upper)));
      });
    });
  }

  /// Whether the short decimals admit the very points that the widened numbers do or, with continuous
  /// variables, stay within the tolerance of those.
  [[nodiscard]] bool canNarrow(const Sum& sum, int relation, const Number& bound,
                               const Number& tolerance) const {
    if (!sum.narrowed || sum.narrowed->terms.empty()) return false;
    const auto [low, high] = rangeOver(difference(sum.value, *sum.narrowed), program_.columns);
    if (!isFinite({low, high})) return false;
    if (!isOverIntegers(sum.value, false)) return contains({-tolerance, tolerance}, Interval{low, high});
    Polynomial left = *sum.narrowed;
    const Interval bounds = boundsOn(left, relation, bound),
                   loose{bounds.low - tolerance, bounds.high + tolerance};
    const Number grid = commonDivisor(left.terms);
    const Interval least = snapped(
                       {loose.low - std::min(low, Number(0)), loose.high - std::max(high, Number(0))}, grid),
                   most = snapped(
                       {loose.low - std::max(high, Number(0)), loose.high - std::min(low, Number(0))}, grid);
    return least.low == most.low && least.high == most.high;
  }

  void addRow(const ModelArrays::Row& row, std::size_t end) {
    const std::string owner = "the constraint " + quoteForMessage(row.name);
    if (std::isnan(row.bound)) fault("the right side of {} is NaN", owner);
    Sum sum = sumUpTo(end, owner);
    const Number bound = numberOf(row.bound),
                 tolerance = bound.isFinite() ? Number::exactly(row.tolerance) : Number(0);
    // The removal of continuous variables sorts the rows by their lines.
    const Place place{static_cast<std::uint32_t>(&row - arrays_.rows.data() + 1), 1};
    if (row.weight != 0) {
      if (!bound.isFinite()) fault("the right side of {} is infinite", owner);
      Polynomial left = narrowedIfEvident(std::move(sum));
      const auto [low, high] = boundsOn(left, row.relation, bound);
      return addSoftRow({row.name,
                         nextName(),
                         std::move(left),
                         {withoutNoise(low, tolerance), withoutNoise(high, tolerance)},
                         numberOf(row.weight),
                         row.isSquared},
                        place);
    }
    const bool isDiscrete = isOverIntegers(sum.value, false);
    Polynomial& left = canNarrow(sum, row.relation, bound, tolerance) ? *sum.narrowed : sum.value;
    const Interval exact = boundsOn(left, row.relation, bound);
    // A continuous variable would only use the tolerance up, to no one's gain.
    const Interval bounds =
        !bound.isFinite() ? exact
        : isDiscrete      ? widened(left.terms, exact, tolerance)
                          : Interval{withoutNoise(exact.low, tolerance), withoutNoise(exact.high, tolerance)};
    if (tolerance >= 1 && !contains(exact, bounds) && !std::exchange(warnedOfTolerance_, true))
      warnings_.push_back(file_.warning(
          0, fmt::format("{} may be off by {:.3g}, which is within dimod's tolerance", owner, row.tolerance),
          "that is a millionth of the right side; to hold the row exactly, move that side to the left"));
    program_.addRow(row.name, place, left, bounds.low, bounds.high);
  }

  void addSoftRow(SoftRow row, Place place) {
    // `Program` must see every cost on a variable that it may remove or bound.
    row.hasColumn = !isOverIntegers(row.left, true);
    if (row.hasColumn) violationSteps_[row.violationName] = addViolationColumn(row, place, program_);
    softRows_.push_back(std::move(row));
  }

  Source readChoices() {
    Source problem;
    const auto choice = std::make_shared<ValueSet>(ValueSet{.isChoice = true});
    for (const ModelArrays::Column& column : arrays_.columns)
      problem.add({.name = column.name,
                   .domain = Domain::Integer,
                   .upper = static_cast<std::int64_t>(column.upper),
                   .values = choice});
    DefinitionBuilder builder(problem);
    std::vector<Polynomial> isTaken;
    for (Var var = 0; var < arrays_.columns.size(); ++var)
      for (std::int64_t value = 0; value <= problem.variables[var].upper; ++value)
        isTaken.push_back(builder.within(Polynomial::of(var), {value, value}));
    const Polynomial overCases = objective();
    Polynomial energy = Algebra{problem.variables}.substitute(overCases.terms, isTaken);
    energy.constant += overCases.constant;
    problem.objective.add(std::move(energy), 1);
    return problem;
  }

  const ModelArrays& arrays_;
  Warnings& warnings_;
  PrintedDoubles printedDoubles_;
  SourceFile file_;
  std::string_view unreadNames_;
  std::vector<std::string_view> names_;
  Program program_;
  std::size_t nextTerm_ = 0, nextFactor_ = 0;
  std::vector<SoftRow> softRows_;
  llvm::StringMap<Number> violationSteps_;
  bool warnedOfSingles_ = false, warnedOfTolerance_ = false;
};

} // namespace

Source readArrays(const ModelArrays& arrays, const Number& step, Warnings& warnings) try {
  return ArrayReader(arrays, warnings).read(step);
} catch (const Fault& problem) {
  fail(Status::BadInput, problem.what());
}

} // namespace quboc
