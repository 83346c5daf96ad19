#include "sim/elements/balancer_element.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace queuegrid {

BalancerElement::BalancerElement(Context& context, std::size_t index, const Balancing& balancing)
    : VmElement(context, index),
      balancing_(balancing),
      balancer_(context.scenario, vm(), balancing, context.replication,
                {.list_jobs =
                     [this](std::size_t target, double now, std::vector<JobView>& jobs) {
                       element_of(target).list_jobs(balancing_.targets[target].copy, now, jobs);
                     },
                 .move_time = std::bind_front(&BalancerElement::move_time, this)}),
      local_{{Scope::placement, Quantity::local_share, index}},
      moved_{{Scope::placement, Quantity::bytes_moved, index}},
      squared_errors_{{Scope::placement, Quantity::prediction_error, index}} {
  for (const std::size_t member : vm().classes) {
    if (const Source& source = context.scenario.sources[member];
        source.sized_at && !source.has_stored_input) {
      sends_from_ = vm().seats[0].host;
    }
  }
}

void BalancerElement::connect() {
  for (std::size_t target = 0; balancing_.looks_at_queues() && target < balancing_.targets.size(); ++target) {
    element_of(target).add_watcher(balancing_.targets[target].copy, *this, target, balancer_.needs_work());
  }
}

void BalancerElement::pass_on(const Job& job, std::size_t copy, double now) {
  Router& router = context().router;
  Request& request = router.request_of(job);
  if (circles(request.choices, now)) {
    router.lose_on_way(job, vm().name, now);
    return;
  }
  const auto [target, holder] = balancer_.choose({request.source, request.bytes}, now);
  const Address next = element_of(target).entry_for(balancing_.targets[target].copy, shares());
  if (balancing_.replicas == 0) {
    router.forward(job, next, departure_from(copy, job), now);
    return;
  }
  if (!holder) {
    router.lose_on_way(job, vm().name, now);
    return;
  }
  const double bytes = holder == target ? 0 : request.bytes;
  if (context().recorder.is_measured(job)) {
    local_.add(holder == target ? 1 : 0);
    moved_.add(bytes);
  }
  router.forward(job, next, {site_of(*holder), bytes}, now);
}

/// A balancer that avoids the way out of a loop can keep a job in it, and if that takes no time, stop the
/// clock.
bool BalancerElement::circles(Request::Choices& choices, double now) const {
  constexpr std::uint32_t most_passes = 10'000'000;
  choices.at_that_time = std::exchange(choices.last_at, now) == now ? choices.at_that_time + 1 : 0;
  if (++choices.count > most_passes) {
    throw RunError(fmt::format("a job has passed balancers {} times: \"{}\" keeps choosing a loop",
                               most_passes, vm().name));
  }
  return choices.at_that_time > 1000 && !balancer_.all_up();
}

void BalancerElement::see_end(std::size_t target, const JobView& job, bool measured) {
  RatioSums unmeasured;
  balancer_.learn(target, job, measured ? squared_errors_ : unmeasured);
}

double BalancerElement::move_time(std::size_t from, std::size_t to, double bytes) const {
  const Hardware& hardware = context().hardware;
  if (!hardware.is_up(site_of(from).failing_host)) {
    return never;
  }
  const auto& platform = context().scenario.platform;
  if (!platform || site_of(from).host == site_of(to).host || bytes == 0) {
    return 0;
  }
  // There is no route where inputs never move.
  const auto route = platform->routes.find(Platform::route_key(site_of(from).host, site_of(to).host));
  return route != platform->routes.end() ? hardware.transfer_time(route->second, bytes) : never;
}

bool BalancerElement::reaches(std::size_t target, std::set<std::size_t>& asked) const {
  return element_of(target).can_take(balancing_.targets[target].copy, sends_from_, asked);
}

bool BalancerElement::can_take(std::size_t copy, std::size_t from, std::set<std::size_t>& asked) const {
  if (!VmElement::can_take(copy, from, asked) || !asked.insert(index()).second) {
    return false;
  }
  for (std::size_t target = 0; target < balancing_.targets.size(); ++target) {
    if (reaches(target, asked)) {
      return true;
    }
  }
  return false;
}

void BalancerElement::see_what_is_up() {
  for (std::size_t target = 0; target < balancing_.targets.size(); ++target) {
    std::set<std::size_t> asked;
    balancer_.set_up(target, reaches(target, asked));
  }
}

void BalancerElement::add_to(Record& record) {
  if (balancing_.replicas > 0) {
    record.ratios.insert(record.ratios.end(), {local_, moved_, squared_errors_});
  }
}

}  // namespace queuegrid
