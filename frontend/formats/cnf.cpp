// DIMACS CNF, and WCNF with a top weight, without one, or with `h` lines and no header. Variable k is named
// xk.

#include "frontend/formats/readers.h"
#include "ir/analysis/definition_builder.h"
#include "ir/support/limits.h"
#include "ir/support/scanner.h"

namespace quboc {
namespace {

constexpr auto mostSatVariables = static_cast<std::int64_t>(limits::variables);
/// A soft clause costs the product of its false literals, whose terms double with each positive literal.
/// A longer one costs the truth of a comparison.
constexpr std::size_t mostPositiveLiterals = 8, mostLiterals = 32;

struct SatClause {
  Place place;
  /// Infinite for a hard clause.
  Number weight;
  std::vector<std::int64_t> literals = {};
};

class CnfReader {
public:
  CnfReader(const SourceFile& file, bool weighted) : file_(file), scanner_(file, "cC"), weighted_(weighted) {}

  Source read() {
    std::string_view word = scanner_.anyWord();
    const std::string_view header = word;
    if (word == "p") {
      readHeader();
      word = scanner_.anyWord();
    } else if (!weighted_ || word.empty()) {
      scanner_.expected(word, weighted_ ? "a header or a clause" : "the line 'p cnf VARIABLES CLAUSES'");
    }
    // SATLIB's files end with "%" and "0".
    for (; !word.empty() && word != "%"; word = scanner_.anyWord()) readClause(word);
    if (promised_ && *promised_ != static_cast<std::int64_t>(clauses_.size()))
      file_.fail(header, fmt::format("the header promises {}, but the file has {}",
                                     counted(*promised_, "clause"), clauses_.size()));

    for (std::int64_t number = 1; number <= size_; ++number)
      problem_.add({.name = fmt::format("x{}", number)});
    for (std::size_t index = 0; index < clauses_.size(); ++index)
      addClause(clauses_[index], fmt::format("c{}", index + 1));
    normalize(problem_.objective.flatten());
    return std::move(problem_);
  }

private:
  void readHeader() {
    const std::string_view kind = scanner_.word();
    if (kind != "cnf" && kind != "wcnf") scanner_.expected(kind, "'cnf' or 'wcnf'");
    weighted_ = kind == "wcnf";
    size_ = scanner_.integer(scanner_.word(), "the number of variables", 0, mostSatVariables);
    promised_ = scanner_.integer(scanner_.word(), "the number of clauses", 0, limits::constraints);
    if (weighted_ && !scanner_.atLineEnd()) top_ = scanner_.number(scanner_.word(), "the top weight");
    scanner_.expectLineEnd();
  }

  void readClause(std::string_view word) {
    SatClause& clause =
        clauses_.emplace_back(SatClause{file_.place(file_.offsetOf(word)), Number::infinity()});
    if (weighted_) {
      if (const Number weight = word == "h" ? top_ : scanner_.number(word, "a weight or 'h'"); weight < top_)
        clause.weight = weight;
      if (clause.weight.sign() < 0) file_.fail(word, "a weight cannot be negative");
      word = scanner_.anyWord();
    }
    const std::int64_t most = promised_ ? size_ : mostSatVariables;
    for (; word != "0"; word = scanner_.anyWord()) {
      const std::int64_t literal = scanner_.integer(word, "a literal or the closing 0", -most, most);
      if (literal == 0) break;
      size_ = std::max(size_, std::abs(clause.literals.emplace_back(literal)));
    }
  }

  void addClause(const SatClause& clause, const std::string& name) {
    const auto truth = [](std::int64_t literal) {
      return Polynomial::of(static_cast<Var>(std::abs(literal) - 1), literal > 0 ? 1 : -1,
                            literal > 0 ? 0 : 1);
    };
    const std::size_t positives = std::count_if(clause.literals.begin(), clause.literals.end(),
                                                [](std::int64_t literal) { return literal > 0; });
    if (clause.weight.isFinite() && positives <= mostPositiveLiterals &&
        clause.literals.size() <= mostLiterals) {
      const Algebra algebra{problem_.variables};
      Polynomial cost{clause.weight, {}};
      for (const std::int64_t literal : clause.literals) cost = algebra.multiply(cost, truth(-literal));
      problem_.objective.flatten().add(cost);
      algebra.checkSize(static_cast<double>(higherTerms_ += cost.higher().size()) * limits::higherTermCost);
      return;
    }
    Polynomial sum;
    for (const std::int64_t literal : clause.literals) sum.add(truth(literal));
    normalize(sum);
    if (clause.weight.isFinite()) {
      builder_.line = clause.place.line;
      problem_.objective.flatten().add(negation(builder_.within(std::move(sum), {1, Number::infinity()})),
                                       clause.weight);
      return;
    }
    problem_.constraints.families.push_back({.name = name, .origin = {clause.place, {}}});
    problem_.constraints.add({}, sum, 1, Number::infinity());
  }

  const SourceFile& file_;
  Scanner scanner_;
  bool weighted_;
  std::int64_t size_ = 0;
  std::optional<std::int64_t> promised_;
  Number top_ = Number::infinity();
  std::vector<SatClause> clauses_;
  Source problem_;
  DefinitionBuilder builder_{problem_};
  std::size_t higherTerms_ = 0;
};

} // namespace

Source readCnf(const SourceFile& file, Warnings& /*warnings*/) { return CnfReader(file, false).read(); }
Source readWcnf(const SourceFile& file, Warnings& /*warnings*/) { return CnfReader(file, true).read(); }

} // namespace quboc
