// The format of QPLIB. As in the files of that library, each entry of a lower triangle counts half, on the
// diagonal and off it. Variable k is named x[k], unless the file names it.

#include "frontend/formats/program.h"
#include "frontend/formats/readers.h"
#include "ir/support/limits.h"
#include "ir/support/scanner.h"

#include <llvm/ADT/StringSet.h>

namespace quboc {
namespace {

class QplibReader {
public:
  explicit QplibReader(const SourceFile& file) : file_(file), scanner_(file, "#%!"), program_(file) {}

  Source read(const Number& step) {
    readHeader();
    Polynomial objective;
    const Place objectivePlace = file_.place(file_.offsetOf(scanner_.line()));
    if (kinds_[0] != 'L')
      readEntries("quadratic terms of the objective", [&] { readProduct(objective, firstWord()); });
    const std::vector<Number> linear = readVector("linear coefficient", size_);
    for (Var var = 0; var < size_; ++var) objective.add(Monomial(var), linear[var]);
    objective.constant = number(firstWord(), "the objective's constant");
    normalize(objective);
    program_.problem.objective = Energy(std::move(objective));
    program_.problem.objectiveOrigin.place = objectivePlace;
    readRowTerms();
    infinity_ = number(firstWord(), "the value for infinity", true);
    if (infinity_.sign() <= 0) file_.fail(scanner_.line(), "the value for infinity must be above zero");
    const std::vector<Number> lower = readBounds("left side", rows_.size(), hasRows()),
                              upper = readBounds("right side", rows_.size(), hasRows());
    readDomains();
    readVector("starting value", size_);
    if (hasRows()) readVector("multiplier of a constraint", rows_.size());
    readVector("multiplier of a bound", size_);
    const std::vector<std::string_view> names = readNames("variables", size_),
                                        rowNames = readNames("constraints", rows_.size());
    if (scanner_.nextLine()) scanner_.expected(scanner_.word(), "the end of the file");

    llvm::StringSet<> taken;
    for (Var var = 0; var < size_; ++var) {
      std::string name = names[var].empty() ? fmt::format("x[{}]", var + 1) : std::string(names[var]);
      const std::string_view at = names[var].empty() ? sizeWord_ : names[var];
      if (!taken.insert(name).second)
        file_.fail(at, fmt::format("two variables are named {}", quoteForMessage(name)));
      program_.nameColumn(var, std::move(name), at);
    }
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      normalize(rows_[row].left);
      program_.addRow(rowNames[row], rows_[row].place, rows_[row].left, lower[row], upper[row]);
    }
    return program_.finish(step, "give it the type 1");
  }

private:
  struct QplibRow {
    Place place;
    Polynomial left = {};
  };

  [[nodiscard]] bool hasRows() const { return kinds_[2] != 'N' && kinds_[2] != 'B'; }

  /// Of the next line. What follows a line's values is a comment.
  std::string_view firstWord() {
    scanner_.nextLine();
    return scanner_.word();
  }

  /// Fortran writes an exponent with a D, and the greatest double is rounded up in print.
  Number number(std::string_view word, std::string_view what, bool mayBeInfinite = false) const {
    std::string text = lowercase(word);
    std::ranges::replace(text, 'd', 'e');
    char* end = nullptr;
    const double near = std::strtod(text.c_str(), &end);
    if (!text.empty() && *end == '\0' && std::abs(near) > 1e300 && text.find('x') == std::string::npos) {
      if (!mayBeInfinite) scanner_.expected(word, fmt::format("{} that is finite", what));
      return Number::infinity() * (near > 0 ? 1 : -1);
    }
    if (word.find_first_of("dD") != std::string_view::npos)
      if (const std::optional<Number> value = Number::parse(text)) return *value;
    return scanner_.number(word, what);
  }

  std::size_t index(std::string_view word, std::string_view what, std::size_t size) const {
    return scanner_.integer(word, what, 1, static_cast<std::int64_t>(size)) - 1;
  }

  void readHeader() {
    if (!scanner_.nextLine()) scanner_.expected(scanner_.word(), "the name of the problem");
    const std::string_view type = firstWord();
    for (const char letter : type)
      kinds_ += static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
    constexpr std::array<std::string_view, 3> letters{"LDCQ", "CBMIG", "NBLDCQ"};
    for (std::size_t place = 0; place < letters.size(); ++place)
      if (kinds_.size() != letters.size() || letters[place].find(kinds_[place]) == std::string_view::npos)
        scanner_.expected(type, "the three letters of the problem's type, such as QBL");
    const std::string_view sense = firstWord();
    const std::optional<Sense> found = senseNames.find(lowercase(sense));
    if (!found) scanner_.expected(sense, "'minimize' or 'maximize'");
    program_.problem.sense = *found;
    constexpr auto most = static_cast<std::int64_t>(limits::variables);
    size_ = scanner_.integer(sizeWord_ = firstWord(), "the number of variables", 0, most);
    program_.columns.resize(size_);
    if (!hasRows()) return;
    const std::string_view count = firstWord();
    rows_.resize(scanner_.integer(count, "the number of constraints", 0, most),
                 {file_.place(file_.offsetOf(count))});
  }

  void readEntries(std::string_view what, llvm::function_ref<void()> readEntry) {
    for (auto left = scanner_.integer(firstWord(), fmt::format("the number of {}", what), 0, INT32_MAX);
         left > 0; --left)
      readEntry();
  }

  void readProduct(Polynomial& sum, std::string_view first) {
    const auto a = static_cast<Var>(index(first, "a variable", size_)),
               b = static_cast<Var>(index(scanner_.word(), "a variable", size_));
    sum.add(Monomial(std::min(a, b), std::max(a, b)), number(scanner_.word(), "a coefficient") / 2);
  }

  void readRowTerms() {
    if (!hasRows()) return;
    const auto nextRow = [&]() -> Polynomial& {
      QplibRow& row = rows_[index(firstWord(), "a constraint", rows_.size())];
      if (row.left.terms.empty()) row.place = file_.place(file_.offsetOf(scanner_.line()));
      return row.left;
    };
    if (kinds_[2] != 'L')
      readEntries("quadratic terms of the constraints", [&] {
        Polynomial& left = nextRow();
        readProduct(left, scanner_.word());
      });
    readEntries("linear terms of the constraints", [&] {
      Polynomial& left = nextRow();
      const auto var = static_cast<Var>(index(scanner_.word(), "a variable", size_));
      left.add(Monomial(var), number(scanner_.word(), "a coefficient"));
    });
  }

  /// The usual value, the number of the others, and those with their positions.
  std::vector<Number> readVector(std::string_view what, std::size_t size, bool mayBeInfinite = false) {
    std::vector<Number> values(size, number(firstWord(), fmt::format("the usual {}", what), mayBeInfinite));
    std::vector<bool> isGiven(size);
    readEntries(fmt::format("exceptions to the usual {}", what), [&] {
      const std::size_t place = index(firstWord(), "a position", size);
      if (isGiven[place]) file_.fail(scanner_.line(), fmt::format("this position already has a {}", what));
      isGiven[place] = true;
      values[place] = number(scanner_.word(), fmt::format("a {}", what), mayBeInfinite);
    });
    return values;
  }

  std::vector<Number> readBounds(std::string_view what, std::size_t size, bool isThere = true) {
    std::vector<Number> bounds = isThere ? readVector(what, size, true) : std::vector<Number>();
    for (Number& bound : bounds)
      bound = bound.abs() >= infinity_ ? Number::infinity() * bound.sign() : boundOf(bound);
    return bounds;
  }

  void readDomains() {
    const char kind = kinds_[1];
    const std::vector<Number> lower = readBounds("lower bound", size_, kind != 'B'),
                              upper = readBounds("upper bound", size_, kind != 'B');
    const std::vector<Number> types = kind == 'M' || kind == 'G'
                                          ? readVector("type of variable", size_)
                                          : std::vector<Number>(size_, kind == 'B'   ? 2
                                                                       : kind == 'I' ? 1
                                                                                     : 0);
    for (Var var = 0; var < size_; ++var) {
      if (!types[var].isSmall() || types[var] < 0 || types[var] > 2)
        file_.fail(scanner_.line(), fmt::format("variable {} has the type {}, but the types are 0, 1 and 2",
                                                var + 1, types[var].decimal()));
      Column& column = program_.columns[var];
      column.isInteger = !types[var].isZero();
      column.lower = kind == 'B' ? 0 : types[var] == 2 ? std::max(lower[var], Number(0)) : lower[var];
      column.upper = kind == 'B' ? 1 : types[var] == 2 ? std::min(upper[var], Number(1)) : upper[var];
    }
  }

  std::vector<std::string_view> readNames(std::string_view what, std::size_t size) {
    std::vector<std::string_view> names(size);
    readEntries(fmt::format("names of {}", what), [&] {
      std::string_view& name = names[index(firstWord(), "a position", size)];
      if ((name = scanner_.word()).empty()) scanner_.expected(name, "a name");
    });
    return names;
  }

  const SourceFile& file_;
  Scanner scanner_;
  Program program_;
  /// The letters for the objective, the variables and the constraints.
  std::string kinds_;
  std::size_t size_ = 0;
  std::string_view sizeWord_;
  std::vector<QplibRow> rows_;
  Number infinity_;
};

} // namespace

Source readQplib(const SourceFile& file, const Number& step, Warnings& /*warnings*/) {
  return QplibReader(file).read(step);
}

} // namespace quboc
