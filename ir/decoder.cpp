#include "ir/decoder.h"

namespace quboc {

Decoder Decoder::identity(Variables variables) {
  Decoder map;
  map.constants_.resize(variables.size());
  map.terms_.reserve(variables.size());
  map.starts_.reserve(variables.size() + 1);
  for (Var var = 0; var < variables.size(); ++var) {
    if (variables[var].domain != Domain::Derived) map.terms_.emplace_back(Monomial(var), 1);
    map.starts_.push_back(map.terms_.size());
  }
  return map;
}

std::vector<Number> Decoder::decode(std::span<const Number> present) const {
  std::vector<Number> values;
  values.reserve(size());
  for (Var var = 0; var < size(); ++var) values.push_back((*this)[var].at(present));
  return values;
}

void Decoder::add(const Number& constant, Terms terms) {
  constants_.push_back(constant);
  terms_.append(terms);
  starts_.push_back(terms_.size());
}

void Decoder::substitute(llvm::function_ref<void(Polynomial&)> rewrite) {
  Decoder images;
  Polynomial value;
  for (std::size_t var = 0; var < size(); ++var) {
    value.constant = constants_[var];
    value.terms.clear();
    value.terms.append((*this)[var].terms);
    rewrite(value);
    images.add(value);
  }
  *this = std::move(images);
}

void Decoder::substitute(AffineMap& map) {
  // No value gains a term, so they are rewritten in place.
  Polynomial value;
  std::size_t kept = 0;
  for (std::size_t var = 0, begin = 0; var < size(); ++var) {
    const std::span<Term> terms(terms_.data() + begin, terms_.data() + starts_[var + 1]);
    if (terms.size() == 1) {
      const Affine& image = map.imageOf(terms[0].monomial.first());
      constants_[var] += terms[0].coefficient * image.constant;
      if (!image.slope.isZero()) terms_[kept++] = {Monomial(image.var), terms[0].coefficient * image.slope};
    } else if (!terms.empty()) {
      value.constant = constants_[var];
      value.terms.clear();
      value.terms.append(terms);
      map.apply(value);
      constants_[var] = value.constant;
      for (Term& term : value.terms) terms_[kept++] = std::move(term);
    }
    begin = std::exchange(starts_[var + 1], kept);
  }
  terms_.resize(kept);
}

} // namespace quboc
