#include "analytic/predictors/poisson_queue.hpp"

#include <algorithm>
#include <cmath>

#include "analytic/numerics/inversion.hpp"
#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

/// What a Queue says by its own fields, which a caller may change.
constexpr Features in_queue_fields =
    known_disciplines | Features{Feature::other_discipline, Feature::finite_room, Feature::several_cores,
                                 Feature::several_classes, Feature::other_laws};

/// What changes only the arrivals at a queue, or what is asked of it. analytic/network/ allows for these.
constexpr Features left_to_network{Feature::copies,         Feature::routing,    Feature::balancer,
                                   Feature::other_policy,   Feature::stale_view, Feature::replicas,
                                   Feature::scheduler_tier, Feature::deadlines,  Feature::channel,
                                   Feature::links};

/// Classes of equal rank are served in order of arrival.
double rank_of(const Vm& vm, const Source& source, double service) {
  if (traits_of(vm.discipline).by_priority) {
    return -source.priority;
  }
  if (!traits_of(vm.discipline).by_deadline) {
    // A discipline that is not known to keep the order must not get the formulas of one that does.
    return vm.discipline == Discipline::fcfs || traits_of(vm.discipline).shares ? 0 : std::nan("");
  }
  // A job that has been elsewhere is older, and may overtake one of its own class.
  const bool fresh =
      source.path.size() == 1 && source.path[0].repeats == 1 && !source.channel && source.links.empty();
  if (source.deadline != never && !fresh) {
    return std::nan("");
  }
  return source.deadline - (vm.discipline == Discipline::deadline ? service : 0);
}

}  // namespace

Queue poisson_queue(const Scenario& scenario, const Vm& vm, std::size_t copy) {
  Queue queue{.name = vm.name,
              .cores = vm.cores,
              .waiting_room = vm.waiting_room,
              .discipline = vm.discipline,
              .preemptive = vm.preemptive,
              .other_features = features_at(scenario, vm).without(in_queue_fields | left_to_network)};
  const CopyPlacement& placement = vm.seats[copy];
  for (std::size_t job_class = 0; job_class < vm.classes.size(); ++job_class) {
    const Source& source = scenario.sources[vm.classes[job_class]];
    const Law service =
        scaled(*work_at(vm, source), reference_speed / (placement.speed * placement.mean_pace));
    // No formula takes a rate of 0, which a balancer may give a slow copy.
    queue.classes.push_back(
        {.arrival_rate = std::max(rate_at(vm, copy, job_class), 1e-30 * arrival_rate(source)),
         .poisson_batches = true,
         .service = service,
         .weight = source.weight,
         .rank = rank_of(vm, source, service.mean)});
    queue.on_a_loop |= std::ranges::any_of(
        source.path, [&](const Stop& stop) { return &scenario.vms[stop.vm] == &vm && stop.repeats > 1; });
  }
  return queue;
}

PoissonServer as_poisson_server(const Queue& queue) {
  PoissonServer server{.alpha = ge_alpha(pooled(queue).arrival_scv)};
  for (const QueueClass& each : queue.classes) {
    server.classes.push_back({each.arrival_rate, each.service});
  }
  return server;
}

double least_tail_of(const Queue& queue) {
  const double load = pooled(queue).arrival_rate * service_moment(queue, 1);
  return std::clamp(1e-11 / (1 - load), least_inverted_tail, 1e-3);
}

}  // namespace queuegrid
