#include "frontend/read.h"

#include "frontend/data/data_store.h"
#include "frontend/eval/elaborate.h"
#include "frontend/formats/readers.h"
#include "ir/support/input.h"
#include "ir/support/printed_doubles.h"
#include "ir/text/text.h"

namespace quboc {
namespace {

struct ModelFormat {
  std::string_view extension;
  Source (*read)(const SourceFile&, const Number& step, Warnings&);
};

template <Source (*read)(const SourceFile&, Warnings&)>
Source discrete(const SourceFile& file, const Number& /*step*/, Warnings& warnings) {
  return read(file, warnings);
}

constexpr std::array formats{
    ModelFormat{"lp", readLp},
    ModelFormat{"rlp", readLp},
    ModelFormat{"pip", readPip},
    ModelFormat{"mps", readMps},
    ModelFormat{"rew", readMps},
    ModelFormat{"qplib", readQplib},
    ModelFormat{"cnf", discrete<readCnf>},
    ModelFormat{"wcnf", discrete<readWcnf>},
    ModelFormat{"opb", discrete<readOpb>},
    ModelFormat{"wbo", discrete<readOpb>},
    ModelFormat{"sparse", discrete<readSparse>},
    ModelFormat{"qs", discrete<readSparse>},
    ModelFormat{"qubo", discrete<readQbsolv>},
};

} // namespace

std::string modelExtensions() {
  std::string text = ".qbm, .qir, .json";
  for (const ModelFormat& format : formats) text += fmt::format(", .{}", format.extension);
  return text;
}

Parts readModel(const Input& input, const Options& options, const FastPaths& fastPaths, Warnings& warnings,
                std::vector<CheckedData>* report) {
  SourceFile file = loadFile(input.model, warnings, options.codePage);
  const std::string extension = file.text().starts_with("quboc_ir ") ? "qir" : extensionOf(file.name());
  const auto begin = [&](Source source) {
    source.file = file.name();
    return Parts(Lowered::of(std::move(source), options.decodable));
  };
  if (extension == "qbm" || extension == "txt" || extension.empty())
    return begin(elaborate(file, input, options, fastPaths, warnings, report));
  const auto* format = std::ranges::find(formats, extension, &ModelFormat::extension);
  if (format == formats.end() && extension != "qir" && extension != "json")
    fail(Status::BadInput, fmt::format("cannot tell the format of the model {}", file.name()),
         fmt::format("the model comes first, and ends in one of {}; data follows it", modelExtensions()));
  if (!input.data.empty() || !input.definitions.empty())
    fail(Status::BadUsage,
         fmt::format("a .{} model holds its own data, so it takes no data file and no -D", extension));
  try {
    if (format == formats.end()) return Parts(extension == "qir" ? parseModel(file) : readCompiled(file));
    // Only quboc's own files hold exact numbers.
    PrintedDoubles printedDoubles(warnings);
    file.printedDoubles = &printedDoubles;
    return begin(format->read(file, options.step.empty() ? 0 : parseStep(options.step), warnings));
  } catch (const Fault& problem) {
    file.fail(std::size_t{0}, problem.what());
  }
}

} // namespace quboc
