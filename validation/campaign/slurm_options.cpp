#include "validation/campaign/slurm_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string_view>

#include "model/base/errors.hpp"

namespace queuegrid {
namespace {

/// An option as sbatch(1) lists it.
struct Option {
  std::string_view name;
  char letter = '\0';
};

struct Reserved {
  Option option;
  const char* cause;
  const char* fix = "leave it out";
};

constexpr const char* finds_job = "queuegrid knows its job by its name and working folder, so it sets both";
constexpr const char* keeps_logs = "queuegrid keeps the logs in slurm/ of the result folder";
constexpr const char* submits_nothing = "with this, sbatch submits no job";

constexpr std::array<Reserved, 13> reserved{{
    {{"array", 'a'}, "queuegrid numbers the tasks itself", "give their number with --tasks"},
    {{"chdir", 'D'}, finds_job},
    {{"job-name", 'J'}, finds_job, "label the job with --sbatch=--comment=TEXT"},
    {{"output", 'o'}, keeps_logs},
    {{"error", 'e'}, keeps_logs},
    {{"wrap"}, "queuegrid writes the job's script itself"},
    {{"wait", 'W'}, "queuegrid waits for the job itself, unless you give --detach"},
    {{"quiet", 'Q'}, "this hides the job's number, which queuegrid needs"},
    {{"uid"}, "queuegrid finds and cancels only jobs of the user who runs it"},
    {{"test-only"}, submits_nothing, "check the campaign with --dry-run"},
    {{"help", 'h'}, submits_nothing},
    {{"usage"}, submits_nothing},
    {{"version", 'V'}, submits_nothing},
}};

/// Short options without a value, which others may follow in the same word.
constexpr std::string_view switches = "hHOQsvVW";

/// Whether sbatch would read the word, which starts with a dash, as this option. It takes any start of a
/// long name.
bool sets(std::string_view word, const Option& option) {
  if (word.starts_with("--")) {
    return option.name.starts_with(word.substr(0, word.find('=')).substr(2));
  }
  const std::size_t place = word.find(option.letter);
  return place != std::string_view::npos && place <= word.find_first_not_of(switches, 1);
}

/// Those of sbatch's options that queuegrid has under the same name.
std::array<std::pair<Option, std::string>, 3> shared_options(const SlurmOptions& options) {
  return {{{{"partition", 'p'}, options.partition},
           {{"account", 'A'}, options.account},
           {{"time", 't'}, options.time}}};
}

bool is_one_option(std::string_view word) {
  const std::string_view name = word.substr(0, word.find('='));
  return name.starts_with('-') && name.find_first_not_of('-') != std::string_view::npos &&
         (!name.starts_with("--") || name.find_first_of(" \t\n") == std::string_view::npos);
}

}  // namespace

void check_slurm_options(const SlurmOptions& options) {
  for (const std::string& word : options.sbatch) {
    const Location where{"--sbatch=" + word};
    if (!is_one_option(word)) {
      throw InputError({where, "this is not one option of sbatch",
                        "join each option to its value, as in --sbatch=--mem=4G --sbatch=--cpus-per-task=2"});
    }
    for (const auto& [option, cause, fix] : reserved) {
      if (sets(word, option)) {
        throw InputError({where, cause, fix});
      }
    }
    for (const auto& [option, value] : shared_options(options)) {
      if (!value.empty() && sets(word, option)) {
        throw InputError({where, fmt::format("this would replace --{}", option.name), "keep one of them"});
      }
    }
  }
}

std::vector<std::string> sbatch_words(const SlurmOptions& options) {
  std::vector<std::string> words;
  for (const auto& [option, value] : shared_options(options)) {
    if (!value.empty()) {
      words.push_back(fmt::format("--{}={}", option.name, value));
    }
  }
  words.insert(words.end(), options.sbatch.begin(), options.sbatch.end());
  return words;
}

std::string requested_clusters(const SlurmOptions& options) {
  std::string clusters;
  for (const char* name : {"SBATCH_CLUSTERS", "SLURM_CLUSTERS"}) {
    if (const char* value = std::getenv(name)) {
      clusters = value;
    }
  }
  for (const std::string& word : options.sbatch) {
    if (sets(word, {"clusters", 'M'})) {
      clusters = word.substr(word.find(word.starts_with("--") ? '=' : 'M') + 1);
    }
  }
  return clusters;
}

}  // namespace queuegrid
