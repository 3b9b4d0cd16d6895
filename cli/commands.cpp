#include "backends/formats.h"
#include "cli/progress.h"
#include "cli/request.h"
#include "support/output_file.h"
#include "support/stopwatch.h"

#include <atomic>
#include <csignal>
#include <cstdio>

namespace quboc::cli {
namespace {

std::atomic<bool> interrupted = false;

void tell(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

void print(std::string_view text) {
  OutputFile output("-");
  output.write(text);
  output.commit();
}

void warn(std::span<const std::string> warnings) {
  for (const std::string& warning : warnings) tell(warning + "\n");
}

void noteThatNothingWasSampled(const Request& request) {
  if (!request.quiet && !request.searchFlags.empty())
    tell(fmt::format("note: {} had no effect, since no sampling was needed\n",
                     join(request.searchFlags, " and ")));
}

Result compileModel(Request& request) {
  std::optional<Result> result;
  {
    Progress progress(!request.quiet && request.options.printAfter.empty() && !request.options.printChanged);
    request.options.onPrint = tell;
    request.options.onProgress = [&](std::string_view step) {
      progress.show(fmt::format("compiling: {}", step));
    };
    result = request.command == Command::Opt ? runPasses(request.input, request.passes, request.options)
                                             : compile(request.input, request.options);
  }
  warn(result->warnings());
  if (request.timePasses) tell(result->timings());
  if (!request.quiet && request.command != Command::Opt && request.command != Command::Explain)
    tell(result->summary());
  return *result;
}

Status write(Request& request) {
  if (request.outputs.empty()) request.outputs = {"-"};
  const bool partial = request.command == Command::Opt || !request.options.stopAfter.empty();
  if (request.write.format.empty() && partial && request.outputs == std::vector<std::string>{"-"})
    request.write.format = "ir";
  // This also finds a wrong format before the work is done.
  request.options.decodable = false;
  for (const std::string& path : request.outputs) {
    const Format& format = chooseFormat(request.write.format, path);
    if (format.has(Format::HoldsSource)) request.options.decodable = true;
    if (!format.has(Format::HoldsHigherTerms)) request.options.outputHoldsHigherTerms = false;
  }
  warn(checkWriteOptions(request.outputs, request.write));
  const Result result = compileModel(request);
  const Stopwatch stopwatch;
  std::string notes;
  {
    Progress progress(!request.quiet && request.outputs[0] != "-");
    progress.show("writing");
    notes = result.save(request.outputs, request.write);
  }
  if (!request.quiet) tell(notes);
  if (request.timePasses) tell(fmt::format("{:<12}{:>10.4f}\n", "write", stopwatch.seconds()));
  return Status::Done;
}

Status report(const Answer& answer, const Request& request) {
  warn(answer.warnings);
  print(request.json ? answer.json() : answer.text());
  if (answer.outcome == Outcome::Infeasible) return Status::Infeasible;
  return answer.outcome == Outcome::Unknown ? Status::CheckFailed : Status::Done;
}

Status solve(Request& request) try {
  const Result result = compileModel(request);
  std::signal(SIGINT, [](int /*signal*/) {
    interrupted = true;
    std::signal(SIGINT, SIG_DFL);
  });
  Answer answer;
  {
    Progress progress(!request.quiet);
    progress.show("searching");
    request.solve.interrupted = [] { return interrupted.load(); };
    request.solve.onProgress = [&](std::string_view line) { progress.show(line); };
    answer = result.solve(request.solve);
  }
  if (interrupted) tell("interrupted: this is the best solution so far\n");
  if (!answer.sampled) noteThatNothingWasSampled(request);
  return report(answer, request);
} catch (const Error& error) {
  if (error.status() == Status::Infeasible)
    report({.outcome = Outcome::Infeasible, .method = "by the constraints alone"}, request);
  throw;
}

Status decode(const Request& request) {
  const std::vector<std::string>& files = request.decodeFiles;
  if (files.size() % 2 != 0)
    fail(Status::BadUsage, "decode takes a compiled file and then its samples", "see quboc decode --help");
  Answer answer = load({files[0]}).decode(File{files[1]}, request.decode);
  for (std::size_t next = 2; next < files.size(); next += 2)
    answer.merge(load({files[next]}).decode(File{files[next + 1]}, request.decode));
  const Status status = report(answer, request);
  return answer.partial ? Status::Done : status;
}

Status explain(Request& request) {
  const Result result = compileModel(request);
  if (request.outputs.empty()) request.outputs = {"-"};
  for (const std::string& path : request.outputs) result.saveExplanation(path, request.json ? "json" : "");
  return Status::Done;
}

Status verify(Request& request) {
  const Verification verification = compileModel(request).verify(request.solve.seed);
  if (verification.complete) noteThatNothingWasSampled(request);
  print(verification.text);
  return verification.holds ? Status::Done : Status::CheckFailed;
}

} // namespace

Status run(Request request) {
  warn(request.warnings);
  request.options.outputHoldsHigherTerms = true;
  switch (request.command) {
  case Command::Solve: return solve(request);
  case Command::Explain: return explain(request);
  case Command::Decode: return decode(request);
  case Command::Verify: return verify(request);
  default: return write(request);
  }
}

} // namespace quboc::cli
