#include "cli/arguments.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <array>
#include <optional>

#include "model/text.hpp"

namespace queuegrid {
namespace {

struct Command {
  const char* name;
  const char* summary;
  const char* example;
  bool simulates;
  bool analyzes;
};

constexpr std::array<Command, 3> commands{{
    {"validate", "Simulate, predict, and give a verdict on each formula",
     "queuegrid validate scenarios/checkout.toml --set app.cores=8 --precision 1%", true, true},
    {"simulate", "Simulate only",
     "queuegrid simulate scenarios/checkout.toml --jobs 100000 --job-log jobs.csv", true, false},
    {"analyze", "Evaluate the formulas only", "queuegrid analyze scenarios/checkout.toml --format json",
     false, true},
}};

/// The options as typed. Those that stand for a scenario key are checked by the scenario's reader.
struct Typed {
  std::vector<std::string> changes;
  std::optional<std::string> platform;
  std::optional<std::string> seed;
  std::optional<std::string> precision;
  std::optional<std::string> jobs;
  std::string engine = "simgrid";
  std::string format = "table";
};

void add_options(CLI::App& command, Arguments& arguments, Typed& typed) {
  command.add_option("SCENARIO", arguments.scenarios, "Scenario files (TOML)")->required()->type_name("");
  command.add_option("--platform", typed.platform, "SimGrid platform, in place of the scenario's")
      ->type_name("FILE");
  command.add_option("--set", typed.changes, "Change a key, such as app.cores=8; may be repeated")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  command.add_option("--seed", typed.seed, "Seed of the random streams (default 1)")->type_name("N");
  auto* precision = command
                        .add_option("--precision", typed.precision,
                                    "Run until the 95% intervals are this tight (default 2%)")
                        ->type_name("SHARE");
  command.add_option("--jobs", typed.jobs, "Measure this many jobs instead")
      ->type_name("N")
      ->excludes(precision);
  command.add_option("--engine", typed.engine, "simgrid is the reference and the default; direct is faster")
      ->check(CLI::IsMember({"simgrid", "direct"}))
      ->type_name("NAME");
  command
      .add_option("--workers", arguments.study.simulation.workers,
                  "Processes to use (default: one for each core)")
      ->check(CLI::Range(1, 1024).description(""))
      ->type_name("N");
  command.add_option("--format", typed.format, "Form of the results (default table)")
      ->check(CLI::IsMember({"table", "json", "csv"}))
      ->type_name("NAME");
  command.add_flag("--all", arguments.all, "Show every metric and formula in the table");
  command.add_option("--job-log", arguments.job_log, "Write a CSV row for each measured job")
      ->type_name("FILE");
  command.add_option("--out", arguments.out, "Also write results.json and results.csv there")
      ->type_name("DIR");
  command.add_flag("-v,--verbose", arguments.verbose, "Log each round of replications");
}

std::vector<Override> overrides_from(const Typed& typed) {
  std::vector<Override> overrides;
  for (const std::string& change : typed.changes) {
    const std::size_t equals = change.find('=');
    if (equals == std::string::npos) {
      throw InputError(
          {{"--set " + change}, "there is no value", "write KEY=VALUE, such as --set app.cores=8"});
    }
    overrides.push_back({std::string(trim(change.substr(0, equals))),
                         std::string(trim(change.substr(equals + 1))), "--set " + change});
  }
  const auto add = [&](const char* key, const char* option, const std::optional<std::string>& value) {
    if (value) {
      overrides.push_back({key, *value, fmt::format("{} {}", option, *value)});
    }
  };
  add("platform", "--platform", typed.platform);
  add("run.seed", "--seed", typed.seed);
  add("run.precision", "--precision", typed.precision);
  add("run.jobs", "--jobs", typed.jobs);
  return overrides;
}

void check_command(const std::string& word) {
  std::vector<std::string> names;
  for (const Command& command : commands) {
    if (word == command.name || word.starts_with('-')) {
      return;
    }
    names.emplace_back(command.name);
  }
  for (const char* planned : {"replay", "fit", "size", "campaign", "report", "papers"}) {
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
  Typed typed;
  for (const Command& command : commands) {
    CLI::App& parser = *app.add_subcommand(command.name, command.summary);
    add_options(parser, arguments, typed);
    parser.footer(fmt::format("Example:\n  {}", command.example));
    parser.callback([&] {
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
  arguments.study.overrides = overrides_from(typed);
  arguments.study.simulation.engine = typed.engine == "direct" ? Engine::direct : Engine::simgrid;
  if (typed.format != "table") {
    arguments.format = typed.format == "json" ? Format::json : Format::csv;
  }
  if (!arguments.job_log.empty() && (arguments.scenarios.size() > 1 || !arguments.study.simulate)) {
    throw InputError(
        {{"--job-log"}, "a job log holds the simulation of one scenario", "simulate or validate just one"});
  }
  return arguments;
}

}  // namespace queuegrid
