// An answer as a file for someone else.

#include "driver/solve/solution_table.h"
#include "ir/support/output_file.h"

#include <deque>
#include <filesystem>

namespace quboc {
namespace {

void checkAnswerPath(const std::string& path, std::span<const std::string> inputs) {
  if (!isTablePath(path) && !lowercase(path).ends_with(".json"))
    fail(Status::BadUsage, fmt::format("cannot write a solution as {}", path),
         "its name must end in .csv or .json; `quboc compile` writes the QUBO");
  if (std::ranges::any_of(inputs, [&](const std::string& input) { return isSameFile(path, input); }))
    fail(Status::BadUsage, fmt::format("the output {} is also an input", path), "choose another name for it");
}

} // namespace

void checkAnswerPaths(const std::vector<std::string>& paths, const std::vector<std::string>& inputs) {
  for (const std::string& path : paths) {
    checkAnswerPath(path, inputs);
    // A file that is not committed leaves no trace, but the reader of a pipe would see it end.
    if (std::error_code error; !std::filesystem::is_fifo(path, error)) const OutputFile trial(path);
  }
}

bool Answer::hasPlan() const { return !solutions.empty() && solutions[0].feasible(); }

std::string Answer::csv() const {
  if (!hasPlan())
    fail(outcome == Outcome::Infeasible ? Status::Infeasible : Status::CheckFailed,
         "there is no feasible solution to write as a table", "a .json file holds the status too");
  return solutionTable(solutions[0]);
}

void Answer::save(const std::vector<std::string>& paths) const {
  for (const std::string& path : paths) checkAnswerPath(path, inputs);
  std::deque<OutputFile> files;
  for (const std::string& path : paths) {
    const std::string text = isTablePath(path) ? csv() : json();
    files.emplace_back(path).write(text);
  }
  for (OutputFile& file : files) file.close();
  for (OutputFile& file : files) file.commit();
}

} // namespace quboc
