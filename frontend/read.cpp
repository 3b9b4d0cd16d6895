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
  Model (*read)(const SourceFile&, const Number& step, Warnings&);
};

template <Model (*read)(const SourceFile&, Warnings&)>
Model discrete(const SourceFile& file, const Number& /*step*/, Warnings& warnings) {
  return read(file, warnings);
}

Model readIr(const SourceFile& file, Warnings& /*warnings*/) { return parseModel(file); }

constexpr std::array formats{
    ModelFormat{"qir", discrete<readIr>},
    ModelFormat{"json", discrete<readCompiled>},
    ModelFormat{"lp", readLp},
    ModelFormat{"rlp", readLp},
    ModelFormat{"pip", readPip},
    ModelFormat{"mps", readMps},
    ModelFormat{"rew", readMps},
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
  std::string text = ".qbm";
  for (const ModelFormat& format : formats) text += fmt::format(", .{}", format.extension);
  return text;
}

Model readModel(const Input& input, const Options& options, const FastPaths& fastPaths, Warnings& warnings) {
  SourceFile file = loadFile(input.model, warnings, options.codePage);
  std::string extension = extensionOf(file.name());
  if (file.text().starts_with("quboc_ir ")) extension = "qir";
  const auto* format = std::find_if(formats.begin(), formats.end(),
                                    [&](const ModelFormat& each) { return each.extension == extension; });
  Model model;
  if (format != formats.end()) {
    if (!input.data.empty() || !input.definitions.empty())
      fail(Status::BadUsage,
           fmt::format("a .{} model holds its own data, so it takes no data file and no -D", extension));
    // quboc's own files hold exact numbers.
    PrintedDoubles printedDoubles(warnings);
    if (extension != "qir" && extension != "json") file.printedDoubles = &printedDoubles;
    try {
      model = format->read(file, options.step.empty() ? 0 : parseStep(options.step), warnings);
    } catch (const Fault& problem) {
      file.fail(std::size_t{0}, problem.what());
    }
  } else if (extension == "qbm" || extension == "txt" || extension.empty()) {
    model.problem = elaborate(file, input, options, fastPaths, warnings);
  } else {
    fail(Status::BadInput, fmt::format("cannot tell the format of the model {}", file.name()),
         fmt::format("the model comes first, and ends in one of {}; data follows it", modelExtensions()));
  }
  if (format == formats.end() || (extension != "qir" && extension != "json")) model.file = file.name();
  return model;
}

} // namespace quboc
