#pragma once

#include "ir/support/number.h"
#include "ir/support/source_file.h"

#include <memory>
#include <span>

namespace quboc {

class NumberArray;

/// A JSON value with exact numbers, which remembers where in its file it stood.
class Json {
public:
  enum class Kind : std::uint8_t { Null, Number, String, List, Object };

  Json() = default;
  Json(Kind kind, std::size_t offset);
  Json(Number number, std::size_t offset);
  /// A number that remembers its `text`, such as `01067`.
  Json(Number number, std::string text, std::size_t offset);
  Json(std::string text, std::size_t offset);
  /// Nested lists that refer to the array, and are made only if their items are asked for.
  Json(const NumberArray& array, std::size_t offset) : Json(array, 0, 0, offset) {}

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] std::string_view kindName() const;
  [[nodiscard]] std::size_t offset() const { return offset_; }
  /// `true` and `false` are the numbers 1 and 0.
  [[nodiscard]] const Number& number() const { return number_; }
  [[nodiscard]] std::string_view text() const;
  /// The elements of a list, or the values of an object.
  [[nodiscard]] std::span<const Json> items() const;
  /// The keys of an object, as strings, in the order of `items`.
  [[nodiscard]] std::span<const Json> keys() const;
  [[nodiscard]] const Json* find(std::string_view key) const;
  /// The array that this is all of, or null.
  [[nodiscard]] const NumberArray* array() const;

  void append(Json item);
  void appendKey(Json key);

private:
  struct Body;
  struct BodyDeleter {
    void operator()(Body* body) const;
  };

  Json(const NumberArray& array, std::size_t axis, std::size_t first, std::size_t offset);
  void unpack() const;

  Kind kind_ = Kind::Null;
  std::uint32_t offset_ = 0;
  Number number_;
  std::unique_ptr<Body, BodyDeleter> body_;
};

Json parseJson(const SourceFile& file);

/// The way from `root` to the value or key at an offset, as in `['a'][2]`.
std::string subscriptIn(const Json& root, std::size_t offset);

/// Takes values of the expected kind out of a document, and otherwise fails at their place.
struct JsonChecker {
  const SourceFile& file;

  const Json& expect(const Json& value, Json::Kind kind) const;
  [[nodiscard]] const Json& member(const Json& object, std::string_view key) const;
  [[nodiscard]] const Number& number(const Json& value) const {
    return expect(value, Json::Kind::Number).number();
  }
  [[nodiscard]] std::string_view text(const Json& value) const {
    return expect(value, Json::Kind::String).text();
  }
  [[nodiscard]] std::span<const Json> list(const Json& value) const {
    return expect(value, Json::Kind::List).items();
  }
  [[nodiscard]] std::span<const Json> list(const Json& value, std::size_t size) const;
  /// A whole number in 0..count - 1.
  [[nodiscard]] std::size_t index(const Json& value, std::size_t count) const;
};

} // namespace quboc
