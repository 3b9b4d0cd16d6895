#include "ir/support/output_file.h"

#include "ir/support/source_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

namespace quboc {

namespace fs = std::filesystem;

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  struct stat existing {};
  const bool exists = stat(path_.c_str(), &existing) == 0;
  if (path_ == "-" || path_ == "/dev/stdout") {
    descriptor_ = dup(STDOUT_FILENO);
  } else if (exists && !S_ISREG(existing.st_mode)) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    if (exists && access(path_.c_str(), W_OK) != 0) cannotWrite();
    std::error_code error;
    target_ = fs::weakly_canonical(fs::absolute(path_, error), error);
    if (error) target_ = path_;
#ifdef O_TMPFILE
    // A file without a name leaves nothing behind, even when the process is killed.
    if (access("/proc/self/fd", X_OK) == 0)
      descriptor_ = open(fs::path(target_).parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
#endif
    unnamed_ = descriptor_ >= 0;
    if (!unnamed_) {
      const std::string name = temporaryName();
      descriptor_ = open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
      if (descriptor_ >= 0) temporary_ = name;
    }
    if (exists && descriptor_ >= 0) fchmod(descriptor_, existing.st_mode & 0777);
  }
  if (descriptor_ < 0) cannotWrite();
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) cannotWrite();
    if (count > 0) bytes.remove_prefix(count);
  }
}

void OutputFile::close() {
  if (descriptor_ < 0) return;
  if (unnamed_) {
    const std::string name = temporaryName();
    const std::string self = fmt::format("/proc/self/fd/{}", descriptor_);
    if (linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0) cannotWrite();
    temporary_ = name;
  }
  if (::close(std::exchange(descriptor_, -1)) != 0) cannotWrite();
}

void OutputFile::commit() {
  close();
  if (!temporary_.empty() && rename(temporary_.c_str(), target_.c_str()) != 0) cannotWrite();
  temporary_.clear();
}

void OutputFile::cannotWrite() const {
  const std::string reason = std::strerror(errno);
  fail(Status::BadInput,
       fmt::format("cannot write {}: {}", path_ == "-" ? "standard output" : path_, reason));
}

std::string OutputFile::temporaryName() const {
  static std::atomic<int> count = 0;
  return fs::path(target_).parent_path() / fmt::format(".quboc-{}-{}.tmp", getpid(), count++);
}

bool isSameFile(const std::string& a, const std::string& b) {
  std::error_code error;
  return a != "-" && b != "-" && fs::is_regular_file(a, error) && fs::equivalent(a, b, error);
}

std::string numberedPath(const std::string& path, std::size_t number) {
  if (path == "/dev/null") return path;
  const std::size_t dot = path.rfind('.'), slash = path.rfind('/');
  const std::size_t split =
      dot != std::string::npos && (slash == std::string::npos || dot > slash) ? dot : path.size();
  return fmt::format("{}.{}{}", path.substr(0, split), number, path.substr(split));
}

} // namespace quboc
