// The LP format of CPLEX, as its many writers use it.

#include "frontend/formats/lp_lexer.h"
#include "frontend/formats/program.h"
#include "frontend/formats/readers.h"
#include "ir/analysis/definition_builder.h"
#include "ir/support/limits.h"
#include "ir/support/scanner.h"

namespace quboc {
namespace {

using LpToken = LpLexer::Kind;

enum class Section : std::uint8_t {
  Minimize,
  Maximize,
  Constraints,
  Bounds,
  Binaries,
  Integers,
  Semicontinuous,
  OrderedSets,
  Unsupported,
  End
};

struct Heading {
  std::string_view first, second;
  Section section;
  /// Few programs reserve the word, so in other files it is a variable.
  bool isRare = false;
};

constexpr auto headings = [] {
  using enum Section;
  return std::to_array<Heading>({{"minimize", "", Minimize},
                                 {"minimise", "", Minimize},
                                 {"minimum", "", Minimize},
                                 {"min", "", Minimize},
                                 {"maximize", "", Maximize},
                                 {"maximise", "", Maximize},
                                 {"maximum", "", Maximize},
                                 {"max", "", Maximize},
                                 {"subject", "to", Constraints},
                                 {"such", "that", Constraints},
                                 {"st", "", Constraints},
                                 {"st.", "", Constraints},
                                 {"s.t.", "", Constraints},
                                 {"lazy", "constraints", Constraints},
                                 {"user", "cuts", Constraints},
                                 {"bounds", "", Bounds},
                                 {"bound", "", Bounds},
                                 {"binaries", "", Binaries},
                                 {"binary", "", Binaries},
                                 {"bin", "", Binaries},
                                 {"general", "constraints", Unsupported},
                                 {"general", "constraint", Unsupported},
                                 {"gencons", "", Unsupported, true},
                                 {"g.c.", "", Unsupported, true},
                                 {"generals", "", Integers},
                                 {"general", "", Integers},
                                 {"gen", "", Integers},
                                 {"integers", "", Integers},
                                 {"integer", "", Integers},
                                 {"int", "", Integers},
                                 {"semi", "integers", Unsupported},
                                 {"semi", "integer", Unsupported},
                                 {"partial", "integers", Unsupported, true},
                                 {"semi", "", Semicontinuous},
                                 {"semis", "", Semicontinuous},
                                 {"sos", "", OrderedSets},
                                 {"pwlobj", "", Unsupported},
                                 {"pwl", "", Unsupported, true},
                                 {"scenario", "", Unsupported, true},
                                 {"delayed", "rows", Constraints, true},
                                 {"model", "cuts", Constraints, true},
                                 {"bins", "", Binaries, true},
                                 {"gens", "", Integers, true},
                                 {"ints", "", Integers, true},
                                 {"end", "", End}});
}();

bool isInfinity(std::string_view word) {
  return equalsIgnoringCase(word, "inf") || equalsIgnoringCase(word, "infinity");
}

/// The word that follows the marker, or nothing.
std::string_view wordAfter(std::string_view text, std::string_view marker) {
  const std::size_t at = text.find(marker);
  if (at == std::string_view::npos) return {};
  text = trim(text.substr(at + marker.size()));
  return text.substr(0, text.find_first_of(" \t\n*"));
}

class LpReader {
public:
  LpReader(const SourceFile& file, bool hasPolynomials, const std::set<std::string_view>* namesWithSigns)
      : file_(file), hasPolynomials_(hasPolynomials), lexer_(file, namesWithSigns), errors_(file, ""),
        program_(file) {}

  /// The names with a sign in them that stand where no sum can.
  std::set<std::string_view> listedNamesWithSigns;
  /// Whether a sign follows some name of a sum without a space.
  bool hasTightSigns = false;

  void parse() {
    const Heading* first = heading();
    if (first == nullptr || first->section > Section::Maximize) expected("'Minimize' or 'Maximize'");
    for (const Heading* next = first; next->section != Section::End;) {
      const std::string_view word = lexer_.advance();
      if (!next->second.empty()) lexer_.advance();
      // Gurobi says how lazy the rows are.
      if (next->first == "lazy" && !lexer_.startsLine() && lexer_.kind() == LpToken::Number) lexer_.advance();
      if (next != first && next->section <= Section::Maximize)
        file_.fail(word, "a model has one objective, and this is a second");
      readSection(next->section, word);
      first = nullptr;
      if (lexer_.kind() == LpToken::End) {
        warnings_.push_back(
            file_.warning(file_.text().size(), "the file has no 'End', so it may be cut short"));
        break;
      }
      if ((next = heading()) == nullptr) expected("'+', '-' or a section such as 'Subject To'");
    }
    for (const Var var : binaries_) {
      Column& column = program_.columns[var];
      column = {column.name, std::max(column.lower, Number(0)), std::min(column.upper, Number(1)), true};
    }
  }

  Source finish(const Number& step, Warnings& warnings) {
    warnings.insert(warnings.end(), warnings_.begin(), warnings_.end());
    // quboc's own files name the variable that only carries their offset.
    if (const std::optional<Var> carrier =
            program_.findColumn(wordAfter(file_.lineAt(0), "\\ The offset is carried by")))
      program_.columns[*carrier].isHelper = true;
    return program_.finish(step, "list it under 'General' or 'Binary'");
  }

private:
  [[noreturn]] void expected(std::string_view what) const { errors_.expected(lexer_.peek(), what); }

  /// A heading starts its line. An indented one that is also a variable is the variable.
  [[nodiscard]] const Heading* heading() const {
    const std::string_view word = lexer_.peek();
    if (!lexer_.startsLine() || lexer_.kind() != LpToken::Name || isDigit(word.back()) || lexer_.isLabel())
      return nullptr;
    for (const Heading& each : headings) {
      if (!equalsIgnoringCase(word, each.first)) continue;
      LpLexer ahead = lexer_;
      ahead.advance();
      if (!each.second.empty() && !equalsIgnoringCase(ahead.peek(), each.second)) continue;
      // The two words may be entries of a list, or an empty section and the next heading.
      if (!each.second.empty() && (each.isRare || each.section == Section::Unsupported) &&
          (ahead.startsLine() || isColumn(ahead.peek())))
        continue;
      const std::size_t offset = file_.offsetOf(word);
      const bool isIndented = offset > 0 && file_.text()[offset - 1] != '\n';
      if (each.isRare && each.second.empty() && !looksLikeHeading(word, ahead, isIndented)) return nullptr;
      // A model may well have a variable of this name.
      if (each.first == "int" && (isColumn(word) || !ahead.startsLine())) return nullptr;
      return each.second.empty() && isIndented && isColumn(word) ? nullptr : &each;
    }
    return nullptr;
  }

  [[nodiscard]] bool looksLikeHeading(std::string_view word, const LpLexer& ahead, bool isIndented) const {
    if (isInSum_ || isColumn(word)) return false;
    if (ahead.isLabel()) return true;
    if (ahead.kind() != LpToken::Name || equalsIgnoringCase(ahead.peek(), "free")) return false;
    return !isIndented;
  }

  [[nodiscard]] bool isColumn(std::string_view name) const {
    return program_.findColumn(name) ||
           std::ranges::any_of(waiting_, [&](const auto& term) { return term.first == name; });
  }

  [[nodiscard]] bool inSection() const { return lexer_.kind() != LpToken::End && heading() == nullptr; }
  [[nodiscard]] bool atName() const {
    return lexer_.kind() == LpToken::Name && !lexer_.isLabel() && heading() == nullptr;
  }
  [[nodiscard]] Place place() const { return file_.place(file_.offsetOf(lexer_.peek())); }

  void readSection(Section section, std::string_view word) {
    if (section <= Section::Maximize) {
      program_.problem.sense = section == Section::Maximize ? Sense::Maximize : Sense::Minimize;
      if (!lexer_.startsLine() &&
          lowercase(file_.text().substr(file_.offsetOf(lexer_.peek()), 16)) == "multi-objectives")
        file_.fail(lexer_.peek(), "several objectives in an LP file are not supported",
                   "write their weighted sum, or rank them in a .qbm model");
      program_.problem.objectiveOrigin.place = place();
      label();
      sum(program_.problem.objective.flatten(), true);
      // GLPK has the constant in a comment after the objective.
      const std::string_view objective(word.data(), lexer_.peek().data());
      if (const std::string_view constant = wordAfter(objective, "\\* constant term ="); !constant.empty())
        program_.problem.objective.flatten().constant += errors_.number(constant, "the objective's constant");
      return;
    }
    // The rest of "semi-continuous".
    if (section == Section::Semicontinuous && lexer_.accept('-')) lexer_.advance();
    // A scenario may have no name, and its changes have headings of their own.
    if (const bool isScenario = equalsIgnoringCase(word, "scenario");
        section == Section::Unsupported && (isScenario || inSection()))
      file_.fail(word, fmt::format("the section {} is not supported", quoteForMessage(word)),
                 isScenario ? "write each scenario as a file of its own"
                            : "write it as linear constraints over integers");
    while (inSection()) {
      if (section == Section::Constraints)
        constraint();
      else if (section == Section::Bounds)
        bound();
      else if (section == Section::Binaries)
        binaries_.push_back(listedVariable());
      else if (section == Section::OrderedSets)
        orderedSet();
      else
        declare(section, listedVariable());
    }
  }

  void declare(Section section, Var var) {
    Column& column = program_.columns[var];
    (section == Section::Semicontinuous ? column.isSemicontinuous : column.isInteger) = true;
  }

  Var listedVariable() {
    if (lexer_.takeSigns()) listedNamesWithSigns.insert(lexer_.peek());
    // Lists mostly follow the order of the columns, which spares a search.
    const std::string_view name = variableName();
    if (nextListed_ >= program_.columns.size() || program_.columns[nextListed_].name != name)
      nextListed_ = program_.column(name);
    return nextListed_++;
  }

  /// Whether `S1::` or `S2::` comes next.
  static bool atSetKind(LpLexer lexer) {
    const std::string kind = lowercase(lexer.advance());
    return (kind == "s1" || kind == "s2") && lexer.accept(':') && lexer.accept(':');
  }

  [[nodiscard]] bool atOrderedSet() const {
    LpLexer ahead = lexer_;
    ahead.advance();
    return atSetKind(lexer_) || (ahead.accept(':') && atSetKind(ahead));
  }

  void orderedSet() {
    if (!atOrderedSet()) expected("a set, as in 's: S1:: a:1 b:2'");
    Program::OrderedSet set{.at = lexer_.peek()};
    if (!atSetKind(lexer_)) set.name = label();
    set.isSecondKind = lexer_.advance().back() == '2';
    lexer_.advance();
    lexer_.advance();
    while (inSection() && !atOrderedSet()) {
      const Var var = listedVariable();
      if (!lexer_.accept(':')) expected("':' and a weight");
      set.members.emplace_back(limit(), var);
    }
    program_.orderedSets.push_back(std::move(set));
  }

  std::string_view label() {
    if (!lexer_.isLabel()) return {};
    const std::string_view name = lexer_.advance();
    lexer_.advance();
    return name;
  }

  std::string_view variableName() {
    if (lexer_.kind() != LpToken::Name) expected("a variable");
    const std::string_view name = lexer_.advance();
    hasTightSigns = hasTightSigns || *name.end() == '-' || *name.end() == '+';
    return name;
  }

  Var variable() { return program_.column(variableName()); }

  /// 1 or -1 for a sequence of signs, and 0 when there is none.
  int sign() {
    int result = 0;
    for (bool minus = false; (minus = lexer_.accept('-')) || lexer_.accept('+');)
      result = (result == 0 ? 1 : result) * (minus ? -1 : 1);
    return result;
  }

  Number number() { return errors_.number(lexer_.advance(), "a number"); }

  /// A right side or a bound.
  Number limit() {
    const int direction = sign() < 0 ? -1 : 1;
    if (!isInfinity(lexer_.peek())) return boundOf(number() * direction);
    lexer_.advance();
    return Number::infinity() * direction;
  }

  void sum(Polynomial& total, bool isObjective) {
    isInSum_ = true;
    for (bool first = true;; first = false) {
      const int written = sign();
      if (written == 0 && !(first && (lexer_.kind() == LpToken::Number || lexer_.peek() == "[" || atName())))
        break;
      Number coefficient = written < 0 ? -1 : 1;
      const bool hasNumber = lexer_.kind() == LpToken::Number;
      if (hasNumber) coefficient *= number();
      if (!hasNumber && heading() != nullptr) expected("a term");
      if (lexer_.peek() == "[") {
        addWaitingTerms(total);
        quadraticPart(total, coefficient, isObjective);
      } else if (hasPolynomials_ && (!hasNumber || lexer_.accept('*') || atName())) {
        total.add(monomial(), std::move(coefficient));
      } else if (!hasNumber || lexer_.accept('*') || atName()) {
        program_.expectColumn(waiting_.emplace_back(variableName(), std::move(coefficient)).first);
        if (waiting_.size() == mostWaiting) addWaitingTerms(total);
      } else {
        total.constant += coefficient;
      }
      if (lexer_.peek() == "*" || lexer_.peek() == "^")
        file_.fail(lexer_.peek(), "a product or a square must stand in square brackets");
    }
    isInSum_ = false;
    addWaitingTerms(total);
    normalize(total);
  }

  Monomial monomial() {
    std::vector<Var> vars;
    do {
      const Var var = variable();
      const std::int64_t power =
          lexer_.accept('^') ? errors_.integer(lexer_.advance(), "an exponent", 1, limits::degree) : 1;
      vars.insert(vars.end(), power, var);
      if (vars.size() > limits::degree) expected(fmt::format("a term of degree {} at most", limits::degree));
    } while (lexer_.accept('*') || atName());
    std::sort(vars.begin(), vars.end());
    return Monomial(vars);
  }

  void addWaitingTerms(Polynomial& total) {
    for (auto& [name, coefficient] : waiting_)
      total.add(Monomial(program_.column(name)), std::move(coefficient));
    waiting_.clear();
  }

  void quadraticPart(Polynomial& total, Number factor, bool isObjective) {
    const std::string_view bracket = lexer_.advance();
    const std::size_t begin = total.terms.size();
    for (bool first = true; !lexer_.accept(']'); first = false) {
      const int written = sign();
      if (written == 0 && !first) expected("'+', '-' or ']'");
      const Number coefficient = (lexer_.kind() == LpToken::Number ? number() : 1) * (written < 0 ? -1 : 1);
      const Var a = variable();
      Var b = a;
      if (lexer_.accept('*'))
        b = variable();
      else if (!lexer_.accept('^') || lexer_.peek() != "2")
        expected("'*' and a variable, or '^2'");
      else
        lexer_.advance();
      total.add(Monomial(std::min(a, b), std::max(a, b)), coefficient);
    }
    if (lexer_.accept('/')) {
      if (numberAt(file_, lexer_.peek()) != Number(2)) expected("2");
      lexer_.advance();
      factor = factor / 2;
    } else if (isObjective && total.terms.size() > begin && !std::exchange(warnedOfBracket_, true)) {
      warnings_.push_back(file_.warning(
          file_.offsetOf(bracket),
          "this bracket has no '/ 2' after it, which is ambiguous: it is read in full, as Gurobi does, but "
          "CPLEX halves it",
          "write '] / 2', and double the coefficients if they are meant in full"));
    }
    for (Term& term : std::span(total.terms).subspan(begin)) term.coefficient *= factor;
  }

  /// -1 for at most, 0 for equal, and 1 for at least.
  int relation() {
    const std::string_view token = lexer_.peek();
    const bool less = token.find('<') != std::string_view::npos,
               greater = token.find('>') != std::string_view::npos;
    if (lexer_.kind() != LpToken::Relation || (less && greater)) expected("'+', '-', '<=', '>=' or '='");
    lexer_.advance();
    return int{greater} - int{less};
  }

  [[nodiscard]] bool atLeadingLimit() const {
    LpLexer ahead = lexer_;
    while (ahead.accept('-') || ahead.accept('+')) {
    }
    const bool isLimit = ahead.kind() == LpToken::Number || isInfinity(ahead.peek());
    ahead.advance();
    return isLimit && ahead.kind() == LpToken::Relation;
  }

  static void setBound(int direction, const Number& value, Number& lower, Number& upper) {
    if (direction >= 0) lower = value;
    if (direction <= 0) upper = value;
  }

  /// Reads `3 <=` before a row or a variable, if that is there, as the direction and the value of a bound.
  std::optional<std::pair<int, Number>> leadingLimit() {
    if (!atLeadingLimit()) return {};
    Number value = limit();
    return std::pair{-relation(), std::move(value)};
  }

  void applyLimits(const std::optional<std::pair<int, Number>>& leading, Number& lower, Number& upper) {
    if (leading) setBound(leading->first, leading->second, lower, upper);
    if (leading && lexer_.kind() != LpToken::Relation) return;
    const std::string_view token = lexer_.peek();
    const int direction = relation();
    if (leading && direction * leading->first >= 0)
      file_.fail(token, "the two signs of a range must point the same way");
    setBound(direction, limit(), lower, upper);
  }

  /// Into `left_`.
  Interval comparison() {
    Interval bounds = everything();
    const auto leading = leadingLimit();
    left_.constant = 0;
    left_.terms.clear();
    sum(left_, false);
    applyLimits(leading, bounds.low, bounds.high);
    return bounds;
  }

  [[nodiscard]] std::string_view comingArrow() const {
    const std::string_view rest = file_.text().substr(file_.offsetOf(lexer_.peek()));
    for (const std::string_view arrow : {"->", "<->", "<-"})
      if (rest.starts_with(arrow)) return arrow;
    return {};
  }

  void constraint() {
    const Place start = place();
    const std::string_view at = lexer_.peek(), name = label();
    Interval bounds = comparison();
    std::optional<Literal> condition;
    const std::string_view arrow = comingArrow();
    if (!arrow.empty()) {
      const std::optional<Var> var = soleVariable(left_);
      if (!var || !isPoint(bounds) || (bounds.low != 0 && bounds.low != 1))
        file_.fail(lexer_.peek(), "an indicator starts with a binary variable and '= 0' or '= 1'");
      condition = {*var, bounds.low == 0};
      for (std::size_t token = 0; token < arrow.size(); ++token) lexer_.advance();
      bounds = comparison();
    }
    if (!lexer_.startsLine() && lexer_.kind() != LpToken::End && !lexer_.isLabel())
      file_.fail(lexer_.peek(), "the right side of a constraint must be one number",
                 "move the variables to the left");
    if (!condition) return program_.addRow(name, start, left_, bounds.low, bounds.high);
    if (arrow.ends_with('>')) program_.addIndicator(name, at, *condition, left_, bounds);
    if (arrow.starts_with('<')) program_.addConverse(name, at, *condition, left_, bounds);
  }

  void bound() {
    const auto leading = leadingLimit();
    const Var var = listedVariable();
    Column& column = program_.columns[var];
    if (leading || !equalsIgnoringCase(lexer_.peek(), "free"))
      return applyLimits(leading, column.lower, column.upper);
    lexer_.advance();
    column.upper = Number::infinity();
    column.lower = -Number::infinity();
  }

  const SourceFile& file_;
  bool hasPolynomials_;
  Warnings warnings_;
  LpLexer lexer_;
  /// Only for its messages.
  Scanner errors_;
  Program program_;
  Polynomial left_;
  /// Terms whose names are looked up together, so that their misses of the cache overlap.
  std::vector<std::pair<std::string_view, Number>> waiting_;
  static constexpr std::size_t mostWaiting = 16;
  std::vector<Var> binaries_;
  Var nextListed_ = 0;
  bool warnedOfBracket_ = false, isInSum_ = false;
};

Source readLpDialect(const SourceFile& file, bool hasPolynomials, const Number& step, Warnings& warnings) {
  LpReader reader(file, hasPolynomials, nullptr);
  std::exception_ptr failure;
  try {
    reader.parse();
  } catch (const Error&) {
    // A name such as `C++` makes no sum.
    if (!reader.hasTightSigns) throw;
    failure = std::current_exception();
  }
  std::set<std::string_view> names = std::move(reader.listedNamesWithSigns);
  if (reader.hasTightSigns) findNamesWithSigns(file, names, warnings);
  if (names.empty() && failure) std::rethrow_exception(failure);
  if (names.empty()) return reader.finish(step, warnings);
  LpReader again(file, hasPolynomials, &names);
  again.parse();
  return again.finish(step, warnings);
}

} // namespace

Source readLp(const SourceFile& file, const Number& step, Warnings& warnings) {
  return readLpDialect(file, false, step, warnings);
}
Source readPip(const SourceFile& file, const Number& step, Warnings& warnings) {
  return readLpDialect(file, true, step, warnings);
}

} // namespace quboc
