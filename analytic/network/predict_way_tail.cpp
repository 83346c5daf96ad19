// The distribution of a source's time end to end, over several queues.

#include <algorithm>
#include <cmath>
#include <map>

#include "analytic/network/predict_parts.hpp"
#include "analytic/numerics/inversion.hpp"
#include "analytic/numerics/matrix_tail.hpp"
#include "analytic/predictors/ranges.hpp"
#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

constexpr std::size_t most_stops_with_tail = 50;
constexpr double most_repeats_with_tail = 20;

std::optional<double> value_at(const Solved& solved, const Stop& stop, Quantity quantity) {
  return best_at(solved, stop, quantity).value_or(Prediction{}).value;
}

/// Whether the way is a line of FCFS exponential queues in which no job overtakes another. Its times at them
/// are then independent (Reich; Burke for several cores at the ends).
bool is_plain_line(const Solved& solved, const Source& source) {
  return std::ranges::all_of(source.path, [&](const Stop& stop) {
    const Vm& vm = solved.scenario.vms[stop.vm];
    const VmArrivals& arrivals = solved.network.vms[stop.vm];
    const bool at_an_end = stop.vm == source.vm || vm.to.empty();
    return stop.repeats == 1 && vm.count == 1 && vm.to.size() <= 1 && vm.discipline == Discipline::fcfs &&
           (vm.cores == 1 || at_an_end) && arrivals.passes_poisson && arrivals.violation.empty() &&
           (!computes(vm) ||
            std::ranges::count(solved.vms[stop.vm]->answers(), "erlang-c", &Answer::method) > 0);
  });
}

/// Each queue is a phase for the wait, which may be skipped, and one for the service.
Tail line_tail(const Solved& solved, const Source& source) {
  const auto size = static_cast<Eigen::Index>(2 * source.path.size());
  // Row `size` stands for the job's birth.
  Eigen::MatrixXd rates = Eigen::MatrixXd::Zero(size + 1, size);
  Eigen::Index from = size;
  Eigen::Index phase = 0;
  double onward = 1;
  // In a line, the path lists the VMs in their order.
  for (const Stop& stop : source.path) {
    const Vm& vm = solved.scenario.vms[stop.vm];
    if (computes(vm)) {
      const double service = service_time(vm, 0, source);
      const double wait = value_at(solved, stop, waiting_time).value_or(0);
      const double spare = static_cast<double>(vm.cores) / service - rate_at(vm, 0);
      rates(from, phase) = onward * wait * spare;
      rates(from, phase + 1) = onward * (1 - wait * spare);
      rates(phase, phase) = -spare;
      rates(phase, phase + 1) = spare;
      rates(phase + 1, phase + 1) = -1 / service;
      from = phase + 1;
      phase += 2;
      onward = 1 / service;
    }
    onward *= vm.to.empty() ? 0 : vm.to[0].share;
  }
  return matrix_tail(rates.row(size).head(phase), rates.topLeftCorner(phase, phase),
                     Eigen::VectorXd::Ones(phase));
}

/// Takes each visit's time as an independent gamma variable. Empty unless all their variances are known.
Tail decomposed_tail(const Solved& solved, const Source& source) {
  struct Stage {
    Transform time;
    std::vector<std::pair<std::size_t, double>> to;
  };
  std::map<std::size_t, std::size_t> places;
  for (const Stop& stop : source.path) {
    places.emplace(stop.vm, places.size());
  }
  std::vector<Stage> stages;
  for (const Stop& stop : source.path) {
    const Vm& vm = solved.scenario.vms[stop.vm];
    const auto mean = computes(vm) ? value_at(solved, stop, response_time) : 0;
    const auto variance = computes(vm) ? value_at(solved, stop, response_time_variance) : 0;
    if (!mean || !variance || stop.repeats > most_repeats_with_tail) {
      return {};
    }
    Stage& stage = stages.emplace_back(
        Stage{transform_of(gamma_law(*mean, *mean > 0 ? std::max(1e-3, *variance / (*mean * *mean)) : 0))});
    for (const Hop& hop : vm.to) {
      stage.to.emplace_back(places.at(hop.vm), hop.share);
    }
  }
  return inverted_tail(
      [stages](Complex s) {
        std::vector<Complex> own(stages.size());
        std::ranges::transform(stages, own.begin(), [s](const Stage& stage) { return stage.time(s); });
        // The transform of the rest of the way from each stage. Loops need several sweeps.
        std::vector<Complex> rest(stages.size());
        for (double change = 1; change > 1e-14;) {
          change = 0;
          for (std::size_t place = stages.size(); place-- > 0;) {
            Complex later;
            for (const auto& [next, share] : stages[place].to) {
              later += share * rest[next];
            }
            const Complex before = std::exchange(rest[place], own[place] + (1.0 - own[place]) * later);
            change = std::max(change, std::abs(rest[place] - before));
          }
        }
        return rest[0];
      },
      1);
}

}  // namespace

std::vector<Prediction> predict_way_tail(const Solved& solved, const Source& source, const Measure& measure,
                                         const Prediction& mean) {
  const Scenario& scenario = solved.scenario;
  const double scale = mean.value.value_or(0);
  if (scale == 0 || source.path.size() > most_stops_with_tail || source.channel || !source.links.empty() ||
      can_lose(scenario, source) || std::ranges::any_of(source.path, [&](const Stop& stop) {
        return scenario.vms[stop.vm].tier.has_value();
      })) {
    return {};
  }
  const bool exact = mean.kind == Kind::exact && is_plain_line(solved, source);
  const Tail tail = exact ? line_tail(solved, source) : decomposed_tail(solved, source);
  const auto wanted = percentile_of(measure);
  if (!tail || (!exact && wanted && wanted->beyond < least_inverted_tail)) {
    return {};
  }
  Prediction prediction{"jackson", Kind::exact,
                        wanted ? tail_inverse(tail, wanted->beyond, scale) : tail(source.deadline)};
  if (!exact) {
    prediction.method = "fitted-tail";
    prediction.kind = Kind::approximation;
    prediction.note = mean.outside_range ? mean.note : "takes the times at the queues as independent";
    prediction.outside_range = mean.outside_range;
    mark_outside_range(prediction, check_percentile(measure));
    for (const Stop& stop : source.path) {
      const Vm& vm = scenario.vms[stop.vm];
      mark_outside_range(
          prediction, stop.repeats > 2.001 ? "a job visits " + vm.name + " more than twice on average" : "");
      mark_outside_range(prediction, computes(vm) ? check_work(*work_at(vm, source), vm.name) : "");
    }
    mark_outside_range(prediction, check_gaps(source));
  }
  for (std::size_t point = 0; measure.quantity == response_time_p50 && point < curve_levels.size(); ++point) {
    prediction.curve.push_back(tail_inverse(tail, 1 - curve_levels.at(point), scale));
  }
  return {prediction};
}

}  // namespace queuegrid
