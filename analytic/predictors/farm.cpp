#include "analytic/formulas/farm.hpp"
#include "analytic/predictors/predictor.hpp"

namespace queuegrid {

void predict_farm(const Queue& queue, const Balancing& balancing, double arrival_scv, Answers& answers) {
  const QueueClass pool = pooled(queue);
  const Farm farm{balancing.targets.size(), queue.cores,
                  pool.arrival_rate * pool.service.mean / static_cast<double>(queue.cores)};
  const bool in_order = serves_in_order(queue);
  const double service_scv = in_order ? pool.service.scv : 1;  // sharing is all but insensitive to it
  Answer answer;
  double wait = 0;
  if (balancing.rule == Rule::power_of_d && balancing.choices < farm.queues) {
    answer = {.method = "mean-field", .note = "assumes very many queues, and is too low for a few"};
    wait = power_of_d_wait(farm, balancing.choices) * (1 + service_scv) / 2;
  } else if (balancing.rule == Rule::idle_queue) {
    answer = {.method = "idle-queue",
              .note = "assumes that all cores are busy as often as behind one central queue"};
    wait = idle_queue_wait(farm) * (arrival_scv + service_scv) / 2;
  } else {
    answer = {.method = "level-queues", .note = "assumes that the balancer keeps the queues level"};
    wait = shortest_queue_wait(farm) * (arrival_scv + service_scv) / 2;
  }
  if (in_order) {
    answers.list.push_back(with_common_wait(answer, queue, wait * pool.service.mean, 0));
    return;
  }
  std::vector<double> jobs;
  jobs.reserve(queue.classes.size());
  for (const QueueClass& each : queue.classes) {
    jobs.push_back((1 + wait) * each.arrival_rate * each.service.mean);
  }
  answers.list.push_back(with_class_jobs(answer, queue, jobs));
}

}  // namespace queuegrid
