// Replaces the products that a target with constraints cannot hold: those above degree two, and in its rows
// all of them if it takes only linear ones.
//
//   a b c, over bits          y c, with y <= a, y <= b and a + b - y <= 1
//   i j k, over integers      t k, with t - i j == 0
//
// The new rows give each new variable just one value, that of its product, so every point keeps its objective
// and its feasibility.
//
// The rows over bits are the standard linearization: Glover and Woolsey, "Converting the 0-1 polynomial
// programming problem to a 0-1 linear program", 1974.

#include "ir/algebra/interval.h"
#include "ir/codes.h"
#include "passes/common/pass.h"
#include "passes/common/rows.h"

namespace quboc {
namespace {

class Linearizer {
public:
  Linearizer(Lowered& model, PassContext& context)
      : model_(model), problem_(model.problem), constraints_(problem_.constraints), context_(context) {}

  bool run() {
    const std::size_t rowDegree = context_.target.rows == Target::Rows::Quadratic ? 2 : 1;
    for (Row& row : constraints_.rows) {
      if (const Terms terms = constraints_.terms(row); terms.back().monomial.degree() > rowDegree)
        model_.at(constraints_.origin(row), [&] {
          constraints_.assign(row, reduced(terms, rowDegree, constraints_.origin(row)));
          row.form = Form::Open;
        });
    }
    if (!problem_.objective.higher().empty()) {
      const Polynomial higher = problem_.objective.takeHigherTerms();
      problem_.objective.add(reduced(higher.terms, 2, problem_.objectiveOrigin), context_.threads);
    }
    if (products_.empty()) return false;
    constraints_.families.push_back(
        {.name = "product", .origin = origin_, .guardsObjective = model_.keep == Keep::Feasible});
    for (const auto& [factors, product] : products_) define(product, factors);
    tightenAll(model_, context_);
    model_.incumbent.reset();
    return true;
  }

private:
  Polynomial reduced(Terms terms, std::size_t degree, const Origin& origin) {
    Polynomial sum;
    for (const auto& [monomial, coefficient] : terms) {
      std::vector<Var> vars(monomial.vars().begin(), monomial.vars().end());
      if (vars.size() > degree) {
        // The leading factors go, and all of them into one product if they are bits.
        const auto end = vars.end() - static_cast<std::ptrdiff_t>(degree) + 1;
        const Var product = productOf({vars.begin(), end}, origin);
        vars.erase(vars.begin(), end);
        vars.push_back(product);
      }
      Algebra{problem_.variables}.addProduct(sum, vars, coefficient);
    }
    normalize(sum);
    return sum;
  }

  [[nodiscard]] bool areBits(std::span<const Var> vars) const {
    return std::ranges::all_of(vars,
                               [&](Var var) { return problem_.variables[var].domain == Domain::Binary; });
  }

  Var productOf(std::vector<Var> factors, const Origin& origin) {
    if (factors.size() > 2 && !areBits(factors)) {
      const Var last = factors.back();
      factors.pop_back();
      factors = {last, productOf(std::move(factors), origin)};
      std::ranges::sort(factors);
    }
    if (const auto known = products_.find(factors); known != products_.end()) return known->second;
    if (!names_) names_.emplace(problem_.variables);
    if (products_.empty()) origin_ = origin;
    Variable variable{.name = names_->fresh(fmt::format("aux[{}]", products_.size())),
                      .role = Role::Auxiliary,
                      .line = origin.place.line};
    if (!areBits(factors)) {
      const auto [low, high] = rangeOfProduct(factors, [&](Var var) {
        return Interval{problem_.variables[var].lower, problem_.variables[var].upper};
      });
      if (std::max(-low, high) > greatestIntegerBound)
        fault("a product of integers here reaches {}, and the limit is 2^60", std::max(-low, high).str());
      variable.domain = Domain::Integer;
      variable.lower = low.small();
      variable.upper = high.small();
    }
    ++context_.report.helpers["product"];
    return products_[factors] = problem_.add(std::move(variable));
  }

  void define(Var product, std::span<const Var> factors) {
    const std::string label =
        problem_.variables[product].name.substr(4, problem_.variables[product].name.find(']') - 4);
    const auto addRow = [&](const std::string& part, Polynomial left, const Number& lower,
                            const Number& upper) {
      normalize(left);
      constraints_.add(label + part, left, lower, upper);
    };
    Polynomial excess = Polynomial::of(product, -1);
    if (!areBits(factors)) {
      excess.addProduct(factors, 1);
      return addRow("", std::move(excess), 0, 0);
    }
    for (std::size_t k = 0; k < factors.size(); ++k) {
      Polynomial room = Polynomial::of(product, -1);
      room.add(Monomial(factors[k]), 1);
      addRow(fmt::format(",{}", k), std::move(room), 0, Number::infinity());
      excess.add(Monomial(factors[k]), 1);
    }
    addRow("", std::move(excess), -Number::infinity(), std::ssize(factors) - 1);
  }

  Lowered& model_;
  Problem& problem_;
  Constraints& constraints_;
  PassContext& context_;
  std::optional<NameGuard> names_;
  std::map<std::vector<Var>, Var> products_;
  /// Of the first product.
  Origin origin_;
};

} // namespace

bool linearize(Lowered& model, PassContext& context) {
  model.problem.constraints.listRows();
  return Linearizer(model, context).run();
}

} // namespace quboc
