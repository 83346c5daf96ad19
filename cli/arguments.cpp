#include "cli/arguments.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <array>

#include "model/text.hpp"

namespace queuegrid {
namespace {

struct Command {
  const char* name;
  const char* summary;
  const char* example;
  Input input = Input::scenarios;
  bool simulates = true;
  bool analyzes = true;
};

constexpr std::array<Command, 5> commands{{
    {"validate", "Simulate, predict, and give a verdict on each formula",
     "queuegrid validate scenarios/checkout.toml --set app.cores=8 --precision 1%"},
    {"simulate", "Simulate only",
     "queuegrid simulate scenarios/checkout.toml --jobs 100000 --job-log jobs.csv", Input::scenarios, true,
     false},
    {"analyze", "Evaluate the formulas only", "queuegrid analyze scenarios/checkout.toml --format json",
     Input::scenarios, false, true},
    {"replay", "Offload a fluid over throughput traces, and compare with their fitted chains",
     "queuegrid replay traces/synthetic --rate 2Mbps --capacity 3Mbps", Input::traces},
    {"fit", "Print the [[channel]] table of the Markov chain fitted to a trace",
     "queuegrid fit traces/synthetic/bus/city.csv --states 5", Input::trace_to_fit},
}};

/// Declares the options. Those that stand for a scenario key become overrides, which its reader then checks.
class Options {
 public:
  explicit Options(Arguments& arguments) : arguments_(arguments) {}

  void add_to(CLI::App& parser, const Command& command) {
    if (command.input == Input::scenarios) {
      parser.add_option("SCENARIO", arguments_.paths, "Scenario files (TOML)")->required()->type_name("");
    } else {
      add_trace_options(parser, command.input == Input::traces);
    }
    if (command.input != Input::trace_to_fit) {
      add_run_options(parser);
    }
  }

  /// After parsing.
  void finish() {
    std::vector<Override>& overrides = arguments_.study.overrides;
    for (const std::string& change : changes_) {
      const std::size_t equals = change.find('=');
      if (equals == std::string::npos) {
        throw InputError(
            {{"--set " + change}, "there is no value", "write KEY=VALUE, such as --set app.cores=8"});
      }
      overrides.push_back({std::string(trim(change.substr(0, equals))),
                           std::string(trim(change.substr(equals + 1))), "--set " + change});
    }
    overrides.insert(overrides.end(), keyed_.begin(), keyed_.end());
    arguments_.study.simulation.engine = engine_ == "direct" ? Engine::direct : Engine::simgrid;
    if (format_ != "table") {
      arguments_.format = format_ == "json" ? Format::json : Format::csv;
    }
  }

 private:
  CLI::Option* add_key(CLI::App& parser, const std::string& option, const char* type, const char* key,
                       const char* help) {
    const auto store = [this, option, key](const std::string& value) {
      keyed_.push_back({key, value, option + " " + value});
    };
    return parser.add_option_function<std::string>(option, store, help)->type_name(type);
  }

  void add_switch(CLI::App& parser, const std::string& option, const char* key, const char* value,
                  const char* help) {
    parser.add_flag_callback(
        option,
        [this, option, key, value] {
          keyed_.push_back({key, value, option});
        },
        help);
  }

  void add_trace_options(CLI::App& parser, bool replays) {
    auto* paths = parser
                      .add_option("TRACE", arguments_.paths,
                                  replays ? "Trace files, or folders to search" : "A trace file")
                      ->required()
                      ->type_name("");
    if (replays) {
      add_key(parser, "--rate", "RATE", "device.rate", "What the device produces, such as 2Mbps")->required();
      add_key(parser, "--capacity", "RATE", "cloud.capacity", "What the cloud can process")->required();
      add_key(parser, "--local-capacity", "RATE", "device.local_capacity",
              "What the device processes itself (default 0)");
      add_switch(parser, "--one-pass", "channel.loop", "false",
                 "Replay once from empty, instead of in a loop");
    } else {
      paths->expected(1)->allow_extra_args(false);
    }
    add_key(parser, "--states", "K", "channel.states", "States of the fitted chain (default 10)");
    add_key(parser, "--column", "NAME", "channel.column", "The column of rates");
    add_key(parser, "--unit", "UNIT", "channel.unit", "Its unit, such as kbps");
    add_key(parser, "--timestamps", "HOW", "channel.timestamps",
            "Whether a row's time is its start or its end, or to ignore it");
    add_key(parser, "--bin", "TIME", "channel.bin",
            "The length of a row that has none of its own (default 1s)");
    add_switch(parser, "--drop-idle", "channel.drop_idle", "true", "Leave out the rows whose State is I");
  }

  void add_run_options(CLI::App& parser) {
    add_key(parser, "--platform", "FILE", "platform", "SimGrid platform, in place of the scenario's");
    parser.add_option("--set", changes_, "Change a key, such as app.cores=8; may be repeated")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    add_key(parser, "--seed", "N", "run.seed", "Seed of the random streams (default 1)");
    auto* precision = add_key(parser, "--precision", "SHARE", "run.precision",
                              "Run until the 95% intervals are this tight (default 2%)");
    add_key(parser, "--jobs", "N", "run.jobs", "Measure this many jobs instead")->excludes(precision);
    parser.add_option("--engine", engine_, "simgrid is the reference and the default; direct is faster")
        ->check(CLI::IsMember({"simgrid", "direct"}))
        ->type_name("NAME");
    parser
        .add_option("--workers", arguments_.study.simulation.workers,
                    "Processes to use (default: one for each core)")
        ->check(CLI::Range(1, 1024).description(""))
        ->type_name("N");
    parser.add_option("--format", format_, "Form of the results (default table)")
        ->check(CLI::IsMember({"table", "json", "csv"}))
        ->type_name("NAME");
    parser.add_flag("--all", arguments_.all, "Show every metric and formula in the table");
    parser.add_option("--job-log", arguments_.job_log, "Write a CSV row for each measured visit")
        ->type_name("FILE");
    parser.add_option("--out", arguments_.out, "Also write results.json and results.csv there")
        ->type_name("DIR");
    parser.add_flag("-v,--verbose", arguments_.verbose, "Log each round of replications");
  }

  Arguments& arguments_;
  std::vector<std::string> changes_;
  std::vector<Override> keyed_;
  std::string engine_ = "simgrid";
  std::string format_ = "table";
};

void check_command(const std::string& word) {
  std::vector<std::string> names;
  for (const Command& command : commands) {
    if (word == command.name || word.starts_with('-')) {
      return;
    }
    names.emplace_back(command.name);
  }
  for (const char* planned : {"size", "campaign", "report", "papers"}) {
    if (word == planned) {
      refuse_unbuilt({"queuegrid"}, "the command " + word, "use one of: " + join(names));
    }
  }
  throw InputError({{"queuegrid"}, fmt::format("there is no command \"{}\"", word), suggest(word, names)});
}

}  // namespace

std::variant<Arguments, int> parse_arguments(int count, const char* const* words) {
  CLI::App app("Simulates a cloud system, and tells how far the queueing formulas for it can be trusted.",
               "queuegrid");
  app.set_version_flag("--version", "queuegrid " QUEUEGRID_VERSION);
  app.require_subcommand(1);
  Arguments arguments;
  Options options(arguments);
  for (const Command& command : commands) {
    CLI::App& parser = *app.add_subcommand(command.name, command.summary);
    options.add_to(parser, command);
    parser.footer(fmt::format("Example:\n  {}", command.example));
    parser.callback([&] {
      arguments.input = command.input;
      arguments.study.simulate = command.simulates;
      arguments.study.analyze = command.analyzes;
    });
  }
  app.footer("Exit status: 0 done; 1 an exact formula is contradicted; 2 input refused; 3 a run failed.");
  if (count > 1) {
    check_command(words[1]);
  }
  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    throw InputError({{"queuegrid"}, error.what(), "see queuegrid --help, or queuegrid COMMAND --help"});
  }
  options.finish();
  if (!arguments.job_log.empty() &&
      (arguments.paths.size() > 1 || arguments.input != Input::scenarios || !arguments.study.simulate)) {
    throw InputError(
        {{"--job-log"}, "a job log holds the simulation of one scenario", "simulate or validate just one"});
  }
  return arguments;
}

}  // namespace queuegrid
