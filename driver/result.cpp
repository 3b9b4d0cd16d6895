// What can be done with a compilation.

#include "backends/formats.h"
#include "backends/qaoa/qaoa.h"
#include "driver/explain/explanation.h"
#include "driver/machines.h"
#include "driver/solve/labels.h"
#include "driver/solve/solve.h"
#include "driver/verify/verify.h"
#include "ir/support/object_text.h"
#include "ir/support/output_file.h"
#include "ir/support/parallel.h"
#include "passes/recompile.h"

#include <deque>

namespace quboc {
namespace {

std::string partPath(const std::string& path, std::size_t part, std::size_t count) {
  if (count == 1) return path;
  if (path == "-")
    fail(Status::BadUsage, fmt::format("the result is {} files, which standard output cannot take", count),
         "name them with -o NAME.json");
  return numberedPath(path, part + 1);
}

void refuseIfInput(const Compilation& compilation, const WriteOptions& options, const std::string& target) {
  std::vector<std::string> inputs = compilation.inputs;
  if (options.coupling && !options.coupling->content) inputs.push_back(options.coupling->path);
  for (const std::string& input : inputs)
    if (isSameFile(target, input))
      fail(Status::BadUsage, fmt::format("the output {} is also an input", target),
           "choose another name for it");
}

/// So that several files share one tuning.
void settleAngles(const Compilation& compilation, std::size_t part, WriteOptions& options) {
  for (const auto& [gamma, beta] :
       Qaoa(compilation.parts.qubos()[part], threadCount(compilation.options.threads)).angles(options)) {
    options.gamma.push_back(gamma);
    options.beta.push_back(beta);
  }
}

void checkWritable(const Compilation& compilation, const Format& format) {
  if (format.has(Format::HoldsSource) && !compilation.options.decodable)
    fail(Status::BadUsage,
         fmt::format("cannot write '{}' from a result that was compiled as not decodable", format.name));
  for (std::size_t part = 0; part < compilation.parts.size(); ++part)
    checkFits(format, compilation.parts[part]);
}

AnyStage decodablePart(const Compilation& compilation, std::size_t part) {
  compilation.requireDecodable("decode");
  if (!compilation.parts[0]->hasRun(Stage::Encode))
    fail(Status::BadUsage, "cannot decode a model before the pass 'encode'",
         "compile it with --stop-after presolve, or to its end");
  return compilation.part(part);
}

} // namespace

bool Result::exact() const { return compilation_->parts[0]->isExact(); }
double Result::scale() const { return compilation_->parts[0]->scale.toDouble(); }
std::size_t Result::parts() const { return compilation_->parts.size(); }
const std::vector<std::string>& Result::warnings() const { return compilation_->warningTexts; }
std::string Result::summary() const { return summarize(*compilation_); }
std::string Result::summaryWithoutSolution() const { return summarize(*compilation_, false); }

Answer Result::solve(const SolveOptions& options) const {
  if (holdsConstraints()) {
    Options plain = compilation_->options;
    plain.target.clear();
    plain.stopAfter.clear();
    plain.maxVariables = plain.bits = 0;
    return compileAgain(*compilation_, std::move(plain)).solve(options);
  }
  const ir::Qubo& model = compilation_->finishedQubos("solve")[0];
  if (!model.hasCaveat(Caveat::NeedsMixer)) return solveModel(*compilation_, options);
  // The search needs every penalty.
  Compilation penalized{.options = compilation_->options, .objectiveStep = compilation_->objectiveStep};
  penalized.options.mixer = Mixer::X;
  penalized.parts = std::move(Recompilation(model.fromSource(), penalized.options).runTo(Stage::Fit).parts);
  return solveModel(penalized, options);
}

Verification Result::verify(std::uint64_t seed) const {
  requireAllPenalties(*compilation_->parts[0], "verify the QUBO");
  return verifyPromise(*compilation_, seed);
}

Answer Result::decode(const File& samples, const DecodeOptions& options) const {
  const AnyStage model = decodablePart(*compilation_, options.part);
  Warnings warnings;
  const Labels labels(model, lpNames(model->problem.variables), options.labels);
  SampleFile file = readSamples(loadFileOrObjects(samples, warnings), labels, options.firstBit);
  file.warnings.insert(file.warnings.begin(), warnings.begin(), warnings.end());
  return decodeSamples(*compilation_, model, file, options);
}

Answer Result::decode(const Samples& samples, const DecodeOptions& options) const {
  const AnyStage model = decodablePart(*compilation_, options.part);
  return decodeSamples(*compilation_, model,
                       readSamples(samples, Labels(model, {}, options.labels), options.firstBit), options);
}

EncodedSolution Result::encode(const File& solution, std::size_t part) const try {
  compilation_->finishedQubos("encode");
  const ir::Qubo& model = *compilation_->part(part).qubo();
  if (model.component.count > 1)
    fail(Status::BadUsage, "cannot encode for a component, which does not hold its model",
         "compile the model without --split-components");
  Warnings warnings;
  EncodedSolution encoded = encodeSolution(
      *compilation_, model, readSolution(loadFileOrObjects(solution, warnings), *model.source));
  const std::vector<std::string> texts = textsOf(warnings);
  encoded.warnings.insert(encoded.warnings.begin(), texts.begin(), texts.end());
  return encoded;
} catch (const Fault& problem) {
  const std::string note = "--keep feasible keeps every feasible solution, and -O0 every other point too";
  refuseFile(nameInMessages(solution), problem.what(), note);
}

std::string Result::explain(const std::string& format) const { return explain(format, {}); }

std::string Result::explain(const std::string& format, const WriteOptions& circuit) const {
  if (format != "text" && format != "json" && format != "html")
    fail(Status::BadUsage,
         fmt::format("an explanation is text, json or html, not {}", quoteForMessage(format)));
  const Explanation explanation = explainCompilation(*compilation_, circuit);
  if (format == "html") return explanationHtml(explanation);
  return format == "json" ? explanationJson(explanation) : explanationText(explanation);
}

void Result::saveExplanation(const std::string& path, const std::string& format,
                             const WriteOptions& circuit) const {
  refuseIfInput(*compilation_, circuit, path);
  const std::string extension = extensionOf(path);
  const std::string text = explain(!format.empty()                           ? format
                                   : extension.empty() || extension == "txt" ? "text"
                                                                             : extension,
                                   circuit);
  OutputFile file(path);
  file.write(text);
  file.commit();
}

std::string Result::timings() const {
  std::string text =
      fmt::format("{:<12}{:>10}{:>12}{:>14}{:>13}\n", "pass", "seconds", "variables", "terms", "constraints");
  for (const PassRecord& record : compilation_->report.passes)
    text += fmt::format("{:<12}{:>10.4f}{:>12}{:>14}{:>13}\n", stageNames[record.stage], record.seconds,
                        record.variables, record.terms, record.constraints);
  // Part of the passes above.
  if (const double seconds = compilation_->report.checkSeconds; seconds > 0)
    text += fmt::format("{:<12}{:>10.4f}\n", "checker", seconds);
  return text;
}

std::vector<std::string> Result::variables(std::size_t part) const {
  std::vector<std::string> names;
  for (const Variable& variable : compilation_->part(part)->problem.variables) names.push_back(variable.name);
  return names;
}

std::string Result::emit(const WriteOptions& options, std::size_t part) const {
  const Format& format = chooseFormat(options.format, {});
  checkWritable(*compilation_, format);
  Output out;
  writeModel(format, compilation_->part(part), options, out);
  return std::string(out.text());
}

std::string Result::save(const std::vector<std::string>& paths, const WriteOptions& options) const {
  const Compilation& compilation = *compilation_;
  for (const std::string& path : paths) {
    checkWritable(compilation, chooseFormat(options.format, path));
    for (std::size_t part = 0; part < parts(); ++part)
      refuseIfInput(compilation, options, partPath(path, part, parts()));
  }
  std::deque<OutputFile> files;
  std::string notes;
  const auto circuits = std::ranges::count_if(paths, [&](const std::string& path) {
    return chooseFormat(options.format, path).has(Format::TakesAngles);
  });
  std::vector<WriteOptions> byPart(parts(), options);
  if (circuits > 1 && options.angles == Angles::Tuned && options.gamma.empty())
    for (std::size_t part = 0; part < parts(); ++part) settleAngles(compilation, part, byPart[part]);
  for (const std::string& path : paths) {
    const Format& format = chooseFormat(options.format, path);
    for (std::size_t part = 0; part < parts(); ++part) {
      const std::string target = partPath(path, part, parts());
      OutputFile& file = files.emplace_back(target);
      Output out([&](std::string_view bytes) { file.write(bytes); },
                 threadCount(compilation.options.threads));
      const std::vector<std::string> remarks = writeModel(format, compilation.parts[part], byPart[part], out);
      out.flush();
      // An open temporary file vanishes if quboc is killed. Close after 200, to stay under the descriptor
      // limit.
      if (files.size() > 200) file.close();
      if (target != "-" || !remarks.empty())
        notes += fmt::format("wrote {}{}{}\n", target == "-" ? format.name : target,
                             remarks.empty() ? "" : ": ", join(remarks, "; "));
    }
  }
  for (OutputFile& file : files) file.close();
  for (OutputFile& file : files) file.commit();
  const std::string advice = circuits > 0 && options.advises ? adviseOnMixer(compilation) : "";
  return advice.empty() ? notes : fmt::format("{}note: {}\n", notes, advice);
}

} // namespace quboc
