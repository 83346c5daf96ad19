#include "analytic/formulas/single_server.hpp"

#include <cmath>

#include "analytic/predictors/predictor.hpp"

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
  answers.list.push_back(std::move(answer));
}

}  // namespace

extern const Predictor single_server_predictor{
    .predict = predict_single_server,
    .understands = known_disciplines |
                   Features{Feature::other_discipline, Feature::several_cores, Feature::several_classes}};

}  // namespace queuegrid
