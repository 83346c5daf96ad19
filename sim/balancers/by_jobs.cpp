// The rules that count jobs.

#include "sim/balancers/chooser.hpp"

namespace queuegrid {
namespace {

/// Counting the new job too makes an idle large target better than an idle small one.
double length_of(const View::Entry& entry) {
  return (entry.reading.jobs + 1) / entry.weight;
}

class ShortestQueue final : public Chooser {
 public:
  explicit ShortestQueue(View& view) : view_(view), lengths_(view.size()) {}

  void update(std::size_t target) override {
    lengths_.set(target, view_[target].up ? length_of(view_[target]) : never);
  }

  std::size_t choose(const JobToPlace& /*placed*/) override { return lengths_.pick(view_.draw_share()); }

 private:
  View& view_;
  LeastTree lengths_;
};

class PowerOfD final : public Chooser {
 public:
  PowerOfD(View& view, std::size_t choices) : view_(view), choices_(choices) {}

  std::size_t choose(const JobToPlace& /*placed*/) override {
    view_.draw_targets(choices_, sample_);  // in random order, which breaks the ties
    return *std::ranges::min_element(sample_, {},
                                     [&](std::size_t target) { return length_of(view_[target]); });
  }

 private:
  View& view_;
  std::size_t choices_;
  std::vector<std::size_t> sample_;
};

/// A target with a free core if there is one, and otherwise any.
class IdleQueue final : public Chooser {
 public:
  explicit IdleQueue(View& view) : view_(view), idle_(view.size()) {}

  void update(std::size_t target) override {
    const View::Entry& entry = view_[target];
    idle_.set(target, entry.up && entry.reading.jobs < entry.cores ? entry.weight : 0);
  }

  std::size_t choose(const JobToPlace& /*placed*/) override {
    return idle_.total() > 0 ? idle_.pick(view_.draw_share()) : view_.draw_target();
  }

 private:
  View& view_;
  SumTree idle_;
};

}  // namespace

std::unique_ptr<Chooser> make_shortest_queue(const ChooserSetup& setup) {
  return std::make_unique<ShortestQueue>(setup.view);
}

std::unique_ptr<Chooser> make_power_of_d(const ChooserSetup& setup) {
  return std::make_unique<PowerOfD>(setup.view, setup.balancing.choices);
}

std::unique_ptr<Chooser> make_idle_queue(const ChooserSetup& setup) {
  return std::make_unique<IdleQueue>(setup.view);
}

}  // namespace queuegrid
