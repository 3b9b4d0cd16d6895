#include "passes/search/quadratic_form.h"

#include "ir/algebra/coupling_statistics.h"

namespace quboc {
namespace {

/// Fewer couplings take little memory, and a list of them is quicker to scan than their blocks.
constexpr std::size_t mostListedCouplings = 500'000;

} // namespace

QuadraticForm::QuadraticForm(const Energy& energy, std::size_t size, double sign)
    : offset(sign * energy.constant().toDouble()), linear(size), degrees_(size) {
  for (const Term& term : energy.linear()) linear[term.monomial.first()] = sign * term.coefficient.toDouble();
  const bool readsBlocks = energy.blocks().mostCouplings() > mostListedCouplings && energy.isStreamed();
  listed_ = Groups<Entry>(size, [&](auto add) {
    const auto addTerm = [&](const Term& term) {
      const Monomial& pair = term.monomial;
      if (!pair.isQuadratic() || pair.first() == pair.second()) return;
      add(pair.first(), Entry{pair.second(), sign * term.coefficient.toDouble()});
      add(pair.second(), Entry{pair.first(), sign * term.coefficient.toDouble()});
    };
    if (readsBlocks)
      std::ranges::for_each(energy.listed().quadratic(), addTerm);
    else
      energy.forEachTerm(addTerm);
  });
  if (readsBlocks) {
    addBlocks(energy.blocks(), sign);
    std::ranges::copy(energy.statistics(1).degrees, degrees_.begin());
  } else {
    for (Var var = 0; var < size; ++var) degrees_[var] = static_cast<std::uint32_t>(listed_[var].size());
  }
  sumOfDegrees_ = std::accumulate(degrees_.begin(), degrees_.end(), std::size_t{0});
}

void QuadraticForm::addBlocks(const Blocks& blocks, double sign) {
  squares_ = Groups<Entry>(blocks.squares.size(), [&](auto add) {
    for (std::size_t square = 0; square < blocks.squares.size(); ++square)
      for (const Term& term : blocks.terms(blocks.squares[square]))
        add(square, Entry{term.monomial.first(), term.coefficient.toDouble()});
  });
  squaresOf_ = Groups<Entry>(size(), [&](auto add) {
    for (std::uint32_t square = 0; square < squares_.size(); ++square) {
      const double factor = sign * blocks.squares[square].couplingFactor().toDouble();
      for (const auto [var, value] : squares_[square]) add(var, Entry{square, factor * value});
    }
  });
  const auto rowsOf = [](const SparseMatrix& matrix, double factor) {
    return Groups<Entry>(matrix.size(), [&](auto add) {
      for (const auto& [at, value] : matrix.entries())
        add(at.first(), Entry{at.second(), factor * value.toDouble()});
    });
  };
  for (const MatrixProduct& product : blocks.products)
    for (const MatrixProduct::Pair& pair : product.symmetricPairs())
      products_.push_back({rowsOf(pair.left, sign * product.couplingFactor().toDouble()),
                           rowsOf(pair.right, 1),
                           {product.cells().begin(), product.cells().end()}});
  cellsOf_ = Groups<std::array<std::uint32_t, 2>>(size(), [&](auto add) {
    for (std::uint32_t product = 0; product < products_.size(); ++product)
      for (std::uint32_t cell = 0; cell < products_[product].cells.size(); ++cell)
        if (const Var var = products_[product].cells[cell]; var != MatrixProduct::noVariable)
          add(var, std::array{product, cell});
  });
}

std::vector<double> QuadraticForm::fields(const Bits& bits) const {
  std::vector<double> result = linear;
  for (Var var = 0; var < size(); ++var)
    if (bits[var] != 0) shiftFields(var, 1, result.data());
  return result;
}

double QuadraticForm::energy(const Bits& bits) const {
  const std::vector<double> field = fields(bits);
  double total = offset;
  for (Var var = 0; var < size(); ++var)
    if (bits[var] != 0) total += (field[var] + linear[var]) / 2;
  return total;
}

} // namespace quboc
