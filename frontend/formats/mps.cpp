// The MPS format, free and fixed.

#include "frontend/formats/program.h"
#include "frontend/formats/readers.h"
#include "ir/support/scanner.h"

#include <llvm/ADT/SmallVector.h>

#include <llvm/ADT/StringMap.h>

namespace quboc {
namespace {

enum class MpsSection : std::uint8_t {
  Name,
  ObjSense,
  ObjName,
  Rows,
  Columns,
  Rhs,
  Ranges,
  Bounds,
  LazyRows,
  UserCuts,
  OrderedSets,
  Indicators,
  RefRow,
  QuadObj,
  QMatrix,
  QSection,
  QcMatrix,
  End
};
constexpr EnumNames<MpsSection, 18> sectionNames{
    {"name", "objsense", "objname", "rows", "columns", "rhs", "ranges", "bounds", "lazycons", "usercuts",
     "sos", "indicators", "refrow", "quadobj", "qmatrix", "qsection", "qcmatrix", "endata"}};

struct MpsRow {
  std::string_view name;
  /// n, l, g or e.
  char kind;
  Polynomial left = {};
  Number right = 0;
  std::optional<Number> range = {};
  std::optional<Literal> condition = {};
  /// Whether the condition implies the row, and whether the row implies the condition.
  bool isImplied = true, implies = false;
};

class MpsReader {
public:
  /// In the fixed format, fields lie in set columns, and names may hold spaces.
  MpsReader(const SourceFile& file, bool fixed)
      : file_(file), fixed_(fixed), scanner_(file, "*"), program_(file) {}

  void parse() {
    // PuLP gives the sense in a comment.
    if (lowercase(file_.lineAt(0)).starts_with("*sense:max")) program_.problem.sense = Sense::Maximize;
    while (section_ != MpsSection::End) {
      if (!scanner_.nextLine()) scanner_.expected(scanner_.line(), "ENDATA");
      if (!isSpace(scanner_.line()[0]) && startSection()) continue;
      splitFields();
      if (!fields_.empty()) readEntry();
    }
  }

  Source finish(const Number& step, Warnings& warnings) {
    if (!unused_.empty()) refuseColumn(unused_.begin()->second);
    warnings.insert(warnings.end(), warnings_.begin(), warnings_.end());
    if (!objective_.empty() && row(objective_).kind != 'n')
      file_.fail(objective_, "the objective must be a row of type N");
    weighMarkedSets();
    for (MpsRow& row : rows_) {
      normalize(row.left);
      const Place place = file_.place(file_.offsetOf(row.name));
      if (row.kind != 'n') {
        const auto [lower, upper] = boundsOf(row);
        if (row.implies) program_.addConverse(row.name, row.name, *row.condition, row.left, {lower, upper});
        if (!row.condition)
          program_.addRow(row.name, place, std::exchange(row.left, {}), lower, upper);
        else if (row.isImplied)
          program_.addIndicator(row.name, row.name, *row.condition, std::move(row.left), {lower, upper});
      } else if (row.name == objective_) {
        if (!row.right.isFinite()) file_.fail(row.name, "the objective's constant cannot be infinite");
        program_.problem.objective =
            Energy({isFromGlpk() ? row.right : -row.right, std::move(row.left.terms)});
        program_.problem.objectiveOrigin.place = place;
      }
    }
    // As solvers have it, an integer that the BOUNDS do not mention is a bit.
    for (Var var = 0; var < program_.columns.size(); ++var)
      if (program_.columns[var].isInteger && (var >= hasBound_.size() || !hasBound_[var]))
        program_.columns[var].upper = 1;
    return program_.finish(step, "put it between the markers INTORG and INTEND");
  }

private:
  /// The members of a set between markers are in the order of their columns, unless a REFROW weighs them.
  void weighMarkedSets() {
    if (openSet_) file_.fail(program_.orderedSets[*openSet_].at, "this set has no marker 'SOSEND'");
    if (referenceRow_.empty()) return;
    std::map<Var, Number> weights;
    for (const Term& term : row(referenceRow_).left.terms)
      if (term.monomial.isLinear()) weights[term.monomial.first()] = term.coefficient;
    for (const std::size_t index : markedSets_)
      for (auto& [weight, var] : program_.orderedSets[index].members) weight = weights[var];
  }

  /// GLPK writes the objective's constant as its right side, where all others write the negative.
  [[nodiscard]] bool isFromGlpk() const {
    const std::string_view head = file_.text().substr(0, file_.text().find("\nNAME"));
    return head.starts_with("* Problem:") && head.find("\n* Non-zeros:") != std::string_view::npos;
  }

  static Interval boundsOf(const MpsRow& row) {
    const Number right = boundOf(row.right), width = row.range         ? boundOf(row.range->abs())
                                                     : row.kind == 'e' ? 0
                                                                       : Number::infinity();
    const bool upwards = row.kind == 'g' || (row.kind == 'e' && row.range && row.range->sign() > 0);
    if (!width.isFinite()) return upwards ? Interval{right, width} : Interval{-width, right};
    return upwards ? Interval{right, right + width} : Interval{right - width, right};
  }

  /// False when the line is an entry that is not indented.
  bool startSection() {
    Scanner words = scanner_;
    const std::string_view word = words.word();
    const std::optional<MpsSection> section = sectionNames.find(lowercase(word));
    // Gurobi says how lazy the rows are.
    const bool takesWords = section && (*section <= MpsSection::ObjName || *section >= MpsSection::QSection ||
                                        (section == MpsSection::LazyRows && parseInteger(words.rest())));
    if (section_ > MpsSection::Name && !words.atLineEnd() && !takesWords) return false;
    if (!section && section_ == MpsSection::ObjSense && lowercase(word).starts_with('m')) return false;
    if (!section)
      file_.fail(word, fmt::format("the section {} is not supported", quoteForMessage(word)),
                 "quboc reads " + join(sectionNames.all(), ", "));
    section_ = *section;
    fields_.assign(1, words.rest());
    if (section_ == MpsSection::QSection || section_ == MpsSection::QcMatrix)
      quadraticRow_ = &row(fields_[0]) - rows_.data();
    else if (section_ == MpsSection::QuadObj || section_ == MpsSection::QMatrix)
      quadraticRow_ = &row(objective_.empty() ? word : objective_) - rows_.data();
    else if (!fields_[0].empty() && section_ <= MpsSection::ObjName)
      readEntry();
    return true;
  }

  void splitFields() {
    fields_.clear();
    const std::string_view line = scanner_.line();
    if (fixed_ && line.find("'MARKER'") == std::string_view::npos) {
      constexpr std::array<std::size_t, 7> starts{1, 4, 14, 24, 39, 49, 61};
      for (std::size_t k = 0; k + 1 < starts.size() && starts[k] < line.size(); ++k)
        if (const std::string_view text = trim(line.substr(starts[k], starts[k + 1] - starts[k]));
            !text.empty())
          fields_.push_back(text);
      return;
    }
    const auto startsComment = [&](std::string_view word) {
      return word[0] == '$' && fields_.size() >= 2 && rowNumbers_.count(word) == 0 &&
             !program_.findColumn(word);
    };
    for (std::string_view word = scanner_.word(); !word.empty() && !startsComment(word);
         word = scanner_.word())
      fields_.push_back(word);
  }

  void expectFields(std::size_t least, std::size_t most, std::string_view shape) const {
    if (fields_.size() < least || fields_.size() > most) scanner_.expected(trim(scanner_.line()), shape);
  }

  MpsRow& row(std::string_view name) {
    const auto found = rowNumbers_.find(name);
    if (found == rowNumbers_.end())
      file_.fail(name, fmt::format("the row {} is not among the ROWS", quoteForMessage(name)));
    return rows_[found->second];
  }

  [[noreturn]] void refuseColumn(std::string_view name) const {
    file_.fail(name, fmt::format("the variable {} is not among the COLUMNS", quoteForMessage(name)));
  }

  Var knownColumn(std::string_view name) const {
    if (const std::optional<Var> var = program_.findColumn(name)) return *var;
    refuseColumn(name);
  }

  /// Fortran writes its exponents with a D.
  [[nodiscard]] Number number(std::string_view word, std::string_view what) const {
    if (const std::size_t mark = word.find_first_of("dD"); mark != std::string_view::npos)
      if (const std::optional<Number> value = Number::parse(std::string(word).replace(mark, 1, "e")))
        return *value;
    return scanner_.number(word, what);
  }

  void readEntry() {
    switch (section_) {
    case MpsSection::ObjSense: return readSense();
    case MpsSection::ObjName: objective_ = fields_[0]; return;
    case MpsSection::RefRow: referenceRow_ = trim(scanner_.line()); return;
    case MpsSection::Rows:
    case MpsSection::LazyRows:
    case MpsSection::UserCuts: return readRow();
    case MpsSection::OrderedSets: return readOrderedSet();
    case MpsSection::Indicators: return readIndicator();
    case MpsSection::Columns: return readColumn();
    case MpsSection::Rhs:
    case MpsSection::Ranges: return readRightSides();
    case MpsSection::Bounds: return readBound();
    case MpsSection::Name:
      if (fields_[0].data() == trim(scanner_.line()).data())
        scanner_.expected(fields_[0], "a section such as ROWS");
      return;
    default: return readProduct();
    }
  }

  void readSense() {
    const std::string sense = lowercase(fields_[0]);
    if (!sense.starts_with("max") && !sense.starts_with("min")) scanner_.expected(fields_[0], "MAX or MIN");
    program_.problem.sense = sense.starts_with("max") ? Sense::Maximize : Sense::Minimize;
  }

  void readRow() {
    // Gurobi adds how lazy a row is.
    expectFields(2, section_ == MpsSection::LazyRows ? 3 : 2, "a type and a name");
    const std::string kind = lowercase(fields_[0]);
    if (kind.size() != 1 || kind.find_first_of("nlge") != 0) scanner_.expected(fields_[0], "N, L, G or E");
    if (!rowNumbers_.try_emplace(fields_[1], rows_.size()).second)
      file_.fail(fields_[1], fmt::format("the row {} is declared twice", quoteForMessage(fields_[1])));
    rows_.push_back({fields_[1], kind[0]});
    if (kind == "n" && objective_.empty()) objective_ = fields_[1];
  }

  /// The word after the marker's name is at `position`. Before the name, a set may have its kind.
  void readMarker(std::size_t position) {
    const std::string_view word = fields_[position + 1];
    const auto says = [&](std::string_view text) { return word.find(text) != std::string_view::npos; };
    std::vector<Program::OrderedSet>& sets = program_.orderedSets;
    if (says("INTORG") || says("INTEND")) {
      inIntegers_ = says("INTORG");
    } else if (says("SOSEND") || says("SETEND")) {
      if (!std::exchange(openSet_, {})) file_.fail(word, "no set is open here");
    } else if (says("SOSORG") || says("SETORG")) {
      if (openSet_) file_.fail(word, "the set before this one has no marker 'SOSEND'");
      const bool hasKind = position > 1 || file_.offsetOf(fields_[0]) - file_.offsetOf(scanner_.line()) <= 1;
      const std::string kind = lowercase(fields_[0]);
      if (position > 1 && kind != "s1" && kind != "s2") scanner_.expected(fields_[0], "S1 or S2");
      markedSets_.push_back(*(openSet_ = sets.size()));
      sets.push_back({fields_[position - 1], fields_[0], hasKind && kind == "s2"});
    } else {
      scanner_.expected(word, "'INTORG' or 'INTEND', or for a set 'SOSORG' or 'SOSEND'");
    }
  }

  void readColumn() {
    for (std::size_t k = 1; k + 1 < fields_.size(); ++k)
      if (fields_[k] == "'MARKER'" || (k == 1 && fields_[k] == "MARKER")) return readMarker(k);
    expectFields(3, fields_.size() == 5 ? 5 : 3, "a variable, and one or two rows with their coefficients");
    const Var var = program_.column(fields_[0]);
    program_.columns[var].isInteger = program_.columns[var].isInteger || inIntegers_;
    if (openSet_)
      if (auto& members = program_.orderedSets[*openSet_].members;
          members.empty() || members.back().second != var)
        members.emplace_back(static_cast<std::int64_t>(members.size()), var);
    for (std::size_t k = 1; k < fields_.size(); k += 2) {
      Polynomial& left = row(fields_[k]).left;
      const Number coefficient = number(fields_[k + 1], "a coefficient");
      if (coefficient.isZero()) continue;
      if (!left.terms.empty() && left.terms.back().monomial == Monomial(var))
        file_.fail(fields_[k], fmt::format("the variable {} already has a coefficient in this row",
                                           quoteForMessage(fields_[0])));
      left.add(Monomial(var), coefficient);
    }
  }

  /// The name of the vector may be left out. Of several vectors, solvers read the first.
  void readRightSides() {
    expectFields(2, 5, "one or two rows with their values");
    std::optional<std::string_view>& first = vectors_[section_ == MpsSection::Rhs ? 0 : 1];
    const std::string_view name = fields_.size() % 2 == 1 ? fields_[0] : std::string_view();
    if (first.value_or(name) != name)
      file_.fail(fields_[0], fmt::format("this starts a second vector, after {}", quoteForMessage(*first)),
                 "keep the one that is meant");
    first = name;
    for (std::size_t k = fields_.size() % 2; k < fields_.size(); k += 2) {
      const Number value = numberOrInfinity(fields_[k + 1], "a value");
      MpsRow& target = row(fields_[k]);
      if (section_ == MpsSection::Rhs ? !target.right.isZero() && target.right != value
                                      : target.range.value_or(value) != value)
        warnOnce(fields_[k], "this row already has another value in this section, and the last one is read");
      if (section_ == MpsSection::Rhs)
        target.right = value;
      else
        target.range = value;
    }
  }

  Number numberOrInfinity(std::string_view word, std::string_view what) const {
    const std::string text = lowercase(word.substr(word[0] == '-' || word[0] == '+' ? 1 : 0));
    if (text == "inf" || text == "infinity") return word[0] == '-' ? -Number::infinity() : Number::infinity();
    return number(word, what);
  }

  Number boundValue(std::string_view word) const { return boundOf(numberOrInfinity(word, "a bound")); }

  void readBound() {
    const std::string kind = lowercase(fields_[0]);
    const bool hasValue = kind == "up" || kind == "lo" || kind == "fx" || kind == "ui" || kind == "li";
    if (!hasValue && kind != "sc" && kind != "si" && kind != "bv" && kind != "fr" && kind != "mi" &&
        kind != "pl")
      file_.fail(fields_[0], fmt::format("the bound type {} is not supported", quoteForMessage(fields_[0])),
                 "quboc reads UP, LO, FX, UI, LI, BV, FR, MI, PL, SC and SI");
    expectFields(hasValue ? 3 : 2, 4, "a type, a variable and perhaps a value");
    const bool hasVectorName =
        fields_.size() == 4 || (!hasValue && fields_.size() == 3 &&
                                (program_.findColumn(fields_[2]) || !numberAt(file_, fields_[2])));
    const std::string_view name = fields_[hasVectorName ? 2 : 1];
    // SCIP lists a variable that is only in products here first.
    const bool isNew = !program_.findColumn(name);
    const Var var = program_.column(name);
    if (isNew) unused_[var] = name;
    if (hasVectorName && !isFirstBoundVector(fields_[1])) return;
    Column& column = program_.columns[var];
    hasBound_.resize(program_.columns.size());
    const bool hadBound = hasBound_[var];
    hasBound_[var] = true;
    const Number value = hasValue ? boundValue(fields_.back()) : 0;
    if (kind == "bv") return makeBinary(column);
    const bool setsLower = kind == "lo" || kind == "li" || kind == "fx",
               setsUpper = kind == "up" || kind == "ui" || kind == "fx";
    if ((setsLower && column.lower != value && column.lower.isFinite() && !column.lower.isZero()) ||
        (column.upper.isFinite() && (setsUpper ? column.upper != value : kind == "fr" || kind == "pl")))
      warnOnce(name, "this variable already has another bound on that side, and the last one is read");
    if (setsLower) column.lower = value;
    if (setsUpper) column.upper = value;
    if (kind[0] == 's') {
      column.isSemicontinuous = true;
      const Number upper = fields_.size() == (hasVectorName ? 4U : 3U) ? boundValue(fields_.back()) : 0;
      column.upper = upper.isZero() ? Number::infinity() : upper;
    }
    if (kind == "fr" || kind == "mi") column.lower = -Number::infinity();
    if (kind == "fr" || kind == "pl") column.upper = Number::infinity();
    column.isInteger = column.isInteger || kind == "ui" || kind == "li" || kind == "si";
    if (kind[0] == 'u' && value.sign() < 0 && !hadBound) {
      column.lower = -Number::infinity();
      warnOnce(fields_.back(), "a negative upper bound removes the default lower bound of 0");
    }
  }

  /// Earlier bounds stay, so a fixed column stays fixed.
  void makeBinary(Column& column) const {
    column.lower = std::max(column.lower, Number(0));
    column.upper = std::min(column.upper, Number(1));
    column.isInteger = true;
    if (column.lower > column.upper)
      file_.fail(fields_[0],
                 fmt::format("the earlier bounds of {} admit neither 0 nor 1", quoteForMessage(column.name)),
                 "solvers differ on this, so keep the bound that is meant");
  }

  void readIndicator() {
    expectFields(4, 4, "IF, a row, a variable, and 0 or 1");
    const std::string kind = lowercase(fields_[0]);
    if (kind != "if" && kind != "fi" && kind != "iff") scanner_.expected(fields_[0], "IF, FI or IFF");
    const Var var = knownColumn(fields_[2]);
    const Number value = number(fields_[3], "0 or 1");
    if (value != 0 && value != 1) scanner_.expected(fields_[3], "0 or 1");
    MpsRow& target = row(fields_[1]);
    if (target.condition || target.kind == 'n')
      file_.fail(fields_[1], "this row cannot take a further indicator");
    target.condition = {var, value == 0};
    target.isImplied = kind != "fi";
    target.implies = kind != "if";
    unused_.erase(var);
  }

  /// A set opens with S1 or S2. A member is a variable and its weight, perhaps after the set's name.
  void readOrderedSet() {
    std::vector<Program::OrderedSet>& sets = program_.orderedSets;
    if (const std::string kind = lowercase(fields_[0]);
        (kind == "s1" || kind == "s2") && file_.offsetOf(fields_[0]) - file_.offsetOf(scanner_.line()) <= 1) {
      const std::size_t name = fields_.size() > 2 && equalsIgnoringCase(fields_[1], "sos") ? 2 : 1;
      return sets.push_back({name < fields_.size() ? fields_[name] : "", fields_[0], kind == "s2"});
    }
    if (sets.empty()) scanner_.expected(fields_[0], "S1 or S2");
    if (const std::string_view last = fields_.back();
        last.find(':') != std::string_view::npos && !program_.findColumn(last)) {
      fields_.back() = last.substr(0, last.rfind(':'));
      fields_.push_back(last.substr(last.rfind(':') + 1));
    }
    expectFields(2, 3, "a variable and its weight");
    const Var var = knownColumn(fields_[fields_.size() - 2]);
    sets.back().members.emplace_back(number(fields_.back(), "a weight"), var);
    unused_.erase(var);
  }

  bool isFirstBoundVector(std::string_view name) {
    if (boundVector_.empty()) boundVector_ = name;
    if (name != boundVector_)
      warnOnce(name, "this starts a second vector of BOUNDS, and only the first is read");
    return name == boundVector_;
  }

  void warnOnce(std::string_view place, std::string_view message) {
    if (std::ranges::find(warned_, message) != warned_.end()) return;
    warned_.push_back(message);
    warnings_.push_back(file_.warning(file_.offsetOf(place), message));
  }

  /// An objective is half of x Q x, and a constraint all of it. QUADOBJ and QSECTION list one triangle of Q.
  void readProduct() {
    expectFields(3, 3, "two variables and a coefficient");
    const Var a = knownColumn(fields_[0]), b = knownColumn(fields_[1]);
    for (const Var var : {a, b}) unused_.erase(var);
    const bool halved = section_ == MpsSection::QMatrix || (section_ != MpsSection::QcMatrix && a == b);
    rows_[quadraticRow_].left.add(Monomial(std::min(a, b), std::max(a, b)),
                                  number(fields_[2], "a coefficient") / (halved ? 2 : 1));
  }

  const SourceFile& file_;
  bool fixed_;
  Scanner scanner_;
  Program program_;
  Warnings warnings_;
  MpsSection section_ = MpsSection::Name;
  llvm::SmallVector<std::string_view, 6> fields_;
  std::vector<MpsRow> rows_;
  llvm::StringMap<std::size_t> rowNumbers_;
  std::vector<std::string_view> warned_;
  std::string_view objective_, boundVector_, referenceRow_;
  /// The positions of the ordered sets that markers declare, and of the one whose columns are being read.
  std::vector<std::size_t> markedSets_;
  std::optional<std::size_t> openSet_;
  std::array<std::optional<std::string_view>, 2> vectors_;
  std::vector<bool> hasBound_;
  /// Named in the BOUNDS, and nowhere else so far.
  std::map<Var, std::string_view> unused_;
  std::size_t quadraticRow_ = 0;
  bool inIntegers_ = false;
};

} // namespace

Source readMps(const SourceFile& file, const Number& step, Warnings& warnings) {
  MpsReader free(file, false), fixed(file, true);
  MpsReader* reader = &free;
  try {
    free.parse();
  } catch (const Error& asFree) {
    try {
      (reader = &fixed)->parse();
    } catch (const Error&) {
      throw asFree;
    }
  }
  return reader->finish(step, warnings);
}

} // namespace quboc
