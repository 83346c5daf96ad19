#include "sim/measure/copy_probe.hpp"

#include "sim/measure/meter.hpp"

namespace queuegrid {

void CopyProbe::advance(double now) {
  if (now <= since_) {
    return;
  }
  std::size_t jobs = 0;
  for (const Meter& meter : meters_) {
    jobs += static_cast<std::size_t>(meter.jobs_);
  }
  if (jobs < seen_.states.size()) {
    seen_.states[jobs] += now - since_;
  }
  since_ = now;
  while (next_sample_ < now) {
    double workload = 0;
    for (const Meter& meter : meters_) {
      workload += meter.jobs_ > 0 ? meter.workload_ - meter.drain() * (next_sample_ - meter.since_) : 0;
    }
    seen_.workloads.add({&workload, 1});
    next_sample_ += sample_gap_;
  }
}

void CopyProbe::open(double now) {
  seen_ = *empty_;
  since_ = now;
  next_sample_ = now + sample_gap_;
}

}  // namespace queuegrid
