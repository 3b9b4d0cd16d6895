// Checks the certificates of the weights, in exact arithmetic.
//
// Let f be the objective, v the amount by which a row is violated, and E = f + the sum of weight x v. The
// true energy is never below E and equals it at the optima, so it is enough that no ground state of E
// violates a row. Take a state that does:
//
//   1. If it violates a repair row, a flip eases that row, harms no other and lowers E.
//   2. If it violates a line of a grid, some flips in that grid, which no other row can see, lower E.
//   3. Otherwise it violates only gap and range rows, and E is above the value of a feasible point.
//
// So the rules may be mixed as long as 1 and 2 harm no other row, and the multipliers of 3 hold at all
// points.

#include "check/certificates.h"

#include <map>

namespace quboc {
namespace {

/// By the value that a flip gives its variable.
template <typename T> using ByNewValue = std::array<T, 2>;

/// For each variable, the most that a flip can raise f.
std::vector<ByNewValue<Number>> worstRises(const Problem& problem) {
  std::vector<ByNewValue<Number>> rises(problem.variables.size());
  for (const auto& [monomial, coefficient] : problem.objective.terms) {
    if (monomial.isLinear()) {
      rises[monomial.first()][0] -= coefficient;
      rises[monomial.first()][1] += coefficient;
      continue;
    }
    // The other factors may be off, so a product never helps.
    for (const Var var : monomial.vars()) rises[var][coefficient.sign() > 0 ? 1 : 0] += coefficient.abs();
  }
  return rises;
}

Number spreadOf(const Problem& problem) {
  const auto [low, high] = termwiseRange(problem.objective.terms);
  return high - low;
}

class ProofChecker {
public:
  ProofChecker(const Problem& problem, const Proof& proof)
      : problem_(problem), rows_(problem.constraints.rows), proof_(proof) {}

  void check(Keep keep) {
    if (proof_.certificates.size() != rows_.size()) fault("some constraints have no certificate");
    if (proof_.gap) checkGap(*proof_.gap, keep);
    std::optional<Number> spread;
    std::map<std::uint32_t, Grid> grids;
    bool hasRepairs = false;
    for (std::uint32_t row = 0; row < rows_.size(); ++row) {
      const Certificate& claim = proof_.certificates[row];
      if (claim.grid != 0) grids[claim.grid][claim.isColumn ? 1 : 0].push_back(row);
      const bool outweighsAll = claim.rule == Rule::Range || claim.rule == Rule::Constant;
      require(claim.bound.sign() >= 0, row, "its bound is negative");
      require(outweighsAll || !problem_.constraints.families[rows_[row].family].guardsObjective, row,
              "it guards the objective, so only the range rule holds for it");
      if (outweighsAll) {
        if (!spread) spread = spreadOf(problem_);
        require(claim.bound >= *spread, row, "the objective varies by more than its bound");
      } else if (claim.rule == Rule::Gap) {
        require(proof_.gap && claim.bound >= gapBound(*proof_.gap, row), row, "the gap is above its bound");
      } else if (claim.rule == Rule::Repair) {
        hasRepairs = true;
      } else {
        require(claim.rule == Rule::Assignment && claim.grid != 0, row, "it names no rule, or no grid");
      }
    }
    surveyRows();
    if (hasRepairs) checkRepairs();
    if (!grids.empty()) checkGrids(grids);
  }

private:
  /// Its rows, and its columns.
  using Grid = std::array<std::vector<std::uint32_t>, 2>;

  struct Cell {
    const Grid* grid = nullptr;
    /// The position of its row and of its column in the grid.
    std::array<std::uint32_t, 2> lines{UINT32_MAX, UINT32_MAX};
    /// Its greatest coupling into each line of this direction is at `greatest[line x stride]`, if it has
    /// that.
    std::uint32_t direction = 0, stride = 0;
    Number* greatest = nullptr;
  };

  [[nodiscard]] Terms terms(std::size_t row) const { return problem_.constraints.terms(rows_[row]); }

  void require(bool holds, std::size_t row, const char* flaw) const {
    if (!holds) [[unlikely]]
      fault("constraint {}: {}", shown(problem_.constraints.name(rows_[row])), flaw);
  }

  /// The bounds that the proof is about: those before the row was cut.
  [[nodiscard]] Interval boundsOf(std::size_t row) const {
    Interval bounds{rows_[row].lower, rows_[row].upper};
    if (!proof_.gap || proof_.gap->cuts[row].isZero()) return bounds;
    if (proof_.gap->multipliers[row].sign() > 0)
      bounds.low -= proof_.gap->cuts[row];
    else
      bounds.high += proof_.gap->cuts[row];
    return bounds;
  }

  /// How far the row can lie above its upper bound, and below its lower one.
  [[nodiscard]] std::array<Number, 2> excessOf(std::size_t row) const {
    const Interval reach = termwiseRange(terms(row)), bounds = boundsOf(row);
    return {reach.high - bounds.high, rows_[row].form == Form::Direct ? 0 : bounds.low - reach.low};
  }

  /// Counts the terms through which each flip can make a row worse.
  void surveyRows() {
    harms_.resize(problem_.variables.size());
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const auto [above, below] = excessOf(row);
      // Then v is at least 1, and so is the step of a flip.
      bool integral = above.isInteger() && below.isInteger();
      for (const auto& [monomial, coefficient] : terms(row)) {
        integral = integral && coefficient.isInteger();
        const int raising = coefficient.sign() > 0 ? 1 : 0;
        for (const Var var : monomial.vars()) {
          if (above.sign() > 0) ++harms_[var][raising];
          if (below.sign() > 0) ++harms_[var][1 - raising];
        }
      }
      require(integral, row, "it has a number that is no integer");
    }
  }

  void checkRepairs() const {
    const std::vector<ByNewValue<Number>> rises = worstRises(problem_);
    // For each flip, one more than the last row that listed it.
    std::vector<ByNewValue<std::uint32_t>> listedBy(rises.size());
    for (std::uint32_t row = 0; row < rows_.size(); ++row) {
      const Certificate& claim = proof_.certificates[row];
      if (claim.rule != Rule::Repair) continue;
      auto [above, below] = excessOf(row);
      const bool twoSided = above.sign() > 0 && below.sign() > 0;
      require(!twoSided || isLinear(terms(row)), row, "a row with two sides must be linear");
      for (const auto [var, negated] : proof_.literalsOf(claim)) {
        const int value = negated ? 1 : 0;
        require(rises[var][value] <= claim.bound, row, "one of its flips can cost more than its bound");
        // Easing one side of a row moves towards the other, which is the one harm that is allowed.
        require(harms_[var][value] == (twoSided ? 1U : 0U), row, "one of its flips can harm a constraint");
        listedBy[var][value] = row + 1;
      }
      // With no listed literal on, the row must hold. Each listed one takes its term out of the worst case.
      for (const auto& [monomial, coefficient] : terms(row)) {
        const auto lists = [&, vars = monomial.vars()](int value) {
          return std::ranges::any_of(vars, [&](Var var) { return listedBy[var][value] == row + 1; });
        };
        const bool turnsOff = lists(0), turnsOn = monomial.isLinear() && lists(1);
        if (turnsOff) (coefficient.sign() > 0 ? above : below) -= coefficient.abs();
        if (turnsOn) (coefficient.sign() > 0 ? below : above) -= coefficient.abs();
        require(!twoSided || !(turnsOff || turnsOn) ||
                    coefficient.abs() <= boundsOf(row).high - boundsOf(row).low + 1,
                row, "one of its flips can jump over the allowed range");
      }
      require(above.sign() <= 0 && below.sign() <= 0, row, "it can be violated with none of its literals on");
    }
  }

  /// Makes sure that the lines are one-hot, and that each row meets each column in one cell.
  void placeCells(const Grid& grid, std::vector<Cell>& cells) const {
    const std::size_t side = grid[0].size();
    for (const std::uint32_t direction : {0, 1}) {
      for (std::uint32_t line = 0; line < grid[direction].size(); ++line) {
        const std::uint32_t row = grid[direction][line];
        const auto [low, high] = boundsOf(row);
        require(grid[1].size() == side && terms(row).size() == side, row, "its grid is not square");
        require(low == high && low.abs() == 1 && rows_[row].form != Form::Direct, row, "it is not one-hot");
        std::vector<bool> met(side);
        for (const auto& [monomial, coefficient] : terms(row)) {
          require(monomial.isLinear() && coefficient == low, row, "it is not one-hot");
          Cell& cell = cells[monomial.first()];
          require(direction == 0 ? cell.grid == nullptr
                                 : cell.grid == &grid && cell.lines[1] == UINT32_MAX && !met[cell.lines[0]],
                  row, "its lines do not form a grid");
          cell.grid = &grid;
          cell.lines[direction] = line;
          met[cell.lines[0]] = true;
        }
      }
    }
  }

  /// Gives the listed cells their places in a table of side^3 entries.
  void allotTable(const Grid& grid, std::vector<Cell>& cells, LargeVector<Number>& table,
                  std::size_t& spareEntries) const {
    const std::size_t side = grid[0].size();
    for (const std::uint32_t direction : {0, 1}) {
      for (const std::uint32_t row : grid[direction]) {
        for (const Literal& literal : proof_.literalsOf(proof_.certificates[row])) {
          Cell& cell = cells[literal.var];
          require(cell.grid == &grid, row, "it lists a cell of another grid");
          if (table.empty()) {
            require(side * side * side <= spareEntries, row, "its grid is too large to list cells");
            spareEntries -= side * side * side;
            table.resize(side * side * side);
          }
          cell.direction = direction;
          cell.stride = static_cast<std::uint32_t>(side * side);
          cell.greatest = &table[cell.lines[0] * side + cell.lines[1]];
        }
      }
    }
  }

  /// Turning a surplus one off cannot raise E. That leads to a partial assignment, where filling an empty row
  /// and column saves twice the weight. There, no two cells of one line are on.
  void checkGrids(const std::map<std::uint32_t, Grid>& grids) const {
    std::vector<Cell> cells(problem_.variables.size());
    std::vector<LargeVector<Number>> tables;
    std::size_t spareEntries = (std::size_t{1} << 24) + 8 * problem_.objective.terms.size();
    for (const auto& [number, grid] : grids) placeCells(grid, cells);
    for (const auto& [number, grid] : grids) allotTable(grid, cells, tables.emplace_back(), spareEntries);
    for (std::size_t row = 0; row < rows_.size(); ++row)
      for (const Term& term : proof_.certificates[row].grid == 0 ? terms(row) : Terms())
        for (const Var var : term.monomial.vars())
          require(cells[var].grid == nullptr, row, "it holds a cell of a grid, and is no line of it");

    std::vector<Number> costs(cells.size());
    const auto charge = [&](Var var, Var other, const Number& coefficient) {
      const Cell &cell = cells[var], &partner = cells[other];
      if (cell.greatest == nullptr || partner.grid != cell.grid) {
        costs[var] += coefficient;
      } else if (cell.lines[0] != partner.lines[0] && cell.lines[1] != partner.lines[1]) {
        Number& greatest = cell.greatest[std::size_t{partner.lines[cell.direction]} * cell.stride];
        if (coefficient <= greatest) return;
        costs[var] += coefficient - greatest;
        greatest = coefficient;
      }
    };
    for (const auto& [monomial, coefficient] : problem_.objective.terms) {
      if (monomial.isQuadratic() && coefficient.sign() > 0) {
        charge(monomial.first(), monomial.second(), coefficient);
        charge(monomial.second(), monomial.first(), coefficient);
        continue;
      }
      for (const Var var : monomial.vars()) {
        if (const Grid* grid = cells[var].grid)
          require(coefficient.sign() > 0, (*grid)[0][0], "its grid has a negative term");
        costs[var] += coefficient;
      }
    }
    // The argument trades one line against another, so the greatest cost counts for all of them.
    for (const auto& [number, grid] : grids) {
      Number most;
      for (const std::uint32_t row : grid[0])
        for (const Term& term : terms(row)) most = std::max(most, costs[term.monomial.first()]);
      for (const std::vector<std::uint32_t>& lines : grid)
        for (const std::uint32_t row : lines)
          require(proof_.certificates[row].bound * 2 >= most, row,
                  "a cell can cost more than twice its bound");
    }
  }

  /// f is at least `lower` less the sum of |multiplier| x v, and also at least `plainLower`.
  static Number gapBound(const Gap& gap, std::size_t row) {
    Number plain = gap.upper - gap.plainLower;
    return std::min(plain, gap.upper - gap.lower + gap.multipliers[row].abs());
  }

  void checkGap(const Gap& gap, Keep keep) const {
    if (gap.multipliers.size() != rows_.size() || gap.cuts.size() != rows_.size())
      fault("the gap lacks some multipliers");
    std::vector<Number> point(problem_.variables.size());
    for (const Var var : gap.point) point[var] = 1;
    if (evaluate(problem_.objective, point) > gap.upper) fault("the gap's point is worse than it claims");
    // Everything is multiplied by this, so that the sums are of integers.
    Number unit = 2;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const Number value = evaluate(terms(row), point), &multiplier = gap.multipliers[row];
      require(value >= boundsOf(row).low && value <= boundsOf(row).high, row, "the gap's point violates it");
      if (!multiplier.isSmall()) unit = lcm(unit, multiplier.denominator());
      // An optimum leaves the row at most (upper - lower) / |multiplier| of room.
      require(gap.cuts[row].isZero() ||
                  (keep != Keep::Feasible && gap.cuts[row].sign() > 0 &&
                   (rows_[row].upper - rows_[row].lower + 1) * multiplier.abs() > gap.upper - gap.lower),
              row, "its cut may lose a solution that must be kept");
    }

    // A linear function below f: a product is at least 0, and at most the mean of its factors.
    Number constant = problem_.objective.constant * unit;
    std::vector<Number> slopes(point.size());
    for (const auto& [monomial, coefficient] : problem_.objective.terms) {
      if (!monomial.isLinear() && coefficient.sign() > 0) continue;
      const Number share = coefficient * unit / static_cast<std::int64_t>(monomial.degree());
      for (const Var var : monomial.vars()) slopes[var] += share;
    }
    const auto least = [&] {
      Number sum = constant;
      for (const Number& slope : slopes)
        if (slope.sign() < 0) sum += slope;
      return sum / unit;
    };
    if (least() < gap.plainLower) fault("the objective can be below the gap's plain lower bound");
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if (gap.multipliers[row].isZero()) continue;
      const Number multiplier = gap.multipliers[row] * unit;
      require(isLinear(terms(row)), row, "it has a multiplier, and is not linear");
      constant -= multiplier * (multiplier.sign() > 0 ? rows_[row].upper : rows_[row].lower);
      for (const Term& term : terms(row)) slopes[term.monomial.first()] += multiplier * term.coefficient;
    }
    if (least() < gap.lower) fault("the multipliers do not give the gap's lower bound");
  }

  const Problem& problem_;
  std::span<const Row> rows_;
  const Proof& proof_;
  std::vector<ByNewValue<std::uint32_t>> harms_;
};

} // namespace

std::string checkCertificates(const Problem& problem, const Proof& proof, Keep keep) try {
  ProofChecker(problem, proof).check(keep);
  return {};
} catch (const Fault& flaw) {
  return flaw.what();
}

std::string checkWeights(const Problem& problem, const Proof& proof) {
  const Constraints& constraints = problem.constraints;
  for (std::size_t row = 0; row < constraints.rows.size(); ++row)
    if (row >= proof.certificates.size() || constraints.rows[row].weight <= proof.certificates[row].bound)
      return fmt::format("constraint {}: its weight is not above a proved bound",
                         shown(constraints.name(constraints.rows[row])));
  return {};
}

std::string checkSlackCodes(const Problem& problem, std::size_t first) {
  const Constraints& constraints = problem.constraints;
  const Number spread = spreadOf(problem);
  const auto isSlack = [&](const Term& term) {
    return term.monomial.isLinear() && problem.variables[term.monomial.first()].role == Role::Slack;
  };
  // An invalid one-hot code can hide a violation. An invalid domain wall has the value of a valid one.
  for (const Row& row : std::span(constraints.rows).subspan(first))
    if (!std::ranges::all_of(constraints.terms(row), isSlack) ||
        row.weight <= (row.lower == row.upper ? spread : 0))
      return fmt::format("constraint {}: an invalid code can pay", shown(constraints.name(row)));
  return {};
}

std::string checkConflicts(const Problem& problem, Terms conflicts) {
  if (!problem.constraints.rows.empty() && !problem.objective.terms.empty())
    return "turning a variable of a conflict off can harm another constraint";
  const std::vector<ByNewValue<Number>> rises = worstRises(problem);
  for (const auto& [pair, weight] : conflicts)
    if (weight.sign() <= 0 || (weight <= rises[pair.first()][0] && weight <= rises[pair.second()][0]))
      return fmt::format("the conflict of {} and {}: both flips can cost as much as its weight",
                         shown(problem.variables[pair.first()].name),
                         shown(problem.variables[pair.second()].name));
  return {};
}

} // namespace quboc
