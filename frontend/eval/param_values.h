#pragma once

#include "frontend/eval/key_spellings.h"

namespace quboc {

/// Gives a param its entries, each read as a number or as text.
class ParamValues {
public:
  /// `domain` is the set that it is declared in, if that is the same for all entries.
  ParamValues(Elaboration& shared, Entity& entity, std::size_t size, SetPtr domain);

  void takeData(Datum datum);
  [[nodiscard]] bool has(std::size_t position) const { return entity_.numbers[position].isFinite(); }
  void takeDefault(std::size_t position, const Expr& formula, Evaluator& evaluator);
  /// Sets the entity's type.
  void finish();
  /// After `finish`. `where` is the set as the model writes it.
  void requireMember(std::size_t position, const SetPtr& set, std::string_view where) const;

private:
  /// The members of an axis in the order that a list of values has them in.
  [[nodiscard]] SetPtr listOrderOf(const IndexSpace::Axis& axis, bool isNumbered) const;
  void takeReordered(Datum datum, const IndexSpace& order);
  void take(std::size_t position, Datum entry);
  /// The number of an entry that has a `type`, other than text.
  [[nodiscard]] Number typedNumber(const Json& value);
  void setText(std::size_t position, std::string_view text);
  void storeAsKeys();
  void findTextWithoutOrder();

  Elaboration& shared_;
  Entity& entity_;
  const Declared& declared_;
  KeySpellings spellings_;
  /// Whether the times so far have had a date.
  std::optional<bool> timesHaveDates_;
};

} // namespace quboc
