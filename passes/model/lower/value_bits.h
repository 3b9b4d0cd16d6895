#pragma once

#include "ir/analysis/derivations.h"
#include "ir/codes.h"
#include "ir/problem.h"

/// Which integers get a bit for each value, by how the model uses them.
namespace quboc {

/// An integer that is compared gets a bit for each value, up to this many values.
inline constexpr std::int64_t comparedValueBits = 64;
/// A function of up to this many bits takes one auxiliary at most.
inline constexpr int smallTableBits = 4;

/// Why a variable gets them. A later reason replaces an earlier one.
enum class ValueBits : std::uint8_t { None, Compared, LookedUp, AllDifferent, Listed, Choice, Named };

/// By variable.
std::vector<ValueBits> chooseValueBits(const Problem& problem, Derivations& derivations,
                                       const Options& options);

/// How many bits the variables have in all, in the binary encoding.
int binaryWidth(std::span<const Var> vars, const Derivations& derivations);

/// The support of a term of the objective, if its table of values takes fewer bits than helpers would.
std::optional<Support> smallSupportOf(const Term& term, Derivations& derivations);

/// If the row only says that one of some truths holds, those truths.
std::optional<std::vector<Polynomial>> asClause(Terms terms, const Interval& bounds,
                                                Derivations& derivations);

/// If the row bounds one side only, and that favours the lower values of exactly one linear `max`: its term.
const Term* boundedMax(Terms terms, const Interval& bounds, Derivations& derivations);

/// Whether `lower` has anything to do: a construct, a choice, or a long product of spins.
bool needsLowering(const Problem& problem, const Options& options);

/// Rewrites each long product of spins as 1 - 2 (the number of spins at -1, modulo 2).
void defineParities(Problem& problem, const Options& options);

} // namespace quboc
