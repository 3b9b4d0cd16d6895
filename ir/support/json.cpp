#include "ir/support/json.h"

#include "ir/support/limits.h"
#include "ir/support/number_array.h"
#include "ir/support/printed_doubles.h"
#include "ir/support/text.h"

#include <llvm/ADT/StringSet.h>

// RapidJSON adds to the null pointer of its empty stack, only to compare the sum. Clang's sanitizer would
// stop there.
#ifdef __clang__
#pragma clang attribute push(__attribute__((no_sanitize("pointer-overflow"))), apply_to = function)
#endif
#include <rapidjson/error/en.h>
#include <rapidjson/reader.h>
#ifdef __clang__
#pragma clang attribute pop
#endif

namespace quboc {

struct Json::Body {
  std::string text;
  std::vector<Json> items, keys;
  /// Of a list in an array: its axis, and its first entry.
  const NumberArray* array = nullptr;
  std::uint32_t axis = 0, first = 0;
};

void Json::BodyDeleter::operator()(Body* body) const { delete body; }

Json::Json(Kind kind, std::size_t offset)
    : kind_(kind), offset_(static_cast<std::uint32_t>(offset)),
      body_(kind >= Kind::String ? new Body : nullptr) {}

Json::Json(Number number, std::size_t offset) : Json(Kind::Number, offset) { number_ = std::move(number); }

Json::Json(std::string text, std::size_t offset) : Json(Kind::String, offset) {
  body_->text = std::move(text);
}

Json::Json(Number number, std::string text, std::size_t offset) : Json(std::move(text), offset) {
  kind_ = Kind::Number;
  number_ = std::move(number);
}

Json::Json(const NumberArray& array, std::size_t axis, std::size_t first, std::size_t offset)
    : Json(Kind::List, offset) {
  body_->array = &array;
  body_->axis = static_cast<std::uint32_t>(axis);
  body_->first = static_cast<std::uint32_t>(first);
}

void Json::unpack() const {
  const NumberArray& array = *body_->array;
  const std::span<const std::size_t> shape = array.shape().subspan(body_->axis);
  std::size_t stride = 1;
  for (const std::size_t length : shape.subspan(1)) stride *= length;
  body_->items.reserve(shape[0]);
  for (std::size_t item = 0, at = body_->first; item < shape[0]; ++item, at += stride)
    body_->items.push_back(shape.size() == 1 ? Json(array.at(at), array.offsetOf(at))
                                             : Json(array, body_->axis + 1, at, array.offsetOf(at)));
}

namespace {

constexpr EnumNames<Json::Kind, 5> kindNames{{"null", "a number", "a string", "a list", "an object"}};

/// A stream of its own type, since RapidJSON reads from a copy of the ones it knows, which hides the
/// position.
struct Stream : rapidjson::StringStream {
  using rapidjson::StringStream::GenericStringStream;
};

// NOLINTBEGIN(readability-identifier-naming): RapidJSON names the methods.
class TreeBuilder : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, TreeBuilder> {
public:
  TreeBuilder(const SourceFile& file, const Stream& stream) : file_(file), stream_(stream) {}

  bool Null() { return add(Json(Json::Kind::Null, start())); }
  bool Bool(bool value) { return add(Json(Number(value ? 1 : 0), start())); }
  bool RawNumber(const char* text, rapidjson::SizeType length, bool /*copy*/) {
    const std::size_t offset = start();
    try {
      const std::string_view digits(text, length);
      return add(Json(valueIn(file_, offset, digits, Number::parse(digits).value_or(0)), offset));
    } catch (const Fault& problem) {
      file_.fail(offset, problem.what());
    }
  }
  bool String(const char* text, rapidjson::SizeType length, bool /*copy*/) {
    return add(string({text, length}));
  }
  bool Key(const char* text, rapidjson::SizeType length, bool /*copy*/) {
    open_.back().appendKey(string({text, length}));
    return true;
  }
  bool StartObject() { return open(Json::Kind::Object); }
  bool StartArray() { return open(Json::Kind::List); }
  bool EndArray(rapidjson::SizeType /*count*/) {
    start();
    Json done = std::move(open_.back());
    open_.pop_back();
    return add(std::move(done));
  }
  bool EndObject(rapidjson::SizeType count) {
    llvm::StringSet<> seen;
    for (const Json& key : open_.back().keys())
      if (!seen.insert(key.text()).second)
        file_.fail(key.offset(), fmt::format("the key {} appears twice", quoteForMessage(key.text())));
    return EndArray(count);
  }

  Json root;

private:
  /// The offset of the token that was just read.
  std::size_t start() {
    const std::size_t offset = file_.text().find_first_not_of(" \t\n,:", end_);
    end_ = stream_.Tell();
    return std::min(offset, end_);
  }
  Json string(std::string_view text) {
    const std::size_t offset = start();
    // An escaped half of a surrogate pair would come out as bytes that are not UTF-8.
    for (std::size_t at = text.find('\xED'); at != std::string::npos; at = text.find('\xED', at + 1))
      if (at + 1 < text.size() && static_cast<unsigned char>(text[at + 1]) >= 0xA0)
        file_.fail(offset, "this string holds half of a surrogate pair");
    return {std::string(text), offset};
  }
  bool open(Json::Kind kind) {
    open_.emplace_back(kind, start());
    if (open_.size() > limits::nesting)
      file_.fail(open_.back().offset(), fmt::format("this is nested more than {} deep", limits::nesting));
    return true;
  }
  bool add(Json value) {
    if (open_.empty())
      root = std::move(value);
    else
      open_.back().append(std::move(value));
    return true;
  }

  const SourceFile& file_;
  const Stream& stream_;
  std::vector<Json> open_;
  std::size_t end_ = 0;
};
// NOLINTEND(readability-identifier-naming)

/// RapidJSON overflows an int on an exponent of ten digits.
void refuseLongExponents(const SourceFile& file) {
  const std::string_view text = file.text();
  bool inString = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\\')
      ++at;
    else if (text[at] == '"')
      inString = !inString;
    else if (!inString && (text[at] == 'e' || text[at] == 'E') &&
             std::min(text.find_first_not_of("+-0123456789", at + 1), text.size()) - at > 8)
      file.fail(at, "the exponent of this number is past 400");
  }
}

} // namespace

std::string_view Json::kindName() const { return kindNames[kind_]; }
std::string_view Json::text() const { return body_ ? body_->text : std::string_view(); }
const NumberArray* Json::array() const { return body_ && body_->axis == 0 ? body_->array : nullptr; }

std::span<const Json> Json::items() const {
  if (!body_) return {};
  if (body_->array != nullptr && body_->items.empty()) unpack();
  return body_->items;
}

std::span<const Json> Json::keys() const { return body_ ? body_->keys : std::span<const Json>(); }
void Json::append(Json item) { body_->items.push_back(std::move(item)); }
void Json::appendKey(Json key) { body_->keys.push_back(std::move(key)); }

const Json* Json::find(std::string_view key) const {
  for (std::size_t index = 0; index < keys().size(); ++index)
    if (keys()[index].text() == key) return &items()[index];
  return nullptr;
}

Json parseJson(const SourceFile& file) {
  refuseLongExponents(file);
  Stream stream(file.text().data());
  TreeBuilder builder(file, stream);
  constexpr unsigned flags = rapidjson::kParseNumbersAsStringsFlag | rapidjson::kParseTrailingCommasFlag;
  const rapidjson::ParseResult result = rapidjson::Reader().Parse<flags>(stream, builder);
  if (result.IsError()) {
    std::string reason = lowercase(rapidjson::GetParseError_En(result.Code()));
    reason.pop_back();
    file.fail(result.Offset(), "this is not valid JSON: " + reason);
  }
  return std::move(builder.root);
}

std::string subscriptIn(const Json& root, std::size_t offset) {
  const std::span<const Json> starts = root.keys().empty() ? root.items() : root.keys();
  const auto after = std::ranges::upper_bound(starts, offset, {}, &Json::offset);
  if (after == starts.begin()) return {};
  const std::size_t item = after - starts.begin() - 1;
  const std::string_view key = starts[item].text();
  const std::string step = root.keys().empty() ? std::to_string(item)
                           : parseInteger(key) ? std::string(key)
                                               : quoteForMessage(key);
  return "[" + step + "]" + subscriptIn(root.items()[item], offset);
}

const Json& JsonChecker::expect(const Json& value, Json::Kind kind) const {
  if (value.kind() != kind)
    file.fail(value.offset(), fmt::format("expected {}, but this is {}", kindNames[kind], value.kindName()));
  return value;
}

const Json& JsonChecker::member(const Json& object, std::string_view key) const {
  const Json* value = expect(object, Json::Kind::Object).find(key);
  if (value == nullptr)
    file.fail(object.offset(), fmt::format("this object lacks the key {}", quoteForMessage(key)));
  return *value;
}

std::span<const Json> JsonChecker::list(const Json& value, std::size_t size) const {
  if (list(value).size() != size)
    file.fail(value.offset(), fmt::format("expected {}, but this list has {}",
                                          counted(size, "entry", "entries"), value.items().size()));
  return value.items();
}

std::size_t JsonChecker::index(const Json& value, std::size_t count) const {
  const Number& found = number(value);
  if (!found.isSmall() || found.small() < 0 || static_cast<std::size_t>(found.small()) >= count)
    file.fail(value.offset(), fmt::format("expected a whole number, at least 0 and below {}", count));
  return found.small();
}

} // namespace quboc
