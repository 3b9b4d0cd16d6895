// Brings a polynomial into normal form: by sorting when it is short, and one matrix row at a time when it is
// long.

#include "ir/polynomial.h"
#include "support/groups.h"
#include "support/parallel.h"

namespace quboc {
namespace {

constexpr std::size_t longPolynomial = 4096;

constexpr auto byMonomial = [](const Term& a, const Term& b) { return a.monomial < b.monomial; };

void mergeSorted(LargeVector<Term>& terms) {
  std::size_t kept = 0;
  for (std::size_t next = 0; next < terms.size();) {
    Term& term = terms[next++];
    while (next < terms.size() && terms[next].monomial == term.monomial)
      term.coefficient += terms[next++].coefficient;
    if (term.coefficient.isZero()) continue;
    if (&term != &terms[kept]) terms[kept] = std::move(term);
    ++kept;
  }
  terms.resize(kept);
}

void sortAndMerge(LargeVector<Term>& terms) {
  if (!std::is_sorted(terms.begin(), terms.end(), byMonomial))
    std::sort(terms.begin(), terms.end(), byMonomial);
  mergeSorted(terms);
}

/// Sums the entries of one row, and hands them out in the order of their columns.
class RowAccumulator {
public:
  void reserve(std::size_t columns) {
    sums_.resize(columns);
    marks_.resize(columns / 64 + 1);
  }

  [[gnu::always_inline]] void add(Var column, const Number& value) {
    sums_[column] += value;
    std::uint64_t& word = marks_[column / 64];
    if (word == 0) words_.push_back(column / 64);
    word |= std::uint64_t{1} << (column % 64);
  }

  void drain(Var row, LargeVector<Term>& terms) {
    // Where the entries lie close together, scanning the marks is quicker than sorting their places.
    if (words_.size() > 8 && marks_.size() - row / 64 < 16 * words_.size()) {
      words_.clear();
      for (Var word = row / 64; word < marks_.size(); ++word)
        if (marks_[word] != 0) words_.push_back(word);
    } else {
      std::sort(words_.begin(), words_.end());
    }
    for (const Var word : words_) {
      for (std::uint64_t bits = std::exchange(marks_[word], 0); bits != 0; bits &= bits - 1) {
        const Var column = word * 64 + std::countr_zero(bits);
        if (!sums_[column].isZero()) appendTo(terms, Monomial(row, column), std::move(sums_[column]));
      }
    }
    words_.clear();
  }

private:
  std::vector<Number> sums_;
  std::vector<std::uint64_t> marks_;
  std::vector<Var> words_;
};

/// A variable's place in a square: its row takes the terms after that place.
struct SquareEntry {
  std::uint32_t square, position;
};

class RowBuilder {
public:
  RowBuilder(Terms sorted, Terms more, std::span<const CrossTerms> squares, std::size_t size)
      : sorted_(sorted), more_(more), squares_(squares), size_(size), sortedStarts_(rowStarts(sorted, size)),
        given_(size,
               [&](auto add) {
                 for (std::uint32_t index = 0; index < more.size(); ++index)
                   if (const Monomial& monomial = more[index].monomial; monomial.isQuadratic())
                     add(monomial.first(), index);
               }),
        entries_(size, [&](auto add) {
          for (std::uint32_t square = 0; square < squares.size(); ++square)
            for (std::uint32_t position = 0; position + 1 < squares[square].linear.size(); ++position)
              add(squares[square].linear[position].monomial.first(), SquareEntry{square, position});
        }) {}

  /// Appends all quadratic terms, and leaves room for `spare` more.
  void build(LargeVector<Term>& result, std::size_t spare, int threads) const {
    constexpr std::size_t blockTerms = 1 << 15;
    std::vector<Var> blockStarts{0};
    std::size_t total = 0, blockBegin = 0;
    for (Var row = 0; row < size_; ++row) {
      total += rowBound(row);
      if (total - blockBegin < blockTerms && row + 1 < size_) continue;
      blockStarts.push_back(row + 1);
      blockBegin = total;
    }
    result.reserve(result.size() + total + spare);
    struct alignas(64) Worker {
      RowAccumulator accumulator;
      LargeVector<Term> terms;
    };
    std::vector<Worker> workers(threads);
    parallelInOrder(
        blockStarts.size() - 1, threads,
        [&](std::size_t block, int index) {
          Worker& worker = workers[index];
          worker.accumulator.reserve(size_);
          for (Var row = blockStarts[block]; row < blockStarts[block + 1]; ++row)
            buildRow(row, worker.accumulator, threads == 1 ? result : worker.terms);
        },
        [&](std::size_t /*block*/, int index) {
          LargeVector<Term>& built = workers[index].terms;
          result.insert(result.end(), std::move_iterator(built.begin()), std::move_iterator(built.end()));
          built.clear();
        });
  }

private:
  [[nodiscard]] Terms sortedRow(Var row) const {
    return sorted_.subspan(sortedStarts_[row], sortedStarts_[row + 1] - sortedStarts_[row]);
  }

  [[nodiscard]] std::size_t rowBound(Var row) const {
    std::size_t count = sortedRow(row).size() + given_[row].size();
    for (const auto [square, position] : entries_[row])
      count += squares_[square].linear.size() - position - 1;
    return std::min(count, size_ - row);
  }

  void buildRow(Var row, RowAccumulator& accumulator, LargeVector<Term>& out) const {
    if (given_[row].empty() && entries_[row].empty()) {
      out.insert(out.end(), sortedRow(row).begin(), sortedRow(row).end());
      return;
    }
    const bool alone = sortedRow(row).empty() && given_[row].empty() && entries_[row].size() == 1;
    for (const Term& term : sortedRow(row)) accumulator.add(term.monomial.second(), term.coefficient);
    for (const std::uint32_t index : given_[row])
      accumulator.add(more_[index].monomial.second(), more_[index].coefficient);
    for (const auto [square, position] : entries_[row]) {
      const auto& [weight, linear] = squares_[square];
      const Number factor = weight * linear[position].coefficient;
      if (factor.isZero()) continue;
      for (const Term& other : linear.subspan(position + 1)) {
        if (alone)
          appendTo(out, Monomial(row, other.monomial.first()), factor * other.coefficient);
        else
          accumulator.add(other.monomial.first(), factor * other.coefficient);
      }
    }
    accumulator.drain(row, out);
  }

  Terms sorted_, more_;
  std::span<const CrossTerms> squares_;
  std::size_t size_;
  std::vector<std::uint32_t> sortedStarts_;
  Groups<std::uint32_t> given_;
  Groups<SquareEntry> entries_;
};

LargeVector<Term> mergeByRows(const Polynomial& normal, Terms more, std::span<const CrossTerms> squares,
                              int threads) {
  std::size_t size = 0;
  std::vector<Number> linear;
  LargeVector<Term> higher;
  const auto setAside = [&](const Term& term) {
    if (term.monomial.isHigher()) {
      higher.push_back(term);
    } else {
      if (term.monomial.first() >= linear.size()) linear.resize(term.monomial.first() + 1);
      linear[term.monomial.first()] += term.coefficient;
    }
  };
  for (const Terms part : {Terms(normal.terms), more}) {
    Var last = 0;
    for (const Term& term : part) {
      if (term.monomial.isQuadratic())
        last = std::max(last, term.monomial.second());
      else
        setAside(term);
    }
    size = std::max<std::size_t>(size, last + 1);
  }
  for (const CrossTerms& square : squares)
    if (!square.linear.empty()) size = std::max<std::size_t>(size, square.linear.back().monomial.first() + 1);
  sortAndMerge(higher);

  LargeVector<Term> result;
  for (Var var = 0; var < linear.size(); ++var)
    if (!linear[var].isZero()) result.push_back({Monomial(var), std::move(linear[var])});
  RowBuilder(normal.quadratic(), more, squares, size).build(result, higher.size(), threads);
  std::move(higher.begin(), higher.end(), std::back_inserter(result));
  return result;
}

} // namespace

std::vector<std::uint32_t> rowStarts(Terms couplings, std::size_t size) {
  std::vector<std::uint32_t> starts(size + 1);
  const Term* next = couplings.data();
  const Term* const end = next + couplings.size();
  for (Var row = 1; row <= size; ++row) {
    // Galloping costs little on short rows and on long ones alike.
    const auto isEarlier = [&](const Term& term) { return term.monomial.first() < row; };
    std::ptrdiff_t step = 1;
    for (; step < end - next && isEarlier(next[step]); step *= 2) next += step;
    next = std::partition_point(next, next + std::min(step, end - next), isEarlier);
    starts[row] = static_cast<std::uint32_t>(next - couplings.data());
  }
  return starts;
}

bool isNormal(Terms terms) {
  for (std::size_t index = 0; index < terms.size(); ++index)
    if (terms[index].coefficient.isZero() || (index > 0 && !byMonomial(terms[index - 1], terms[index])))
      return false;
  return true;
}

void normalize(Polynomial& polynomial, int threads) {
  LargeVector<Term>& terms = polynomial.terms;
  if (terms.size() < longPolynomial)
    sortAndMerge(terms);
  else if (std::is_sorted(terms.begin(), terms.end(), byMonomial))
    mergeSorted(terms);
  else
    terms = mergeByRows({}, terms, {}, threads);
}

void normalizeWith(Polynomial& polynomial, Terms more, std::span<const CrossTerms> squares, int threads) {
  std::size_t count = polynomial.terms.size() + more.size();
  for (const CrossTerms& square : squares) count += square.linear.size() * square.linear.size() / 2;
  if (count >= longPolynomial) {
    polynomial.terms = mergeByRows(polynomial, more, squares, threads);
    return;
  }
  polynomial.add(more, 1);
  for (const auto& [weight, linear] : squares)
    for (std::size_t i = 0; i < linear.size(); ++i)
      for (const Term& other : linear.subspan(i + 1))
        polynomial.add(Monomial(linear[i].monomial.first(), other.monomial.first()),
                       weight * linear[i].coefficient * other.coefficient);
  normalize(polynomial, threads);
}

} // namespace quboc
