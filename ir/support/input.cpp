#include "ir/support/input.h"

#include "ir/support/large_vector.h"
#include "ir/support/limits.h"
#include "ir/support/text.h"
#include "ir/support/unpack.h"

#include <fcntl.h>
#include <iconv.h>
#include <llvm/ADT/ScopeExit.h>
#include <llvm/Support/ConvertUTF.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace quboc {
namespace {

using namespace std::string_view_literals;

const char* wideEncoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 4 || bytes.size() % 2 != 0) return nullptr;
  if (bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0) return "UTF-16LE";
  if (bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0 && bytes[3] != 0) return "UTF-16BE";
  return nullptr;
}

std::string toUtf8(std::string_view name, std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    refuseFile(name, fmt::format("this system cannot convert from {}", encoding), "save the file as UTF-8");
  const auto cleanup = llvm::make_scope_exit([&] { iconv_close(converter); });
  std::string text, block(std::size_t{1} << 16, '\0');
  char* in = bytes.data();
  for (std::size_t inLeft = bytes.size(); inLeft > 0;) {
    char* out = block.data();
    std::size_t outLeft = block.size();
    if (iconv(converter, &in, &inLeft, &out, &outLeft) == static_cast<std::size_t>(-1) && errno != E2BIG)
      refuseFile(name, fmt::format("byte {} is neither UTF-8 nor {}", bytes.size() - inLeft + 1, encoding),
                 "name its encoding with --code-page, or save the file as UTF-8");
    text.append(block.data(), out);
  }
  return text;
}

std::size_t firstInvalidUtf8(std::string_view text) {
  // ASCII is passed over eight bytes at a time.
  std::size_t ascii = 0;
  for (std::uint64_t word = 0; ascii + sizeof word <= text.size(); ascii += sizeof word) {
    std::memcpy(&word, text.data() + ascii, sizeof word);
    if ((word & 0x8080808080808080U) != 0) break;
  }
  const auto* const begin = reinterpret_cast<const llvm::UTF8*>(text.data());
  const auto* position = begin + ascii;
  return llvm::isLegalUTF8String(&position, begin + text.size()) != 0 ? std::string::npos : position - begin;
}

void unifyLineEnds(std::string& text) {
  std::size_t length = text.find('\r');
  if (length == std::string::npos) return;
  for (std::size_t position = length; position < text.size(); ++position) {
    if (text[position] != '\r')
      text[length++] = text[position];
    else if (text[position + 1] != '\n')
      text[length++] = '\n';
  }
  text.resize(length);
}

} // namespace

std::string codePageNamed(std::string_view name) {
  const std::string given(name);
  std::string dashed = given;
  std::replace(dashed.begin(), dashed.end(), '_', '-');
  for (const std::string& known :
       {"CP" + given, given, dashed, lowercase(name) == "latin-1" ? "LATIN1" : given}) {
    iconv_t converter = iconv_open("UTF-8", known.c_str());
    if (reinterpret_cast<std::intptr_t>(converter) == -1) continue;
    iconv_close(converter);
    return known;
  }
  fail(Status::BadUsage, fmt::format("there is no code page {}", quoteForMessage(name)),
       "`iconv -l` lists them");
}

SourceFile decodeText(std::string name, std::string bytes, Warnings& warnings, std::string_view codePage) {
  if (ZipArchive::isOne(bytes))
    refuseFile(name, "this is a workbook or an archive, not text",
               "a workbook can only be data; save its sheet as CSV, or unpack the archive");
  if (bytes.starts_with("\xD0\xCF\x11\xE0"))
    refuseFile(name, "this is an .xls workbook, or one with a password, and quboc reads neither",
               "save it as a plain .xlsx file");
  if (const char* encoding = wideEncoding(bytes)) bytes = toUtf8(name, bytes, encoding);
  while (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  if (const std::size_t nul = bytes.find('\0'); nul != std::string::npos)
    refuseFile(name, fmt::format("this is not a text file: byte {} is NUL", nul + 1));
  if (bytes.ends_with('\x1A')) bytes.pop_back(); // the end-of-file mark of DOS
  unifyLineEnds(bytes);
  const std::size_t invalid = firstInvalidUtf8(bytes);
  if (invalid == std::string::npos) return {std::move(name), std::move(bytes)};
  if (!codePage.empty()) return {name, toUtf8(name, bytes, codePageNamed(codePage).c_str())};
  SourceFile file(name, toUtf8(name, bytes, "WINDOWS-1252"));
  warnings.push_back(file.warning(
      invalid, "this file is not UTF-8, so it is read as Windows-1252",
      "if the line above looks wrong, name its encoding with --code-page, or save the file as UTF-8"));
  return file;
}

std::string loadBytes(const File& file) {
  const std::string& path = file.path;
  if (file.content) return unpack(path, *file.content);
  const int descriptor = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const auto cannotRead = [&] {
    refuseFile(path, fmt::format("cannot read this file: {}", std::strerror(errno)));
  };
  if (descriptor < 0) cannotRead();
  const auto cleanup = llvm::make_scope_exit([&] { close(descriptor); });
  struct stat status {};
  const bool regular = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
  const std::size_t limit = regular ? limits::fileBytes : limits::unpackedBytes / 2;
  std::string bytes;
  std::size_t length = 0;
  for (std::size_t expected = regular ? status.st_size : 0;; expected = length) {
    if (expected > limit)
      refuseFile(path, fmt::format("this file is larger than the limit of {} MB", limit >> 20));
    if (length == bytes.size()) {
      const std::size_t room = expected + (regular ? 1 : 1 << 16);
      bytes.reserve(room);
      askForHugePages(bytes.data(), room);
      bytes.resize(room);
    }
    const ssize_t count = read(descriptor, bytes.data() + length, bytes.size() - length);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) cannotRead();
    if (count > 0) length += count;
  }
  bytes.resize(length);
  return unpack(displayName(file), std::move(bytes));
}

std::string displayName(const File& file) {
  return file.path == "-" && !file.content ? "<stdin>" : file.path;
}

SourceFile loadFile(const File& file, Warnings& warnings, std::string_view codePage) {
  return decodeText(displayName(file), loadBytes(file), warnings, codePage);
}

std::string stemOf(std::string_view path) {
  const std::string_view name = path.substr(path.rfind('/') + 1);
  return std::string(name.substr(0, name.find('.')));
}

std::string extensionOf(std::string_view path) {
  std::string name = lowercase(path.substr(path.rfind('/') + 1));
  name.resize(name.size() - packingSuffix(name).size());
  const std::size_t dot = name.rfind('.');
  return dot == std::string::npos ? std::string() : name.substr(dot + 1);
}

} // namespace quboc
