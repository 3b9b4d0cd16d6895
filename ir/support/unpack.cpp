#include "ir/support/unpack.h"

#include "ir/support/limits.h"
#include "ir/support/source_file.h"
#include "ir/support/text.h"

#include <bzlib.h>
#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/ADT/ScopeExit.h>
#include <lzma.h>
#include <minizip/unzip.h>
#include <zlib.h>

#include <array>
#include <cstring>

namespace quboc {
namespace {

using TakeBlock = llvm::function_ref<void(std::string_view)>;
constexpr unsigned blockBytes = 1U << 16;

// Each of these hands the unpacked blocks to `take`, and returns false if the input is damaged.

bool decodeGzip(std::string& packed, TakeBlock take) {
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  const auto cleanup = llvm::make_scope_exit([&] { inflateEnd(&stream); });
  stream.next_in = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_in = static_cast<uInt>(packed.size());
  for (std::string block(blockBytes, '\0');;) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = blockBytes;
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) return false;
    take({block.data(), blockBytes - stream.avail_out});
    if (status != Z_STREAM_END) continue;
    if (stream.avail_in == 0) return true;
    inflateReset(&stream);
  }
}

bool decodeXz(std::string& packed, TakeBlock take) {
  lzma_stream stream{};
  if (lzma_stream_decoder(&stream, limits::unpackedBytes, LZMA_CONCATENATED) != LZMA_OK)
    throw std::bad_alloc();
  const auto cleanup = llvm::make_scope_exit([&] { lzma_end(&stream); });
  stream.next_in = reinterpret_cast<const std::uint8_t*>(packed.data());
  stream.avail_in = packed.size();
  for (std::string block(blockBytes, '\0');;) {
    stream.next_out = reinterpret_cast<std::uint8_t*>(block.data());
    stream.avail_out = blockBytes;
    const lzma_ret status = lzma_code(&stream, LZMA_FINISH);
    if (status == LZMA_MEMLIMIT_ERROR)
      fault("this xz file needs more than the limit of {} MB to unpack", limits::unpackedBytes >> 20);
    if (status != LZMA_OK && status != LZMA_STREAM_END) return false;
    take({block.data(), blockBytes - stream.avail_out});
    if (status == LZMA_STREAM_END) return true;
  }
}

bool decodeBzip2(std::string& packed, TakeBlock take) {
  bz_stream stream{};
  stream.next_in = packed.data();
  stream.avail_in = static_cast<unsigned>(packed.size());
  // Parallel compressors write one stream after another.
  for (std::string block(blockBytes, '\0'); stream.avail_in > 0;) {
    if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK) throw std::bad_alloc();
    const auto cleanup = llvm::make_scope_exit([&] { BZ2_bzDecompressEnd(&stream); });
    for (int status = BZ_OK; status != BZ_STREAM_END;) {
      stream.next_out = block.data();
      stream.avail_out = blockBytes;
      status = BZ2_bzDecompress(&stream);
      if (status != BZ_STREAM_END && (status != BZ_OK || stream.avail_out > 0)) return false;
      take({block.data(), blockBytes - stream.avail_out});
    }
  }
  return true;
}

struct Packing {
  std::string_view name, suffix;
  bool (*begins)(std::string_view bytes);
  bool (*decode)(std::string& packed, TakeBlock take);
};

constexpr std::array packings{
    Packing{"gzip", ".gz", [](std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }, decodeGzip},
    Packing{"xz", ".xz", [](std::string_view bytes) { return bytes.starts_with("\3757zXZ"); }, decodeXz},
    // Its first bytes are letters, so the mark of the first block, or of the end, must follow them.
    Packing{"bzip2", ".bz2",
            [](std::string_view bytes) {
              return bytes.starts_with("BZh") && bytes.size() > 8 &&
                     (bytes.substr(4, 4) == "1AY&" || bytes.substr(4, 4) == "\x17rE8");
            },
            decodeBzip2}};

/// Measures a large content before it keeps it, so that gigabytes are refused without using that memory.
std::string collectBlocks(std::string_view kind, std::size_t room,
                          llvm::function_ref<bool(TakeBlock)> decode) {
  constexpr std::size_t keptAtOnce = std::size_t{32} << 20;
  std::string text;
  std::size_t size = 0;
  const bool isWhole = decode([&](std::string_view block) {
    if ((size += block.size()) > room)
      fault("this {} file unpacks to more than the limit of {} MB", kind, limits::unpackedBytes >> 20);
    if (size <= keptAtOnce) text += block;
  });
  if (!isWhole) fault("this {} file is damaged or cut short", kind);
  if (size <= keptAtOnce) return text;
  text.clear();
  text.reserve(size);
  decode([&](std::string_view block) { text += block; });
  return text;
}

} // namespace

std::string unpack(std::string_view name, std::string bytes) try {
  for (const Packing& packing : packings)
    if (packing.begins(bytes))
      return collectBlocks(packing.name, limits::unpackedBytes,
                           [&](TakeBlock take) { return packing.decode(bytes, take); });
  if (bytes.starts_with("\x28\xB5\x2F\xFD")) fault("quboc does not read Zstandard files; unpack it first");
  return bytes;
} catch (const Fault& problem) {
  refuseFile(name, problem.what());
}

std::string_view packingSuffix(std::string_view path) {
  for (const Packing& packing : packings)
    if (lowercase(path).ends_with(packing.suffix)) return packing.suffix;
  return {};
}

/// The file that minizip reads.
struct MemoryFile {
  std::string_view bytes;
  ZPOS64_T position = 0;

  static MemoryFile& of(voidpf stream) { return *static_cast<MemoryFile*>(stream); }

  zlib_filefunc64_def functions() {
    return {[](voidpf file, const void* /*name*/, int /*mode*/) { return file; },
            [](voidpf /*file*/, voidpf stream, void* to, uLong size) -> uLong {
              MemoryFile& self = of(stream);
              if (self.position > self.bytes.size()) return 0;
              const std::size_t count = self.bytes.copy(static_cast<char*>(to), size, self.position);
              self.position += count;
              return count;
            },
            nullptr,
            [](voidpf /*file*/, voidpf stream) { return of(stream).position; },
            [](voidpf /*file*/, voidpf stream, ZPOS64_T offset, int origin) -> long {
              MemoryFile& self = of(stream);
              self.position = offset + (origin == ZLIB_FILEFUNC_SEEK_CUR   ? self.position
                                        : origin == ZLIB_FILEFUNC_SEEK_END ? self.bytes.size()
                                                                           : 0);
              return 0;
            },
            [](voidpf /*file*/, voidpf /*stream*/) { return 0; },
            [](voidpf /*file*/, voidpf /*stream*/) { return 0; },
            this};
  }
};

struct ZipArchive::State {
  MemoryFile file;
  unzFile archive = nullptr;
  std::size_t room = limits::unpackedBytes;
};

ZipArchive::ZipArchive(std::string_view bytes) : state_(std::make_unique<State>(State{{bytes}})) {
  zlib_filefunc64_def functions = state_->file.functions();
  state_->archive = unzOpen2_64("", &functions);
  if (state_->archive == nullptr) fault("this zip file is damaged or cut short");
}

ZipArchive::~ZipArchive() { unzClose(state_->archive); }

std::optional<std::string> ZipArchive::read(const std::string& member) {
  constexpr int ignoringCase = 2;
  if (unzLocateFile(state_->archive, member.c_str(), ignoringCase) != UNZ_OK) return {};
  std::string text = collectBlocks("zip", state_->room, [&](TakeBlock take) {
    if (unzOpenCurrentFile(state_->archive) != UNZ_OK) return false;
    std::string block(blockBytes, '\0');
    int count = 0;
    while ((count = unzReadCurrentFile(state_->archive, block.data(), blockBytes)) > 0)
      take({block.data(), static_cast<std::size_t>(count)});
    return unzCloseCurrentFile(state_->archive) == UNZ_OK && count == 0;
  });
  state_->room -= text.size();
  return text;
}

} // namespace quboc
