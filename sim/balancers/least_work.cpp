#include <cmath>

#include "sim/balancers/chooser.hpp"
#include "sim/core/instant.hpp"

namespace queuegrid {
namespace {

/// Unfinished work over weight, looking at every target.
class LeastWork final : public Chooser {
 public:
  explicit LeastWork(View& view) : view_(view), works_(view.size()) {}

  [[nodiscard]] bool needs_work() const override { return true; }

  std::size_t choose(const JobToPlace& /*placed*/) override {
    double least = never;
    double rounding = 0;
    for (std::size_t target = 0; target < view_.size(); ++target) {
      const auto& [weight, cores, speed, up, reading] = view_[target];
      const double work = std::max(0.0, reading.work - reading.drain * (view_.time() - reading.time));
      works_[target] = up ? work * speed / weight : never;
      if (works_[target] < least) {
        least = works_[target];
        rounding = 4 * instant_width * view_.time() * cores * speed / weight;
      }
    }
    ties_.clear();
    for (std::size_t target = 0; target < view_.size(); ++target) {
      if (works_[target] <= least + rounding) {
        ties_.push_back(target);
      }
    }
    return ties_[index_at(view_.draw_share(), ties_.size())];
  }

 private:
  View& view_;
  std::vector<double> works_;
  std::vector<std::size_t> ties_;
};

/// The same choice where each target is one steady core: the time at which it falls idle changes only with
/// its own arrivals, so a tree can hold it.
class FirstToIdle final : public Chooser {
 public:
  explicit FirstToIdle(View& view) : view_(view), ends_(view.size()) {}

  void update(std::size_t target) override {
    const QueueReading& reading = view_[target].reading;
    const double end = reading.jobs > 0 ? reading.time + reading.work : 0;
    // Rounded to 44 bits, so that ends which differ by roundings are nearly always a tie.
    int exponent = 0;
    const double digits = std::round(std::ldexp(std::frexp(end, &exponent), 44));
    ends_.set(target, view_[target].up ? std::ldexp(digits, exponent - 44) : never);
  }

  [[nodiscard]] bool needs_work() const override { return true; }

  std::size_t choose(const JobToPlace& /*placed*/) override { return ends_.pick(view_.draw_share()); }

 private:
  View& view_;
  LeastTree ends_;
};

bool has_steady_single_cores(const ChooserSetup& setup) {
  const Scenario& scenario = setup.scenario;
  for (std::size_t index = 0; index < setup.view.size(); ++index) {
    const Target& target = setup.balancing.targets[index];
    const Host* host = host_at(scenario, scenario.vms[target.vm].seats[target.copy].host);
    const View::Entry& entry = setup.view[index];
    if (entry.cores > 1 || entry.speed / entry.weight != setup.view[0].speed / setup.view[0].weight ||
        (host != nullptr && !is_dedicated(*host))) {
      return false;
    }
  }
  // Work on its way does not drain.
  return !scenario.platform || scenario.platform->routes.empty();
}

}  // namespace

std::unique_ptr<Chooser> make_least_work(const ChooserSetup& setup) {
  if (has_steady_single_cores(setup)) {
    return std::make_unique<FirstToIdle>(setup.view);
  }
  return std::make_unique<LeastWork>(setup.view);
}

}  // namespace queuegrid
