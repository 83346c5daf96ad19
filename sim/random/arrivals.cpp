#include "sim/random/arrivals.hpp"

#include <vector>

#include "sim/core/calendar.hpp"

namespace queuegrid {
namespace {

/// One column of a job list, each row once for each copy. `otherwise` stands for `never`, and follows the
/// end.
Fill listed(const Source& source, double ListedJob::*column, double otherwise) {
  return [list = source.list, copies = source.count, column, otherwise,
          taken = std::size_t{0}](Block& block) mutable {
    for (double& value : block) {
      const std::size_t row = taken++ / copies;
      value =
          row < list->jobs.size() && list->jobs[row].*column != never ? list->jobs[row].*column : otherwise;
    }
  };
}

Fill merged(std::vector<Stream> streams) {
  Calendar due(streams.size());
  for (std::size_t copy = 0; copy < streams.size(); ++copy) {
    due.set(copy, streams[copy].next());
  }
  return [streams = std::move(streams), due](Block& block) mutable {
    for (double& time : block) {
      time = due.earliest();
      const std::size_t copy = due.first_due(time);
      due.set(copy, streams[copy].next());
    }
  };
}

Fill arrival_times(const Source& source, std::uint64_t seed, std::uint64_t replication) {
  const auto id = [&](std::size_t copy) {
    return StreamId{seed, replication, source.name + ".arrivals." + std::to_string(copy)};
  };
  if (source.list) {
    return listed(source, &ListedJob::arrival, never);
  }
  if (source.count == 1 || has_poisson_batches(source.arrivals)) {
    // Together such copies are the same process at a higher rate.
    return draw_times(scaled(source.arrivals, 1 / static_cast<double>(source.count)), false, id(0));
  }
  std::vector<Stream> copies;
  copies.reserve(source.count);
  for (std::size_t copy = 0; copy < source.count; ++copy) {
    copies.emplace_back(draw_times(source.arrivals, true, id(copy)));
  }
  return merged(std::move(copies));
}

}  // namespace

Fill draw_work(const Vm& vm, const Source& source, std::uint64_t seed, std::uint64_t replication) {
  return draw_values(*work_at(vm, source),
                     {seed, replication, source.name + ".work" + (vm.work ? "." + vm.name : "")});
}

Arrivals::Arrivals(const Source& source, const Vm* only_vm, std::uint64_t seed, std::uint64_t replication)
    : fill_times_(arrival_times(source, seed, replication)),
      fill_works_(source.list ? listed(source, &ListedJob::work, 0) : nullptr),
      fill_deadlines_(source.list ? listed(source, &ListedJob::deadline, source.deadline) : nullptr),
      fill_sizes_(source.list ? listed(source, &ListedJob::size, source.size) : nullptr) {
  if (only_vm != nullptr && work_at(*only_vm, source) != nullptr) {
    fill_works_ = draw_work(*only_vm, source, seed, replication);
  }
  sizes_.fill(source.size);
  deadlines_.fill(source.deadline);
  refill();
}

void Arrivals::refill() {
  next_ = 0;
  fill_times_(times_);
  if (fill_works_) {
    fill_works_(works_);
  }
  if (fill_deadlines_) {
    fill_deadlines_(deadlines_);
    fill_sizes_(sizes_);
  }
}

}  // namespace queuegrid
