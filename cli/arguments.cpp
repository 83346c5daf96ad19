#include "cli/arguments.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <cmath>

#include "model/base/keys.hpp"
#include "model/base/text.hpp"
#include "validation/files/installation.hpp"

namespace queuegrid {
namespace {

struct Command {
  const char* name;
  const char* summary;
  const char* example;
  Input input = Input::scenarios;
  bool simulates = true;
  bool analyzes = true;
  bool sizes = false;
};

constexpr std::array<Command, 9> commands{{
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
    {"size", "Find the least resource that meets the targets",
     "queuegrid size scenarios/checkout.toml --vary app.cores --target 'web.response_time_p99<=1s'",
     Input::scenarios, true, true, true},
    {"campaign", "Run a sweep over keys, platforms and traces; run it again to resume",
     "queuegrid campaign scenarios/campaigns/checkout.toml --out results", Input::campaign},
    {"papers", "Run the built-in studies: gps, mmn, batch, offloading, schedulers",
     "queuegrid papers batch --out results", Input::papers},
    {"report", "Rebuild the report from stored results", "queuegrid report results", Input::results},
}};

std::size_t parse_tasks(const std::string& text) {
  const double tasks = parse_number(text).value_or(0);
  if (!(tasks >= 1 && tasks <= 1e9) || tasks != std::floor(tasks)) {
    throw InputError({{"--tasks " + text},
                      "this is not a number of tasks",
                      "write a whole number of 1 or more, such as --tasks 50"});
  }
  return static_cast<std::size_t>(tasks);
}

/// Declares the options. Those that stand for a scenario key become overrides, which its reader then checks.
class Options {
 public:
  explicit Options(Arguments& arguments) : arguments_(arguments) {}

  void add_to(CLI::App& parser, const Command& command) {
    if (command.input == Input::results) {
      add_one_path(parser, "DIR", "A folder that --out has written");
      return;
    }
    if (command.input == Input::scenarios) {
      parser.add_option("SCENARIO", arguments_.paths, "Scenario files (TOML)")->required()->type_name("");
    } else if (command.input >= Input::campaign) {
      add_campaign_options(parser, command.input == Input::papers);
    } else {
      add_trace_options(parser, command.input == Input::traces);
    }
    if (command.sizes) {
      add_size_options(parser);
    }
    if (command.input != Input::trace_to_fit) {
      add_run_options(parser, command.input >= Input::campaign);
    }
  }

  /// After parsing.
  void finish(const CLI::App& parser) {
    finish_overrides();
    finish_fit();
    finish_size();
    finish_share();
    finish_campaign();
    constexpr std::array incidental{"--out",      "--workers", "--format",    "--all",     "--verbose",
                                    "--job-log",  "--dry-run", "--merge",     "--shard",   "--points",
                                    "--executor", "--detach",  "--partition", "--account", "--time",
                                    "--tasks",    "--sbatch"};
    arguments_.essentials = {parser.get_name()};
    for (const std::string& path : arguments_.paths) {
      arguments_.essentials.push_back(path.starts_with('-') ? "./" + path : path);
    }
    for (const CLI::Option* option : parser.get_options()) {
      const std::string name = option->get_name();
      for (const std::string& value : option->nonpositional() && std::ranges::count(incidental, name) == 0
                                          ? option->results()
                                          : CLI::results_t{}) {
        arguments_.essentials.push_back(
            option->get_items_expected_max() == 0 ? name : fmt::format("{}={}", name, value));
      }
    }
  }

 private:
  static void require_none_replaced(const std::vector<Override>& earlier, const Override& later) {
    for (const Override& change : earlier) {
      if (replaces(later.key, change.key)) {
        throw InputError({{change.option}, later.option + " would replace this", "keep one of them"});
      }
    }
  }

  void finish_overrides() {
    std::vector<Override>& overrides = arguments_.study.overrides;
    for (const std::string& change : changes_) {
      const std::size_t equals = change.find('=');
      if (equals == std::string::npos) {
        throw InputError(
            {{"--set " + change}, "there is no value", "write KEY=VALUE, such as --set app.cores=8"});
      }
      Override set{std::string(trim(change.substr(0, equals))), std::string(trim(change.substr(equals + 1))),
                   "--set " + change};
      // Of one key that is set twice, the last value holds.
      std::erase_if(overrides, [&](const Override& earlier) { return earlier.key == set.key; });
      require_none_replaced(overrides, set);
      overrides.push_back(std::move(set));
    }
    for (const Override& option : keyed_) {
      require_none_replaced(overrides, option);
    }
    overrides.insert(overrides.end(), keyed_.begin(), keyed_.end());
    arguments_.study.simulation.engine =
        static_cast<Engine>(std::ranges::find(engine_names(), engine_) - engine_names().begin());
    if (format_ != "table") {
      arguments_.format = format_ == "json" ? Format::json : Format::csv;
    }
  }

  void finish_fit() {
    arguments_.study.halves = arguments_.input == Input::traces;
    const bool queue = std::ranges::any_of(keyed_, [](const Override& change) {
      return change.key == "channel.states" && !parse_number(change.value);
    });
    if (arguments_.input != Input::trace_to_fit ||
        queue == (std::ranges::count(keyed_, "device.rate", &Override::key) > 0)) {
      return;
    }
    throw InputError(queue ? Problem{{"--fit queue"},
                                     "the queue fit is made for one rate of input",
                                     "add what the devices offload, such as --rate 2Mbps"}
                           : Problem{{"--rate"},
                                     "the paper's fit does not depend on a rate",
                                     "add --fit queue, or leave it out"});
  }

  void finish_share() {
    if (!share_) {
      return;
    }
    const Location where{"--share " + *share_};
    arguments_.share = parse_value(*share_, Dimension::share);
    if (!(arguments_.share > 0 && arguments_.share <= 1)) {
      throw InputError(
          {where, "this is not a share of the traces", "write one above 0 and up to 100%, such as 90%"});
    }
    if (std::ranges::any_of(
            targets_, [](const std::string& target) { return target.find('>') != std::string::npos; })) {
      throw InputError({where,
                        "more capacity can break a target with >, so one size may not serve several traces",
                        "keep to targets with <="});
    }
  }

  void finish_size() {
    const bool of_traces = arguments_.input == Input::traces;
    if (of_traces && targets_.empty() && std::ranges::count(keyed_, "cloud.capacity", &Override::key) == 0) {
      throw InputError({{"queuegrid"},
                        "replay needs --capacity or --target",
                        "give the cloud's capacity, or a mean response time to size it for"});
    }
    if (targets_.empty() && !prices_.empty()) {
      throw InputError({{"--prices"},
                        "only a capacity that is sized gets a price",
                        "give --target in place of --capacity"});
    }
    if (targets_.empty()) {
      return;
    }
    SizeRequest request{.key = {of_traces ? "cloud.capacity" : key_, {"--vary " + key_}}};
    for (const std::string& target : targets_) {
      const bool bare = of_traces && target.find_first_of("<>") == std::string::npos;
      request.targets.push_back({bare ? "cloud.response_time<=" + target : target, {"--target " + target}});
    }
    if (of_traces) {
      arguments_.study.overrides.insert(arguments_.study.overrides.begin(),
                                        {"cloud.capacity", "1bps", "--target"});
    }
    request.most = most_.empty() ? std::nullopt : std::optional(Reference{most_, {"--max " + most_}});
    request.prices = prices_.empty() ? std::nullopt : std::optional(Reference{prices_, {"--prices"}});
    check_size_options(request);
    arguments_.size = request;
  }

  void finish_campaign() {
    CampaignArguments& own = arguments_.campaign;
    if (!time_limit_.empty()) {
      own.time_limit = parse_value(time_limit_, Dimension::time);
      if (!(own.time_limit > 0)) {
        throw InputError({{"--time-limit " + time_limit_},
                          "this is not a time above 0",
                          "write " + describe(Dimension::time)});
      }
    }
    if (!shard_.empty()) {
      const std::size_t slash = shard_.find('/');
      const double index = parse_number(shard_.substr(0, slash)).value_or(-1);
      const double count =
          slash == std::string::npos ? 0 : parse_number(shard_.substr(slash + 1)).value_or(0);
      if (!(index >= 0 && index <= count && count >= 1 && count <= 1e9) || index != std::floor(index) ||
          count != std::floor(count)) {
        throw InputError({{"--shard " + shard_},
                          "this is not a slice",
                          "write I/N, such as 2/8, with I from 1 to N or from 0 to N - 1"});
      }
      own.shard = {static_cast<std::size_t>(index + count - 1) % static_cast<std::size_t>(count),
                   static_cast<std::size_t>(count)};
    }
    finish_slurm();
    if (arguments_.input == Input::papers && arguments_.out.empty()) {
      arguments_.out = "papers";
    } else if (arguments_.input == Input::campaign && arguments_.out.empty() && !own.dry_run) {
      throw InputError({{"queuegrid"}, "a campaign needs a folder for its results", "add --out DIR"});
    }
  }

  void finish_slurm() {
    CampaignArguments& own = arguments_.campaign;
    own.on_slurm = executor_ == "slurm";
    if (own.on_slurm && own.shard) {
      throw InputError({{"queuegrid"}, "--shard does not go with --executor slurm", "keep one of them"});
    }
    if (!own.on_slurm && (own.detach || own.slurm.tasks > 0 || !sbatch_words(own.slurm).empty())) {
      throw InputError({{"queuegrid"},
                        "--tasks, --sbatch, --partition, --account, --time and --detach are for Slurm",
                        "add --executor slurm"});
    }
    check_slurm_options(own.slurm);
  }

  void add_one_path(CLI::App& parser, const char* name, const char* help) {
    parser.add_option(name, arguments_.paths, help)
        ->required()
        ->type_name("")
        ->expected(1)
        ->allow_extra_args(false);
  }

  CLI::Option* add_target(CLI::App& parser, const char* help) {
    parser
        .add_option("--prices", prices_, "Instances and their prices, in place of Amazon EC2's of March 2022")
        ->type_name("FILE");
    return parser.add_option("--target", targets_, help)->type_name("TARGET")->allow_extra_args(false);
  }

  void add_size_options(CLI::App& parser) {
    parser
        .add_option("--vary", key_, "The cores, count, waiting_room, speed, nodes or capacity of an element")
        ->required()
        ->type_name("KEY");
    add_target(parser, "Such as 'web.response_time<=200ms'; may be repeated")->required();
    parser.add_option("--max", most_, "The largest size to try")->type_name("SIZE");
  }

  void add_campaign_options(CLI::App& parser, bool papers) {
    CampaignArguments& own = arguments_.campaign;
    if (papers) {
      parser.add_option("NAME", arguments_.paths, "The studies to run (default: all)")->type_name("");
    } else {
      add_one_path(parser, "FILE", "A campaign file (TOML)");
    }
    parser.add_flag("--full", own.full, papers ? "Run the whole grids" : "Use the keys under [full]");
    parser
        .add_option("--traces", own.traces, "A folder of traces, in place of the campaign's; may be repeated")
        ->type_name("DIR")
        ->allow_extra_args(false);
    parser.add_option("--time-limit", time_limit_, "For each point (default 1h)")->type_name("TIME");
    auto* dry_run = parser.add_flag("--dry-run", own.dry_run, "Check and list the points, and run none");
    auto* shard = parser.add_option("--shard", shard_, "Run one slice of the points")->type_name("I/N");
    parser
        .add_flag("--merge", own.merge, "Run nothing: write the results so far, and name the missing points")
        ->excludes(dry_run)
        ->excludes(shard);
    parser.add_option("--executor", executor_, "local processes (the default), or a slurm job array")
        ->check(CLI::IsMember({"local", "slurm"}))
        ->type_name("NAME");
    parser.add_option("--partition", own.slurm.partition, "For sbatch, like the next two")->type_name("NAME");
    parser.add_option("--account", own.slurm.account, "The account to charge")->type_name("NAME");
    parser.add_option("--time", own.slurm.time, "The time limit of each task, such as 2:00:00")
        ->type_name("TIME");
    parser
        .add_option_function<std::string>(
            "--tasks", [&own](const std::string& text) { own.slurm.tasks = parse_tasks(text); },
            "The most tasks in the job array (default: as many as Slurm allows)")
        ->type_name("N");
    parser
        .add_option("--sbatch", own.slurm.sbatch,
                    "One more option for sbatch, as in --sbatch=--mem=4G; may be repeated")
        ->type_name("OPTION")
        ->allow_extra_args(false);
    parser.add_flag("--detach", own.detach, "Submit the job and return");
    parser.add_option("--points", own.points)->group("");
  }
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
      auto* capacity = add_key(parser, "--capacity", "RATE", "cloud.capacity", "What the cloud can process");
      auto* target =
          add_target(parser, "Instead, find the least capacity for this mean response time, such as 100ms")
              ->excludes(capacity);
      parser
          .add_option_function<std::string>(
              "--share", [this](const std::string& text) { share_ = text; },
              "Also find one capacity that meets it on this share of the traces")
          ->type_name("SHARE")
          ->needs(target);
      add_key(parser, "--local-capacity", "RATE", "device.local_capacity",
              "What the device processes itself (default 0)");
      add_switch(parser, "--one-pass", "channel.loop", "false",
                 "Replay once from empty, instead of in a loop");
    } else {
      paths->expected(1)->allow_extra_args(false);
      add_key(parser, "--rate", "RATE", "device.rate",
              "For --fit queue: what the devices offload, such as 2Mbps");
    }
    auto* states =
        add_key(parser, "--states", "K", "channel.states", "States of the paper's fit (default 10)");
    add_key(parser, "--fit", "HOW", "channel.states",
            "queue for the fit that keeps the delay, or a number as for --states")
        ->excludes(states);
    add_key(parser, "--column", "NAME", "channel.column", "The column of rates");
    add_key(parser, "--unit", "UNIT", "channel.unit", "Its unit, such as kbps");
    add_key(parser, "--timestamps", "HOW", "channel.timestamps",
            "Whether a row's time is its start or its end, or to ignore it");
    add_key(parser, "--bin", "TIME", "channel.bin",
            "The length of a row that has none of its own (default 1s)");
    add_switch(parser, "--drop-idle", "channel.drop_idle", "true", "Leave out the rows whose State is I");
  }

  void add_run_options(CLI::App& parser, bool campaign) {
    add_key(parser, "--platform", "FILE", "platform", "SimGrid platform, in place of the scenario's");
    parser.add_option("--set", changes_, "Change a key, such as app.cores=8; may be repeated")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    add_key(parser, "--seed", "N", "run.seed", "Seed of the random streams (default 1)");
    auto* precision = add_key(parser, "--precision", "SHARE", "run.precision",
                              "Run until the 95% intervals are this tight (default 2%)");
    add_key(parser, "--jobs", "N", "run.jobs", "Measure this many jobs instead")->excludes(precision);
    parser.add_option("--engine", engine_, "simgrid is the reference and the default; direct is faster")
        ->check(CLI::IsMember(engine_names()))
        ->type_name("NAME");
    parser
        .add_option("--workers", arguments_.study.simulation.workers,
                    "Processes to use (default: one for each core that it may use)")
        ->check(CLI::Range(1, 1024).description(""))
        ->type_name("N");
    parser.add_option("--format", format_, "Form of the results (default table)")
        ->check(CLI::IsMember({"table", "json", "csv"}))
        ->type_name("NAME");
    if (!campaign) {
      parser.add_flag("--all", arguments_.all, "Show every metric and formula in the table");
      parser.add_option("--job-log", arguments_.job_log, "Write a CSV row for each measured visit")
          ->type_name("FILE");
    }
    parser.add_option("--out", arguments_.out, "The folder for the results and report.html")
        ->type_name("DIR");
    parser.add_flag("-v,--verbose", arguments_.verbose, "Log each round of replications");
  }

  Arguments& arguments_;
  std::vector<std::string> changes_;
  std::vector<Override> keyed_;
  std::string key_;
  std::vector<std::string> targets_;
  std::string most_;
  std::optional<std::string> share_;
  std::string prices_;
  std::string time_limit_;
  std::string shard_;
  std::string executor_ = "local";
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
  throw InputError({{"queuegrid"}, fmt::format("there is no command \"{}\"", word), suggest(word, names)});
}

}  // namespace

std::variant<Arguments, int> parse_arguments(int count, const char* const* words) {
  CLI::App app("Simulates a cloud system, and tells how far the queueing formulas for it can be trusted.",
               "queuegrid");
  app.set_version_flag("--version", "queuegrid " + program_version());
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
  options.finish(*app.get_subcommands().front());
  if (!arguments.job_log.empty() &&
      (arguments.paths.size() > 1 || arguments.input != Input::scenarios || !arguments.study.simulate)) {
    throw InputError(
        {{"--job-log"}, "a job log holds the simulation of one scenario", "simulate or validate just one"});
  }
  return arguments;
}

}  // namespace queuegrid
