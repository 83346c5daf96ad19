#pragma once

// A request: what is known of a job over its whole way, from its source until it ends.
//
// Requests live in a pool, and a Job names its own by index. The index is used again once the request has
// ended, so whatever may outlive it, such as a timer, holds a RequestHandle instead. A handle also has the
// generation of its place in the pool, and finds nothing after the request's end.

#include <cstdint>
#include <vector>

#include "sim/core/job.hpp"

namespace queuegrid {

struct RequestHandle {
  std::uint32_t index = no_request;
  std::uint32_t generation = 0;
};

enum class Ending : std::uint8_t { done, lost, cancelled };

/// Whoever sent a request, and waits for it.
class RequestOwner {
 public:
  RequestOwner() = default;
  RequestOwner(const RequestOwner&) = delete;
  RequestOwner& operator=(const RequestOwner&) = delete;
  virtual ~RequestOwner() = default;

  /// `job` is its last visit. The request's handles are stale by now, and the owner may send others.
  virtual void request_ended(const Job& job, Ending ending, double now) = 0;
};

struct Request {
  enum class State : std::uint8_t {
    at_element,
    on_links,  ///< on its way to `at`
    served,    ///< by `at`, which passes it on once all services of this instant have ended
  };

  /// For an element that serves a request several times before it lets it go, as a tier does.
  struct Steps {
    std::size_t goal = 0;
    double began = 0;
    double count = 0;
  };

  /// For elements that choose its way, and could keep it in a loop.
  struct Choices {
    double last_at = -1;
    std::uint32_t at_that_time = 0;
    std::uint32_t count = 0;
  };

  RequestOwner* owner = nullptr;
  std::size_t source = 0;
  double work = 0;  ///< from a job list, in seconds at the reference speed
  double bytes = 0;
  Address first_stop;  ///< the copy that its source chose; a channel may lie before it
  Address at;
  State state = State::at_element;
  std::uint32_t generation = 0;
  Steps steps;
  Choices choices;
};

class RequestPool {
 public:
  /// References to other requests do not survive it.
  RequestHandle open(Request request) {
    if (free_.empty()) {
      free_.push_back(static_cast<std::uint32_t>(requests_.size()));
      requests_.emplace_back();
    }
    const std::uint32_t index = free_.back();
    free_.pop_back();
    request.generation = requests_[index].generation;
    requests_[index] = request;
    return {index, request.generation};
  }

  void close(std::uint32_t index) {
    ++requests_[index].generation;
    free_.push_back(index);
  }

  [[nodiscard]] Request& operator[](std::uint32_t index) { return requests_[index]; }

  [[nodiscard]] bool is_open(RequestHandle handle) const {
    return handle.index < requests_.size() && requests_[handle.index].generation == handle.generation;
  }

 private:
  std::vector<Request> requests_;
  std::vector<std::uint32_t> free_;
};

}  // namespace queuegrid
