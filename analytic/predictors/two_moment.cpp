#include <fmt/core.h>

#include <algorithm>

#include "analytic/formulas/two_moment.hpp"
#include "analytic/predictors/predictor.hpp"

namespace queuegrid {
namespace {

/// A class can use only one core, so the classes are not one queue on all of them.
void predict_classes_on_cores(const Queue& queue, Answers& answers) {
  if (queue.cores < queue.classes.size() || queue.waiting_room) {
    answers.notes.push_back(
        fmt::format("No formula gives the delays at {}, whose classes share several cores by {}.", queue.name,
                    traits_of(queue.discipline).name));
    return;
  }
  std::vector<double> jobs;
  for (const QueueClass& each : queue.classes) {
    const auto alone = each.service.mean > 0
                           ? approximate_general_queue({each.arrival_rate, each.arrival_scv, each.service})
                           : std::nullopt;
    jobs.push_back(each.arrival_rate *
                   (alone.value_or(GeneralQueueMeans{}).waiting_time + each.service.mean));
  }
  answers.list.push_back(with_class_jobs({.method = "two-moment"}, queue, jobs));
}

void predict_two_moment(const Queue& queue, Answers& answers) {
  const bool answered = std::ranges::any_of(answers.list, [](const Answer& answer) {
    return answer.kind != Kind::published && answer.all.values.contains(Quantity::response_time);
  });
  const QueueClass pool = pooled(queue);
  // For M/G/m this is the usual formula, so it is shown beside an exact one too.
  const bool usual = serves_in_order(queue) && queue.cores > 1 && !queue.waiting_room &&
                     has_poisson_arrivals(queue) && !is_exponential(pool.service);
  if (answered && !usual) {
    return;
  }
  GeneralQueue general{pool.arrival_rate, pool.arrival_scv, pool.service, queue.cores, queue.waiting_room};
  const bool in_order = serves_in_order(queue);
  const bool head_of_line = !in_order && traits_of(queue.discipline).head_of_line;
  const bool reordered = !in_order && !traits_of(queue.discipline).shares;
  if (head_of_line && queue.cores > 1 && queue.classes.size() > 1) {
    predict_classes_on_cores(queue, answers);
    return;
  }
  if (head_of_line) {
    general.servers = 1;
    if (general.waiting_room) {
      *general.waiting_room += queue.cores - general.servers;
    }
  } else if (!in_order && !reordered) {
    // In heavy traffic, sharing multiplies the M/M/m queue by (ca + cs) / (1 + cs).
    general.arrival_scv =
        std::max(0.0, 2 * (pool.arrival_scv + pool.service.scv) / (1 + pool.service.scv) - 1);
    general.service = {.mean = pool.service.mean};
  }
  const auto means = approximate_general_queue(general);
  if (!means) {
    answers.skip(queue, "two-moment");
    return;
  }
  Answer answer = with_common_wait({.method = "two-moment"}, queue, means->waiting_time, means->blocking);
  if (head_of_line || reordered) {
    answer.note = "takes the classes as one first-come-first-served queue";
    answer.classes.clear();
  } else if (!in_order) {
    std::vector<double> jobs;
    jobs.reserve(queue.classes.size());
    for (const QueueClass& each : queue.classes) {
      jobs.push_back(answer.all.values.at(Quantity::jobs) * each.arrival_rate * each.service.mean /
                     (pool.arrival_rate * pool.service.mean));
    }
    answer = with_class_jobs({.method = "two-moment"}, queue, jobs, means->blocking);
  }
  if (!in_order) {
    for (const Quantity unknown : {Quantity::waiting_time, Quantity::waiting_jobs, Quantity::workload}) {
      answer.all.values.erase(unknown);
    }
  }
  answers.list.push_back(std::move(answer));
}

}  // namespace

extern const Predictor two_moment_predictor{
    .predict = predict_two_moment,
    .understands = known_disciplines | Features{Feature::other_discipline, Feature::several_cores,
                                                Feature::several_classes, Feature::finite_room}};

}  // namespace queuegrid
