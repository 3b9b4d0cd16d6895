#pragma once

#include "passes/common/pass.h"

namespace quboc {

/// What is known of a model's bits: x = 0, x = 1, x = y and x = 1 - y, as a union-find with parities.
class Aliases {
public:
  explicit Aliases(std::size_t size);

  /// The variable that stands for the constant 0.
  [[nodiscard]] Var zero() const { return static_cast<Var>(parents_.size() - 1); }
  [[nodiscard]] Literal find(Var var) const;
  [[nodiscard]] bool isRoot(Var var) const { return parents_[var].var == var; }
  [[nodiscard]] std::size_t eliminated() const { return eliminated_; }

  /// Records a = b, or a = 1 - b when `opposite`, for two distinct roots. Returns the one that is a root no
  /// more.
  Var link(Var a, Var b, bool opposite);
  /// Calls `visit` on every variable in the class of `var`.
  template <typename Visit> void forEachMember(Var var, Visit visit) const {
    Var member = var;
    do visit(member);
    while ((member = next_[member]) != var);
  }
  /// The root that `link` would eliminate.
  [[nodiscard]] Var lesser(Var a, Var b) const {
    return sizes_[a] != sizes_[b] ? (sizes_[a] < sizes_[b] ? a : b) : std::max(a, b);
  }

  /// The terms over the roots, with no constant of their own.
  [[nodiscard]] Polynomial rewrite(Terms terms, Variables variables) const;
  /// Keeps the earliest variable of each class. Returns how many of each role went.
  std::array<std::size_t, 3> applyTo(Lowered& model, const PassContext& context) const;

private:
  [[nodiscard]] Affine affineOf(Literal literal) const;

  std::vector<Literal> parents_;
  std::vector<Var> sizes_, next_;
  std::size_t eliminated_ = 0;
};

} // namespace quboc
