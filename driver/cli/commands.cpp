#include "backends/formats.h"
#include "driver/cli/progress.h"
#include "driver/cli/request.h"
#include "driver/solve/solution_table.h"
#include "ir/support/json.h"
#include "ir/support/output_file.h"
#include "ir/support/stopwatch.h"

#include <unistd.h>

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
  if (request.quiet || request.command == Command::Opt || request.command == Command::Explain) return *result;
  const bool printsSolutionNext = request.command == Command::Solve && result->exact();
  tell(printsSolutionNext ? result->summaryWithoutSolution() : result->summary());
  return *result;
}

/// Runs a step that may tune or route a circuit, with its progress and then its warnings.
void withCircuitProgress(Request& request, std::string_view step, const std::function<void()>& run) {
  std::vector<std::string> warnings;
  {
    // It would be painted over what goes to the same terminal.
    Progress progress(!request.quiet && (request.outputs[0] != "-" || isatty(STDOUT_FILENO) == 0));
    progress.show(step);
    request.write.onProgress = [&](std::string_view line) { progress.show(line); };
    request.write.onWarning = [&](std::string_view text) {
      if (std::ranges::find(warnings, text) == warnings.end()) warnings.emplace_back(text);
    };
    run();
  }
  warn(warnings);
}

Status write(Request& request) {
  if (request.outputs.empty()) request.outputs = {"-"};
  const bool partial = request.command == Command::Opt || !request.options.stopAfter.empty();
  if (request.write.format.empty() && partial && request.outputs == std::vector<std::string>{"-"})
    request.write.format = "ir";
  // This also finds a wrong format before the work is done.
  request.options.decodable = false;
  bool wantsQplib = false, allHoldConstraints = true;
  for (const std::string& path : request.outputs) {
    const Format& format = chooseFormat(request.write.format, path);
    // The advice on the mixer reads the source.
    if (format.has(Format::HoldsSource) || format.has(Format::TakesAngles)) request.options.decodable = true;
    if (!format.has(Format::HoldsHigherTerms)) request.options.outputHoldsHigherTerms = false;
    if (!format.target.empty()) request.options.impliedTarget = format.target;
    wantsQplib = wantsQplib || format.name == "qplib";
    allHoldConstraints = allHoldConstraints && format.has(Format::HoldsConstraints);
  }
  // That machine has a solver for each of its two formats.
  if (request.options.target == "sqbm" && wantsQplib && allHoldConstraints)
    request.options.target = "sqbm-qplib";
  request.write.advises = !request.quiet;
  warn(checkWriteOptions(request.outputs, request.write));
  const Result result = compileModel(request);
  const Stopwatch stopwatch;
  std::string notes;
  withCircuitProgress(request, "writing", [&] { notes = result.save(request.outputs, request.write); });
  if (!request.quiet) tell(notes);
  if (request.timePasses) tell(fmt::format("{:<12}{:>10.4f}\n", "write", stopwatch.seconds()));
  return Status::Done;
}

std::vector<std::string> inputsOf(const Request& request) {
  std::vector<std::string> inputs = request.files;
  inputs.push_back(request.input.model.path);
  for (const File& file : request.input.data) inputs.push_back(file.path);
  for (const auto& [name, value] : request.input.definitions) inputs.push_back(value);
  return inputs;
}

void saveAnswer(const Answer& answer, const Request& request) {
  std::vector<std::string> paths;
  for (const std::string& path : request.outputs) {
    if (answer.hasPlan() || !isTablePath(path))
      paths.push_back(path);
    else
      tell(fmt::format("quboc: warning: {} is not written, since there is no feasible solution{}\n", path,
                       access(path.c_str(), F_OK) == 0 ? "; the file of that name is an earlier one" : ""));
  }
  answer.save(paths);
  if (!request.quiet)
    for (const std::string& path : paths) tell(fmt::format("wrote {}\n", path));
}

Status report(const Answer& answer, const Request& request) {
  warn(answer.warnings);
  // The files come first, since a reader may close standard output early.
  saveAnswer(answer, request);
  print(request.json ? answer.json() : answer.text());
  if (answer.outcome == Outcome::Infeasible) return Status::Infeasible;
  return answer.outcome == Outcome::Unknown ? Status::CheckFailed : Status::Done;
}

Answer search(const Result& result, Request& request) {
  std::signal(SIGINT, [](int /*signal*/) {
    interrupted = true;
    std::signal(SIGINT, SIG_DFL);
  });
  Progress progress(!request.quiet);
  progress.show("searching");
  request.solve.interrupted = [] { return interrupted.load(); };
  request.solve.onProgress = [&](std::string_view line) { progress.show(line); };
  return result.solve(request.solve);
}

Answer provedInfeasible() { return {.outcome = Outcome::Infeasible, .method = "by the constraints alone"}; }

Status solve(Request& request) try {
  checkAnswerPaths(request.outputs, inputsOf(request));
  const Answer answer = search(compileModel(request), request);
  if (interrupted) tell("interrupted: this is the best solution so far\n");
  if (!answer.sampled) noteThatNothingWasSampled(request);
  return report(answer, request);
} catch (const Error& error) {
  if (error.status() == Status::Infeasible) report(provedInfeasible(), request);
  throw;
}

/// Returns false if the model is infeasible at that value, which does not end a sweep.
bool runAt(const Request& request, std::size_t index, const std::function<void(Request&)>& step) try {
  Request own = requestAt(request, index);
  step(own);
  return true;
} catch (const Error& error) {
  const std::string text = fmt::format("{}\n  note: this is at {} = {}", error.what(), request.sweep->name,
                                       request.sweep->values[index]);
  if (error.status() != Status::Infeasible) throw Error(error.status(), text);
  if (request.command != Command::Solve) tell(text + ", which has no file\n");
  return false;
}

Status solveSweep(const Request& request) {
  std::vector<Answer> answers;
  for (std::size_t index = 0; index < request.sweep->values.size() && !request.outputs.empty(); ++index)
    checkAnswerPaths(requestAt(request, index).outputs, inputsOf(request));
  for (std::size_t index = 0; index < request.sweep->values.size() && !interrupted; ++index) {
    const auto solveOne = [&](Request& own) {
      // The table says what the summaries would.
      own.quiet = true;
      const Result result = compileModel(own);
      own.quiet = request.quiet;
      answers.push_back(search(result, own));
    };
    if (!runAt(request, index, solveOne)) answers.push_back(provedInfeasible());
    saveAnswer(answers.back(), requestAt(request, index));
  }
  if (interrupted) tell("interrupted: these are the rows so far\n");
  print(request.json ? sweepJson(*request.sweep, answers) : sweepTable(*request.sweep, answers));
  if (std::ranges::min(answers, {}, &Answer::outcome).outcome <= Outcome::Feasible) return Status::Done;
  return std::ranges::max(answers, {}, &Answer::outcome).outcome == Outcome::Infeasible ? Status::Infeasible
                                                                                        : Status::CheckFailed;
}

Status writeSweep(const Request& request) {
  if (request.outputs.empty() || std::ranges::count(request.outputs, "-") > 0)
    fail(Status::BadUsage, "--sweep writes a file for each value, which standard output cannot take",
         "name them with -o NAME.json");
  Status status = Status::Done;
  for (std::size_t index = 0; index < request.sweep->values.size(); ++index) {
    if (!request.quiet) tell(fmt::format("{} = {}\n", request.sweep->name, request.sweep->values[index]));
    if (!runAt(request, index, write)) status = Status::Infeasible;
  }
  return status;
}

Status encode(const Request& request) {
  if (request.files.size() != 2)
    fail(Status::BadUsage, "encode takes a compiled file and then a solution", "see quboc encode --help");
  const EncodedSolution encoded = load({request.files[0]}).encode(File{request.files[1]});
  warn(encoded.warnings);
  print(encoded.json());
  return Status::Done;
}

Status decode(const Request& request) {
  const std::vector<std::string>& files = request.files;
  if (files.size() % 2 != 0)
    fail(Status::BadUsage, "decode takes a compiled file and then its samples", "see quboc decode --help");
  checkAnswerPaths(request.outputs, inputsOf(request));
  Answer answer = load({files[0]}).decode(File{files[1]}, request.decode);
  for (std::size_t next = 2; next < files.size(); next += 2)
    answer.merge(load({files[next]}).decode(File{files[next + 1]}, request.decode));
  const Status status = report(answer, request);
  return answer.partial ? Status::Done : status;
}

Status explain(Request& request) {
  warn(checkCircuitOptions(request.write));
  const Result result = compileModel(request);
  if (request.outputs.empty()) request.outputs = {"-"};
  withCircuitProgress(request, "explaining", [&] {
    for (const std::string& path : request.outputs)
      result.saveExplanation(path, request.json ? "json" : "", request.write);
  });
  return Status::Done;
}

Status listTargets(const Request& request) {
  if (!request.options.target.empty()) {
    print(describeTarget(request.options.target));
    return Status::Done;
  }
  std::string text;
  for (const std::string& name : targetNames())
    text +=
        fmt::format("{:<12}{}\n", name, parseJson({name, describeTarget(name)}).find("description")->text());
  print(text);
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
  request.options.reweighable = false;
  switch (request.command) {
  case Command::Solve: return request.sweep ? solveSweep(request) : solve(request);
  case Command::Encode: return encode(request);
  case Command::Explain: return explain(request);
  case Command::Decode: return decode(request);
  case Command::Targets: return listTargets(request);
  case Command::Verify: return verify(request);
  default: return request.sweep ? writeSweep(request) : write(request);
  }
}

} // namespace quboc::cli
