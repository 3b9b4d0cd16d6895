// Writes a problem in other ways, so that no pass can rely on a tidy one.

#include "oracle.h"

#include <fmt/core.h>

#include <map>
#include <sstream>

namespace oracle {
namespace {

std::string signedDecimal(std::int64_t tenths) {
  return fmt::format("{:+}", static_cast<double>(tenths) / 10);
}

std::int64_t boundSum(const Problem& problem, int var) {
  return problem.domains[var].front() + problem.domains[var].back();
}

/// Merged terms in a shuffled order, with their constant apart.
struct Sum {
  Monomials terms;
  std::int64_t constant = 0;

  [[nodiscard]] std::size_t degree() const {
    std::size_t most = 0;
    for (const auto& [tenths, vars] : terms) most = std::max(most, vars.size());
    return most;
  }
};

class Disguise {
public:
  Disguise(const Problem& problem, Dice& dice) : problem_(problem), dice_(dice) {
    const int share = dice.chance(50) ? 0 : 35;
    for (std::size_t var = 0; var < problem.domains.size(); ++var) {
      order_.push_back(static_cast<int>(var));
      complemented_.push_back(dice.chance(share));
    }
    dice.shuffle(order_);
    if (problem.objective.terms) objective_ = rewritten(*problem.objective.terms, 1);
    for (const Condition& condition : problem.constraints) {
      for (int copies = dice.chance(15) ? 2 : 1; copies > 0; --copies) {
        if (condition.inequality)
          addRow(*condition.inequality);
        else
          otherRows_.push_back(condition.text);
      }
    }
    dice.shuffle(rows_);
  }

  quboc::File write() {
    bool hasSpins = false, hasOnlyBits = true;
    for (const std::vector<std::int64_t>& domain : problem_.domains) {
      hasSpins = hasSpins || (domain.size() > 1 && domain[1] - domain[0] == 2);
      hasOnlyBits = hasOnlyBits && domain == std::vector<std::int64_t>{0, 1};
    }
    std::size_t degree = objective_.degree();
    for (const Inequality& row : rows_) degree = std::max(degree, Sum{row.terms}.degree());
    const int format = problem_.objective.terms && otherRows_.empty() ? dice_.roll(0, 3) : 0;
    if (format == 1 && !hasSpins && degree <= 2) return {"model.lp", lp()};
    if (format == 2 && !hasSpins && degree <= 2) return {"model.mps", mps()};
    if (format > 0 && hasOnlyBits) return {"model.opb", opb()};
    return {"model.qbm", language()};
  }

private:
  [[nodiscard]] std::string name(int var) const {
    return fmt::format("{}{}", complemented_[var] ? 'y' : 'x', var);
  }

  Sum rewritten(const Monomials& terms, std::int64_t factor) {
    std::map<std::vector<int>, std::int64_t> merged;
    for (const auto& [tenths, vars] : terms) {
      Monomials products{{tenths * factor, {}}};
      for (const int var : vars) {
        for (std::size_t k = 0, count = products.size(); k < count; ++k) {
          if (complemented_[var]) {
            products.emplace_back(products[k].first * boundSum(problem_, var), products[k].second);
            products[k].first = -products[k].first;
          }
          products[k].second.push_back(var);
        }
      }
      for (auto& [coefficient, factors] : products) {
        std::sort(factors.begin(), factors.end());
        merged[factors] += coefficient;
      }
    }
    Sum sum{.constant = merged[{}]};
    for (const auto& [vars, tenths] : merged)
      if (!vars.empty() && tenths != 0) dice_.shuffle(sum.terms.emplace_back(tenths, vars).second);
    // Some formats need a term.
    if (sum.terms.empty()) sum.terms.push_back({0, {order_[0]}});
    dice_.shuffle(sum.terms);
    return sum;
  }

  void addRow(Inequality row) {
    const std::int64_t factor = (dice_.chance(50) ? 1 : dice_.roll(2, 7)) * (dice_.chance(40) ? -1 : 1);
    const Sum sum = rewritten(row.terms, factor);
    row.terms = sum.terms;
    for (std::optional<std::int64_t>* bound : {&row.low, &row.high})
      if (*bound) *bound = **bound * factor - sum.constant;
    if (factor < 0) std::swap(row.low, row.high);
    if (row.low == row.high && dice_.chance(85)) return rows_.push_back(row);
    if (row.low) rows_.push_back({row.terms, row.low, {}});
    if (row.high) rows_.push_back({row.terms, {}, row.high});
  }

  static const char* relationOf(const Inequality& row) { return !row.low ? "<=" : row.high ? "=" : ">="; }
  static std::int64_t boundOf(const Inequality& row) { return row.low.value_or(row.high.value_or(0)); }

  /// The terms of the given degree, or of all.
  [[nodiscard]] std::string sumText(const Monomials& terms, std::int64_t factor, const char* times,
                                    std::size_t degree = 0) const {
    std::string text;
    for (const auto& [tenths, vars] : terms) {
      if (degree != 0 && vars.size() != degree) continue;
      text += " " + signedDecimal(tenths * factor);
      for (const int& var : vars) text += (degree != 0 && &var == vars.data() ? " " : times) + name(var);
    }
    return text;
  }

  std::string language() {
    std::vector<std::string> declarations, rows = otherRows_;
    std::istringstream lines(problem_.declarations);
    for (std::string line; std::getline(lines, line);) declarations.push_back(line);
    std::string text;
    for (const int var : order_) {
      std::string& line = declarations[var];
      text += line.replace(line.find(" x") + 1, 1, name(var), 0, 1) + "\n";
      if (complemented_[var]) text += fmt::format("let x{} = {} - y{};\n", var, boundSum(problem_, var), var);
    }
    for (const Inequality& row : rows_)
      rows.push_back(fmt::format("0{} {} {}", sumText(row.terms, 1, "*"), relationOf(row),
                                 static_cast<double>(boundOf(row)) / 10));
    dice_.shuffle(rows);
    for (const std::string& row : rows) text += "constraint " + row + ";\n";
    return fmt::format("{}{} {};\n", text, problem_.maximize ? "maximize" : "minimize",
                       problem_.objective.terms
                           ? "0" + sumText(objective_.terms, 1, "*") + signedDecimal(objective_.constant)
                           : problem_.objective.text);
  }

  [[nodiscard]] std::string lp() const {
    const auto side = [&](const Monomials& terms, bool halved) {
      const std::string products = sumText(terms, halved ? 2 : 1, " * ", 2);
      return sumText(terms, 1, "", 1) +
             (products.empty() ? "" : " + [" + products + (halved ? " ] / 2" : " ]"));
    };
    std::string text =
        fmt::format("{}\n obj:{} {}\nSubject To\n", problem_.maximize ? "Maximize" : "Minimize",
                    side(objective_.terms, true), signedDecimal(objective_.constant));
    for (const Inequality& row : rows_)
      text += fmt::format("{} {} {}\n", side(row.terms, false), relationOf(row), signedDecimal(boundOf(row)));
    std::string integers = "General\n";
    text += "Bounds\n";
    for (const int var : order_) {
      text += fmt::format(" {} <= {} <= {}\n", problem_.domains[var].front(), name(var),
                          problem_.domains[var].back());
      integers += " " + name(var) + "\n";
    }
    return text + integers + "End\n";
  }

  [[nodiscard]] std::string mps() const {
    std::string rows = " N obj\n", right = " RHS obj " + signedDecimal(-objective_.constant) + "\n", products;
    std::map<int, std::string> columns;
    const auto addTerms = [&](const Monomials& terms, const std::string& row) {
      if (Sum{terms}.degree() > 1) products += row == "obj" ? "QUADOBJ\n" : "QCMATRIX " + row + "\n";
      for (const auto& [tenths, vars] : terms) {
        if (vars.size() == 1)
          columns[vars[0]] += fmt::format(" {} {} {}\n", name(vars[0]), row, signedDecimal(tenths));
        else
          products += fmt::format(" {} {} {}\n", name(vars[0]), name(vars[1]),
                                  signedDecimal(row == "obj" && vars[0] == vars[1] ? 2 * tenths : tenths));
      }
    };
    addTerms(objective_.terms, "obj");
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      rows += fmt::format(" {} r{}\n", !rows_[k].low ? 'L' : rows_[k].high ? 'E' : 'G', k);
      right += fmt::format(" RHS r{} {}\n", k, signedDecimal(boundOf(rows_[k])));
      addTerms(rows_[k].terms, fmt::format("r{}", k));
    }
    std::string entries, bounds;
    for (const int var : order_) {
      entries += columns[var].empty() ? " " + name(var) + " obj 0\n" : columns[var];
      bounds += fmt::format(" LI B {0} {1}\n UI B {0} {2}\n", name(var), problem_.domains[var].front(),
                            problem_.domains[var].back());
    }
    return fmt::format("NAME form\nOBJSENSE\n {}\nROWS\n{}COLUMNS\n{}RHS\n{}BOUNDS\n{}{}ENDATA\n",
                       problem_.maximize ? "MAX" : "MIN", rows, entries, right, bounds, products);
  }

  /// As SCIP writes it: a minimum of integers, with the scale and the offset in comments.
  [[nodiscard]] std::string opb() const {
    const std::int64_t factor = problem_.maximize ? -10 : 10;
    std::string text =
        fmt::format("* Obj. scale : {}\n* Obj. offset : {}\nmin:{};\n", signedDecimal(factor / 10),
                    signedDecimal(objective_.constant * factor), sumText(objective_.terms, factor, " "));
    for (const Inequality& row : rows_)
      text += fmt::format("{} {} {};\n", sumText(row.terms, 10, " "), relationOf(row), boundOf(row));
    for (const int var : order_) text += fmt::format("+1 {} >= 0;\n", name(var));
    return text;
  }

  const Problem& problem_;
  Dice& dice_;
  std::vector<int> order_;
  std::vector<bool> complemented_;
  Sum objective_;
  std::vector<Inequality> rows_;
  std::vector<std::string> otherRows_;
};

} // namespace

quboc::File otherForm(const Problem& problem, Dice& dice) { return Disguise(problem, dice).write(); }

Point pointOf(const Problem& problem, const std::vector<std::pair<std::string, std::int64_t>>& values) {
  Point point(problem.domains.size());
  for (const auto& [name, value] : values) {
    int var = 0;
    for (const char digit : std::string_view(name).substr(1)) var = 10 * var + (digit - '0');
    point[var] = name[0] == 'y' ? boundSum(problem, var) - value : value;
  }
  return point;
}

} // namespace oracle
