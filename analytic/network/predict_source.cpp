// A source's jobs end to end.

#include <fmt/core.h>

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "analytic/network/predict_parts.hpp"
#include "analytic/predictors/ranges.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

std::vector<Stop> queues_of(const Scenario& scenario, const Source& source) {
  std::vector<Stop> stops = source.path;
  std::erase_if(stops, [&](const Stop& stop) { return !computes(scenario.vms[stop.vm]); });
  return stops;
}

/// Where each job meets just one of several queues, the formulas that they all have.
std::vector<Prediction> blend_queues(const Solved& solved, const Source& source, const Measure& measure) {
  const Quantity quantity = measure.quantity;
  const std::vector<Stop> stops = queues_of(solved.scenario, source);
  std::vector<Prediction> predictions;
  for (const Answer& answer : solved.vms[stops[0].vm]->answers()) {
    std::vector<Part> parts;
    const bool common = std::ranges::all_of(stops, [&](const Stop& stop) {
      const std::vector<Part> own = solved.vms[stop.vm]->parts_of(answer.method, stop.job_class);
      parts.insert(parts.end(), own.begin(), own.end());
      return !own.empty();
    });
    if (!common) {
      continue;
    }
    const Mixture blend(parts);
    if (auto prediction = prediction_from(
            parts, quantity,
            quantity == deadline_miss ? blend.missed(source.deadline) : blend.value(measure))) {
      for (const Stop& stop : stops) {
        solved.vms[stop.vm]->qualify(*prediction, measure, Scope::job_class);
      }
      prediction->curve = blend.curve(quantity);
      predictions.push_back(std::move(*prediction));
    }
  }
  return predictions;
}

struct Survivors {
  double share = 1;        ///< of the jobs, that are never lost
  Eigen::VectorXd visits;  ///< of one of those, by stop
};

Survivors find_survivors(const Solved& solved, const Source& source) {
  const auto size = static_cast<Eigen::Index>(source.path.size());
  std::map<std::size_t, Eigen::Index> places;
  for (const Stop& stop : source.path) {
    places.emplace(stop.vm, places.size());
  }
  Eigen::MatrixXd equations = Eigen::MatrixXd::Identity(size, size);
  Eigen::VectorXd exits(size);
  for (const auto& [index, place] : places) {
    const Vm& vm = solved.scenario.vms[index];
    const auto blocked = vm.waiting_room ? best_at(solved, source.path[place], blocking) : std::nullopt;
    const double kept = blocked ? 1 - blocked->value.value_or(0) : vm.kept;
    exits[place] = kept;
    for (const Hop& hop : vm.to) {
      equations(place, places.at(hop.vm)) -= kept * hop.share;
      exits[place] -= kept * hop.share;
    }
  }
  const Eigen::MatrixXd entries = equations.partialPivLu().inverse();
  const Eigen::VectorXd survival = entries * exits.cwiseMax(0);
  return {survival[0], entries.row(0).transpose().cwiseProduct(survival) / survival[0]};
}

std::string exact_method(const Solved& solved, const Source& source) {
  bool jackson = source.links.empty();
  for (const Stop& stop : source.path) {
    const VmArrivals& arrivals = solved.network.vms[stop.vm];
    if (!arrivals.passes_poisson || !arrivals.violation.empty()) {
      return "sum-of-stages";
    }
    jackson &= solved.scenario.vms[stop.vm].discipline != Discipline::ps;
  }
  return jackson ? "jackson" : "bcmp";
}

std::string describe_way(const Scenario& scenario, const Source& source) {
  std::string way = source.channel ? "the channel " + scenario.channels[*source.channel].name : "";
  if (!source.links.empty() && scenario.platform) {
    const std::vector<Link>& links = scenario.platform->links;
    const auto load = [&](std::uint32_t link) {
      return is_metered(links[link]) ? links[link].bit_rate / mean_bandwidth(links[link]) : 0;
    };
    const std::uint32_t busiest = std::ranges::max(source.links, {}, load);
    way += fmt::format("{}the link \"{}\"", way.empty() ? "" : " and ", links[busiest].name);
    way += load(busiest) > 0 ? fmt::format(", which is {:.2g}% busy", 100 * load(busiest)) : "";
  }
  return way;
}

std::string describe_stage(const Vm& vm, const Prediction& stage) {
  if (stage.note.empty()) {
    return fmt::format("{} has only the {} approximation", vm.name, stage.method);
  }
  return fmt::format("at {} it {}{}", vm.name, stage.note.starts_with("outside") ? "is " : "", stage.note);
}

/// Allows for the time on the source's channel and links.
void qualify_travel(Prediction& sum, const Scenario& scenario, const Source& source, const Travel& travel) {
  if (source.channel) {
    weaken(sum, "a steady channel and that a link is one queue", travel.violation);
    return;
  }
  weaken_as_measured(sum, "that a link is one queue", travel.violation);
  if (!scenario.platform || travel.violation.empty()) {
    return;
  }
  if (!is_exponential(source.arrivals)) {
    mark_outside_range(sum, fmt::format("the transfers of {} are not Poisson", source.name));
  }
  for (const std::uint32_t index : source.links) {
    if (const Link& link = scenario.platform->links[index]; link.profile || link.state_profile) {
      mark_outside_range(sum, fmt::format("the link \"{}\" has a profile", link.name));
    } else if (is_metered(link) && link.bit_rate > 0.8 * link.bandwidth) {
      mark_outside_range(sum, fmt::format("the link \"{}\" has a load above 0.8", link.name));
    }
  }
}

/// By Little's law the mean time end to end is the sum of the means on the way, however they are correlated.
std::vector<Prediction> sum_stages(const Solved& solved, std::size_t index) {
  const Scenario& scenario = solved.scenario;
  const Source& source = scenario.sources[index];
  const Survivors survivors = find_survivors(solved, source);
  double seconds = 0;
  Prediction sum{.kind = Kind::exact};
  for (std::size_t place = 0; place < source.path.size(); ++place) {
    const Stop& stop = source.path[place];
    const Vm& vm = scenario.vms[stop.vm];
    if (std::ranges::all_of(
            vm.classes, [&](std::size_t other) { return work_at(vm, scenario.sources[other])->mean == 0; })) {
      continue;
    }
    const auto stage = best_at(solved, stop, response_time);
    if (!stage) {
      return {};
    }
    seconds += survivors.visits[static_cast<Eigen::Index>(place)] *
               (stage->value.value_or(0) - solved.network.vms[stop.vm].inner_seconds);
    if (stage->kind != Kind::exact && (sum.kind == Kind::exact || stage->outside_range > sum.outside_range)) {
      sum = {.note = describe_stage(vm, *stage), .outside_range = stage->outside_range};
    }
  }
  if (sum.kind == Kind::exact && can_lose(scenario, source)) {
    weaken(sum, "that lost jobs are like the others", "jobs can be lost on the way");
  }
  Prediction instant{"instant-network", Kind::approximation, seconds, sum.note};
  const Travel& travel = solved.network.sources[index];
  qualify_travel(sum, scenario, source, travel);
  sum.method = sum.kind == Kind::exact ? exact_method(solved, source) : "decomposition";
  sum.value = seconds + travel.seconds;
  std::vector<Prediction> predictions;
  if (std::isfinite(seconds + travel.seconds) && !travel.unknown) {
    predictions.push_back(sum);
  }
  if ((source.channel || !source.links.empty()) && std::isfinite(seconds)) {
    instant.note.clear();
    weaken(instant, "that jobs move instantly", "they cross " + describe_way(scenario, source));
    predictions.push_back(instant);
  }
  return predictions;
}

bool can_fail_on_way(const Scenario& scenario, const Source& source) {
  return failing_host(scenario, source) != no_host || crosses_failing_link(scenario, source) ||
         std::ranges::any_of(source.path,
                             [&](const Stop& stop) { return can_fail(scenario, scenario.vms[stop.vm]); });
}

/// Throughput and loss, where only finite rooms lose jobs.
std::vector<Prediction> count_survivors(const Solved& solved, const Source& source, Quantity quantity) {
  const double share = find_survivors(solved, source).share;
  Prediction prediction{"decomposition", Kind::approximation,
                        quantity == loss ? std::max(0.0, 1 - share) : share * arrival_rate(source),
                        "assumes that each finite room loses jobs independently"};
  mark_outside_range(prediction, "no network with losses was measured");
  return {prediction};
}

}  // namespace

std::optional<Prediction> best_at(const Solved& solved, const Stop& stop, Quantity quantity) {
  const std::vector<Prediction> all =
      solved.vms[stop.vm] ? solved.vms[stop.vm]->predictions({quantity}, Scope::job_class, stop.job_class)
                          : predict_tier(solved, stop.vm, quantity);
  const auto best = std::ranges::min_element(all, {}, &Prediction::kind);
  return best != all.end() && best->kind != Kind::published && best->value ? std::optional(*best)
                                                                           : std::nullopt;
}

std::vector<Prediction> predict_source(const Solved& solved, std::size_t source, const Measure& measure) {
  const Quantity quantity = measure.quantity;
  const Source& own = solved.scenario.sources[source];
  const bool counts = quantity == throughput || quantity == loss;
  if (counts && !can_lose(solved.scenario, own)) {
    return {{"flow-balance", Kind::exact, quantity == loss ? 0 : arrival_rate(own)}};
  }
  if (counts && can_fail_on_way(solved.scenario, own)) {
    return {};
  }
  if (meets_one_queue(solved.scenario, own)) {
    std::vector<Prediction> predictions = blend_queues(solved, own, measure);
    if (!predictions.empty() || queues_of(solved.scenario, own).size() == 1) {
      return predictions;
    }
  }
  if (counts) {
    return count_survivors(solved, own, quantity);
  }
  if (quantity != response_time) {
    const std::vector<Prediction> means = sum_stages(solved, source);
    return means.empty() ? means : predict_way_tail(solved, own, measure, means.front());
  }
  const bool only_a_tier = own.path.size() == 1 && own.path[0].repeats == 1 &&
                           solved.scenario.vms[own.vm].tier && !own.channel && own.links.empty() &&
                           solved.scenario.vms[own.vm].classes.size() == 1;
  return only_a_tier ? predict_tier(solved, own.vm, quantity) : sum_stages(solved, source);
}

}  // namespace queuegrid
