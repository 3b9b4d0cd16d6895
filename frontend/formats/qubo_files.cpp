// Files that hold a QUBO as a list of matrix entries. Variable k of the file is named x[k].

#include "frontend/formats/readers.h"
#include "ir/support/limits.h"
#include "ir/support/scanner.h"

#include <llvm/ADT/DenseSet.h>

namespace quboc {
namespace {

constexpr auto mostVariables = static_cast<std::int64_t>(limits::variables);

/// The number in a comment such as `c offset 3` or `c offset : 3`, above the entries. Any other comment that
/// starts with the key is prose.
std::optional<Number> commentedNumber(const SourceFile& file, std::string_view key, bool needsColon = false) {
  for (Scanner scanner(file, ""); scanner.nextLine() && !isDigit(scanner.rest()[0]);) {
    std::string_view rest = trim(scanner.rest().substr(1));
    if (!equalsIgnoringCase(rest.substr(0, key.size()), key)) continue;
    rest = trim(rest.substr(key.size()));
    const bool hasColon = rest.starts_with(':') || rest.starts_with('=');
    rest = trim(rest.substr(hasColon ? 1 : 0));
    const std::size_t end = rest.find_first_of(" \t");
    const std::string_view word = rest.substr(0, end);
    if (needsColon && !hasColon) continue;
    if (hasColon && end == std::string_view::npos) return scanner.number(word, "a number");
    if (std::optional<Number> value = numberAt(file, word)) return value;
  }
  return {};
}

struct EntryLayout {
  std::int64_t firstIndex, size, entries;
  /// What an entry off the diagonal is multiplied by.
  int offDiagonal;
};

/// The energy, over the file's own indices less the first. `used` tells which of them have an entry.
Polynomial readEntries(const SourceFile& file, Scanner& scanner, const EntryLayout& layout,
                       std::vector<bool>& used) {
  const std::string_view header = scanner.line();
  scanner.expectLineEnd();
  Polynomial energy;
  llvm::DenseSet<std::pair<Var, Var>> seen;
  used.assign(layout.size, false);
  const auto index = [&] {
    const auto var = static_cast<Var>(
        scanner.integer(scanner.word(), "an index", layout.firstIndex, layout.firstIndex + layout.size - 1) -
        layout.firstIndex);
    used[var] = true;
    return var;
  };
  // Entries in order, on the diagonal and off it, cannot repeat, so most files never need the set.
  bool ordered = true;
  std::array<std::optional<Monomial>, 2> latest;
  const auto keyOf = [](const Monomial& monomial) {
    return std::pair(monomial.first(), monomial.vars().back());
  };
  while (scanner.nextLine()) {
    const Var a = index(), b = index();
    const Number value = scanner.number(scanner.word(), "a coefficient");
    scanner.expectLineEnd();
    const Monomial monomial = a == b ? Monomial(a) : Monomial(std::min(a, b), std::max(a, b));
    if (const auto previous = std::exchange(latest[a == b ? 0 : 1], monomial);
        ordered && previous && !(*previous < monomial)) {
      ordered = false;
      for (const Term& term : energy.terms) seen.insert(keyOf(term.monomial));
    }
    if (!ordered && !seen.insert(keyOf(monomial)).second)
      file.fail(scanner.line(), "this pair of indices already has an entry",
                "the format lists each pair once, in one triangle of the matrix");
    energy.add(monomial, a == b ? value : value * layout.offDiagonal);
  }
  if (static_cast<std::int64_t>(energy.terms.size()) != layout.entries)
    file.fail(header, fmt::format("the header promises {}, but the file lists {}",
                                  counted(layout.entries, "entry", "entries"), energy.terms.size()));
  normalize(energy);
  return energy;
}

} // namespace

Source readSparse(const SourceFile& file, Warnings& /*warnings*/) {
  Scanner scanner(file, "#%");
  scanner.nextLine();
  const std::int64_t size = scanner.integer(scanner.word(), "the number of variables", 0, mostVariables);
  const std::int64_t entries = scanner.integer(scanner.word(), "the number of entries", 0, INT32_MAX);
  Source source;
  std::vector<bool> used;
  source.objective.flatten() = readEntries(file, scanner, {1, size, entries, 2}, used);
  source.objective.flatten().constant = commentedNumber(file, "ObjectiveOffset").value_or(0);
  for (std::int64_t index = 1; index <= size; ++index) source.add({.name = fmt::format("x[{}]", index)});
  return source;
}

Source readQbsolv(const SourceFile& file, Warnings& /*warnings*/) {
  Scanner scanner(file, "cC#");
  scanner.nextLine();
  if (scanner.word() != "p" || scanner.word() != "qubo")
    scanner.expected(scanner.line(), "the line 'p qubo 0 SIZE NODES COUPLERS'");
  scanner.word();
  const std::int64_t size = scanner.integer(scanner.word(), "the number of variables", 0, mostVariables);
  const std::int64_t nodes = scanner.integer(scanner.word(), "the number of nodes", 0, size);
  const std::int64_t couplers = scanner.integer(scanner.word(), "the number of couplers", 0, INT32_MAX);
  std::vector<bool> used;
  const Polynomial energy = readEntries(file, scanner, {0, size, nodes + couplers, 1}, used);
  // The size is only an upper bound: an index without an entry is no variable.
  Source source;
  std::vector<Var> numbers(used.size());
  for (Var index = 0; index < used.size(); ++index)
    if (used[index]) numbers[index] = source.add({.name = fmt::format("x[{}]", index)});
  source.objective.flatten().constant = commentedNumber(file, "offset").value_or(0);
  for (const auto& [monomial, coefficient] : energy.terms)
    source.objective.flatten().add(monomial.isLinear()
                                       ? Monomial(numbers[monomial.first()])
                                       : Monomial(numbers[monomial.first()], numbers[monomial.second()]),
                                   coefficient);
  // QUBOTools multiplies the offset too.
  if (const std::optional<Number> scale = commentedNumber(file, "scale", true)) {
    source.objective.flatten().multiplyBy(*scale);
    normalize(source.objective.flatten());
  }
  return source;
}

} // namespace quboc
