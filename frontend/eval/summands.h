#pragma once

#include "frontend/sema/checked.h"

namespace quboc {

/// sign x the product of constants and of up to two variables, summed over the rounds of its clauses.
struct Summand {
  int sign = 1;
  std::vector<const Expr*> constants = {}, variables = {};
  std::vector<const Clause*> clauses = {};
};

enum class Loops : std::uint8_t { Refuse, Collect };

/// Multiplies the expression out, if that gives few summands. `start` is what it is multiplied by.
bool multiplyOut(const Expr& expr, Summand start, std::vector<Summand>& summands,
                 Loops loops = Loops::Refuse);

} // namespace quboc
