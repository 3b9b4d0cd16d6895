#include "frontend/eval/domains.h"

#include "frontend/syntax/model_error.h"
#include "ir/support/limits.h"
#include "ir/tables.h"

namespace quboc {
namespace {

using ast::Keyword;

std::vector<Key> tupleOf(const Set& members, std::size_t position) {
  std::vector<Key> tuple;
  for (std::size_t part = 0; part < members.arity(); ++part) tuple.push_back(members.at(position, part));
  return tuple;
}

/// The greatest power of ten that gives 30 steps or more.
Number assumedStep(const Number& lower, const Number& upper) {
  constexpr int fewestSteps = 30;
  Number step = 1;
  while (step < upper - lower) step *= 10;
  while ((upper / step).floor() - (lower / step).ceil() < fewestSteps) step = step / 10;
  return step;
}

} // namespace

void DomainReader::collectMembers() {
  const SetPtr own = evaluator_.set(*domain_);
  if (own->size() > static_cast<std::size_t>(limits::bitsOfOneInteger))
    throw ModelError{domain_->text,
                     fmt::format("a choice has at most {} members", withThousands(limits::bitsOfOneInteger)),
                     "an integer takes a wider range"};
  if (own == std::exchange(lastSet_, own) || own->size() == 0) return;
  if (!members_) members_ = std::make_shared<Set>(own->arity());
  for (std::size_t position = 0; position < own->size(); ++position) {
    members_->insert(tupleOf(*own, position).data());
    areIntegers_ = areIntegers_ && own->arity() == 1 && !isString(own->at(position));
  }
  if (!areIntegers_) entity_.members = members_;
}

std::int64_t DomainReader::wholeBound(const Number& value, const Expr& source) const {
  if (value.isSmall() && value.abs() <= greatestIntegerBound) return value.small();
  if (entity_.keyword == Keyword::Real)
    throw ModelError{source.text, "this bound is more than 2^60 steps from zero"};
  throw ModelError{
      source.text,
      fmt::format("the bound of an integer must be a whole number of size up to 2^60, but this is {}",
                  value.decimal()),
      value.isInteger() ? "" : "for fractions, declare a real"};
}

void DomainReader::apply(Variable& variable) {
  variable.lower = -greatestIntegerBound;
  variable.upper = greatestIntegerBound;
  if (entity_.keyword == Keyword::Real) return applyGrid(variable);
  if (domain_ == nullptr) return;
  if (domain_->op != Op::Range || entity_.keyword == Keyword::Choice) return applyMembers(variable);
  variable.lower = wholeBound(evaluator_.number(domain_->operands[0]), domain_->operands[0]);
  variable.upper = wholeBound(evaluator_.number(domain_->operands[1]), domain_->operands[1]);
  if (variable.lower > variable.upper)
    throw ModelError{domain_->text, fmt::format("the range {}..{} is empty", variable.lower, variable.upper)};
}

void DomainReader::applyMembers(Variable& variable) {
  const SetPtr own = evaluator_.set(*domain_);
  if (own->size() == 0) throw ModelError{domain_->text, "this set is empty, so the variable has no value"};
  if (own != std::exchange(lastSet_, own) || last_.name.empty()) {
    last_ = variable;
    if (entity_.members && !memberTexts_) {
      memberTexts_ = std::make_shared<std::vector<std::string>>();
      for (std::size_t position = 0; position < members_->size(); ++position) {
        const std::string text = evaluator_.symbols().show(tupleOf(*members_, position));
        memberTexts_->push_back(members_->arity() == 1 ? text : "[" + text.substr(1, text.size() - 2) + "]");
      }
    }
    if (entity_.keyword == Keyword::Choice)
      last_.values = std::make_shared<ValueSet>(ValueSet{.members = memberTexts_, .isChoice = true});
    std::vector<std::int64_t> values;
    const bool isRange = own->isRange() && !entity_.members;
    for (std::size_t position = 0; position < own->size();
         position += isRange ? std::max<std::size_t>(own->size() - 1, 1) : 1) {
      if (!entity_.members && (own->arity() > 1 || isString(own->at(position))))
        throw ModelError{domain_->text, "an integer takes a set of integers",
                         "for one member of any set, declare a choice"};
      values.push_back(entity_.members
                           ? static_cast<std::int64_t>(members_->find(tupleOf(*own, position).data()))
                           : wholeBound(own->at(position), *domain_));
    }
    std::ranges::sort(values);
    last_.lower = values.front();
    last_.upper = values.back();
    if (!isRange) last_.setValues(std::move(values));
    if (!isEvenlySpaced(last_) && last_.encoding > Encoding::Default && last_.encoding < Encoding::OneHot)
      throw ModelError{
          domain_->text,
          fmt::format("the {} encoding needs evenly spaced values", encodingNames[last_.encoding]),
          "choose one_hot or domain_wall"};
  }
  variable.lower = last_.lower;
  variable.upper = last_.upper;
  variable.values = last_.values;
}

void DomainReader::applyGrid(Variable& variable) {
  if (domain_ != nullptr && domain_->op != Op::Range)
    throw ModelError{domain_->text, "a real takes a range, such as 0..1.5",
                     "for a few values, look them up in a param by a choice"};
  if (domain_ == nullptr && step_ == nullptr && usualStep_.isZero())
    throw ModelError{entity_.name,
                     fmt::format("the real {} needs bounds or a step", quoteForMessage(entity_.name)),
                     fmt::format("write 'real {} in 0..1 with step = 0.01'", entity_.name)};
  const Number lower = domain_ != nullptr ? evaluator_.number(domain_->operands[0]) : 0,
               upper = domain_ != nullptr ? evaluator_.number(domain_->operands[1]) : 1;
  if (lower > upper)
    throw ModelError{domain_->text,
                     fmt::format("the range {}..{} is empty", lower.decimal(), upper.decimal())};
  ValueSet grid{.isStepAssumed = step_ == nullptr && lower != upper};
  grid.step = step_ != nullptr      ? evaluator_.number(*step_)
              : lower == upper      ? (lower.isZero() ? 1 : lower.abs())
              : usualStep_.isZero() ? assumedStep(lower, upper)
                                    : usualStep_;
  if (grid.step.sign() <= 0 || grid.step.isApproximate())
    throw ModelError{(step_ != nullptr ? step_ : domain_)->text,
                     "a step must be above zero, and not irrational"};
  entity_.numbers.push_back(grid.step);
  if (domain_ != nullptr) {
    variable.lower = wholeBound((lower / grid.step).ceil(), domain_->operands[0]);
    variable.upper = wholeBound((upper / grid.step).floor(), domain_->operands[1]);
    if (variable.lower > variable.upper)
      throw ModelError{domain_->text, fmt::format("no multiple of the step {} lies in {}..{}",
                                                  grid.step.decimal(), lower.decimal(), upper.decimal())};
  }
  if (!last_.values || last_.values->step != grid.step || last_.values->isStepAssumed != grid.isStepAssumed)
    last_.values = std::make_shared<ValueSet>(std::move(grid));
  variable.values = last_.values;
}

} // namespace quboc
