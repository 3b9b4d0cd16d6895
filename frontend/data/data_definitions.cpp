// Data that is in no file: the values of -D, and arrays in the caller's memory.

#include "frontend/data/data_files.h"

#include "ir/support/input.h"
#include "ir/support/limits.h"
#include "ir/support/scanner.h"

#include <llvm/ADT/STLExtras.h>

#include <unistd.h>

namespace quboc {
namespace {

bool looksLikePath(std::string_view text) {
  const std::string extension = extensionOf(text);
  return text.find('/') != std::string_view::npos ||
         (!extension.empty() && extension.size() <= 4 && isLetter(extension[0]));
}

/// `{a, (1, 2)}` becomes `["a", [1, 2]]`.
std::string setAsJson(std::string_view text) {
  std::string json;
  for (std::size_t length = 1; !text.empty(); text.remove_prefix(std::min(length, text.size()))) {
    const char c = text[0];
    length = c == '"' ? std::min(text.find('"', 1), text.size()) + 1
                      : std::max<std::size_t>(text.find_first_of("{}()[],"), 1);
    const std::string_view word = trim(text.substr(0, c == ' ' ? length = 1 : length));
    if (c == '{' || c == '(' || c == '}' || c == ')')
      json += c == '{' || c == '(' ? '[' : ']';
    else
      json += isLetter(c) || c == '_' || (c & 0x80) != 0 || (isDigit(c) && !integerKey(word))
                  ? jsonQuoted(word)
                  : std::string(word);
  }
  return json;
}

/// A number, a fraction such as `1/3`, a truth value, or a range such as `1..5`.
std::optional<Json> literal(const SourceFile& file) {
  const std::string_view text = trim(file.text());
  if (auto number = numberAt(file, text)) return Json(*number, std::string(text), 0);
  if (equalsIgnoringCase(text, "true") || equalsIgnoringCase(text, "false"))
    return Json(Number(text.size() == 4 ? 1 : 0), 0);
  for (const std::string_view sign : {"..", "/"}) {
    const std::size_t split = text.find(sign);
    if (split == std::string_view::npos) continue;
    const auto left = numberAt(file, trim(text.substr(0, split))),
               right = numberAt(file, trim(text.substr(split + sign.size())));
    if (!left || !right) continue;
    if (sign == "/") return Json(*left / *right, 0);
    if (!left->isSmall() || !right->isSmall()) fault("the ends of a range must be integers");
    const Set range = Set::range(left->small(), right->small());
    Json list(Json::Kind::List, 0);
    for (std::size_t position = 0; position < range.size(); ++position)
      list.append(Json(Number(range.at(position)), 0));
    return list;
  }
  return {};
}

} // namespace

void DataFiles::addArrays(const File& input) {
  keep(SourceFile(input.path, {}));
  SourceFile& file = files_.back();
  // Each array takes an offset for itself, and then one for each entry.
  std::vector<std::pair<const NumberArray*, std::string>> parts;
  Json root(Json::Kind::Object, 0);
  std::size_t offset = 1;
  for (const DataArray& array : input.arrays) {
    const NumberArray& numbers = arrays_.emplace_back(array, file, offset + 1);
    double size = 1;
    for (const std::size_t length : array.shape) size *= static_cast<double>(length);
    if (array.shape.empty() || size == 0 || size != static_cast<double>(numbers.size()) ||
        array.name != input.arrays[0].name || (array.member.empty() && input.arrays.size() > 1))
      fail(Status::BadUsage,
           fmt::format("the arrays of {} do not fit their shapes, or one name", input.path));
    if (numbers.size() > limits::parameterEntries + 3 * limits::setSize)
      fail(Status::BadInput, fmt::format("{} has more entries than any set or param may", input.path));
    parts.emplace_back(&numbers, array.member.empty() ? "" : fmt::format("['{}']", array.member));
    if (array.member.empty()) {
      root = Json(numbers, offset);
    } else {
      root.appendKey(Json(array.member, offset));
      root.append(Json(numbers, offset));
    }
    offset += numbers.size() + 1;
  }
  file.subscriptAt = [parts](std::size_t at) -> std::string {
    for (const auto& [numbers, member] : llvm::reverse(parts))
      if (const std::size_t first = numbers->offsetOf(0); at + 1 >= first)
        return at < first ? member : member + numbers->subscript(at - first);
    return {};
  };
  if (const Declared* target = lookUp(input.arrays[0].name, file, 0))
    bind(*target, {&file, &keep(std::move(root))});
}

void DataFiles::addDefinition(const std::string& name, const std::string& text) {
  // Braces without a colon are a set, as the language writes it.
  std::string json(trim(text));
  if (json.starts_with('{') && json.ends_with('}') && json.find(':') == std::string::npos)
    json = setAsJson(json);
  const SourceFile& file = keep(decodeText("-D " + name, json, warnings_));
  const Declared* target = lookUp(name, file, 0);
  if (target == nullptr) return;
  around.otherTexts.push_back(&file);
  try {
    if (json.find_first_of("[{\"") == 0) return bind(*target, {&file, &keep(parseJson(file))});
    const bool scalar = target->kind == Declared::Kind::Param && target->axes.empty();
    if (scalar && target->type == ValueType::Text && !json.empty() && isDigit(json[0]))
      return bind(*target, {&file, &keep(Json(json, 0))});
    if (target->kind != Declared::Kind::Graph)
      if (std::optional<Json> value = literal(file)) return bind(*target, {&file, &keep(std::move(*value))});
    if (scalar && !(looksLikePath(text) && access(text.c_str(), F_OK) == 0) && extensionOf(text) != "json")
      return bind(*target, {&file, &keep(Json(std::string(file.text()), 0))});
  } catch (const Fault& problem) {
    file.fail(std::size_t{0}, problem.what());
  }
  addFile({text}, target);
}

} // namespace quboc
