#include <algorithm>
#include <map>

#include "analytic/formulas/mmn.hpp"
#include "analytic/formulas/priority.hpp"
#include "analytic/formulas/two_moment.hpp"
#include "analytic/numerics/law_transform.hpp"
#include "analytic/predictors/poisson_queue.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

struct Levels {
  std::vector<PriorityLevel> list;
  std::vector<std::size_t> of_class;
};

Levels levels_of(const Queue& queue) {
  std::map<double, std::vector<std::size_t>> members;
  for (std::size_t k = 0; k < queue.classes.size(); ++k) {
    members[queue.classes[k].rank].push_back(k);
  }
  Levels levels{.of_class = std::vector<std::size_t>(queue.classes.size())};
  for (const auto& [rank, classes] : members) {
    PriorityLevel& level = levels.list.emplace_back();
    for (const std::size_t k : classes) {
      const QueueClass& each = queue.classes[k];
      level.arrival_rate += each.arrival_rate;
      level.load += each.arrival_rate * each.service.mean;
      level.residual += each.arrival_rate * moment(each.service, 2) / 2;
      levels.of_class[k] = levels.list.size() - 1;
    }
  }
  return levels;
}

/// Priorities on one server as fast as all cores, scaled as FCFS scales between that and the real queue
/// (Bondi and Buzen, "The Response Times of Priority Classes under Preemptive Resume in M/G/m Queues").
std::vector<PriorityTimes> approximate(const Queue& queue, const std::vector<PriorityLevel>& levels,
                                       double arrival_scv) {
  const auto cores = static_cast<double>(queue.cores);
  std::vector<PriorityLevel> fast;
  std::vector<PriorityLevel> sums;
  for (const PriorityLevel& level : levels) {
    fast.push_back({level.arrival_rate, level.load / cores, level.residual / (cores * cores)});
    const PriorityLevel above = sums.empty() ? PriorityLevel{} : sums.back();
    sums.push_back(
        {above.arrival_rate + level.arrival_rate, above.load + level.load, above.residual + level.residual});
  }
  std::vector<PriorityTimes> times = single_server_priorities(fast, queue.preemptive);
  for (std::size_t level = 0; level < levels.size(); ++level) {
    const PriorityLevel& seen = queue.preemptive ? sums[level] : sums.back();
    if (seen.load == 0) {
      continue;
    }
    const double mean = seen.load / seen.arrival_rate;
    const Law service{LawKind::gamma, mean, std::max(1e-9, 2 * seen.residual / (seen.load * mean) - 1)};
    const double real = approximate_general_queue({seen.arrival_rate, arrival_scv, service, queue.cores})
                            .value_or(GeneralQueueMeans{})
                            .waiting_time;
    const double scale = real / (seen.residual / (cores * cores) / (1 - seen.load / cores));
    times[level] = {times[level].delay * scale, 1 + (times[level].stretch - 1) / cores * scale};
  }
  return times;
}

/// Sets a mean over jobs for each class, and from those for all.
template <class Value>
void set_by_class(Answer& answer, const Queue& queue, Quantity quantity, Value value) {
  const double rate = pooled(queue).arrival_rate;
  for (std::size_t k = 0; k < queue.classes.size(); ++k) {
    const double own = answer.classes[k].values[quantity] = value(k);
    answer.all.values[quantity] +=
        own * (quantity == waiting_jobs ? 1 : queue.classes[k].arrival_rate / rate);
  }
}

void add_single_server_figures(Answer& answer, const Queue& queue, const Levels& levels) {
  std::vector<PriorityLevel> above(1);
  for (const PriorityLevel& level : levels.list) {
    above.push_back({above.back().arrival_rate + level.arrival_rate, above.back().load + level.load});
  }
  set_by_class(answer, queue, immediate_service, [&](std::size_t k) {
    return 1 - (queue.preemptive ? above[levels.of_class[k] + 1] : above.back()).load;
  });
  if (queue.preemptive) {
    set_by_class(answer, queue, preemptions, [&](std::size_t k) {
      return above[levels.of_class[k]].arrival_rate * queue.classes[k].service.mean;
    });
  }
}

void add_single_server_tails(Answer& answer, const Queue& queue, const Levels& levels, Answers& answers) {
  constexpr std::size_t most_quadratures = 100;
  std::vector<PoissonClass> classes = as_poisson_server(queue).classes;
  std::size_t costly = 0;
  for (std::size_t k = 0; k < classes.size() && classes.size() <= most_classes_with_tails; ++k) {
    classes[k].level = levels.of_class[k];
    const bool is_new = std::none_of(classes.data(), classes.data() + k, [&](const PoissonClass& other) {
      return same_law(other.service, classes[k].service);
    });
    costly += is_new && needs_quadrature(classes[k].service) ? 1 : 0;
  }
  if (classes.size() > most_classes_with_tails || costly * levels.list.size() > most_quadratures) {
    answers.skip(queue, "percentile");
    return;
  }
  set_class_tails(answer, queue, priority_tails(classes, queue.preemptive), least_tail_of(queue));
}

void predict_priorities(const Queue& queue, Answers& answers) {
  const DisciplineTraits& discipline = traits_of(queue.discipline);
  if (serves_in_order(queue)) {
    return;
  }
  const QueueClass pool = pooled(queue);
  const bool poisson = has_poisson_arrivals(queue);
  const bool markovian = poisson && has_common_service(queue) && is_exponential(pool.service);
  if (!discipline.by_priority) {
    if (markovian && discipline.by_deadline) {
      // No order of service that is blind to the work changes how many jobs there are.
      const MmnSolution all = solve_mmn({pool.arrival_rate, 1 / pool.service.mean, queue.cores});
      answers.list.push_back({.method = "mmn-total",
                              .kind = Kind::exact,
                              .all = {.values = {{jobs, all.jobs}, {response_time, all.response_time}}}});
    }
    return;
  }
  const Levels levels = levels_of(queue);
  const bool single = poisson && queue.cores == 1;
  Answer answer{.method = "priority-scaled"};
  std::vector<PriorityTimes> times;
  if (single || markovian) {
    answer = {.method = single ? "mg1-priority" : "mmn-priority", .kind = Kind::exact};
    times = single ? single_server_priorities(levels.list, queue.preemptive)
                   : common_rate_priorities(levels.list, queue.cores, queue.preemptive);
  } else {
    times = approximate(queue, levels.list, pool.arrival_scv);
  }
  const auto delay = [&](std::size_t k) { return times[levels.of_class[k]].delay; };
  std::vector<double> present;
  for (std::size_t k = 0; k < queue.classes.size(); ++k) {
    const QueueClass& each = queue.classes[k];
    present.push_back(each.arrival_rate * (delay(k) + times[levels.of_class[k]].stretch * each.service.mean));
  }
  answer = with_class_jobs(answer, queue, present);
  if (single || !queue.preemptive) {
    set_by_class(answer, queue, waiting_time, delay);
    set_by_class(answer, queue, waiting_jobs,
                 [&](std::size_t k) { return queue.classes[k].arrival_rate * delay(k); });
  }
  if (single) {
    add_single_server_figures(answer, queue, levels);
    add_single_server_tails(answer, queue, levels, answers);
  }
  answers.list.push_back(std::move(answer));
}

}  // namespace

extern const Predictor priorities_predictor{
    .predict = predict_priorities,
    .understands = {Feature::priorities, Feature::deadline_order, Feature::several_cores,
                    Feature::several_classes}};

}  // namespace queuegrid
