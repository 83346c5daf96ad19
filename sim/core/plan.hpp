#pragma once

// What one replication is asked to do, and where it sends its job log and its progress.

#include <cstdint>
#include <functional>
#include <string_view>

namespace queuegrid {

/// One replication. It counts arrivals, or for a fluid the channels' changes.
struct ReplicationPlan {
  std::uint64_t index = 0;
  std::uint64_t warm_up = 0;  ///< before the first measured one
  std::uint64_t jobs = 0;     ///< to measure; unused where the input is replayed once
};

/// Either may be empty.
struct ReplicationOutlets {
  std::function<void(std::string_view)> log;    ///< gets the job log's rows
  std::function<void(std::uint64_t)> progress;  ///< gets the count since its last call
};

}  // namespace queuegrid
