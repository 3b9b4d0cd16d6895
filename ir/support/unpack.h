#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace quboc {

/// Unpacks gzip, xz or bzip2, which it tells by their first bytes. Other bytes are returned as they are.
std::string unpack(std::string_view name, std::string bytes);

/// The `.gz`, `.xz` or `.bz2` that ends the path, or nothing.
std::string_view packingSuffix(std::string_view path);

/// A zip archive in memory. Its members count together towards the limit on unpacked bytes.
class ZipArchive {
public:
  /// Faults if it is damaged, as `read` does. The bytes must outlive the archive.
  explicit ZipArchive(std::string_view bytes);
  ~ZipArchive();

  static bool isOne(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }
  /// Nothing if there is no such member.
  std::optional<std::string> read(const std::string& member);

private:
  struct State;
  std::unique_ptr<State> state_;
};

} // namespace quboc
