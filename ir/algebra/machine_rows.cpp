#include "ir/algebra/machine_rows.h"

#include "ir/support/parallel.h"
#include "ir/support/vectorized.h"

#include <cmath>

namespace quboc {
namespace {

using Run = MachineBlocks::Run;

/// Infinite unless the number is a whole number of quarters.
double sizeInQuarters(const Number& value) {
  return value.isSmall() || (value * 4).isSmall() ? std::abs(value.toDouble()) : HUGE_VAL;
}

/// Infinite unless all are integers.
double greatestInteger(Terms terms) {
  std::int64_t greatest = 0;
  for (const Term& term : terms) {
    if (!term.coefficient.isSmall()) return HUGE_VAL;
    greatest = std::max(greatest, std::abs(term.coefficient.small()));
  }
  return static_cast<double>(greatest);
}

QUBOC_VECTORIZED void scaleValues(const double* values, std::size_t count, double factor, double* out) {
#pragma omp simd
  for (std::size_t k = 0; k < count; ++k) out[k] = values[k] * factor;
}

std::size_t copyRest(const Run& run, std::size_t from, Var* columns, double* values) {
  const std::size_t count = run.size - from;
  relocate(run.columns + from, count, columns);
  if (count > 0) scaleValues(run.values + from, count, run.factor, values);
  return count;
}

constexpr std::size_t stride = 8;

/// Copies the next entry, which comes before `column`, or as many whole strides as do. Returns their count.
template <bool InStrides>
[[gnu::always_inline]] inline std::size_t copyBefore(Var column, const Run& run, std::size_t& next,
                                                     Var* columns, double* values) {
  std::size_t count = 0;
  while (InStrides && next + stride <= run.size && run.columns[next + stride - 1] < column) {
    std::memcpy(columns + count, run.columns + next, stride * sizeof(Var));
#pragma omp simd
    for (std::size_t k = 0; k < stride; ++k) values[count + k] = run.values[next + k] * run.factor;
    next += stride;
    count += stride;
  }
  if (count > 0) return count;
  *columns = run.columns[next];
  *values = run.values[next++] * run.factor;
  return 1;
}

/// The runs are copies, so that the stores cannot be taken to change them.
template <bool InStrides> std::size_t mergeEntries(const Run a, const Run b, Var* columns, double* values) {
  std::size_t i = 0, j = 0, count = 0;
  while (i < a.size && j < b.size) {
    const Var left = a.columns[i], right = b.columns[j];
    if (left < right) {
      count += copyBefore<InStrides>(right, a, i, columns + count, values + count);
    } else if (right < left) {
      count += copyBefore<InStrides>(left, b, j, columns + count, values + count);
    } else if (const double sum = a.values[i++] * a.factor + b.values[j++] * b.factor; sum != 0) {
      columns[count] = left;
      values[count++] = sum;
    }
  }
  return count + (i < a.size ? copyRest(a, i, columns + count, values + count)
                             : copyRest(b, j, columns + count, values + count));
}

/// Looking ahead pays only where a run has few gaps, in which the other could interrupt it.
std::size_t mergeRuns(const Run& a, const Run& b, Var* columns, double* values) {
  const auto isDense = [](const Run& run) {
    return run.size >= 2 * stride && run.columns[run.size - 1] - run.columns[0] < 2 * run.size;
  };
  return isDense(a) || isDense(b) ? mergeEntries<true>(a, b, columns, values)
                                  : mergeEntries<false>(a, b, columns, values);
}

} // namespace

bool MachineBlocks::fit(const Blocks& blocks, Terms listed, int threads) {
  constexpr double limit = 0x1p50;
  double bound = 0;
  for (const Square& square : blocks.squares) {
    const double greatest = greatestInteger(blocks.terms(square));
    bound += sizeInQuarters(square.couplingFactor()) * greatest * greatest;
  }
  for (const MatrixProduct& product : blocks.products)
    bound += sizeInQuarters(product.couplingFactor()) * product.widestEntry();
  const auto greatestOf = [](Terms part) {
    std::int64_t whole = 0;
    double other = 0;
    for (const auto& [pair, coefficient] : part) {
      if (coefficient.isSmall()) [[likely]]
        whole = std::max(whole, std::abs(coefficient.small()));
      else
        other = std::max(other, sizeInQuarters(coefficient));
    }
    return std::max(static_cast<double>(whole), other);
  };
  return bound < limit && bound + std::ranges::max(scanInParts(listed, 0, threads, greatestOf)) < limit;
}

MachineBlocks::MachineBlocks(const Blocks& blocks) {
  Var* column = squares_.columns.extend(blocks.squareTerms().size());
  double* value = squares_.values.extend(blocks.squareTerms().size());
  for (const auto& [monomial, coefficient] : blocks.squareTerms()) {
    *column++ = monomial.first();
    *value++ = coefficient.toDouble();
  }
  for (const Square& square : blocks.squares) factors_.push_back(square.couplingFactor().toDouble());
}

void MachineRow::begin(std::size_t most) {
  runs_.clear();
  used_ = 0;
  made_.makeRoom(most);
}

void MachineRow::takeRun(std::size_t size) {
  if (size > 0) runs_.push_back({&made_.columns[used_], &made_.values[used_], size});
  used_ += size;
}

void MachineRow::addListed(Terms couplings) {
  Var* column = &made_.columns[used_];
  double* value = &made_.values[used_];
  for (const auto& [pair, coefficient] : couplings) {
    *column++ = pair.second();
    *value++ = coefficient.toDouble();
  }
  takeRun(couplings.size());
}

void MachineRow::addSquare(const MachineBlocks& machine, const MachineBlocks::SquareTerm& place, bool both) {
  const Var* const columns = &machine.squares_.columns[place.begin];
  const double* const values = &machine.squares_.values[place.begin];
  const double factor = machine.factors_[place.square] * values[place.position];
  if (factor == 0) return;
  if (both && place.position > 0) runs_.push_back({columns, values, place.position, factor});
  if (const std::size_t next = place.position + 1; next < place.size)
    runs_.push_back({columns + next, values + next, place.size - next, factor});
}

void MachineRow::addProduct(const MatrixProduct& product, std::size_t cell, Var least) {
  const std::size_t width = product.right().size();
  const double weight = product.couplingFactor().toDouble();
  if (weight == 0) return;
  const Var* const cells = product.cells().data();
  const Var own = cells[cell];
  for (const MatrixProduct::Pair& pair : product.symmetricPairs()) {
    const Terms rightRow = pair.right.row(cell % width);
    Var* const columns = &made_.columns[used_];
    double* const values = &made_.values[used_];
    std::size_t count = 0;
    const auto addTimes = [&](const auto& inners) {
      for (const Term& outer : product.leftRow(pair, cell, least)) {
        const Var* const line = cells + outer.monomial.second() * width;
        const double factor = weight * static_cast<double>(outer.coefficient.small());
        for (const Term& inner : inners) {
          const Var other = line[inner.monomial.second()];
          // One comparison leaves out both what comes before `least` and a cell with no variable.
          if (other - least >= MatrixProduct::noVariable - least || other == own) continue;
          columns[count] = other;
          values[count++] = factor * static_cast<double>(inner.coefficient.small());
        }
      }
    };
    // A lone entry, as in a diagonal matrix, stays in registers.
    rightRow.size() == 1 ? addTimes(std::array{rightRow[0]}) : addTimes(rightRow);
    takeRun(count);
    if (count > 1 && !product.cellsAscend()) sortLastRun();
  }
}

void MachineRow::sortLastRun() {
  const std::size_t size = runs_.back().size;
  Var* const columns = &made_.columns[used_ - size];
  double* const values = &made_.values[used_ - size];
  std::vector<std::pair<Var, double>> entries(size);
  for (std::size_t k = 0; k < size; ++k) entries[k] = {columns[k], values[k]};
  std::sort(entries.begin(), entries.end());
  for (std::size_t k = 0; k < size; ++k) std::tie(columns[k], values[k]) = entries[k];
}

std::size_t MachineRow::finish(Var* columns, double* values) {
  std::sort(runs_.begin(), runs_.end(), [](const Run& a, const Run& b) { return a.size < b.size; });
  // A run that is longer than the others together is read only once, in the last merge.
  std::size_t others = 0;
  for (std::size_t k = 0; k + 1 < runs_.size(); ++k) others += runs_[k].size;
  Run longest;
  if (runs_.size() > 2 && runs_.back().size >= others) {
    longest = runs_.back();
    runs_.pop_back();
  }
  std::size_t total = 0;
  for (const Run& run : runs_) total += run.size;
  merged_.makeRoom(2 * total);
  for (std::size_t half = 0; runs_.size() > (longest.size > 0 ? 1U : 2U); half ^= 1U) {
    std::size_t at = half * total, kept = 0;
    for (std::size_t k = 0; k < runs_.size(); k += 2) {
      Var* const merged = merged_.columns.data() + at;
      double* const sums = merged_.values.data() + at;
      const std::size_t size = mergeRuns(runs_[k], k + 1 < runs_.size() ? runs_[k + 1] : Run(), merged, sums);
      runs_[kept++] = {merged, sums, size};
      at += size;
    }
    runs_.resize(kept);
  }
  return mergeRuns(runs_.empty() ? Run() : runs_[0], runs_.size() > 1 ? runs_[1] : longest, columns, values);
}

} // namespace quboc
