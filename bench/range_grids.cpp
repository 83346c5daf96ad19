// Systems drawn at random from inside and outside the ranges of analytic/predictors/ranges.cpp.

#include <fmt/ranges.h>

#include <cmath>
#include <random>

#include "bench/accuracy_grids.hpp"
#include "bench/harness.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

class Draws {
 public:
  /// The same on any standard library, which a distribution would not be.
  template <class Value>
  Value one_of(std::initializer_list<Value> choices) {
    return choices.begin()[generator_() % choices.size()];
  }

  std::string work(double mean) { return law(1 / mean); }

  std::string arrivals(double rate) {
    switch (one_of({0, 0, 0, 0, 0, 1, 1, 2, 3})) {
      case 1:
        return rate_law("exponential", rate);
      case 2:
        return rate_law("ge", rate, one_of({2.0, 4.0, 9.0, 20.0}));
      case 3: {
        const double change = rate / one_of({3.0, 30.0, 300.0});
        return fmt::format("{{ law = 'mmpp', rates = [{0}, {1}], generator = [[-{2}, {2}], [{2}, -{2}]] }}",
                           0.8 * rate, 1.2 * rate, change);
      }
      default:
        return law(rate);
    }
  }

  double load() { return one_of({0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95}); }

 private:
  std::string law(double rate) {
    const auto family = one_of<std::string>({"plain", "gamma", "gamma", "lognormal", "weibull", "other"});
    const double scv = one_of({0.1, 0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 10.0});
    if (family == "plain") {
      return rate_law("exponential", rate, one_of({0.0, 1.0}));
    }
    if (family == "other") {
      return rate_law(one_of({true, false}) ? "pareto"
                      : scv < 0.3           ? "uniform"
                                            : "hyperexponential",
                      rate, scv == 0.5 ? 1 : scv);
    }
    return rate_law(family, rate, scv);
  }

  std::mt19937 generator_{1};  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same systems each time
};

std::string one_queue(Draws& draw, const std::string& discipline, bool finite) {
  const int cores = draw.one_of({1, 1, 2, 4, 16, 64});
  const double load = finite ? draw.one_of({0.3, 0.6, 0.8, 0.9, 1.0, 1.2, 1.5}) : draw.load();
  const std::string room = finite ? fmt::format("waiting_room = {}", draw.one_of({0, 1, 3, 10, 50})) : "";
  const std::string arrivals = draw.arrivals(load * cores);
  return one_vm(arrivals, draw.work(1),
                fmt::format("cores = {}\ndiscipline = '{}'\n{}", cores, discipline, room));
}

/// Classes of unequal rates, weights, priorities and mean work, whose laws have one shape or each its own.
std::string classes(Draws& draw, const std::string& discipline, int cores, bool poisson) {
  const int count = draw.one_of({2, 2, 3, 3, 5, 8});
  const double load = draw.load() * cores;
  std::vector<double> parts;
  double total = 0;
  for (int index = 0; index < count; ++index) {
    total += parts.emplace_back(draw.one_of({1.0, 2.0, 4.0}));
  }
  std::string text = fmt::format("[[vm]]\nname = 'app'\ndiscipline = '{}'\ncores = {}\n", discipline, cores);
  for (int index = 0; index < count; ++index) {
    const double mean = draw.one_of({0.5, 1.0, 1.0, 2.0});
    const double rate = load * parts[index] / total / mean;
    const std::string arrivals = poisson ? rate_law("exponential", rate) : draw.arrivals(rate);
    const int weight = draw.one_of({1, 2, 4});
    text +=
        fmt::format("[[source]]\nname = 'c{0}'\nto = 'app'\npriority = {0}\nweight = {1}\n", index, weight);
    text += fmt::format("arrivals = {}\nwork = {}\n", arrivals, draw.work(mean));
  }
  return text;
}

std::string farm(Draws& draw) {
  const auto policy =
      draw.one_of<std::string>({"shortest-queue", "power-of-d", "idle-queue", "least-work", "round-robin"});
  const int count = draw.one_of({2, 4, 8, 32});
  const int cores = draw.one_of({1, 1, 2, 4, 8});
  const double rate = draw.load() * count * cores;
  const std::string arrivals =
      draw.one_of({0, 0, 1}) == 0 ? rate_law("exponential", rate) : draw.arrivals(rate);
  const auto discipline = draw.one_of<std::string>({"fcfs", "fcfs", "ps"});
  return fmt::format(
      "[[source]]\nname = 'web'\nto = 'front'\narrivals = {}\n[[balancer]]\nname = 'front'\nto = 'app'\n"
      "policy = '{}'\n[[vm]]\nname = 'app'\ncount = {}\ncores = {}\ndiscipline = '{}'\nwork = {}\n",
      arrivals, policy, count, cores, discipline, draw.work(1));
}

/// VMs in a row, of which the last may send jobs back to the first.
std::string network(Draws& draw) {
  const int count = draw.one_of({2, 3, 4});
  const double back = draw.one_of({0.0, 0.0, 0.2, 0.5, 0.6});
  std::string text =
      fmt::format("[[source]]\nname = 'web'\nto = 'v0'\narrivals = {}\n", draw.arrivals(1 - back));
  for (int index = 0; index < count; ++index) {
    const int cores = draw.one_of({1, 1, 2, 8});
    const double mean = draw.load() * cores;
    text += fmt::format("[[vm]]\nname = 'v{}'\ncores = {}\nwork = {}\n", index, cores, draw.work(mean));
    text += index + 1 < count ? fmt::format("to = 'v{}'\n", index + 1)
                              : fmt::format("to = {{ v0 = {} }}\n", back);
  }
  return text;
}

/// A device behind a channel that passes through two to four rates in turn, or steps round them either way.
std::string offloading(Draws& draw) {
  const int count = draw.one_of({2, 2, 3, 4});
  const bool in_turn = draw.one_of({true, false});
  std::vector<std::string> rates;
  std::vector<std::vector<double>> generator(count, std::vector<double>(count));
  double mean = 0;
  double cycle = 0;
  for (int state = 0; state < count; ++state) {
    const double megabits = state == 0 ? 0 : draw.one_of({1.0, 2.0, 5.0}) * std::pow(3, state);
    const double stay = draw.one_of({0.3, 1.0, 3.0});
    rates.push_back(fmt::format("{}Mbps", megabits));
    // Either way the chain enters each state equally often.
    generator[state][(state + 1) % count] += (in_turn ? 1 : 0.5) / stay;
    generator[state][(state + count - 1) % count] += (in_turn ? 0 : 0.5) / stay;
    generator[state][state] = -1 / stay;
    mean += megabits * stay;
    cycle += stay;
  }
  const double input = draw.one_of({0.1, 0.3, 0.5, 0.7}) * mean / cycle;
  return fmt::format(
      "[[channel]]\nname = 'lte'\nrates = {}\ngenerator = {}\n[[device]]\nname = 'camera'\nchannel = 'lte'\n"
      "rate = '{}Mbps'\nto = 'cloud'\n[[instance]]\nname = 'cloud'\ncapacity = '{}Mbps'\n",
      rates, generator, input, draw.one_of({1.05, 1.1, 1.25, 1.5, 2.0, 3.0}) * input);
}

template <class Make>
Grid drawn(const std::string& name, Scope scope, const std::vector<Quantity>& quantities, int count,
           const Make& make) {
  Grid grid{.name = "range: " + name, .scope = scope, .quantities = quantities, .by_range = true};
  for (Draws draw; count-- > 0;) {
    grid.scenarios.push_back(make(draw));
  }
  return grid;
}

}  // namespace

std::vector<Grid> range_grids() {
  const std::vector times{response_time, waiting_time};
  const std::vector with_tails{response_time, waiting_time, response_time_percentile, workload_percentile};
  const auto sharing = [](Draws& draw) {
    const auto discipline = draw.one_of<std::string>({"gps", "weighted-pps"});
    return classes(draw, discipline, 1, draw.one_of({true, false}));
  };
  const auto priorities = [](Draws& draw) {
    const auto discipline = draw.one_of<std::string>({"priority", "preemptive-priority"});
    const int cores = draw.one_of({1, 2, 4, 16});
    return classes(draw, discipline, cores, cores > 1);
  };
  return {
      drawn("fcfs", Scope::vm, with_tails, 500, [](Draws& draw) { return one_queue(draw, "fcfs", false); }),
      drawn("ps", Scope::vm, {response_time, response_time_percentile}, 300,
            [](Draws& draw) { return one_queue(draw, "ps", false); }),
      drawn("finite room", Scope::vm, {response_time, waiting_time, blocking, response_time_percentile}, 500,
            [](Draws& draw) {
              return one_queue(draw, draw.one_of<std::string>({"fcfs", "fcfs", "ps"}), true);
            }),
      drawn("sharing", Scope::job_class, {response_time}, 100, sharing),
      drawn("priorities", Scope::job_class, times, 200, priorities),
      drawn("balancers", Scope::vm, with_tails, 300, farm),
      drawn("networks", Scope::vm, with_tails, 150, network),
      drawn("offloading", Scope::instance, {backlog_percentile}, 100, offloading),
  };
}

}  // namespace queuegrid
