// Scales an Ising model so that it fills a device's ranges.
//
//   8 a b + 2 a, with J in [-1, 1]      a b + 0.25 a, with the factor 0.125
//
// A positive factor keeps the ground states. It has so few binary digits that every product is still a
// double.

#include "passes/common/pass.h"

#include <cmath>

namespace quboc {
namespace {

/// The greatest factor that keeps the terms in the range.
Number roomFor(Terms terms, const std::optional<std::pair<double, double>>& range, std::string_view flag) {
  if (!range) return Number::infinity();
  Interval extent;
  for (const Term& term : terms)
    extent = {std::min(extent.low, term.coefficient), std::max(extent.high, term.coefficient)};
  Number room =
      std::min(extent.low.isZero() ? Number::infinity() : Number::exactly(range->first) / extent.low,
               extent.high.isZero() ? Number::infinity() : Number::exactly(range->second) / extent.high);
  if (room.isZero())
    fail(Status::BadUsage, fmt::format("no factor fits coefficients from {} to {} into {}",
                                       extent.low.decimal(), extent.high.decimal(), flag));
  return room;
}

/// One factor for all parts, whose energies must stay comparable.
Number commonFactor(std::span<const ir::Qubo> parts, const Target& target) {
  Number room = Number::infinity(), greatest;
  for (const ir::Qubo& part : parts) {
    const Polynomial& energy = part.problem.objective.expanded();
    room =
        std::min({room, roomFor(energy.linear(), target.hRange, "--h-range"),
                  roomFor(Terms(energy.terms).subspan(energy.linear().size()), target.jRange, "--j-range")});
    greatest = std::max({greatest, greatestMagnitude(energy.terms), energy.constant.abs()});
  }
  if (!room.isFinite()) return 1;
  // Coefficients are multiples of a quarter.
  const int taken = std::ilogb(greatest.toDouble()) + 3;
  const Number unit =
      Number(2).pow(std::clamp(52 - taken, 8, 40) - std::ilogb(std::max(room.toDouble(), 1e-280)));
  return std::max((room * unit).floor(), Number(1)) / unit;
}

} // namespace

bool fitRanges(ir::Qubo& model, PassContext& context) {
  const Energy& energy = model.problem.objective;
  if (!energy.linear().empty()) context.markUsed(Option::HRange);
  if (energy.termCount() > energy.linear().size()) context.markUsed(Option::JRange);
  if (!context.deviceFactor) context.deviceFactor = commonFactor(context.parts, context.target);
  model.scaleForDevice(*context.deviceFactor);
  return *context.deviceFactor != 1;
}

} // namespace quboc
