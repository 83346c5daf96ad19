#include "analytic/formulas/fixed_work.hpp"

#include "analytic/predictors/predictor.hpp"

namespace queuegrid {
namespace {

void predict_fixed_work(const Queue& queue, Answers& answers) {
  const QueueClass pool = pooled(queue);
  if (!serves_in_order(queue) || !has_poisson_arrivals(queue) || !has_common_service(queue) ||
      pool.service.scv > 0) {
    return;
  }
  const auto solution = solve_fixed_work({pool.arrival_rate, pool.service.mean, queue.cores});
  if (!solution) {
    answers.skip(queue, "crommelin");
    return;
  }
  Answer answer{
      .method = "crommelin", .kind = Kind::exact, .classes = std::vector<Figures>(queue.classes.size())};
  if (queue.cores > 1) {  // on one, pollaczek-khinchine gives the moments
    answer =
        with_common_wait({.method = answer.method, .kind = answer.kind}, queue, solution->waiting_time, 0);
    set_everywhere(answer, Quantity::immediate_service, 1 - solution->tails.waiting(0));
    set_variances(answer, queue, solution->waiting_time_variance, solution->waiting_jobs_variance);
  }
  set_tails(answer, solution->tails.response, solution->tails.waiting);
  answer.all.states = solution->states;
  answers.list.push_back(std::move(answer));
}

}  // namespace

extern const Predictor fixed_work_predictor{
    .predict = predict_fixed_work,
    .understands = known_disciplines | Features{Feature::several_cores, Feature::several_classes}};

}  // namespace queuegrid
