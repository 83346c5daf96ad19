// Waits beside a job's input, or moves it to a freer VM. See docs/models/locality.md.

#include <cmath>
#include <map>

#include "sim/balancers/chooser.hpp"
#include "sim/balancers/network.hpp"

namespace queuegrid {
namespace {

/// Predicts how much longer a job will run, from finished jobs. Times are seconds at the reference speed.
class RunTimes {
 public:
  explicit RunTimes(const ChooserSetup& setup)
      : shares_(draw_shares({setup.id.seed, setup.id.replication, setup.id.name + ".learning"})) {
    for (const Hop& hop : setup.vm.to) {
      for (const std::size_t source : setup.scenario.vms[hop.vm].classes) {
        classes_.try_emplace(source, History{.input = static_cast<Eigen::Index>(classes_.size()) + 2});
      }
    }
    input_.resize(static_cast<Eigen::Index>(classes_.size()) + 2);
    if (setup.balancing.learns) {
      network_.emplace(input_.size(), setup.balancing.slope, shares_);
    }
  }

  double remaining(const JobView& job) {
    const History& past = classes_.at(job.source);
    if (!network_ || past.mean == 0) {
      return past.mean;
    }
    return past.mean * std::max(0.0, 1 + network_->output(input_for(job, past)));
  }

  void learn(const JobView& job, RatioSums& squared_errors) {
    History& past = classes_.at(job.source);
    const double total = job.elapsed;
    // The age comes from another job, so that it tells nothing of this one but that it ran so long.
    const double age = past.last * shares_.next();
    for (const double elapsed : {0.0, age}) {
      if (past.count == 0 || (elapsed > 0 && elapsed >= total)) {
        break;
      }
      const JobView then{job.source, job.bytes, elapsed};
      squared_errors.top += std::pow(remaining(then) - (total - elapsed), 2);
      squared_errors.bottom += 1;
      if (network_ && past.mean > 0) {
        network_->learn(input_for(then, past), (total - elapsed) / past.mean - 1);
      }
    }
    past.count += 1;
    past.mean += (total - past.mean) / past.count;
    past.log_bytes += (std::log1p(job.bytes) - past.log_bytes) / past.count;
    past.last = total;
  }

 private:
  struct History {
    Eigen::Index input = 0;  ///< the one that stands for the class
    double count = 0;
    double mean = 0;
    double log_bytes = 0;  ///< on average
    double last = 0;
  };

  const Eigen::VectorXd& input_for(const JobView& job, const History& past) {
    input_.setZero();
    input_[0] = std::log1p(job.bytes) - past.log_bytes;
    input_[1] = std::log1p(std::max(0.0, job.elapsed) / past.mean);
    input_[past.input] = 1;
    return input_;
  }

  Stream shares_;
  std::map<std::size_t, History> classes_;  ///< by source
  std::optional<Network> network_;
  Eigen::VectorXd input_;
};

class Locality final : public Chooser {
 public:
  explicit Locality(const ChooserSetup& setup)
      : view_(setup.view),
        surroundings_(setup.surroundings),
        moves_(setup.balancing.moves),
        freest_(make_shortest_queue(setup)),
        times_(setup) {}

  void update(std::size_t target) override { freest_->update(target); }

  std::size_t choose(const JobToPlace& placed) override {
    const double run = times_.remaining(placed.job);
    std::size_t best = placed.holders.front();
    std::pair<double, double> least{never, never};  // the end, and until it has learnt anything the jobs
    for (const std::size_t holder : placed.holders) {
      const View::Entry& entry = view_[holder];
      if (const std::pair cost{entry.up ? wait_at(holder) + run / entry.speed : never, entry.reading.jobs};
          entry.up && cost < least) {
        least = cost;
        best = holder;
      }
    }
    if (!moves_) {
      return best;
    }
    const std::size_t other = freest_->choose(placed);
    double move = never;
    for (const std::size_t holder : placed.holders) {
      move = std::min(move, surroundings_.move_time(holder, other, placed.job.bytes));
    }
    const double own = run / view_[other].speed;
    // The other queue drains while the input is on its way.
    return move + own < least.first && wait_at(other) + own < least.first ? other : best;
  }

  void learn(std::size_t target, const JobView& job, RatioSums& squared_errors) override {
    times_.learn({job.source, job.bytes, job.elapsed * view_[target].speed}, squared_errors);
  }

 private:
  /// The predicted seconds until a core is free for one more job, if jobs start in order.
  double wait_at(std::size_t target) {
    const View::Entry& entry = view_[target];
    if (entry.reading.jobs < entry.cores) {
      return 0;
    }
    jobs_.clear();
    surroundings_.list_jobs(target, view_.time(), jobs_);
    ends_.assign(static_cast<std::size_t>(entry.cores), 0);
    for (JobView& job : jobs_) {
      job.elapsed *= entry.speed;
      std::ranges::pop_heap(ends_, std::greater());
      ends_.back() += times_.remaining(job) / entry.speed;
      std::ranges::push_heap(ends_, std::greater());
    }
    return ends_.front();
  }

  View& view_;
  const Surroundings& surroundings_;
  bool moves_;
  std::unique_ptr<Chooser> freest_;
  RunTimes times_;
  std::vector<JobView> jobs_;
  std::vector<double> ends_;
};

}  // namespace

std::unique_ptr<Chooser> make_locality(const ChooserSetup& setup) {
  return std::make_unique<Locality>(setup);
}

}  // namespace queuegrid
