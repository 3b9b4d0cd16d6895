#pragma once

#include <span>
#include <string>
#include <string_view>

/// Hints for what people write who come from MiniZinc, AMPL or Python. Each is empty where none fits.
namespace quboc {

/// `words` are the tokens of a statement, up to a little past the one at `at`, which is not expected.
std::string hintForSyntax(std::span<const std::string_view> words, std::size_t at, bool startsStatement);

/// For a function that does not exist.
std::string hintForFunction(std::string_view name);

} // namespace quboc
