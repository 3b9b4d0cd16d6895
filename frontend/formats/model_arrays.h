#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace quboc {

/// Another tool's model, as the Python package hands it over. A double counts as its shortest decimal.
struct ModelArrays {
  /// Either all variables are choices or none is. A choice takes the cases from 0 to its upper bound.
  enum class Kind : std::uint8_t { Integer, Spin, Real, Choice };

  struct Column {
    std::string name;
    Kind kind = Kind::Integer;
    /// Infinite where there is no bound.
    double lower = 0, upper = 1;
  };

  struct Row {
    std::string name;
    /// Its terms go from here to those of the next row. The objective's come before all.
    std::size_t firstTerm = 0;
    /// -1 for at most, 0 for equal, and 1 for at least.
    int relation = 0;
    double bound = 0;
    /// How far off the row may be, for the tool to call it met.
    double tolerance = 0;
    /// Of a soft row, the cost of its violation or of the square of that. Zero for a hard row.
    double weight = 0;
    bool isSquared = false;
  };

  std::vector<Column> columns;
  std::vector<Row> rows;
  bool maximizes = false;

  /// One of each for a term. A constant has degree 0.
  std::vector<double> coefficients;
  std::vector<std::uint32_t> degrees;
  /// The columns of one term after another. Over choices these are cases, numbered through all the columns.
  std::vector<std::uint32_t> factors;
  /// By term, the size of each coefficient that no double holds, as a fraction. Its double has the sign.
  std::map<std::size_t, std::string> exactCoefficients;
  /// Whether the tool holds its coefficients as float32.
  bool isSinglePrecision = false;
};

} // namespace quboc
