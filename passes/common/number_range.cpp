#include "passes/common/number_range.h"

#include "ir/algebra/coupling_rows.h"
#include "ir/algebra/coupling_statistics.h"

#include <cmath>

namespace quboc {
namespace {

/// Calls `visit` on each number that is written, but for the offset.
template <typename Visit> void visitWrittenNumbers(AnyStage model, const Target& target, Visit visit) {
  const auto visitTerm = [&](const Term& term) { visit(term.coefficient); };
  model->problem.objective.forEachTerm(visitTerm);
  if (!model->holdsConstraints()) return;
  const NativeRows rows = rowsFor(model, target);
  for (const NativeRow& row : rows.all) {
    std::ranges::for_each(row.terms, visitTerm);
    visit(row.bound);
  }
  for (const Variable& variable : model->problem.variables)
    visit(Number(std::max(-variable.lower, variable.upper)));
  std::ranges::for_each(rows.penalty.terms, visitTerm);
  visit(rows.penalty.constant);
}

double greatestNumberOf(AnyStage model, const Target& target) {
  if (!model->holdsConstraints()) return model->problem.objective.coefficientRange(1).greatest;
  double greatest = 0;
  visitWrittenNumbers(
      model, target, [&](const Number& value) { greatest = std::max(greatest, std::abs(value.toDouble())); });
  return greatest;
}

/// A number that divides every coupling, found without multiplying the blocks out.
Number divisorOfCouplings(const Energy& energy) {
  const Blocks& blocks = energy.blocks();
  Number divisor = commonDivisor(energy.listed().quadratic());
  for (const Square& square : blocks.squares)
    divisor = gcd(divisor, square.couplingFactor() * commonDivisor(blocks.terms(square)).pow(2));
  for (const MatrixProduct& product : blocks.products)
    for (const MatrixProduct::Pair& pair : product.symmetricPairs())
      divisor = gcd(divisor, product.couplingFactor() * commonDivisor(pair.left.entries()) *
                                 commonDivisor(pair.right.entries()));
  return divisor;
}

} // namespace

NativeRows rowsFor(AnyStage model, const Target& target) {
  return NativeRows(model, target.takesOneHotRuns, target.rows == Target::Rows::Inequalities);
}

Number commonUnit(std::span<const ir::Qubo> parts, int threads) {
  Number unit;
  for (const ir::Qubo& part : parts) {
    const Energy& energy = part.problem.objective;
    // No coefficient is finer than this, so that most scans end at once.
    Number finest = !energy.higher().empty() ? 0 : part.deviceFactor / (part.hasRun(Stage::Ising) ? 4 : 1);
    const auto isOpen = [&] { return unit.isZero() || unit > finest; };
    const auto divide = [&](Terms terms) {
      for (auto term = terms.begin(); term != terms.end() && isOpen(); ++term)
        unit = gcd(unit, term->coefficient);
    };
    unit = gcd(unit, energy.constant());
    divide(energy.linear());
    divide(energy.higher());
    if (!isOpen()) continue;
    finest = gcd(unit, divisorOfCouplings(energy));
    CouplingRows rows = energy.upperRows(threads);
    for (std::size_t band = 0; band < rows.bandCount() && isOpen(); ++band) divide(rows.band(band, 0));
  }
  return unit.isZero() ? 1 : unit;
}

int bitsFor(double greatest) { return std::ilogb(std::max(std::round(greatest), 1.0)) + 2; }

double greatestNumber(const Parts& parts, const Target& target) {
  double greatest = 0;
  for (std::size_t part = 0; part < parts.size(); ++part)
    greatest = std::max(greatest, greatestNumberOf(parts[part], target));
  return greatest;
}

bool fitsNumbers(AnyStage model, const Target& target) {
  const double greatest = greatestNumberOf(model, target),
               limit = static_cast<double>(target.greatestWhole());
  // Over spins, the numbers are multiples of a quarter until they are made whole.
  const bool isWhole = !model->hasRun(Stage::Ising);
  if (greatest < 0x1p53 && (target.numbers == Target::Numbers::Float32 ? greatest * (isWhole ? 1 : 4) <= limit
                                                                       : isWhole && greatest <= limit))
    return true;
  if (greatest > (target.numbers == Target::Numbers::Float32 ? 0x1p53 : limit)) return false;
  bool holds = true;
  visitWrittenNumbers(model, target, [&](const Number& value) {
    const double wide = value.toDouble();
    holds =
        holds && value.fitsDouble() &&
        (target.numbers == Target::Numbers::Float32 ? static_cast<float>(wide) == wide : value.isInteger());
  });
  return holds;
}

bool fitsNumbers(const Parts& parts, const Target& target) {
  for (std::size_t part = 0; part < parts.size(); ++part)
    if (!fitsNumbers(parts[part], target)) return false;
  return true;
}

std::size_t variableCount(const Parts& parts) {
  std::size_t count = 0;
  for (std::size_t part = 0; part < parts.size(); ++part)
    count = std::max(count, parts[part]->problem.variables.size());
  return count;
}

} // namespace quboc
