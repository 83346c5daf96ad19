#pragma once

// The command line, parsed into one struct.
//
// parse_arguments() turns the words into Arguments, or refuses them with an InputError. run_command() then
// does what they ask. docs/commands.md lists the commands and their options.

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "validation/campaign/slurm_options.hpp"
#include "validation/run/study.hpp"
#include "validation/sizing/size.hpp"

namespace queuegrid {

enum class Format : std::uint8_t { table, json, csv };
enum class Input : std::uint8_t { scenarios, traces, trace_to_fit, campaign, papers, results };

/// A slice of a campaign's points: every `count`th.
struct Shard {
  std::size_t index = 0;
  std::size_t count = 1;
};

struct CampaignArguments {
  bool full = false;
  std::vector<std::string> traces;
  std::optional<double> time_limit;
  bool dry_run = false;
  bool merge = false;
  std::optional<Shard> shard;
  std::string points;  ///< a file of hashes, to which it keeps
  bool on_slurm = false;
  bool detach = false;
  SlurmOptions slurm;
};

/// What the command line asks for.
struct Arguments {
  Input input = Input::scenarios;
  std::vector<std::string> paths;
  StudyOptions study;
  std::optional<SizeRequest> size;
  std::optional<double> share;  ///< of the traces, for which to find one size
  CampaignArguments campaign;
  Format format = Format::table;
  bool all = false;
  bool verbose = false;
  std::string job_log;  ///< empty if not asked for, like the next
  std::string out;
  /// The command's name, inputs and those options that can change a result.
  std::vector<std::string> essentials;
};

/// The arguments, or the exit status if there is nothing to run: 0 after --help or --version.
/// Throws InputError if they are wrong.
[[nodiscard]] std::variant<Arguments, int> parse_arguments(int count, const char* const* words);

}  // namespace queuegrid
