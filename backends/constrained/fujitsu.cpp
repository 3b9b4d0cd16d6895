// The request of Fujitsu's Digital Annealer 3 and 4. It minimizes `binary_polynomial` where each of the
// `inequalities` is at most 0, each one-hot group holds, and `penalty_binary_polynomial` is 0.

#include "backends/constrained/writers.h"
#include "ir/analysis/native_rows.h"

namespace quboc {
namespace {

constexpr std::int64_t greatestLambda = 1'000'000'000;

void writeFujitsuTerm(std::span<const Var> vars, const Number& coefficient, Output& out) {
  out << ",\n    {\"c\": " << coefficient << ", \"p\": ";
  out.list(vars.size(), [&](std::size_t place, Output& text) { text << vars[place]; });
  out << '}';
}

void openFujitsuTerms(const Number& constant, Output& out) {
  out << R"({"terms": [{"c": )" << constant << R"(, "p": []})";
}

void writeFujitsuTerms(Terms terms, const Number& constant, int sign, Output& out) {
  openFujitsuTerms(constant * sign, out);
  for (const Term& term : terms) writeFujitsuTerm(term.monomial.vars(), term.coefficient * sign, out);
  out << ']';
}

} // namespace

void writeFujitsu(Emission& emission) {
  Output& out = emission.out;
  const NativeRows rows(emission.model, emission.model.hasRun(Stage::Group), true);
  out << "{\"fujitsuDA3\": {";
  if (const std::vector<OneHotGroups::Group>& groups = rows.runs.all; !groups.empty()) {
    // The machine makes the groups' penalties itself, and its makers advise no global search beside them.
    out << R"("internal_penalty": 1, "gs_level": 0, ")" << (rows.runs.arePermutations ? "two" : "one")
        << R"(_way_one_hot_groups": {"numbers": )";
    out.list(groups.size(), [&](std::size_t group, Output& text) { text << groups[group].bits.size(); });
    out << '}';
  }
  // The groups need every bit on the diagonal, even at zero. So the reply has every bit too.
  openFujitsuTerms(emission.energy().constant(), out << "},\n  \"binary_polynomial\": ");
  const std::vector<Number> linear = denseLinear(emission.model);
  for (Var var = 0; var < linear.size(); ++var) writeFujitsuTerm(std::array{var, var}, linear[var], out);
  emission.forEachCoupling([](const Term& term, Output& block) {
    writeFujitsuTerm(term.monomial.vars(), term.coefficient, block);
  });
  out << "]}";
  if (!rows.penalized.empty()) {
    writeFujitsuTerms(rows.penalty.terms, rows.penalty.constant, 1,
                      out << ",\n  \"penalty_binary_polynomial\": ");
    out << '}';
  }
  if (!rows.all.empty())
    (out << ",\n  \"inequalities\": ").list(rows.all.size(), [&](std::size_t index, Output& block) {
      const NativeRow& row = rows.all[index];
      writeFujitsuTerms(row.terms, -row.bound, row.relation == NativeRow::AtMost ? 1 : -1, block << "\n  ");
      // The machine weighs a violation against the penalties by this.
      block << ", \"lambda\": " << std::min(row.row->weight, Number(greatestLambda)) << '}';
    });
  out << "}\n";
  if (std::ranges::any_of(rows.all, [](const NativeRow& row) { return row.row->weight > greatestLambda; }))
    emission.notes.emplace_back(
        "a lambda is cut to the machine's limit of 10^9, so it must raise its penalty factor");
}

} // namespace quboc
