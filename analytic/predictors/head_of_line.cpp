#include <algorithm>
#include <cmath>

#include "analytic/formulas/gps.hpp"
#include "analytic/formulas/gps_chain.hpp"
#include "analytic/predictors/predictor.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

/// The linear equations and the mean field grow too slow beyond this.
constexpr std::size_t most_classes = 1000;

Answer answer_from(const char* method, Kind kind, const Queue& queue, const GpsMeans& means) {
  Answer answer = with_class_jobs({.method = method, .kind = kind}, queue, means.jobs);
  answer.all.values[workload] = means.workload;
  return answer;
}

Answer exact_answer(const char* method, const Queue& queue, const std::vector<double>& class_jobs) {
  Answer answer = with_class_jobs({.method = method, .kind = Kind::exact}, queue, class_jobs);
  for (std::size_t k = 0; k < class_jobs.size(); ++k) {
    answer.classes[k].values[workload] = class_jobs[k] * queue.classes[k].service.mean;
  }
  return answer;
}

Answer chain_answer(const Queue& queue, const GpsChainSolution& chain) {
  Answer answer = exact_answer("gps-chain", queue, chain.jobs);
  const double rate = pooled(queue).arrival_rate;
  for (std::size_t k = 0; k < chain.jobs.size(); ++k) {
    const double waiting = chain.jobs[k] - chain.busy[k];
    const double own_rate = queue.classes[k].arrival_rate;
    answer.classes[k].values.insert({{waiting_jobs, waiting},
                                     {waiting_time, waiting / own_rate},
                                     {immediate_service, 1 - chain.busy[k]}});
    answer.all.values[waiting_jobs] += waiting;
    answer.all.values[waiting_time] += waiting / rate;
    answer.all.values[immediate_service] += (1 - chain.busy[k]) * own_rate / rate;
  }
  return answer;
}

void add_gps(const Queue& queue, const GpsClasses& classes, bool markovian, Answers& answers) {
  const auto chain = solve_gps_chain(classes, markovian ? 1 : 300);  // an anchor needs only 0.3%
  if (chain && markovian) {
    answers.list.push_back(chain_answer(queue, *chain));
  } else if (chain) {
    answers.list.push_back(
        answer_from("gps-anchored", Kind::approximation, queue, anchor_gps(classes, chain->jobs)));
  } else {
    answers.skip(queue, markovian ? "gps-chain" : "gps-anchored");
    answers.list.push_back(answer_from("gps-mean-field", Kind::approximation, queue,
                                       anchor_gps(classes, gps_mean_field_jobs(classes))));
    if (markovian && has_common_service(queue)) {
      // The total count is that of M/M/1, however the core is shared.
      const double total = checked_load(classes) / (1 - checked_load(classes));
      answers.list.push_back(
          {.method = "mm1-total",
           .kind = Kind::exact,
           .all = {.values = {{jobs, total}, {response_time, total / pooled(queue).arrival_rate}}}});
    }
  }
}

void predict_head_of_line(const Queue& queue, Answers& answers) {
  if (!traits_of(queue.discipline).head_of_line) {
    return;
  }
  GpsClasses classes;
  bool markovian = has_poisson_arrivals(queue);
  for (const QueueClass& each : queue.classes) {
    if (each.service.mean == 0) {
      return;
    }
    classes.push_back(
        {each.arrival_rate, each.weight, each.service.mean, each.arrival_scv, each.service.scv});
    markovian &= is_exponential(each.service);
  }
  if (has_common_service(queue)) {
    const GpsMeans paper = gps_heavy_traffic(classes);
    // The workload of a reflected Brownian motion is exponential.
    answers.list.emplace_back(answer_from("gps-heavy-traffic", Kind::published, queue, paper))
        .all.workload_tail = [mean = paper.workload](double x) { return mean > 0 ? std::exp(-x / mean) : 0; };
  }
  if (serves_in_order(queue)) {
    return;
  }
  if (classes.size() > most_classes) {
    answers.skip(queue, std::string(traits_of(queue.discipline).name));
  } else if (queue.discipline == Discipline::gps) {
    add_gps(queue, classes, markovian, answers);
  } else if (markovian) {
    answers.list.push_back(exact_answer("discriminatory-sharing", queue, weighted_pps_jobs(classes)));
  } else {
    answers.list.push_back(
        answer_from("pps-anchored", Kind::approximation, queue, anchor_weighted_pps(classes)));
  }
}

}  // namespace

extern const Predictor head_of_line_predictor{
    .predict = predict_head_of_line,
    .understands = {Feature::head_of_line_sharing, Feature::several_classes}};

}  // namespace queuegrid
