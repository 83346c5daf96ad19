#pragma once

// An element: anything that a job can be sent to. VMs, balancers, tiers and channels are in sim/elements/.
//
// The Router knows elements only by this interface. For one visit it calls `prepare` as the job sets off, and
// `accept` when it gets there, which is later if it crosses links. When the element has served the job it
// says so to the Router, which calls `pass_on` once all services of that instant have ended. The element then
// forwards the job or finishes it. At any point between, `remove` takes the job out.

#include <cstdint>
#include <optional>
#include <vector>

#include "sim/core/job.hpp"
#include "sim/measure/record.hpp"

namespace queuegrid {

/// Where on the platform a copy of an element is.
struct Site {
  std::size_t host = no_host;
  std::size_t failing_host = no_host;  ///< whose failure stops it
};

class Element {
 public:
  Element() = default;
  Element(const Element&) = delete;
  Element& operator=(const Element&) = delete;
  virtual ~Element() = default;

  /// Makes the job one for that copy, with its class and work there.
  virtual void prepare(Job& /*job*/, std::size_t /*copy*/) {}

  /// Takes the job, or finishes it as lost.
  virtual void accept(const Job& job, std::size_t copy, double now) = 0;

  virtual void pass_on(const Job& job, std::size_t copy, double now) = 0;

  /// Gives up that request's job, which it must have, and records the visit as lost.
  virtual Job remove(std::uint32_t request, std::size_t copy, double now) = 0;

  /// The jobs that it has in all copies, without background work.
  [[nodiscard]] virtual std::uint64_t count_jobs() const = 0;

  [[nodiscard]] virtual Site site(std::size_t /*copy*/) const { return {}; }

  /// The job has set off over links towards that copy, or is no longer on them: it has `arrived`, or never
  /// will.
  virtual void expect(const Job& /*job*/, std::size_t /*copy*/, double /*now*/) {}
  virtual void stop_expecting(const Job& /*job*/, std::size_t /*copy*/, bool /*arrived*/, double /*now*/) {}

  /// Loses the jobs of its copies on that host.
  virtual void host_failed(std::size_t /*host*/, double /*now*/) {}

  /// Called at the start, and after a host or link has failed or returned.
  virtual void see_what_is_up() {}

  /// Appends its totals over time since time 0.
  virtual void read(double /*now*/, std::vector<RatioSums>& /*ratios*/) {}

  /// Appends what it has counted of the measured jobs.
  virtual void add_to(Record& /*record*/) {}
};

}  // namespace queuegrid
