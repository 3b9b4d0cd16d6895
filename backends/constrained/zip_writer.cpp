#include "backends/constrained/zip_writer.h"

#include "ir/support/fault.h"

#include <zlib.h>

namespace quboc {
namespace {

using U16 = std::uint16_t;
using U32 = std::uint32_t;
using U64 = std::uint64_t;

constexpr U16 zipVersion = 20, zip64Version = 45;
/// The first of January 1980, so that the same model gives the same bytes.
constexpr U16 zipDate = 0x21;
constexpr std::size_t localHeaderSize = 30;

} // namespace

void ZipWriter::add(std::string_view name, std::string_view content) {
  const U64 end = offset_ + localHeaderSize + name.size() + content.size();
  if (end + directory_.text().size() >= UINT32_MAX - (1U << 20)) fault("this format holds less than 4 GiB");
  const auto size = static_cast<U32>(content.size());
  const auto checksum = static_cast<U32>(crc32(0, reinterpret_cast<const Bytef*>(content.data()), size));
  const auto writeShared = [&](Output& to) {
    writeBinary(to, zipVersion, U16{0}, U16{0}, U16{0}, zipDate, checksum, size, size,
                static_cast<U16>(name.size()), U16{0});
  };
  writeShared(out_ << "PK\3\4");
  out_ << name << content;
  writeBinary(directory_ << "PK\1\2", zipVersion);
  writeShared(directory_);
  writeBinary(directory_, U16{0}, U16{0}, U16{0}, U32{0}, static_cast<U32>(offset_));
  directory_ << name;
  offset_ = end;
  ++count_;
}

void ZipWriter::finish() {
  const U64 size = directory_.text().size();
  out_ << directory_.text();
  if (count_ >= UINT16_MAX) {
    writeBinary(out_ << "PK\6\6", U64{44}, zip64Version, zip64Version, U32{0}, U32{0}, count_, count_, size,
                offset_);
    writeBinary(out_ << "PK\6\7", U32{0}, offset_ + size, U32{1});
  }
  const auto count = static_cast<U16>(std::min<U64>(count_, UINT16_MAX));
  writeBinary(out_ << "PK\5\6", U16{0}, U16{0}, count, count, static_cast<U32>(size),
              static_cast<U32>(offset_), U16{0});
}

} // namespace quboc
