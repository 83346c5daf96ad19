#include "analytic/formulas/fitted_tails.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "analytic/formulas/batch_queue.hpp"
#include "model/base/roots.hpp"

namespace queuegrid {
namespace {

/// The departures that a job waits for, and the probability of that.
using DepartureLaw = std::vector<std::pair<double, double>>;

/// A geometric law on 1 to `room` whose logarithm has this slope, in at most 100 groups.
DepartureLaw cut_geometric(double room, double slope) {
  const double groups = std::min(room, 100.0);
  DepartureLaw law;
  std::vector<double> logarithms;
  for (int group = 0; group < groups; ++group) {
    law.emplace_back((group + 0.5) * room / groups + 0.5, 0);
    logarithms.push_back(slope * law.back().first);
  }
  const std::vector<double> weights = from_logarithms(std::move(logarithms));
  double total = 0;
  for (const double weight : weights) {
    total += weight;
  }
  for (std::size_t group = 0; group < law.size(); ++group) {
    law[group].second = weights[group] / total;
  }
  return law;
}

double mean_departures(const DepartureLaw& law) {
  double mean = 0;
  for (const auto& [count, probability] : law) {
    mean += count * probability;
  }
  return mean;
}

FittedWait fit_bounded_wait(const KnownWait& known, double room, double wanted) {
  constexpr double steepest = 20;
  const double slope =
      bisect(
          [&](double shifted) { return mean_departures(cut_geometric(room, shifted - steepest)) < wanted; },
          {0, 2 * steepest}, 1e-12)
          .high -
      steepest;
  const DepartureLaw counts = cut_geometric(room, slope);
  const double gap = known.mean / known.probability / mean_departures(counts);
  auto parts = std::make_shared<std::vector<std::pair<double, Transform>>>();
  double square = 0;
  for (const auto& [count, probability] : counts) {
    // Over a short time the departures from many servers look Poisson, and over a long one like the work.
    const double near = 1 / (1 + 6 * count / (static_cast<double>(known.servers) * (1 + known.service_scv)));
    const Law time = gamma_law(count * gap, std::lerp(known.service_scv, 1.0, near) / count);
    parts->emplace_back(known.probability * probability, transform_of(time));
    square += known.probability * probability * moment(time, 2);
  }
  return {{known.probability,
           [parts](Complex s) {
             Complex total;
             for (const auto& [probability, transform] : *parts) {
               total += probability * transform(s);
             }
             return total;
           }},
          square - known.mean * known.mean};
}

}  // namespace

FittedWait wait_from(double probability, const Law& positive) {
  return {{probability, [probability, transform = transform_of(positive)](
                            Complex s) { return probability * transform(s); }},
          probability * positive.mean * positive.mean * (1 + positive.scv - probability)};
}

FittedWait fit_wait(const KnownWait& known) {
  if (!(known.probability > 0 && known.mean > 0)) {
    return wait_from(0, {});
  }
  const double positive = known.mean / known.probability;
  const double departures = positive * static_cast<double>(known.servers) / known.service;
  if (const auto room = static_cast<double>(known.waiting_room.value_or(0));
      room > 0 && room < 15 * std::max(1.0, departures)) {
    return fit_bounded_wait(known, room, departures);
  }
  // Whitt, "Approximations for the GI/G/m Queue". It is exact for M/G/1.
  const double load = std::min(1.0, known.load);
  const double scv =
      2 * load - 1 +
      4 * (1 - load) * std::min(1e6, known.third_moment) / (3 * std::pow(1 + known.service_scv, 2));
  return wait_from(known.probability, gamma_law(positive, std::clamp(scv, 0.1, 20.0)));
}

FittedResponse fit_shared_response(const Law& service, double slowdown, double crowded) {
  const double extra = slowdown - 1;
  if (extra < 1e-9 || crowded < 1e-9) {
    return {[service](double time) { return survival(service, time); },
            service.scv * service.mean * service.mean};
  }
  const Law more = gamma_law(extra, 1 / (crowded * (2 - crowded)));
  const double variance = moment(service, 2) * (slowdown * slowdown + extra * extra * more.scv) -
                          std::pow(slowdown * service.mean, 2);
  if (service.scv == 0) {
    return {[more, work = service.mean](double time) { return survival(more, time / work - 1); }, variance};
  }
  // The slowdown in steps of 4%.
  auto steps = std::make_shared<std::vector<std::pair<double, double>>>();
  double factor = 1;
  for (double left = 1; left > 1e-12;) {
    const double next = factor < 1.04 ? factor + 0.008 : factor * 1.04;
    const double beyond = survival(more, next - 1);
    steps->emplace_back(std::sqrt(factor * next), std::exchange(left, beyond) - beyond);
    factor = next;
  }
  return {[steps, service](double time) {
            double total = 0;
            for (const auto& [own, probability] : *steps) {
              total += probability * survival(service, time / own);
            }
            return total;
          },
          variance};
}

}  // namespace queuegrid
