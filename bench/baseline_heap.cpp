#include <deque>
#include <queue>

#include "bench/baselines.hpp"

namespace queuegrid {

double run_heap_loop(BaselineQueue queue) {
  struct Event {
    double time;
    double arrived;  ///< of the job that leaves; negative for an arrival
    bool operator<(const Event& other) const { return time > other.time; }
  };
  std::priority_queue<Event> events;
  std::deque<double> waiting;
  std::size_t busy = 0;
  double total = 0;
  events.push({queue.gap(), -1});
  for (std::size_t done = 0; done < queue.jobs;) {
    const auto [now, arrived] = events.top();
    events.pop();
    if (arrived < 0) {
      events.push({now + queue.gap(), -1});
      if (busy < queue.servers) {
        ++busy;
        events.push({now + queue.service(), now});
      } else {
        waiting.push_back(now);
      }
      continue;
    }
    total += now - arrived;
    ++done;
    if (waiting.empty()) {
      --busy;
    } else {
      events.push({now + queue.service(), waiting.front()});
      waiting.pop_front();
    }
  }
  return total / static_cast<double>(queue.jobs);
}

}  // namespace queuegrid
