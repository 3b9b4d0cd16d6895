#pragma once

#include "frontend/language/declarations.h"

namespace quboc {

/// Gives a param its entries, each read as a number or as text.
class ParamValues {
public:
  /// `valueSet` holds the keys that the values are meant to be, if that is known.
  ParamValues(Elaboration& shared, Entity& entity, std::size_t size, SetPtr valueSet);

  void takeData(Datum datum);
  [[nodiscard]] bool has(std::size_t position) const { return entity_.numbers[position].isFinite(); }
  void takeDefault(std::size_t position, const Expr& formula, Evaluator& evaluator);
  /// Sets the entity's type.
  void finish();
  /// After `finish`. `where` is the set as the model writes it.
  void requireMember(std::size_t position, const SetPtr& set, std::string_view where) const;

private:
  void take(std::size_t position, Datum entry);
  /// The number of an entry that has a `type`, other than text.
  [[nodiscard]] Number typedNumber(const Json& value);
  /// Whether text that spells a number, such as `01067`, is a key.
  [[nodiscard]] bool isKey(const Json& value, const Number& number) const;
  void setText(std::size_t position, std::string_view text);
  void storeAsKeys();
  void findTextWithoutOrder();

  Elaboration& shared_;
  Entity& entity_;
  const Declared& declared_;
  SetPtr valueSet_;
  /// Whether the times so far have had a date.
  std::optional<bool> timesHaveDates_;
};

/// Warns of params whose values miss the set that the model compares them with, as if by a slip.
void warnOfUnmatchedValues(Elaboration& shared);

} // namespace quboc
