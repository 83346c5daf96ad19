#include <ns3/nstime.h>
#include <ns3/simulator.h>

#include <deque>

#include "bench/baselines.hpp"

namespace queuegrid {
namespace {

template <bool WholeTicks>
class Ns3Queue {
 public:
  explicit Ns3Queue(const BaselineQueue& queue) : queue_(queue) {}

  double run() {
    arrive();
    ns3::Simulator::Run();
    ns3::Simulator::Destroy();
    return total_ * 1e-9 / static_cast<double>(done_);
  }

 private:
  static ns3::Time after(double seconds) {
    return WholeTicks ? ns3::TimeStep(static_cast<std::uint64_t>(seconds * 1e9)) : ns3::Seconds(seconds);
  }

  void serve(std::int64_t arrived) {
    ns3::Simulator::Schedule(after(queue_.service()), &Ns3Queue::leave, this, arrived);
  }

  void arrive() {
    ns3::Simulator::Schedule(after(queue_.gap()), &Ns3Queue::arrive, this);
    const std::int64_t now = ns3::Simulator::Now().GetTimeStep();
    if (busy_ < queue_.servers) {
      ++busy_;
      serve(now);
    } else {
      waiting_.push_back(now);
    }
  }

  void leave(std::int64_t arrived) {
    total_ += static_cast<double>(ns3::Simulator::Now().GetTimeStep() - arrived);
    if (++done_ == queue_.jobs) {
      ns3::Simulator::Stop();
    }
    if (waiting_.empty()) {
      --busy_;
    } else {
      serve(waiting_.front());
      waiting_.pop_front();
    }
  }

  BaselineQueue queue_;
  std::deque<std::int64_t> waiting_;
  std::size_t busy_ = 0;
  std::size_t done_ = 0;
  double total_ = 0;
};

}  // namespace

double run_ns3(BaselineQueue queue) {
  return Ns3Queue<false>(queue).run();
}

double run_ns3_in_ticks(BaselineQueue queue) {
  return Ns3Queue<true>(queue).run();
}

}  // namespace queuegrid
