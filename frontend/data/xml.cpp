#include "frontend/data/xml.h"

#include "ir/support/fault.h"

#include <expat.h>
#include <llvm/ADT/ScopeExit.h>

namespace quboc {
namespace {

std::string_view withoutPrefix(std::string_view name) { return name.substr(name.find(':') + 1); }

struct XmlReader {
  llvm::function_ref<void(const XmlElement&)> open;
  llvm::function_ref<void(std::string_view, std::string_view)> close;
  XML_Parser parser;
  std::string text = {};
  std::exception_ptr thrown = {};

  /// No exception may pass through Expat's own code.
  static void guarded(void* state, llvm::function_ref<void(XmlReader&)> step) {
    auto& self = *static_cast<XmlReader*>(state);
    try {
      if (!self.thrown) step(self);
    } catch (...) {
      self.thrown = std::current_exception();
      XML_StopParser(self.parser, XML_FALSE);
    }
  }
};

} // namespace

std::string_view XmlElement::operator[](std::string_view attribute) const {
  for (const char** each = attributes; *each != nullptr; each += 2)
    if (withoutPrefix(each[0]) == attribute) return each[1];
  return {};
}

void readXml(std::string_view text, llvm::function_ref<void(const XmlElement&)> open,
             llvm::function_ref<void(std::string_view name, std::string_view text)> close) {
  XmlReader reader{open, close, XML_ParserCreate(nullptr)};
  if (reader.parser == nullptr) throw std::bad_alloc();
  const auto cleanup = llvm::make_scope_exit([&] { XML_ParserFree(reader.parser); });
  XML_SetUserData(reader.parser, &reader);
  XML_SetElementHandler(
      reader.parser,
      [](void* state, const char* name, const char** attributes) {
        XmlReader::guarded(state, [&](XmlReader& self) {
          self.text.clear();
          self.open({withoutPrefix(name), attributes});
        });
      },
      [](void* state, const char* name) {
        XmlReader::guarded(state, [&](XmlReader& self) {
          if (self.close) self.close(withoutPrefix(name), self.text);
          self.text.clear();
        });
      });
  XML_SetCharacterDataHandler(reader.parser, [](void* state, const char* part, int length) {
    XmlReader::guarded(state, [&](XmlReader& self) { self.text.append(part, length); });
  });
  XML_SetStartDoctypeDeclHandler(reader.parser, [](void* state, auto... /*parts*/) {
    XmlReader::guarded(state, [](XmlReader& /*self*/) { fault("its XML declares a document type"); });
  });
  const XML_Status status = XML_Parse(reader.parser, text.data(), static_cast<int>(text.size()), XML_TRUE);
  if (reader.thrown) std::rethrow_exception(reader.thrown);
  if (status != XML_STATUS_OK)
    fault("its XML is damaged: {}", XML_ErrorString(XML_GetErrorCode(reader.parser)));
}

} // namespace quboc
