#include "analytic/formulas/ge_exponential.hpp"
#include "analytic/formulas/mmn.hpp"
#include "analytic/numerics/law_transform.hpp"
#include "analytic/predictors/predictor.hpp"

namespace queuegrid {
namespace {

void predict_erlang_c(const Queue& queue, Answers& answers) {
  const QueueClass pool = pooled(queue);
  if (!serves_in_order(queue) || !has_poisson_arrivals(queue) || !has_common_service(queue) ||
      !is_exponential(pool.service)) {
    return;
  }
  const double service = pool.service.mean;
  const MmnSolution solution = solve_mmn({pool.arrival_rate, 1 / service, queue.cores});
  Answer answer =
      with_common_wait({.method = "erlang-c", .kind = Kind::exact}, queue, solution.waiting_time, 0);
  set_everywhere(answer, Quantity::immediate_service, 1 - solution.wait_probability);
  set_variances(answer, queue, solution.response_time_variance - service * service,
                solution.waiting_jobs_variance);
  set_tails(
      answer, [solution](double time) { return response_tail(solution, time); },
      [solution](double time) { return waiting_tail(solution, time); });
  answer.all.states = [solution](std::size_t jobs) { return state_probability(solution, jobs); };
  answers.list.push_back(std::move(answer));

  answers.list.push_back({.method = "mmn-eq11",
                          .kind = Kind::published,
                          .misprint = true,
                          .all = {.values = {{Quantity::waiting_jobs, printed_waiting_jobs(solution)}}}});
  answers.list.push_back(
      {.method = "mmn-eq14",
       .kind = Kind::published,
       .misprint = true,
       .all = {.waiting_tail = [solution](double time) { return printed_waiting_tail(solution, time); }}});
}

void predict_erlang_loss(const Queue& queue, Answers& answers) {
  if (!serves_in_order(queue) || queue.waiting_room != 0 || !has_poisson_arrivals(queue)) {
    return;
  }
  const QueueClass pool = pooled(queue);
  const ErlangLoss loss = erlang_loss(pool.arrival_rate * pool.service.mean, queue.cores);
  Answer answer = with_common_wait({.method = "erlang-b", .kind = Kind::exact}, queue, 0, loss.blocking);
  set_everywhere(answer, Quantity::immediate_service, loss.admitted);
  set_variances(answer, queue, 0, 0);
  std::vector<TimeTails> tails;
  tails.reserve(queue.classes.size());
  for (const QueueClass& each : queue.classes) {
    tails.push_back({[](double /*time*/) { return 0.0; }, std::bind_front(survival, each.service)});
  }
  set_class_tails(answer, queue, tails);
  if (auto counts = solve_ge_exponential({pool.arrival_rate, 1, pool.service, queue.cores, 0})) {
    answer.all.states = listed_states(std::move(counts->present));
  }
  answers.list.push_back(std::move(answer));
}

}  // namespace

extern const Predictor erlang_c_predictor{
    .predict = predict_erlang_c,
    .understands = known_disciplines | Features{Feature::several_cores, Feature::several_classes}};

extern const Predictor erlang_loss_predictor{
    .predict = predict_erlang_loss,
    .understands =
        known_disciplines | Features{Feature::several_cores, Feature::several_classes, Feature::finite_room}};

}  // namespace queuegrid
