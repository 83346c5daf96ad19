#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "model/scenario.hpp"
#include "sim/calendar.hpp"
#include "sim/random.hpp"

namespace queuegrid {

/// The jobs of one source, over all its copies, in order of arrival.
class Arrivals {
 public:
  Arrivals(const Source& source, std::uint64_t seed, std::uint64_t replication);

  /// `never` once a job list has ended.
  [[nodiscard]] double next_time() const { return due_.earliest(); }

  /// Removes the next job.
  ListedJob take() {
    if (list_ != nullptr) [[unlikely]] {
      return take_listed();
    }
    const double time = due_.earliest();
    const std::size_t copy = due_.first_due(time);
    due_.set(copy, times_[copy].next());
    return {.arrival = time, .work = work_.next(), .deadline = deadline_};
  }

 private:
  ListedJob take_listed();

  Calendar due_;
  std::vector<Stream> times_;  ///< one for each copy, or one for all where they merge
  double deadline_;
  const JobList* list_;
  std::size_t copies_;
  std::size_t taken_ = 0;
  bool draws_work_;
  Stream work_;
};

}  // namespace queuegrid
