#pragma once

// The options that a user may pass on to sbatch, and the check that they do not undo queuegrid's own.

#include <cstddef>
#include <string>
#include <vector>

namespace queuegrid {

/// Each may be empty.
struct SlurmOptions {
  std::string partition;
  std::string account;
  std::string time;
  std::size_t tasks = 0;            ///< the most in the array; 0 for as many as the cluster allows
  std::vector<std::string> sbatch;  ///< further options, one word each
};

/// Throws InputError for a word of `sbatch` that is no option, or that would undo one of queuegrid's.
void check_slurm_options(const SlurmOptions& options);

/// The user's part of sbatch's command line.
[[nodiscard]] std::vector<std::string> sbatch_words(const SlurmOptions& options);

/// The clusters that sbatch is told to choose from, by an option or a variable. Empty for the local one.
[[nodiscard]] std::string requested_clusters(const SlurmOptions& options);

}  // namespace queuegrid
