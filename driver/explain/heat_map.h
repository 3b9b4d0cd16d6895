#pragma once

#include "ir/algebra/polynomial.h"

namespace quboc {

/// The matrix of an energy as a PNG picture in a data URL, of at most 400 x 400 pixels. A pixel shows the
/// largest of its coefficients: blue below zero and orange above, and darker as its logarithm goes from
/// `least` to `greatest`.
std::string heatMapUrl(const Polynomial& energy, std::size_t size, double least, double greatest);

} // namespace quboc
