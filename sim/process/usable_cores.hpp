#pragma once

// How many cores this process may use, which in a container or batch job is fewer than it sees.

#include <cstddef>
#include <filesystem>
#include <optional>

namespace queuegrid {

/// In cores, the tightest CPU quota of this process's control group and those above it, under cgroup v1 or
/// v2. Nothing if there is none. `root` is the folder that holds proc/ and sys/.
[[nodiscard]] std::optional<double> cpu_quota(const std::filesystem::path& root);

/// The cores in the affinity mask, or the quota rounded up if that is less.
[[nodiscard]] std::size_t usable_cores(const std::filesystem::path& root);

}  // namespace queuegrid
