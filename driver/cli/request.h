#pragma once

#include "quboc/quboc.h"

namespace quboc::cli {

enum class Command : std::uint8_t { Compile, Solve, Explain, Verify, Decode, Encode, Opt, Check, Targets };

/// What the command line asks for.
struct Request {
  Command command = Command::Compile;
  Input input;
  Options options;
  WriteOptions write;
  SolveOptions solve;
  std::vector<std::string> outputs, passes;
  DecodeOptions decode;
  /// Pairs of a compiled file and its samples, or its solution.
  std::vector<std::string> files;
  std::optional<Sweep> sweep;
  /// The flags that steer a random search, as far as they were given.
  std::vector<std::string> searchFlags;
  std::vector<std::string> warnings;
  bool json = false, timePasses = false, quiet = false;
};

/// Nothing when the arguments asked for help or the version, which are then printed.
std::optional<Request> parseArguments(int count, char** arguments);

Status run(Request request);
Status runCheck(const Request& request);

/// The request for one value of its sweep, counted from 0. Its output files are numbered from 1.
Request requestAt(const Request& request, std::size_t index);

/// One row for each value, with the answer that it gave.
std::string sweepTable(const Sweep& sweep, const std::vector<Answer>& answers);
std::string sweepJson(const Sweep& sweep, const std::vector<Answer>& answers);

} // namespace quboc::cli
