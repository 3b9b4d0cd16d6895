#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <utility>

namespace quboc {

/// The position of a variable in its problem.
using Var = std::uint32_t;

/// A bit or its complement.
struct Literal {
  Var var;
  bool negated;

  bool operator==(const Literal&) const = default;
};

/// A product of one or more variables, in ascending order, in one machine word. Only degrees above two
/// allocate.
class Monomial {
public:
  Monomial() = default;
  explicit Monomial(Var only) : Monomial(only, absent) {}
  /// Built as one word, since reading a word that was stored in halves stalls the processor.
  Monomial(Var first, Var second)
      : vars_(std::bit_cast<std::array<Var, 2>>((std::uint64_t{second} << 32) | first)) {}
  explicit Monomial(std::span<const Var> vars);
  Monomial(const Monomial& other) : vars_(other.vars_) {
    if (isHigher()) [[unlikely]]
      store(other.vars());
  }
  Monomial(Monomial&& other) noexcept : vars_(other.vars_) { other.vars_ = Monomial(0).vars_; }
  Monomial& operator=(Monomial other) noexcept {
    std::swap(vars_, other.vars_);
    return *this;
  }
  ~Monomial() {
    if (isHigher()) [[unlikely]]
      delete[] block();
  }

  [[nodiscard]] bool isLinear() const { return vars_[1] == absent; }
  [[nodiscard]] bool isQuadratic() const { return vars_[1] < absent; }
  [[nodiscard]] bool isHigher() const { return vars_[1] > absent; }
  [[nodiscard]] std::size_t degree() const { return isHigher() ? *block() : isLinear() ? 1 : 2; }
  [[nodiscard, gnu::always_inline]] std::span<const Var> vars() const {
    return {isHigher() ? block() + 1 : vars_.data(), degree()};
  }
  /// For degrees one and two only.
  [[nodiscard]] Var first() const { return vars_[0]; }
  [[nodiscard]] Var second() const { return vars_[1]; }
  [[nodiscard]] std::uint64_t hash() const { return isHigher() ? higherHash() : key(); }

  /// Lower degrees come first, and equal ones go by their variables.
  friend bool operator<(const Monomial& a, const Monomial& b) {
    return a.isHigher() || b.isHigher() ? compareHigher(a, b) < 0 : a.key() < b.key();
  }
  friend bool operator==(const Monomial& a, const Monomial& b) {
    return a.isHigher() || b.isHigher() ? compareHigher(a, b) == 0 : a.key() == b.key();
  }

private:
  /// A second half above this marks the word as a pointer to the degree and then the variables.
  static constexpr Var absent = 0x7FFFFFFF;

  [[nodiscard]] std::uint64_t key() const {
    return isLinear() ? vars_[0] : ((std::uint64_t{vars_[0]} + 1) << 32) | vars_[1];
  }
  [[nodiscard]] const Var* block() const {
    return std::bit_cast<const Var*>((std::uintptr_t{vars_[1] & absent} << 32) | vars_[0]);
  }
  void store(std::span<const Var> vars);
  [[nodiscard]] std::uint64_t higherHash() const;
  static int compareHigher(const Monomial& a, const Monomial& b);

  alignas(std::uint64_t) std::array<Var, 2> vars_{0, absent};
};

} // namespace quboc
