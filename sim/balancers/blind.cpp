// The rules that do not look at the queues.

#include <cmath>

#include "sim/balancers/chooser.hpp"
#include "sim/core/calendar.hpp"
#include "sim/core/instant.hpp"

namespace queuegrid {
namespace {

class Random final : public Chooser {
 public:
  explicit Random(View& view) : view_(view) {}

  std::size_t choose(const JobToPlace& /*placed*/) override { return view_.draw_target(); }

 private:
  View& view_;
};

/// A target's turns are spread evenly, 1 / weight apart. Equal weights go round in order.
class RoundRobin final : public Chooser {
 public:
  explicit RoundRobin(const View& view) : view_(view), turns_(view.size()), taken_(view.size()) {}

  void update(std::size_t target) override {
    const double weight = view_[target].weight;
    // One that returns does not make up for the turns that it missed.
    taken_[target] = std::max(taken_[target], std::floor(last_ * weight) - 1);
    while (turn_of(target) < last_ || (turn_of(target) == last_ && target < last_target_)) {
      taken_[target] += 1;
    }
    turns_.set(target, view_[target].up ? turn_of(target) : never);
  }

  std::size_t choose(const JobToPlace& /*placed*/) override {
    last_target_ = turns_.first_due(end_of_instant(turns_.earliest()));
    last_ = turn_of(last_target_);
    taken_[last_target_] += 1;
    turns_.set(last_target_, turn_of(last_target_));
    return last_target_;
  }

 private:
  [[nodiscard]] double turn_of(std::size_t target) const {
    return (taken_[target] + 0.5) / view_[target].weight;
  }

  const View& view_;
  Calendar turns_;
  std::vector<double> taken_;
  double last_ = 0;
  std::size_t last_target_ = 0;
};

}  // namespace

std::unique_ptr<Chooser> make_random(const ChooserSetup& setup) {
  return std::make_unique<Random>(setup.view);
}

std::unique_ptr<Chooser> make_round_robin(const ChooserSetup& setup) {
  return std::make_unique<RoundRobin>(setup.view);
}

}  // namespace queuegrid
