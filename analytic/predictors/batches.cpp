#include <algorithm>
#include <cmath>

#include "analytic/formulas/batch_chain.hpp"
#include "analytic/formulas/fitted_tails.hpp"
#include "analytic/formulas/ge_exponential.hpp"
#include "analytic/formulas/ge_phase_type.hpp"
#include "analytic/predictors/phase_answer.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

Answer answer_from(const char* method, Kind kind, const Queue& queue, const BatchMeans& means) {
  Answer answer =
      with_common_wait({.method = method, .kind = kind}, queue, means.waiting_time, means.blocking);
  set_everywhere(answer, immediate_service, means.immediate_service);
  return answer;
}

void add_exponential(const Queue& queue, const BatchQueue& batches, Answers& answers) {
  const auto solution = solve_ge_exponential(batches);
  if (!solution) {
    answers.skip(queue, "ge-exponential");
    return;
  }
  const GeExponentialTimes times = ge_exponential_times(batches, *solution);
  Answer answer = answer_from("ge-exponential", Kind::exact, queue, solution->means);
  set_variances(answer, queue, times.response_variance - std::pow(batches.service.mean, 2),
                solution->waiting_jobs_variance);
  set_tails(answer, times.response, times.waiting);
  answer.all.states = listed_states(solution->present);
  answers.list.push_back(std::move(answer));
}

/// Equation 18 makes the wait's transform a polynomial, which has moments but is that of no distribution. So
/// the wait is 0 as often as equation 20 says, and otherwise gamma with those moments. Equation 19 adds the
/// service.
TimeTails published_tails(const PublishedBatchFigures& paper, const Law& service) {
  const double probability = std::max(0.0, 1 - paper.immediate_service);
  if (paper.waiting_time == 0 || probability == 0) {
    return tails_of(wait_from(0, {}).law, service);
  }
  const double variance = paper.response_time_variance - service.scv * service.mean * service.mean;
  const double scv = probability * (1 + variance / std::pow(paper.waiting_time, 2)) - 1;
  return tails_of(
      wait_from(probability, gamma_law(paper.waiting_time / probability, std::max(0.01, scv))).law, service);
}

void add_paper(const Queue& queue, const BatchQueue& batches, Answers& answers) {
  const auto solution = solve_batch_chain(batches);
  if (!solution) {
    answers.skip(queue, "batch-chain");
    return;
  }
  const bool aside = has_poisson_arrivals(queue);  // the chain is meant for batches
  const BatchMeans& means = solution->means;
  answers.list.push_back({.method = "batch-chain-per-task",
                          .misprint = aside,
                          .all = {.values = {{jobs, means.jobs},
                                             {waiting_jobs, means.waiting_jobs},
                                             {response_time, means.response_time},
                                             {waiting_time, means.waiting_time},
                                             {immediate_service, means.immediate_service},
                                             {blocking, means.blocking},
                                             {throughput, means.throughput}}}});
  const PublishedBatchFigures paper = read_out_as_published(batches, *solution);
  const TimeTails tails = published_tails(paper, batches.service);
  answers.list.push_back({.method = "batch-chain",
                          .kind = Kind::published,
                          .misprint = aside,
                          .all = {.values = {{jobs, paper.jobs},
                                             {response_time, paper.response_time},
                                             {waiting_time, paper.waiting_time},
                                             {response_time_variance, paper.response_time_variance},
                                             {immediate_service, paper.immediate_service},
                                             {blocking, paper.blocking}},
                                  .response_tail = tails.response,
                                  .waiting_tail = tails.waiting,
                                  .states = listed_states(solution->present),
                                  .least_tail = least_inverted_tail}});
}

void predict_batches(const Queue& queue, Answers& answers) {
  const QueueClass pool = pooled(queue);
  if (!serves_in_order(queue) || !pool.poisson_batches || !has_common_service(queue)) {
    return;
  }
  const BatchQueue batches{pool.arrival_rate, ge_alpha(pool.arrival_scv), pool.service, queue.cores,
                           queue.waiting_room};
  const bool poisson = has_poisson_arrivals(queue);
  if (is_exponential(pool.service)) {
    if (!poisson || queue.waiting_room) {  // otherwise this is Erlang C
      add_exponential(queue, batches, answers);
    }
  } else if ((queue.waiting_room || queue.cores > 1) && !(poisson && queue.waiting_room == 0)) {
    if (is_phase_type(pool.service)) {
      add_phase_answer("ge-phase-type", queue, {{{LawKind::ge, 1 / pool.arrival_rate, pool.arrival_scv}}},
                       answers);
    }
    if (const auto means = poisson && !queue.waiting_room ? std::nullopt : rescale_ge_exponential(batches)) {
      answers.list.emplace_back(answer_from("ge-rescaled", Kind::approximation, queue, *means)).all.states =
          rescaled_states(batches);
    }
  }
  if (queue.waiting_room) {
    add_paper(queue, batches, answers);
  }
}

}  // namespace

extern const Predictor batches_predictor{
    .predict = predict_batches,
    .understands =
        known_disciplines | Features{Feature::several_cores, Feature::several_classes, Feature::finite_room}};

}  // namespace queuegrid
