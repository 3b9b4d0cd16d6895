#include "backends/device/coupling_file.h"

#include "ir/support/json.h"
#include "ir/support/limits.h"
#include "ir/support/object_text.h"
#include "ir/support/text.h"

namespace quboc {
namespace {

bool isErrorCell(std::string_view text) {
  const std::string_view cell = text.substr(0, text.find_first_of(" \t,;"));
  return cell == "#N/A" || cell.ends_with('!') || cell.ends_with('?');
}

/// Also as a spreadsheet or pandas may write it, as in "7.0".
bool mayBeQubit(std::string_view word) {
  const std::size_t point = std::min(word.find('.'), word.size());
  return parseInteger(word.substr(0, point)) && word.find_first_not_of(".0", point) == std::string_view::npos;
}

class CouplingReader {
public:
  explicit CouplingReader(const SourceFile& file) : file_(file), json_{file} {}

  std::vector<std::vector<Qubit>> read() {
    const std::string_view text = trim(file_.text());
    text.starts_with('[') || text.starts_with('{') ? readJson(parseJson(file_)) : readLines();
    if (coupled_.empty()) file_.fail(0, "this device has no couplings");
    for (std::vector<Qubit>& list : coupled_) {
      std::sort(list.begin(), list.end());
      list.erase(std::unique(list.begin(), list.end()), list.end());
    }
    return std::move(coupled_);
  }

private:
  [[nodiscard]] Qubit qubitAt(std::string_view word, std::size_t offset) const {
    const std::int64_t number = parseInteger(word).value_or(-1);
    if (number < 0 || number >= limits::deviceQubits)
      file_.fail(offset, fmt::format("a qubit is a whole number in 0..{}, unlike {}",
                                     limits::deviceQubits - 1, quoteForMessage(word)));
    return static_cast<Qubit>(number);
  }

  [[nodiscard]] Qubit qubitOf(const Json& value) const {
    return qubitAt(value.kind() == Json::Kind::String ? std::string(value.text()) : json_.number(value).str(),
                   value.offset());
  }

  void couple(Qubit a, Qubit b, std::size_t offset) {
    if (a == b) file_.fail(offset, fmt::format("qubit {} is coupled to itself", a));
    coupled_.resize(std::max<std::size_t>({coupled_.size(), a + 1, b + 1}));
    coupled_[a].push_back(b);
    coupled_[b].push_back(a);
  }

  void readJson(const Json& root) {
    for (const char* key : {"edges", "coupling_map", "connectivityGraph"})
      if (const Json* inner = root.find(key)) return readJson(*inner);
    if (root.kind() != Json::Kind::Object) {
      for (const Json& pair : json_.list(root)) {
        const std::span<const Json> ends = json_.list(pair, 2);
        const Qubit first = qubitOf(ends[0]);
        couple(first, qubitOf(ends[1]), pair.offset());
      }
      return;
    }
    for (std::size_t item = 0; item < root.keys().size(); ++item) {
      const Qubit qubit = qubitOf(root.keys()[item]);
      for (const Json& other : json_.list(root.items()[item])) couple(qubit, qubitOf(other), other.offset());
    }
  }

  void readLines() {
    bool isFirst = true;
    for (std::string_view rest = file_.text(); !rest.empty();) {
      std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
      // A spreadsheet's #N/A or #REF! is no comment.
      if (const std::size_t mark = line.find('#');
          mark != std::string_view::npos && !isErrorCell(line.substr(mark)))
        line = line.substr(0, mark);
      std::vector<std::string_view> words;
      constexpr std::string_view separators = " \t,;\"";
      for (std::size_t begin = 0;
           (begin = line.find_first_not_of(separators, begin)) != std::string_view::npos;)
        begin += words.emplace_back(line.substr(begin, line.find_first_of(separators, begin) - begin)).size();
      if (words.empty()) continue;
      if (std::exchange(isFirst, false) && words.size() >= 2 && isLetter(words[0][0]) &&
          isLetter(words[1][0]))
        continue;
      // What follows the qubits, such as an error rate, is ignored, unless it could be one of them.
      const std::size_t offset = file_.offsetOf(words[0]);
      if (words.size() < 2 || std::any_of(words.begin() + 2, words.end(), mayBeQubit))
        file_.fail(offset, "expected the two qubits of a coupling, as in '0 1', and no other whole number");
      const Qubit first = qubitAt(words[0], offset);
      couple(first, qubitAt(words[1], file_.offsetOf(words[1])), offset);
    }
  }

  const SourceFile& file_;
  JsonChecker json_;
  std::vector<std::vector<Qubit>> coupled_;
};

} // namespace

std::vector<std::vector<Qubit>> readCouplingFile(const File& file) {
  // Only digits matter, so a warning about the code page is dropped.
  Warnings ignored;
  return CouplingReader(loadFileOrObjects(file, ignored)).read();
}

} // namespace quboc
