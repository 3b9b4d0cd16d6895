#pragma once

#include "ir/analysis/derivations.h"
#include "ir/support/groups.h"

namespace quboc {

/// Narrows the values that each variable can have at a feasible point, to a fixed point or until its work
/// runs out. It only ever removes values that no such point has.
class Propagation {
public:
  /// lower <= terms <= upper.
  struct Requirement {
    Terms terms;
    Interval bounds;
  };

  /// It leaves out the rows for which `usesRow` is false. A bound of an integer at the limit on bounds counts
  /// as none.
  Propagation(const Problem& problem, Derivations& derivations,
              llvm::function_ref<bool(const Row&, Terms)> usesRow = nullptr);

  /// False when no point is feasible.
  bool propagate();
  /// The row that showed that, if one did.
  [[nodiscard]] const Row* failedRow() const { return failedRow_; }
  /// Propagates with one more requirement.
  bool impose(const Requirement& requirement);
  /// Searches for a point that meets the requirements too, and tries the variables of `first` before the
  /// others. Nothing proves that there is none. Otherwise it gives their bounds where the search ended.
  std::optional<std::vector<Interval>> search(std::span<const Requirement> requirements,
                                              std::span<const Var> first);

  [[nodiscard]] const Interval& bounds(Var var) const { return states_[var].bounds; }
  Interval range(Terms terms);
  /// The values that are left, where there are holes between them; otherwise null.
  [[nodiscard]] const std::vector<std::int64_t>* values(Var var) const { return states_[var].values.get(); }

private:
  struct State {
    Interval bounds;
    std::shared_ptr<const std::vector<std::int64_t>> values = {};
  };
  struct Entry {
    Requirement requirement;
    const Row* row = nullptr;
    /// Of a row that is checked point by point, with whether each point meets it.
    Support support = {};
    std::vector<bool> allowed = {};
  };

  void addEntry(Terms terms, const Interval& bounds, const Row* row);
  void change(Var var, State state);
  void undoTo(std::size_t size);
  bool restrict(Var var, Interval wanted);
  bool keepValues(Var var, llvm::function_ref<bool(std::int64_t)> keeps);
  [[nodiscard]] bool hasValue(Var var, std::int64_t value) const;
  bool narrow(Terms terms, const Interval& wanted);
  bool narrow(const Polynomial& polynomial, const Interval& wanted);
  bool narrowProduct(std::span<const Var> vars, const Interval& wanted);
  bool revisePoints(Entry& entry);
  bool revise(const Definition& definition);
  bool reviseDifferent(const Definition& definition, std::span<const Interval> ranges);
  [[nodiscard]] bool contradictsRow(const Requirement& requirement) const;
  bool branch(std::span<const Requirement> requirements, std::span<const Var> first, std::size_t& nodes);

  const Problem& problem_;
  Derivations& derivations_;
  std::vector<State> states_;
  std::vector<std::pair<Var, State>> trail_;
  bool keepsTrail_ = false;
  std::deque<llvm::SmallVector<Term, 3>> unlistedTerms_;
  /// The entries and then the definitions are the steps, which the queue and the watchers name by number.
  std::vector<Entry> entries_;
  Groups<std::uint32_t> watchers_;
  std::deque<std::uint32_t> queue_;
  std::vector<bool> isQueued_;
  std::size_t work_ = 0, budget_ = 0, points_ = 0;
  const Row* failedRow_ = nullptr;
};

} // namespace quboc
