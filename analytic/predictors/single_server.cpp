#include "analytic/formulas/single_server.hpp"

#include <cmath>

#include "analytic/predictors/poisson_queue.hpp"

namespace queuegrid {
namespace {

SingleServerSolution solve(const Queue& queue) {
  const QueueClass pool = pooled(queue);
  return pollaczek_khinchine({pool.arrival_rate, ge_alpha(pool.arrival_scv), pool.service.mean,
                              service_moment(queue, 2), service_moment(queue, 3)});
}

/// With a core for every class, head-of-line sharing is one FCFS server a class.
void predict_core_per_class(const Queue& queue, Answers& answers) {
  std::vector<double> jobs;
  for (const QueueClass& each : queue.classes) {
    if (!each.poisson_batches) {
      return;
    }
    jobs.push_back(each.arrival_rate * (solve({.classes = {each}}).waiting_time + each.service.mean));
  }
  answers.list.push_back(
      with_class_jobs({.method = "pollaczek-khinchine", .kind = Kind::exact}, queue, jobs));
}

void add_distributions(Answer& answer, const Queue& queue) {
  if (queue.classes.size() > most_classes_with_tails) {
    return;
  }
  const PoissonServer server = as_poisson_server(queue);
  answer.all.workload_tail = workload_tail(server);
  answer.all.least_tail = least_tail_of(queue);
  // Other predictors do these without an inversion, and so to any depth.
  const Law& work = queue.classes[0].service;
  const bool closed =
      has_common_service(queue) && (is_exponential(work) || (work.scv == 0 && server.alpha == 1));
  if (serves_in_order(queue) && !closed) {
    set_class_tails(answer, queue, in_order_tails(server), least_tail_of(queue));
    answer.all.states = in_order_states(server);
  }
}

void predict_single_server(const Queue& queue, Answers& answers) {
  if (traits_of(queue.discipline).head_of_line && queue.cores > 1 && queue.cores >= queue.classes.size()) {
    predict_core_per_class(queue, answers);
  }
  const QueueClass pool = pooled(queue);
  const bool poisson = has_poisson_arrivals(queue);
  if (queue.cores > 1 || !pool.poisson_batches || !(poisson || has_common_service(queue))) {
    return;
  }
  const SingleServerSolution solution = solve(queue);
  Answer answer{.method = "pollaczek-khinchine", .kind = Kind::exact};
  if (!serves_in_order(queue)) {
    answer.all.values[Quantity::workload] = solution.workload;
    add_distributions(answer, queue);
    answers.list.push_back(std::move(answer));
    return;
  }
  answer = with_common_wait(answer, queue, solution.waiting_time, 0);
  // A job without work leaves the core at once, so the next of its batch can start at once too.
  const bool always_works = pool.service.kind != LawKind::ge && pool.service.kind != LawKind::empirical;
  if (poisson || always_works) {
    set_everywhere(answer, Quantity::immediate_service, solution.immediate_service);
  }
  // The jobs waiting are the Poisson arrivals during one wait.
  const double queue_variance = std::pow(pool.arrival_rate, 2) * solution.waiting_time_variance +
                                pool.arrival_rate * solution.waiting_time;
  set_variances(answer, queue, solution.waiting_time_variance,
                poisson ? std::optional(queue_variance) : std::nullopt);
  add_distributions(answer, queue);
  answers.list.push_back(std::move(answer));
}

}  // namespace

extern const Predictor single_server_predictor{
    .predict = predict_single_server,
    .understands = known_disciplines |
                   Features{Feature::other_discipline, Feature::several_cores, Feature::several_classes}};

}  // namespace queuegrid
