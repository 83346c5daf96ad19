#include "analytic/formulas/ge_exponential.hpp"
#include "analytic/formulas/mmn.hpp"
#include "analytic/formulas/shared_server.hpp"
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
  StateLaw states;
  if (!queue.waiting_room) {
    const MmnSolution counts = solve_mmn({pool.arrival_rate, 1 / pool.service.mean, queue.cores});
    means.jobs = counts.jobs;
    states = [counts](std::size_t jobs) { return state_probability(counts, jobs); };
  } else if (const auto finite = solve_ge_exponential(
                 {pool.arrival_rate, 1, pool.service, queue.cores, queue.waiting_room})) {
    means = finite->means;
    states = listed_states(finite->present);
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
  answer.all.states = states;
  // A job's time depends on what arrives after it, which on a loop is no Poisson stream.
  if (queue.cores == 1 && !queue.waiting_room && !queue.on_a_loop && has_common_service(queue) &&
      is_exponential(pool.service)) {
    const SharedServerTimes times = shared_server_times(pool.arrival_rate, 1 / pool.service.mean);
    set_tails(answer, times.response, {});
    set_everywhere(answer, Quantity::response_time_variance, times.response_variance);
  }
  answers.list.push_back(std::move(answer));
}

}  // namespace

extern const Predictor processor_sharing_predictor{
    .predict = predict_processor_sharing,
    .understands = {Feature::processor_sharing, Feature::several_cores, Feature::several_classes,
                    Feature::finite_room}};

}  // namespace queuegrid
