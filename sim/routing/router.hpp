#pragma once

// The Router takes requests from element to element, over the platform's links where they have a size.
//
// An owner opens a request and forwards its job to the first element. Each element forwards it to the next,
// or finishes it, and the Router then tells the owner how it ended. The owner can also cancel a request
// wherever it is, and set timers on it. The Router knows no kind of element, and no engine: only an engine
// can tell when a message has crossed its links, so it takes them from `messages` and calls `deliver`.

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "sim/core/timers.hpp"
#include "sim/hardware/messages.hpp"
#include "sim/measure/recorder.hpp"
#include "sim/routing/element.hpp"
#include "sim/routing/request.hpp"

namespace queuegrid {

/// Where a job sets off, and how large it is. With 0 bytes it moves instantly.
struct Departure {
  Site from;
  double bytes = 0;
};

class Router {
 public:
  Router(const Scenario& scenario, Hardware& hardware, Timers& timers, Recorder& recorder);

  /// Gives the element the next number. It must outlive the Router's use.
  void add(Element& element) { elements_.push_back(&element); }
  [[nodiscard]] const std::vector<Element*>& elements() const { return elements_; }

  /// Makes `job` the job of this new request.
  RequestHandle open(const Request& request, Job& job);
  [[nodiscard]] Request& request_of(const Job& job) { return requests_[job.request]; }

  /// Sends the job on its way to its next element.
  void forward(Job job, const Address& to, const Departure& departure, double now);
  /// The same for a job that is already prepared for that copy, or is background work.
  void send(Job job, const Address& to, const Departure& departure, double now);

  /// The job's element has served it. It is passed on only after all services of this instant have ended, so
  /// that it finds the places free which they free.
  void hold_served(const Job& job);
  [[nodiscard]] bool has_served() const { return !served_.empty(); }
  void pass_on_one(double now);

  /// Ends the request, and tells its owner.
  void finish(const Job& job, Ending ending, double now);
  /// Ends it as lost, at a place that has no meters.
  void lose_on_way(const Job& job, std::string_view place, double now);
  /// Takes its job out of wherever it is, and ends it as cancelled. Does nothing if it has ended.
  void cancel(RequestHandle handle, double now);
  /// `action` is called at that time, unless the request has ended by then. See Timers::reserve_lane.
  void set_timer(RequestHandle handle, double time, std::function<void(double)> action);

  [[nodiscard]] Messages& messages() { return messages_; }
  void deliver(std::uint64_t message, double now);
  /// Loses the messages whose way or either end is down.
  void cut_off_messages(double now);

  /// All jobs that are at elements or between them.
  [[nodiscard]] std::uint64_t count_jobs() const;

 private:
  void end_on_way(Job job, std::string_view place, Ending ending, double now);

  const Scenario& scenario_;
  Hardware& hardware_;
  Timers& timers_;
  Recorder& recorder_;
  Messages messages_;
  std::vector<Element*> elements_;
  RequestPool requests_;
  JobLine served_;
};

}  // namespace queuegrid
