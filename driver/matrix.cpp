// A compiled model as arrays, with the rows made straight in their places.

#include "backends/formats.h"
#include "ir/support/parallel.h"
#include "passes/compilation.h"
#include "quboc/quboc.h"

namespace quboc {
namespace {

const ir::Qubo& quadraticPart(const Compilation& compilation, std::size_t part) {
  const AnyStage model = compilation.part(part);
  checkFits({.name = "qubo", .traits = Format::HoldsSpins}, model);
  return *model.qubo();
}

/// Where each row starts, if each has `leading` entries before its couplings.
std::vector<std::size_t> startsOfRows(const ir::Qubo& model, std::size_t leading, int threads) {
  const std::span<const std::uint32_t> lengths = model.problem.objective.statistics(threads).laterDegrees;
  std::vector<std::size_t> starts(model.problem.variables.size() + 1);
  for (Var row = 0; row + 1 < starts.size(); ++row)
    starts[row + 1] = starts[row] + leading + (row < lengths.size() ? lengths[row] : 0);
  return starts;
}

template <typename Visit> void writeRows(const ir::Qubo& model, int threads, Visit visit) {
  CouplingRows rows = model.problem.objective.upperRows(threads);
  // Long stretches keep the threads off each other's pages, which the kernel must clear first.
  const std::size_t bands = rows.bandCount(),
                    stretches = std::clamp<std::size_t>(bands / 32,
                                                        std::min<std::size_t>(bands / 8 + 1, threads), 64);
  parallelFor(stretches, threads, [&](std::size_t stretch, int worker) {
    for (std::size_t band = bands * stretch / stretches; band < bands * (stretch + 1) / stretches; ++band)
      rows.writeBand(band, worker, visit);
  });
}

void requireSizes(bool areRight) {
  if (!areRight) fail(Status::BadUsage, "the arrays do not have the sizes of the QUBO");
}

} // namespace

std::size_t Result::couplings(std::size_t part) const {
  return quadraticPart(*compilation_, part).problem.objective.couplingCount();
}

Qubo Result::linearPart(std::size_t part) const {
  const ir::Qubo& model = quadraticPart(*compilation_, part);
  Qubo qubo{.spin = model.hasRun(Stage::Ising), .offset = model.problem.objective.constant().toDouble()};
  qubo.linear.resize(model.problem.variables.size());
  for (const Term& term : model.problem.objective.linear())
    qubo.linear[term.monomial.first()] = term.coefficient.toDouble();
  return qubo;
}

void Result::writeCouplings(std::span<std::uint32_t> i, std::span<std::uint32_t> j, std::span<double> value,
                            std::size_t part) const {
  const ir::Qubo& model = quadraticPart(*compilation_, part);
  const int threads = threadCount(compilation_->options.threads);
  const std::vector<std::size_t> starts = startsOfRows(model, 0, threads);
  requireSizes(i.size() == starts.back() && j.size() == i.size() && value.size() == i.size());
  writeRows(model, threads, [&](Var row, auto write) {
    if (row + 1 < starts.size())
      std::fill_n(i.data() + starts[row], write(j.data() + starts[row], value.data() + starts[row]), row);
  });
}

void Result::writeMatrix(std::span<std::int64_t> starts, std::span<std::uint32_t> columns,
                         std::span<double> values, std::size_t part) const {
  const ir::Qubo& model = quadraticPart(*compilation_, part);
  const int threads = threadCount(compilation_->options.threads);
  const std::vector<std::size_t> places = startsOfRows(model, 1, threads);
  requireSizes(starts.size() == places.size() && columns.size() == places.back() &&
               values.size() == places.back());
  std::ranges::copy(places, starts.begin());
  const std::vector<double> linear = linearPart(part).linear;
  writeRows(model, threads, [&](Var row, auto write) {
    if (row < linear.size()) write(columns.data() + places[row] + 1, values.data() + places[row] + 1);
  });
  for (Var row = 0; row < linear.size(); ++row) {
    columns[places[row]] = row;
    values[places[row]] = linear[row];
  }
}

Qubo Result::qubo(std::size_t part) const {
  Qubo qubo = linearPart(part);
  qubo.variables = variables(part);
  const auto allot = [count = couplings(part)](auto& items) {
    reserveLarge(items, count);
    items.resize(count);
  };
  allot(qubo.i);
  allot(qubo.j);
  allot(qubo.value);
  writeCouplings(qubo.i, qubo.j, qubo.value, part);
  return qubo;
}

} // namespace quboc
