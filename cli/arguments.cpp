#include "backends/formats.h"
#include "cli/request.h"
#include "frontend/read.h"
#include "passes/pass_manager.h"

#include <CLI/CLI.hpp>

namespace quboc::cli {
namespace {

template <typename Enum, std::size_t size, typename Target>
void addChoice(CLI::App& app, const std::string& flag, Target& target, const EnumNames<Enum, size>& names,
               const std::string& help) {
  const auto choose = [&target, &names, flag](const std::string& text) {
    const std::optional<Enum> value = names.find(text);
    if (!value)
      fail(Status::BadUsage,
           fmt::format("{} takes one of {}, not {}", flag, join(names.all(), ", "), shown(text)),
           suggestion(text, names.all()));
    target = *value;
  };
  app.add_option_function<std::string>(flag, choose, help + ": " + join(names.all(), ", "))
      ->type_name("NAME");
}

/// An option that may be repeated, and takes one value each time.
CLI::Option* addRepeated(CLI::App& app, const std::string& flag, std::vector<std::string>& target,
                         const std::string& name, const std::string& help) {
  return app.add_option(flag, target, help)
      ->allow_extra_args(false)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
      ->type_name(name);
}

/// Numbers with commas, colons or `..` between them. Nothing when the text is anything else.
std::optional<std::vector<double>> numbersIn(std::string text) {
  for (std::size_t dots = 0; (dots = text.find("..")) != std::string::npos;) text.replace(dots, 2, ",");
  std::replace_if(
      text.begin(), text.end(),
      [](char c) { return std::string_view(",:[]").find(c) != std::string_view::npos; }, ' ');
  std::istringstream words(text);
  std::vector<double> numbers;
  for (std::string word; words >> word;) {
    char* end = nullptr;
    if (!std::isfinite(numbers.emplace_back(std::strtod(word.c_str(), &end))) || *end != '\0') return {};
  }
  if (numbers.empty()) return {};
  return numbers;
}

void addNumbers(CLI::App& app, const std::string& flag, const std::string& shape, const std::string& help,
                const std::function<void(std::vector<double>)>& take) {
  const auto parse = [flag, shape, take](const std::string& text) {
    const std::optional<std::vector<double>> numbers = numbersIn(text);
    if (!numbers) fail(Status::BadUsage, fmt::format("{} takes {}, not {}", flag, shape, shown(text)));
    take(*numbers);
  };
  app.add_option_function<std::string>(flag, parse, help)->type_name(shape);
}

void addRange(CLI::App& app, const std::string& flag, std::optional<std::pair<double, double>>& range,
              const std::string& help) {
  addNumbers(app, flag, "LOW,HIGH", help, [&range, flag](const std::vector<double>& ends) {
    if (ends.size() > 2)
      fail(Status::BadUsage, flag + " takes LOW,HIGH, or one number for a symmetric range");
    range = {ends.size() == 1 ? -ends[0] : ends[0], ends.back()};
  });
}

/// In reverse, as CLI11 wants them. `--gamma 0.1 -0.2` becomes `--gamma=0.1,-0.2`, so that no number looks
/// like a flag.
std::vector<std::string> joinNumberLists(int count, char** arguments) {
  std::vector<std::string> joined;
  for (int next = 1; next < count;) {
    std::string& argument = joined.emplace_back(arguments[next++]);
    const bool takesList =
        argument == "--gamma" || argument == "--beta" || argument == "--h-range" || argument == "--j-range";
    for (char separator = '='; takesList && next < count && numbersIn(arguments[next]); separator = ',')
      (argument += separator) += arguments[next++];
  }
  std::reverse(joined.begin(), joined.end());
  return joined;
}

class Parser {
public:
  Parser() {
    app_.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    app_.set_version_flag("--version", "quboc " + version());
    app_.require_subcommand(0, 1);
    app_.get_formatter()->column_width(28);
    app_.footer("Example:\n  quboc compile examples/knapsack.qbm examples/knapsack.json -o knapsack.json\n\n"
                "`quboc COMMAND --help` lists the options of a command.\n"
                "Exit status: 0 done, 1 bad input, 2 bad usage, 3 proved infeasible, 4 check failed or "
                "nothing feasible found.");

    CLI::App& compile =
        command(Command::Compile, "compile", "Compile a model to a QUBO, an Ising model or a QAOA circuit",
                "knapsack.qbm items.json -D capacity=20 -o knapsack.json -o knapsack.bqm", formatList());
    addModel(compile);
    addOutput(compile);

    CLI::App& solve = command(Command::Solve, "solve", "Compile, then find the best solution here",
                              "max_cut.qbm -D G=graph.clq --time 5");
    addModel(solve);
    solve.add_option("--seed", request_.solve.seed, "Seed of the search");
    solve.add_option("--time", request_.solve.seconds, "Search for so long")->type_name("SECONDS");
    solve.add_option("--reads", request_.solve.reads, "Make so many annealing runs");
    solve.add_flag("--json", request_.json, "Print the answer as JSON");

    CLI::App& explain =
        command(Command::Explain, "explain", "Give the reason for every weight, slack and auxiliary",
                "knapsack.qbm items.json -o report.html");
    addModel(explain);
    explain.add_flag("--json", request_.json, "Print it as JSON");
    addRepeated(explain, "-o,--output", request_.outputs, "FILE", "Write it here, as .html, .json or .txt");

    CLI::App& verify =
        command(Command::Verify, "verify", "Check that the ground states are the model's optima",
                "knapsack.qbm items.json --keep feasible");
    addModel(verify);
    verify.add_option("--seed", request_.solve.seed, "Seed of the sampling");

    CLI::App& decode =
        command(Command::Decode, "decode", "Turn a solver's samples into solutions of the model",
                "knapsack.json samples.json --repair");
    decode
        .add_option("FILES", request_.decodeFiles,
                    "COMPILED.json and SAMPLES; for an envelope, such a pair for each run")
        ->required()
        ->type_name("")
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    decode.add_flag("--repair", request_.decode.repair, "Move infeasible samples to feasible ones, greedily");
    decode.add_option("--top", request_.decode.top, "How many distinct solutions to print (default 5)");
    addChoice(decode, "--first-bit", request_.decode.firstBit, firstBitNames,
              "Where variable 0 is in a string of bits (default right in JSON, left in lines)");
    decode.add_flag("--json", request_.json, "Print the answer as JSON");

    CLI::App& opt = command(Command::Opt, "opt", "Run passes on IR, and print IR",
                            "knapsack.qir --passes encode,scale", passList());
    addModel(opt);
    addRepeated(opt, "--passes", request_.passes, "A,B", "The passes to run, after those that they need")
        ->delimiter(',');
    addOutput(opt);
  }

  std::optional<Request> parse(int count, char** arguments) {
    checkCommand(count, arguments);
    try {
      app_.parse(joinNumberLists(count, arguments));
    } catch (const CLI::Success& request) {
      app_.exit(request);
      return {};
    } catch (const CLI::ParseError& error) {
      fail(Status::BadUsage, error.what(), fmt::format("see quboc {} --help", arguments[1]));
    }
    if (app_.get_subcommands().empty()) throw Error(Status::BadUsage, app_.help());
    for (const std::string& path : data_) request_.input.data.push_back({path});
    for (const std::string& definition : definitions_) {
      const std::size_t split = definition.find('=');
      if (split == 0 || split == std::string::npos)
        fail(Status::BadUsage, fmt::format("-D takes NAME=VALUE, not {}", shown(definition)));
      request_.input.definitions.emplace_back(trim(definition.substr(0, split)),
                                              definition.substr(split + 1));
    }
    request_.options.optimize = level_ > 0;
    if (level_ > 1)
      request_.warnings.push_back(
          fmt::format("quboc: warning: -O{} has no effect: -O1, the default, is the highest level", level_));
    noteGivenFlags(*app_.get_subcommands()[0]);
    return std::move(request_);
  }

private:
  void noteGivenFlags(const CLI::App& command) {
    const auto isGiven = [&](std::string_view flag) {
      const CLI::Option* option = command.get_option_no_throw(std::string(flag));
      return option != nullptr && option->count() > 0;
    };
    for (const OptionSpec& spec : allOptions())
      if (isGiven(spec.flag)) request_.options.given.emplace_back(spec.name);
    for (const char* flag : {"--seed", "--time", "--reads"})
      if (isGiven(flag)) request_.searchFlags.emplace_back(flag);
  }

  void checkCommand(int count, char** arguments) const {
    if (count < 2 || arguments[1][0] == '-' ||
        std::find(commands_.begin(), commands_.end(), arguments[1]) != commands_.end())
      return;
    const std::string near = suggestion(arguments[1], commands_);
    fail(Status::BadUsage, fmt::format("there is no command {}", shown(arguments[1])),
         near.empty() ? "the commands are " + join(commands_, ", ") : near);
  }

  CLI::App& command(Command which, const std::string& name, const std::string& help, std::string_view example,
                    const std::string& more = {}) {
    commands_.push_back(name);
    CLI::App* added = app_.add_subcommand(name, help);
    added->callback([this, which] { request_.command = which; });
    added->footer(fmt::format("{}Example:\n  quboc {} {}", more, name, example));
    return *added;
  }

  static std::string formatList() {
    std::string text = "Formats:\n";
    for (const Format& format : allFormats())
      text +=
          fmt::format("  {:<12}{:<9}for {}\n", format.name,
                      format.extension.empty() ? "" : "." + std::string(format.extension), format.audience);
    return text + "\n";
  }

  static std::string passList() {
    std::string text = "Passes:\n";
    for (const Pass& pass : allPasses()) text += fmt::format("  {:<12}{}\n", pass.name, pass.summary);
    return text + "\n";
  }

  void addModel(CLI::App& app) {
    Options& options = request_.options;
    app.add_option("MODEL", request_.input.model.path, "The model: " + modelExtensions())
        ->required()
        ->type_name("")
        ->multi_option_policy(CLI::MultiOptionPolicy::Throw);
    app.add_option("DATA", data_, "Its data: .json, .csv, .tsv, a graph or a TSPLIB file")
        ->type_name("")
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    addRepeated(app, "-D,--define", definitions_, "NAME=VALUE",
                "Data for one name: a number, a string, JSON or a file");
    addChoice(app, "--keep", options.keep, keepNames, "The solutions that must survive (default optima)");
    app.add_option("--penalty", options.penalty,
                   "The weights: proved (default), boundary, textbook, tuned or a number")
        ->type_name("MODE");
    addChoice(app, "--slack", options.slack, encodingNames, "The encoding of slack");
    addChoice(app, "--encoding", options.encoding, encodingNames, "The encoding of integers");
    app.add_option("--cap", options.cap, "The greatest coefficient of a bounded encoding");
    addChoice(app, "--quadratize", options.quadratize, quadratizationNames, "How terms above degree two go");
    app.add_option("--max-runs", options.maxRuns,
                   "The most files that an envelope or a split may take (default 16)");
    app.add_option("--precision", options.precision, "Round coefficients to so many significant digits")
        ->type_name("DIGITS");
    app.add_flag_callback(
        "--no-presolve", [&options] { options.presolve = false; }, "Do not reduce the QUBO");
    app.add_flag("--rules-only", options.rulesOnly, "Reduce it without roof duality and probing");
    app.add_option("-O", level_, "-O0 is the textbook translation")->type_name("LEVEL");
    app.add_flag("--ising", options.ising, "Use spins, s = 2x - 1");
    addRange(app, "--h-range", options.hRange, "Scale the spins' fields into this range");
    addRange(app, "--j-range", options.jRange, "Scale the spins' couplings into this range");
    app.add_option("--max-terms", options.maxTerms,
                   "Refuse a model that expands to more terms (default 100000000)");
    app.add_option("--threads", options.threads, "Threads to use (default: every core)");
    addRepeated(app, "--print-after", options.printAfter, "PASS|all",
                "Print the IR after a pass, to standard error")
        ->delimiter(',');
    app.add_option("--stop-after", options.stopAfter, "Stop after a pass, and write IR")->type_name("PASS");
    app.add_flag("--time-passes", request_.timePasses, "Print the time that each pass takes");
    app.add_flag("--verify-each", options.verifyEach, "Check the IR after every pass");
    app.add_flag("-q,--quiet", request_.quiet, "Print no summary and no progress");
  }

  void addOutput(CLI::App& app) {
    addRepeated(app, "-o,--output", request_.outputs, "FILE",
                "Write here, in the format of the extension (default: standard output)");
    app.add_option("--layers", request_.write.layers, "QAOA layers (default 1)")
        ->type_name("P")
        ->check(CLI::PositiveNumber);
    addNumbers(app, "--gamma", "A,B,...", "The cost angle of each layer",
               [this](auto angles) { request_.write.gamma = std::move(angles); });
    addNumbers(app, "--beta", "A,B,...", "The mixer angle of each layer",
               [this](auto angles) { request_.write.beta = std::move(angles); });
    app.add_flag("--split-components", request_.options.splitComponents,
                 "Write a file for each connected component");
    app.add_option("--to", request_.write.format, "Write this format, whatever the extension")
        ->type_name("FORMAT");
  }

  CLI::App app_{"quboc compiles constrained binary optimization to QUBO, Ising models and QAOA circuits.",
                "quboc"};
  Request request_;
  std::vector<std::string> commands_, data_, definitions_;
  unsigned level_ = 1;
};

} // namespace

std::optional<Request> parseArguments(int count, char** arguments) {
  return Parser().parse(count, arguments);
}

} // namespace quboc::cli
