#include "analytic/formulas/ge_exponential.hpp"
#include "analytic/formulas/mmn.hpp"
#include "analytic/predictors/predictor.hpp"

namespace queuegrid {
namespace {

/// M/G/m-PS has the counts of M/M/m whatever the service laws, and each job present has an equilibrium
/// residual (Kelly, "Reversibility and Stochastic Networks", symmetric queues).
void predict_processor_sharing(const Queue& queue, Answers& answers) {
  if (queue.discipline != Discipline::ps || serves_in_order(queue) || !has_poisson_arrivals(queue)) {
    return;
  }
  const QueueClass pool = pooled(queue);
  BatchMeans means;
  if (!queue.waiting_room) {
    means.jobs = solve_mmn({pool.arrival_rate, 1 / pool.service.mean, queue.cores}).jobs;
  } else if (const auto finite = solve_ge_exponential(
                 {pool.arrival_rate, 1, pool.service, queue.cores, queue.waiting_room})) {
    means = finite->means;
  } else {
    answers.skip(queue, "processor-sharing");
    return;
  }
  const double slowdown = means.jobs / (pool.arrival_rate * pool.service.mean);
  std::vector<double> jobs;
  jobs.reserve(queue.classes.size());
  for (const QueueClass& each : queue.classes) {
    jobs.push_back(slowdown * each.arrival_rate * each.service.mean);
  }
  Answer answer =
      with_class_jobs({.method = "processor-sharing", .kind = Kind::exact}, queue, jobs, means.blocking);
  for (std::size_t k = 0; k < jobs.size(); ++k) {
    const double workload =
        slowdown * queue.classes[k].arrival_rate * moment(queue.classes[k].service, 2) / 2;
    answer.classes[k].values[Quantity::workload] = workload;
    answer.all.values[Quantity::workload] += workload;
  }
  set_everywhere(answer, Quantity::immediate_service, 1 - means.blocking);
  answers.list.push_back(std::move(answer));
}

}  // namespace

extern const Predictor processor_sharing_predictor{
    .predict = predict_processor_sharing,
    .understands = {Feature::processor_sharing, Feature::several_cores, Feature::several_classes,
                    Feature::finite_room}};

}  // namespace queuegrid
