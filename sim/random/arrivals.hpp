#pragma once

// The jobs that a source sends in one replication, drawn from its laws or read from its job list.
//
// The replication looks at next_time() to schedule the arrival, and calls take() when it is due. Times, work,
// deadlines and sizes are made a block at a time.

#include <array>
#include <cstddef>
#include <cstdint>

#include "model/system/scenario.hpp"
#include "sim/random/random.hpp"

namespace queuegrid {

/// The work of the source's jobs at a VM where that has a law.
[[nodiscard]] Fill draw_work(const Vm& vm, const Source& source, std::uint64_t seed,
                             std::uint64_t replication);

/// The jobs of one source, over all its copies, in order of arrival.
class Arrivals {
 public:
  /// With `only_vm` the jobs come with their work there. Otherwise only a job list gives them any.
  Arrivals(const Source& source, const Vm* only_vm, std::uint64_t seed, std::uint64_t replication);

  /// `never` once a job list has ended.
  [[nodiscard]] double next_time() const { return times_[next_]; }

  /// In bytes.
  [[nodiscard]] double next_size() const { return sizes_[next_]; }

  /// Removes the next job.
  ListedJob take() {
    const ListedJob job{.arrival = times_[next_], .work = works_[next_], .deadline = deadlines_[next_]};
    if (++next_ == block_size) [[unlikely]] {
      refill();
    }
    return job;
  }

 private:
  void refill();

  std::size_t next_ = 0;
  Block times_{};
  Block works_{};
  Block deadlines_{};
  Block sizes_{};
  Fill fill_times_;
  Fill fill_works_;  ///< empty if they are all the same, like the next two
  Fill fill_deadlines_;
  Fill fill_sizes_;
};

}  // namespace queuegrid
