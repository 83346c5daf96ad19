// Approximate percentiles for a queue that has no exact ones, from the best means that it has.

#include "analytic/formulas/fitted_tails.hpp"

#include <algorithm>
#include <cmath>

#include "analytic/formulas/ge_exponential.hpp"
#include "analytic/formulas/renewal.hpp"
#include "analytic/predictors/predictor.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

/// Of the best answer that is not a paper's and has the quantity. Null if there is none.
const Answer* best_with(const Answers& answers, Quantity quantity) {
  const Answer* best = nullptr;
  for (const Answer& answer : answers.list) {
    if (answer.kind < (best != nullptr ? best->kind : Kind::published) &&
        answer.all.values.contains(quantity)) {
      best = &answer;
    }
  }
  return best;
}

bool has_exact(const Answers& answers, Tail Figures::*which) {
  return std::ranges::any_of(
      answers.list, [&](const Answer& answer) { return answer.kind == Kind::exact && answer.all.*which; });
}

KnownWait known_of(const Queue& queue, double probability, double mean) {
  const QueueClass pool = pooled(queue);
  return {probability,
          mean,
          pool.arrival_rate * pool.service.mean / static_cast<double>(queue.cores),
          pool.service.mean,
          pool.service.scv,
          service_moment(queue, 3) / std::pow(pool.service.mean, 3),
          queue.cores,
          queue.waiting_room};
}

/// That an accepted job finds all cores busy. The law of work hardly changes it, so that is taken as
/// exponential.
double probability_of_waiting(const Queue& queue, const Figures& base) {
  const QueueClass pool = pooled(queue);
  if (base.values.contains(immediate_service) && serves_in_order(queue)) {
    return 1 - base.values.at(immediate_service) / (1 - base.lost_share());
  }
  if (!queue.waiting_room) {
    return solve_gamma_arrivals({pool.arrival_rate, pool.arrival_scv, 1 / pool.service.mean, queue.cores})
        .probability;
  }
  const auto markov = solve_ge_exponential({pool.arrival_rate, ge_alpha(std::max(1.0, pool.arrival_scv)),
                                            pool.service, queue.cores, queue.waiting_room});
  return markov ? 1 - markov->means.immediate_service / (1 - markov->means.blocking) : 1;
}

/// The last job in a full room waits for so many rounds of the longest work.
double longest_wait(const Queue& queue) {
  double longest = 0;
  for (const QueueClass& each : queue.classes) {
    longest = std::max(longest, largest_value(each.service));
  }
  const auto room = static_cast<double>(queue.waiting_room.value_or(0));
  return room > 0 ? longest * std::ceil(room / static_cast<double>(queue.cores)) : never;
}

Tail ending_at(Tail tail, double end) {
  return [tail = std::move(tail), end](double time) { return time < end ? tail(time) : 0; };
}

void fit_in_order(Answer& answer, const Queue& queue, const Figures& base, double probability) {
  FittedWait wait = fit_wait(known_of(queue, probability, base.values.at(waiting_time)));
  wait.law.transform = remembered(std::move(wait.law.transform));
  const double longest = longest_wait(queue);
  std::vector<TimeTails> tails;
  tails.reserve(queue.classes.size());
  for (const QueueClass& each : queue.classes) {
    const auto [waiting, response] = tails_of(wait.law, each.service);
    tails.push_back(
        {ending_at(waiting, longest), ending_at(response, longest + largest_value(each.service))});
  }
  answer.all.lost = base.lost_share();
  answer.classes.assign(queue.classes.size(), {.lost = answer.all.lost});
  set_class_tails(answer, queue, tails, least_inverted_tail);
  if (!base.values.contains(response_time_variance)) {
    set_variances(answer, queue, wait.variance, std::nullopt);
  }
}

void fit_shared(Answer& answer, const Queue& queue, const Figures& base, double crowded) {
  const QueueClass pool = pooled(queue);
  const double slowdown = base.values.at(response_time) / pool.service.mean;
  std::vector<TimeTails> tails;
  for (const QueueClass& each : queue.classes) {
    const FittedResponse response = fit_shared_response(each.service, slowdown, crowded);
    tails.push_back({.response = response.tail});
    answer.classes.push_back({.values = {{response_time_variance, response.variance}}});
  }
  answer.all.values[response_time_variance] = fit_shared_response(pool.service, slowdown, crowded).variance;
  set_class_tails(answer, queue, tails, least_inverted_tail);
}

void fit_times(Answer& answer, const Queue& queue, const Answer& base) {
  const bool in_order = serves_in_order(queue);
  const QueueClass pool = pooled(queue);
  const double delay = std::max(0.0, base.all.values.at(response_time) - pool.service.mean);
  // Behind a balancer that looks at the queues, a job that waits seldom waits for more than one other.
  const double residual =
      pool.service.mean * (in_order ? (1 + pool.service.scv) / 2 : 1) / static_cast<double>(queue.cores);
  const double probability =
      queue.levelled ? delay / (delay + residual) : probability_of_waiting(queue, base.all);
  (in_order ? fit_in_order : fit_shared)(answer, queue, base.all, std::clamp(probability, 0.0, 1.0));
  answer.note = base.note;
}

void predict_fitted_tails(const Queue& queue, Answers& answers) {
  Answer answer{.method = "fitted-tail"};
  if (const Answer* base = best_with(answers, response_time);
      base != nullptr && !has_exact(answers, &Figures::response_tail) &&
      (serves_in_order(queue) || (queue.discipline == Discipline::ps && !queue.waiting_room))) {
    if (queue.classes.size() <= most_classes_with_tails) {
      fit_times(answer, queue, *base);
    } else {
      answers.skip(queue, "percentile");
    }
  }
  if (const Answer* base = best_with(answers, workload);
      base != nullptr && !has_exact(answers, &Figures::workload_tail) && queue.cores == 1 &&
      !queue.waiting_room && !queue.levelled) {
    // One core has work for just the share of time that is its load.
    KnownWait known = known_of(queue, 0, base->all.values.at(workload));
    known.probability = known.load;
    const WaitLaw law = fit_wait(known).law;
    answer.all.workload_tail = inverted_tail(law.transform, law.probability);
    answer.all.least_tail = least_inverted_tail;
  }
  if (answer.all.response_tail || answer.all.workload_tail) {
    answers.list.push_back(std::move(answer));
  }
}

}  // namespace

const Predictor fitted_tails_predictor{
    .predict = predict_fitted_tails,
    .understands = known_disciplines | Features{Feature::other_discipline, Feature::several_cores,
                                                Feature::several_classes, Feature::finite_room}};

}  // namespace queuegrid
