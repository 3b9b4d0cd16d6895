#pragma once

#include "ir/algebra/affine_map.h"

namespace quboc {

/// The way back from samples to the user's values. Each variable of the source is an affine function of the
/// present ones.
class Decoder {
public:
  struct Value {
    Number constant;
    Terms terms;

    [[nodiscard]] Number at(std::span<const Number> state) const { return constant + evaluate(terms, state); }
  };

  /// A derived variable gets zero.
  static Decoder identity(Variables variables);

  [[nodiscard]] std::size_t size() const { return constants_.size(); }
  Value operator[](std::size_t var) const {
    return {constants_[var], {terms_.data() + starts_[var], terms_.data() + starts_[var + 1]}};
  }
  /// The values of the source's variables, from those of the present ones.
  [[nodiscard]] std::vector<Number> decode(std::span<const Number> present) const;
  /// Those of all values.
  [[nodiscard]] Terms terms() const { return terms_; }
  bool operator==(const Decoder&) const = default;

  void add(const Number& constant, Terms terms);
  void add(const Polynomial& value) { add(value.constant, value.terms); }
  /// `rewrite` replaces each variable of a value by its image.
  void substitute(llvm::function_ref<void(Polynomial&)> rewrite);
  void substitute(AffineMap& map);

private:
  LargeVector<Number> constants_;
  LargeVector<Term> terms_;
  LargeVector<std::size_t> starts_ = LargeVector<std::size_t>(1);
};

} // namespace quboc
