#include "driver/explain/explanation.h"

#include <llvm/ADT/StringRef.h>
#include <llvm/Support/Base64.h>
#include <zlib.h>

#include <cmath>

namespace quboc {
namespace {

constexpr int shades = 32;

std::string bigEndian(std::uint32_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
          static_cast<char>(value)};
}

std::string chunk(const std::string& type, const std::string& data) {
  const std::string body = type + data;
  return bigEndian(data.size()) + body +
         bigEndian(crc32(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
}

/// White, then the shades of blue, then those of orange.
std::string palette() {
  std::string colours(3, '\xFF');
  for (const std::array<double, 3> darkest : {std::array{16.0, 72.0, 150.0}, std::array{190.0, 70.0, 0.0}})
    for (int shade = 0; shade < shades; ++shade)
      for (const double channel : darkest)
        colours +=
            static_cast<char>(static_cast<int>(255 + (channel - 255) * (0.22 + 0.78 * shade / (shades - 1))));
  return colours;
}

std::string png(const std::string& scanlines, std::uint32_t side) {
  uLongf length = compressBound(scanlines.size());
  std::string packed(length, '\0');
  if (compress(reinterpret_cast<Bytef*>(packed.data()), &length,
               reinterpret_cast<const Bytef*>(scanlines.data()), scanlines.size()) != Z_OK)
    throw std::bad_alloc();
  packed.resize(length);
  const std::string eightBitPalette{8, 3, 0, 0, 0};
  return "\x89PNG\r\n\x1A\n" + chunk("IHDR", bigEndian(side) + bigEndian(side) + eightBitPalette) +
         chunk("PLTE", palette()) + chunk("IDAT", packed) + chunk("IEND", {});
}

} // namespace

std::string heatMapUrl(const Polynomial& energy, std::size_t size, double least, double greatest) {
  const std::size_t side = std::clamp<std::size_t>(size, 1, 400);
  std::vector<std::size_t> pixelOf(size);
  for (std::size_t var = 0; var < size; ++var) pixelOf[var] = var * side / size;
  std::vector<double> largest(side * side);
  for (const auto& [monomial, coefficient] :
       Terms(energy.terms).first(energy.terms.size() - energy.higher().size())) {
    double& entry = largest[pixelOf[monomial.first()] * side + pixelOf[monomial.vars().back()]];
    if (const double value = coefficient.toDouble(); std::abs(value) > std::abs(entry)) entry = value;
  }
  std::string scanlines;
  for (std::size_t row = 0; row < side; ++row) {
    scanlines += '\0';
    for (std::size_t column = 0; column < side; ++column) {
      const double value = largest[std::min(row, column) * side + std::max(row, column)];
      const double depth =
          value != 0 && greatest > least ? std::log(std::abs(value) / least) / std::log(greatest / least) : 1;
      scanlines +=
          static_cast<char>(value == 0 ? 0
                                       : 1 + (value > 0 ? shades : 0) +
                                             std::lround(std::clamp(depth, 0.0, 1.0) * (shades - 1)));
    }
  }
  return "data:image/png;base64," + llvm::encodeBase64(png(scanlines, side));
}

} // namespace quboc
