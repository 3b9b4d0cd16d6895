#pragma once

#include "frontend/data/declared.h"
#include "frontend/data/graph.h"
#include "ir/support/json.h"

namespace quboc {

/// A file in NIST's Matrix Market format. Rows and columns count from 1, and repeated entries add up.
class MatrixMarket {
public:
  static bool isOne(const SourceFile& file);
  explicit MatrixMarket(const SourceFile& file);

  /// A matrix or a vector with its zeros, the entries by their pairs, or the set of those pairs.
  [[nodiscard]] Json valueFor(const Declared& name) const;
  /// The graph that it is the adjacency matrix of.
  [[nodiscard]] Graph graph(GraphBuilder& builder, Warnings& warnings) const;

private:
  struct Entry {
    Key row, column;
    Number value;
    std::size_t offset;
  };

  void mergeRepeats();
  [[nodiscard]] Json dense(bool isFlat) const;

  const SourceFile& file_;
  std::string_view sizeLine_;
  Key rows_ = 0, columns_ = 0;
  /// Sorted, and with both triangles of a symmetric matrix.
  std::vector<Entry> entries_;
};

} // namespace quboc
