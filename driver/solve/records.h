#pragma once

#include "driver/solve/labels.h"

/// The rows of a table of samples. Labels are any text, and not every writer quotes them.
namespace quboc {

/// Takes the next row off the text, as cells with their quotes and spaces. A quoted cell may span lines.
std::vector<std::string_view> takeRecord(std::string_view& text, char delimiter);

/// Without the spaces and the quotes around it.
std::string_view bareCell(std::string_view cell);

/// The words of a line between any delimiters, or the digits of a string of bits, unless the labels have
/// integers.
std::vector<std::string_view> valueWordsOf(std::string_view line, const Labels& labels);

/// The labels of a header. Cells that make a name together, as in an unquoted x[1,2], are joined.
std::vector<std::string> headingsOf(std::span<const std::string_view> cells, const Labels& labels);

} // namespace quboc
