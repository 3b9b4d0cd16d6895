#include "ir/algebra/monomial.h"

#include "ir/support/random.h"

#include <algorithm>

namespace quboc {

static_assert(sizeof(void*) == 8 && std::endian::native == std::endian::little,
              "a monomial packs a 64-bit pointer");

Monomial::Monomial(std::span<const Var> vars) : vars_{vars[0], vars.size() == 2 ? vars[1] : absent} {
  if (vars.size() > 2) store(vars);
}

[[gnu::noinline]] void Monomial::store(std::span<const Var> vars) {
  auto* const block = new Var[vars.size() + 1];
  block[0] = static_cast<Var>(vars.size());
  // Nearly all have three or four, for which a call would cost more than the copy.
  std::copy_n(vars.begin(), 3, block + 1);
  if (vars.size() == 4) block[4] = vars[3];
  if (vars.size() > 4) std::copy(vars.begin() + 3, vars.end(), block + 4);
  const auto address = std::bit_cast<std::uintptr_t>(block);
  vars_ = {static_cast<Var>(address), static_cast<Var>(address >> 32) | ~absent};
}

std::uint64_t Monomial::higherHash() const {
  std::uint64_t hash = 1;
  for (const Var var : vars()) hash = mixBits(hash + var);
  return hash;
}

int Monomial::compareHigher(const Monomial& a, const Monomial& b) {
  const std::span<const Var> x = a.vars(), y = b.vars();
  if (x.size() != y.size()) return x.size() < y.size() ? -1 : 1;
  const auto [left, right] = std::mismatch(x.begin(), x.end(), y.begin());
  if (left == x.end()) return 0;
  return *left < *right ? -1 : 1;
}

} // namespace quboc
