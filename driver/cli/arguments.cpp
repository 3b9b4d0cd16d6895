#include "backends/formats.h"
#include "driver/cli/request.h"
#include "frontend/read.h"
#include "passes/pass_manager.h"

#include <CLI/CLI.hpp>

namespace quboc::cli {
namespace {

/// A flag that has no topic is a command's own.
CLI::Option* under(Topic topic, CLI::Option* option) { return option->group(std::string(topicNames[topic])); }

/// An option that may be repeated, and takes one value each time.
CLI::Option* addRepeated(CLI::App& app, const std::string& flag, std::vector<std::string>& target,
                         const std::string& name, const std::string& help) {
  return app.add_option(flag, target, help)
      ->allow_extra_args(false)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
      ->type_name(name);
}

/// An option whose value is one of `names`.
template <typename Names, typename Choice>
CLI::Option* addChoice(CLI::App& app, const std::string& flag, const Names& names,
                       std::optional<Choice>& target, const std::string& help) {
  const auto parse = [flag, &names, &target](const std::string& text) {
    target = parseChoice(flag, names, text);
  };
  return app.add_option_function<std::string>(flag, parse, help);
}

void addAngles(CLI::App& app, const std::string& flag, const std::string& shape, const std::string& help,
               const std::function<void(std::vector<double>)>& take) {
  const auto parse = [flag, shape, take](const std::string& text) {
    const std::optional<std::vector<double>> numbers = parseNumbers(text);
    if (!numbers) refuseValue(flag, {&shape, 1}, text);
    take(*numbers);
  };
  under(Topic::Circuits, app.add_option_function<std::string>(flag, parse, help)->type_name(shape));
}

/// In reverse, as CLI11 wants them. `--gamma 0.1 -0.2` becomes `--gamma=0.1,-0.2`, so that no number looks
/// like a flag.
std::vector<std::string> joinNumberLists(int count, char** arguments) {
  std::vector<std::string> joined;
  for (int next = 1; next < count;) {
    std::string& argument = joined.emplace_back(arguments[next++]);
    const bool takesList =
        argument == "--gamma" || argument == "--beta" || argument == "--h-range" || argument == "--j-range";
    for (char separator = '='; takesList && next < count && parseNumbers(arguments[next]); separator = ',')
      (argument += separator) += arguments[next++];
  }
  std::reverse(joined.begin(), joined.end());
  return joined;
}

class TopicFormatter : public CLI::Formatter {
public:
  std::string make_help(const CLI::App* app, std::string name, CLI::AppFormatMode /*mode*/) const override {
    return make_description(app) + make_usage(app, std::move(name)) + make_positionals(app) +
           makeTopics(app) + "\n" + make_footer(app);
  }

private:
  [[nodiscard]] std::string makeTopics(const CLI::App* app) const {
    std::vector<std::string> headings = topicNames.all();
    headings.insert(headings.begin(), "Options");
    std::string text;
    for (const std::string& heading : headings) {
      const std::vector<const CLI::Option*> options = app->get_options(
          [&](const CLI::Option* each) { return each->nonpositional() && each->get_group() == heading; });
      if (!options.empty()) text += make_group(heading, false, options);
    }
    return text;
  }
};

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

    CLI::App& check =
        command(Command::Check, "check", "Check a model and its data, and show what was read from where",
                "knapsack.qbm items.csv -D capacity=20");
    addInput(check);
    for (const OptionSpec& spec : allOptions())
      if (spec.pass == Stage::Read && (spec.topic == Topic::Input || spec.topic == Topic::Running))
        addOption(check, spec);
    check.add_flag("--json", request_.json, "Print the diagnostics and the data as JSON");
    under(Topic::Running, check.add_flag("-q,--quiet", request_.quiet, "Print only errors and warnings"));

    CLI::App& compile =
        command(Command::Compile, "compile", "Compile a model to a QUBO, an Ising model or a QAOA circuit",
                "knapsack.qbm items.json -D capacity=20 -o knapsack.json -o knapsack.bqm", formatList());
    addModel(compile, true);
    addOutput(compile);
    addSweep(compile, "Compile for each of these values of a param, into numbered files");

    CLI::App& solve = command(Command::Solve, "solve", "Compile, then find the best solution here",
                              "max_cut.qbm -D G=graph.clq --time 5");
    addModel(solve);
    addSweep(solve, "Solve for each of these values of a param, and print a row for each");
    solve.add_option("--seed", request_.solve.seed, "Seed of the search");
    solve.add_option("--time", request_.solve.seconds, "How long to search")->type_name("SECONDS");
    solve.add_option("--reads", request_.solve.reads, "The number of annealing reads");
    addAnswerOutput(solve);

    CLI::App& explain =
        command(Command::Explain, "explain", "Give the reason for every weight, slack and auxiliary",
                "knapsack.qbm items.json -o report.html");
    addModel(explain);
    explain.add_flag("--json", request_.json, "Print it as JSON");
    addRepeated(explain, "-o,--output", request_.outputs, "FILE", "Write it here, as .html, .json or .txt");
    addCircuit(explain);

    CLI::App& verify =
        command(Command::Verify, "verify", "Check that the ground states are the model's optima",
                "knapsack.qbm items.json --keep feasible");
    addModel(verify);
    verify.add_option("--seed", request_.solve.seed, "Seed of the sampling");

    CLI::App& decode =
        command(Command::Decode, "decode", "Turn a solver's samples into solutions of the model",
                "knapsack.json samples.json --repair");
    decode
        .add_option("FILES", request_.files,
                    "COMPILED.json and SAMPLES; for an envelope, such a pair for each run")
        ->required()
        ->type_name("")
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    decode.add_flag("--repair", request_.decode.repair, "Move infeasible samples to feasible ones, greedily");
    decode.add_option("--top", request_.decode.top, "How many distinct solutions to print (default 5)");
    addChoice(decode, "--first-bit", firstBitNames, request_.decode.firstBit,
              "Where variable 0 is in a string of bits: left, right (default right in JSON, left in lines)")
        ->type_name("SIDE");
    addChoice(decode, "--labels", labelKindNames, request_.decode.labels,
              "What labels such as 0 and 1 stand for, where they could be either: names, positions")
        ->type_name("KIND");
    addAnswerOutput(decode);

    CLI::App& encode = command(Command::Encode, "encode",
                               "Turn a solution into a state of the compiled variables, for a warm start",
                               "knapsack.json solution.json");
    encode
        .add_option("FILES", request_.files, "COMPILED.json and SOLUTION.json, which has the values by name")
        ->required()
        ->type_name("")
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);

    command(Command::Targets, "targets", "List the built-in machines, or print one as a file for --target",
            "dirac > mine.json")
        .add_option("NAME", request_.options.target, "A target's name, or a file to check")
        ->type_name("");

    CLI::App& opt = command(Command::Opt, "opt", "Run passes on IR, and print IR",
                            "knapsack.qir --passes encode,scale", passList());
    addModel(opt, true);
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
        fail(Status::BadUsage, fmt::format("-D takes NAME=VALUE, not {}", quoteForMessage(definition)));
      request_.input.definitions.emplace_back(trim(definition.substr(0, split)),
                                              definition.substr(split + 1));
    }
    for (const char* flag : {"--seed", "--time", "--reads"})
      if (const CLI::Option* option = app_.get_subcommands()[0]->get_option_no_throw(flag);
          option != nullptr && option->count() > 0)
        request_.searchFlags.emplace_back(flag);
    return std::move(request_);
  }

private:
  void addOption(CLI::App& app, const OptionSpec& spec) {
    const auto set = [this, &spec](const std::string& text) {
      setOption(request_.options, spec.name, text);
      if (spec.option == Option::Optimize && parseInteger(text) > 1)
        request_.warnings.push_back(
            fmt::format("quboc: warning: -O{} has no effect: -O1, the default, is the highest level", text));
    };
    const std::string flag = spec.flag(), help(spec.help);
    const std::vector<std::string> values = spec.field.values();
    CLI::Option* added = nullptr;
    if (spec.valueName.empty())
      added = app.add_flag_callback(
          flag, [set, &spec] { set(spec.field.get({}) == "true" ? "false" : "true"); }, help);
    else if (spec.option == Option::Penalty)
      added = app.add_option_function<std::vector<std::string>>(
                     flag, [set](const auto& texts) { std::ranges::for_each(texts, set); }, help)
                  ->allow_extra_args(false)
                  ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    else
      added = app.add_option_function<std::string>(
          flag, set, values.size() > 1 ? help + ": " + join(values, ", ") : help);
    under(spec.topic, added)->type_name(std::string(spec.valueName));
  }

  void addSweep(CLI::App& app, const std::string& help) {
    app.add_option_function<std::string>(
           "--sweep", [this](const std::string& text) { request_.sweep = Sweep::parse(text); }, help)
        ->type_name("NAME=FROM:TO:STEP")
        ->multi_option_policy(CLI::MultiOptionPolicy::Throw);
  }

  void checkCommand(int count, char** arguments) const {
    if (count < 2 || arguments[1][0] == '-' ||
        std::find(commands_.begin(), commands_.end(), arguments[1]) != commands_.end())
      return;
    const std::string near = suggestion(arguments[1], commands_);
    fail(Status::BadUsage, fmt::format("there is no command {}", quoteForMessage(arguments[1])),
         near.empty() ? "the commands are " + join(commands_, ", ") : near);
  }

  CLI::App& command(Command which, const std::string& name, const std::string& help, std::string_view example,
                    const std::string& more = {}) {
    commands_.push_back(name);
    CLI::App* added = app_.add_subcommand(name, help);
    under(Topic::Running, added->get_help_ptr());
    added->formatter(std::make_shared<TopicFormatter>());
    added->get_formatter()->column_width(28);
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
    for (const Pass& pass : allPasses())
      text += fmt::format("  {:<12}{}\n", stageNames[pass.stage], pass.summary);
    return text + "\n";
  }

  void addInput(CLI::App& app) {
    app.add_option("MODEL", request_.input.model.path, "The model: " + modelExtensions())
        ->required()
        ->type_name("")
        ->multi_option_policy(CLI::MultiOptionPolicy::Throw);
    app.add_option("DATA", data_, "Its data: .json, .csv, .xlsx, a graph, a matrix or a TSPLIB file")
        ->type_name("")
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    under(Topic::Input, addRepeated(app, "-D,--define", definitions_, "NAME=VALUE",
                                    "Data for one name: a number, a string, JSON or a file"));
  }

  void addModel(CLI::App& app, bool writes = false) {
    addInput(app);
    // Only the commands that write files can split them.
    for (const OptionSpec& spec : allOptions())
      if (!spec.help.empty() && (spec.option != Option::SplitComponents || writes)) addOption(app, spec);
    under(Topic::Inspection, addRepeated(app, "--print-after", request_.options.printAfter, "PASS|all",
                                         "Print the IR after a pass, to standard error")
                                 ->delimiter(','));
    under(Topic::Inspection,
          app.add_flag("--time-passes", request_.timePasses, "Print the time that each pass takes"));
    under(Topic::Running, app.add_flag("-q,--quiet", request_.quiet, "Print no summary and no progress"));
  }

  void addAnswerOutput(CLI::App& app) {
    app.add_flag("--json", request_.json, "Print the answer as JSON");
    addRepeated(app, "-o,--output", request_.outputs, "FILE",
                "Write the best solution here, as .csv or .json");
  }

  void addOutput(CLI::App& app) {
    addRepeated(app, "-o,--output", request_.outputs, "FILE",
                "Write here, in the format of the extension (default: standard output)");
    app.add_option("--to", request_.write.format, "Write this format, whatever the extension")
        ->type_name("FORMAT");
    addCircuit(app);
  }

  void addCircuit(CLI::App& app) {
    under(Topic::Circuits, app.add_option("--layers", request_.write.layers, "QAOA layers (default 1)")
                               ->type_name("P")
                               ->check(CLI::PositiveNumber));
    addAngles(app, "--gamma", "A,B,...", "The cost angle of each layer",
              [this](auto angles) { request_.write.gamma = std::move(angles); });
    addAngles(app, "--beta", "A,B,...", "The mixer angle of each layer",
              [this](auto angles) { request_.write.beta = std::move(angles); });
    under(Topic::Circuits, addChoice(app, "--angles", angleNames, request_.write.angles,
                                     "Without --gamma and --beta: ramp, or tuned by simulation")
                               ->type_name("NAME"));
    under(Topic::Circuits,
          app.add_option_function<std::string>(
                 "--coupling", [this](const std::string& path) { request_.write.coupling = File{path}; },
                 "Route the circuit onto a line, or onto a device's list of edges")
              ->type_name("line|FILE"));
  }

  CLI::App app_{"quboc compiles constrained binary optimization to QUBO, Ising models and QAOA circuits.",
                "quboc"};
  Request request_;
  std::vector<std::string> commands_, data_, definitions_;
};

} // namespace

std::optional<Request> parseArguments(int count, char** arguments) {
  return Parser().parse(count, arguments);
}

} // namespace quboc::cli
