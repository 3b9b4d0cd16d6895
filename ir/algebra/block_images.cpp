#include "ir/algebra/block_images.h"

namespace quboc {
namespace {

/// The couplings of a square are the whole less its diagonal, both before and after.
BlockImages imagesOfSquares(const Blocks& blocks, Variables from, const Algebra& to, Substitution substitute,
                            const Renumbering& renumbering) {
  BlockImages images;
  // Those that change in more than their numbering.
  Blocks before, after;
  Polynomial sum, expanded;
  for (Square square : blocks.squares) {
    sum.constant = square.constant;
    sum.terms.clear();
    sum.terms.append(blocks.terms(square));
    if (renumbering.tryOn(sum.terms)) {
      images.blocks.add(std::move(square), sum.terms);
      continue;
    }
    before.add(square, sum.terms);
    substitute(sum);
    if (sum.terms.size() >= leastSquareTerms && isLinear(sum.terms) &&
        !hasApproximateCoefficient(sum.terms) && !sum.constant.isApproximate()) {
      square.constant = sum.constant;
      after.add(square, sum.terms);
      images.blocks.add(std::move(square), sum.terms);
    } else {
      const Polynomial shifted = Polynomial::of(sum.terms, sum.constant - int{square.isChoose2});
      expanded.add(to.multiply(sum, shifted), square.couplingFactor() / 2);
    }
  }
  images.terms = before.diagonal(from);
  substitute(images.terms);
  images.terms.multiplyBy(-1);
  images.terms.constant += expanded.constant;
  images.terms.terms.take(expanded.terms);
  images.terms.add(after.diagonal(to.variables));
  return images;
}

/// Each cell becomes its offset plus the slope times its new variable.
struct CellImages {
  std::vector<Var> variables;
  LargeVector<Term> offsets = {};
  Number slope = 0;
};

std::optional<CellImages> imagesOfCells(const MatrixProduct& product, Substitution substitute) {
  CellImages images{std::vector<Var>(product.cells().size(), MatrixProduct::noVariable)};
  std::vector<Var> used;
  for (Var cell = 0; cell < product.cells().size(); ++cell) {
    if (product.cells()[cell] == MatrixProduct::noVariable) continue;
    Polynomial image = Polynomial::of(product.cells()[cell]);
    substitute(image);
    if (image.constant.isApproximate() || hasApproximateCoefficient(image.terms)) return {};
    if (!image.constant.isZero()) images.offsets.emplace_back(Monomial(cell), image.constant);
    if (image.terms.empty()) continue;
    const auto& [monomial, slope] = image.terms[0];
    if (image.terms.size() > 1 || !monomial.isLinear() || (!used.empty() && slope != images.slope)) return {};
    images.slope = slope;
    used.push_back(images.variables[cell] = monomial.first());
  }
  std::ranges::sort(used);
  if (std::ranges::adjacent_find(used) != used.end()) return {};
  return images;
}

/// What the couplings give where a cell contributes its offset.
void addOffsetTerms(MatrixProduct product, CellImages& images, Polynomial& terms) {
  const Number denominator = clearDenominators(images.offsets);
  std::vector<Var> numbers(product.cells().begin(), product.cells().end());
  for (Var cell = 0; cell < numbers.size(); ++cell)
    if (numbers[cell] != MatrixProduct::noVariable) numbers[cell] = cell;
  std::vector<Number> fields(numbers.size());
  product.setCells(std::move(numbers));
  for (const Term& offset : images.offsets)
    product.forEachCoupling(offset.monomial.first(), 0, [&](Var cell, const Number& value) {
      fields[cell] += value * offset.coefficient;
    });
  // A coupling of two offsets is in the fields of both.
  terms.constant += evaluate(images.offsets, fields) / (denominator * denominator * 2);
  for (Var cell = 0; cell < fields.size(); ++cell)
    if (images.variables[cell] != MatrixProduct::noVariable && !fields[cell].isZero())
      terms.add(Monomial(images.variables[cell]), fields[cell] * images.slope / denominator);
}

Polynomial couplingsOf(const MatrixProduct& product, int threads) {
  Polynomial couplings;
  for (std::size_t cell = 0; cell < product.cells().size(); ++cell)
    if (const Var var = product.cells()[cell]; var != MatrixProduct::noVariable)
      product.forEachCoupling(
          cell, var, [&](Var other, Number value) { couplings.add(Monomial(var, other), std::move(value)); });
  normalize(couplings, threads);
  return couplings;
}

} // namespace

BlockImages substituteBlocks(Blocks blocks, Variables from, const Algebra& to, Substitution substitute,
                             const Renumbering& renumbering) {
  BlockImages images = imagesOfSquares(blocks, from, to, substitute, renumbering);
  for (MatrixProduct& product : blocks.products) {
    std::optional<CellImages> cells = imagesOfCells(product, substitute);
    if (!cells) {
      Polynomial couplings = couplingsOf(product, to.threads);
      substitute(couplings);
      images.terms.constant += couplings.constant;
      images.terms.terms.take(couplings.terms);
      continue;
    }
    if (!cells->offsets.empty()) addOffsetTerms(product, *cells, images.terms);
    if (cells->slope.isZero()) continue;
    product.multiplyBy(cells->slope * cells->slope);
    product.setCells(std::move(cells->variables));
    images.blocks.products.push_back(std::move(product));
  }
  return images;
}

} // namespace quboc
