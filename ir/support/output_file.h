#pragma once

#include <string>
#include <string_view>

namespace quboc {

/// Replaces a file atomically. Until `commit`, what was at its path stays as it was.
/// "-" is standard output; it, devices and pipes are written directly.
class OutputFile {
public:
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view bytes);
  /// Ends the writing, so that several files can all be complete before any is committed.
  void close();
  void commit();

private:
  [[noreturn]] void cannotWrite() const;
  [[nodiscard]] std::string temporaryName() const;

  std::string path_, target_, temporary_;
  int descriptor_ = -1;
  bool unnamed_ = false;
};

bool isSameFile(const std::string& a, const std::string& b);

/// `out.json` becomes `out.2.json` for the second of several files.
std::string numberedPath(const std::string& path, std::size_t number);

} // namespace quboc
