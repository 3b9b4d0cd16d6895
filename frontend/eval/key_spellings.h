#pragma once

#include "frontend/eval/declarations.h"

#include <llvm/ADT/StringMap.h>

namespace quboc {

/// Decides whether a param's value such as `01067` is the key of that spelling, or just its number. It is the
/// key if one of the sets that the model holds it against has that key.
class KeySpellings {
public:
  /// `domain` is the set that the param is declared in, if that is the same for all entries.
  KeySpellings(Elaboration& shared, const Declared& param, SetPtr domain)
      : shared_(shared), param_(param), domain_(std::move(domain)) {}

  bool isKey(const Json& value, const Number& number);

private:
  enum class Evidence : std::uint8_t { None, Number, Key };

  Evidence evidenceOf(std::string_view set, std::string_view text, const Number& number);
  [[nodiscard]] bool isKeyAnywhere(std::string_view text) const;

  Elaboration& shared_;
  const Declared& param_;
  SetPtr domain_;
  /// All parts of the members of each set of tuples.
  llvm::StringMap<SetPtr> parts_;
};

} // namespace quboc
