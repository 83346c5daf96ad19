#include "analytic/predictors/predictor.hpp"

#include <algorithm>

#include "analytic/numerics/domain.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

/// With a finite room, also the flows that `blocking` leaves. Otherwise flow balance gives them exactly.
void add_flows(Figures& figures, const Queue& queue, const QueueClass& stream, double blocked) {
  if (queue.waiting_room) {
    const double accepted = stream.arrival_rate * (1 - blocked);
    figures.values[blocking] = blocked;
    figures.values[throughput] = accepted;
    figures.values[utilization] = accepted * stream.service.mean / static_cast<double>(queue.cores);
  }
}

}  // namespace

Features features_of(const Queue& queue) {
  Features used = queue.other_features | features_of(queue.discipline);
  used.add_if(queue.waiting_room.has_value(), Feature::finite_room);
  used.add_if(queue.cores > 1, Feature::several_cores);
  used.add_if(queue.classes.size() > 1, Feature::several_classes);
  return used;
}

void Predictor::run(const Queue& queue, Answers& answers) const {
  if (!features_of(queue).without(understands).first() && (!needs_work || service_moment(queue, 1) > 0)) {
    predict(queue, answers);
  }
}

QueueClass pooled(const Queue& queue) {
  QueueClass pool = queue.classes.front();
  double rate = 0;
  double variance_rate = 0;
  for (const QueueClass& each : queue.classes) {
    rate += each.arrival_rate;
    variance_rate += each.arrival_rate * each.arrival_scv;
    pool.poisson_batches &= each.poisson_batches && each.arrival_scv == pool.arrival_scv;
  }
  pool.arrival_rate = rate;
  if (!pool.poisson_batches) {
    pool.arrival_scv = variance_rate / rate;
  }
  if (!has_common_service(queue)) {
    const double mean = service_moment(queue, 1);
    pool.service = {LawKind::gamma, mean, std::max(1e-9, service_moment(queue, 2) / (mean * mean) - 1)};
  }
  return pool;
}

bool has_poisson_arrivals(const Queue& queue) {
  return std::ranges::all_of(
      queue.classes, [](const QueueClass& each) { return each.poisson_batches && each.arrival_scv == 1; });
}

bool has_common_service(const Queue& queue) {
  return std::ranges::all_of(queue.classes, [&](const QueueClass& each) {
    return same_law(each.service, queue.classes[0].service);
  });
}

bool serves_in_order(const Queue& queue) {
  if (!traits_of(queue.discipline).shares) {
    return std::ranges::all_of(queue.classes,
                               [&](const QueueClass& each) { return each.rank == queue.classes[0].rank; });
  }
  return (queue.discipline == Discipline::ps && queue.waiting_room == 0) ||
         (traits_of(queue.discipline).head_of_line && queue.classes.size() == 1 && queue.cores == 1);
}

double service_moment(const Queue& queue, int order) {
  double rate = 0;
  double total = 0;
  for (const QueueClass& each : queue.classes) {
    rate += each.arrival_rate;
    total += each.arrival_rate * moment(each.service, order);
  }
  return total / rate;
}

void Answers::skip(const Queue& queue, const std::string& method) {
  notes.push_back(too_costly(method, queue.name));
}

Answer with_common_wait(Answer answer, const Queue& queue, double wait, double blocked) {
  const auto figures_of = [&](const QueueClass& stream) {
    const double accepted = stream.arrival_rate * (1 - blocked);
    const double service = stream.service.mean;
    Figures figures{.values = {{waiting_time, wait},
                               {response_time, wait + service},
                               {waiting_jobs, accepted * wait},
                               {jobs, accepted * (wait + service)},
                               {workload, accepted * (wait * service + moment(stream.service, 2) / 2)}}};
    add_flows(figures, queue, stream, blocked);
    return figures;
  };
  answer.all = figures_of(pooled(queue));
  std::ranges::transform(queue.classes, std::back_inserter(answer.classes), figures_of);
  return answer;
}

Answer with_class_jobs(Answer answer, const Queue& queue, const std::vector<double>& class_jobs,
                       double blocked) {
  const auto figures_of = [&](const QueueClass& stream, double present) {
    Figures figures{
        .values = {{jobs, present}, {response_time, present / (stream.arrival_rate * (1 - blocked))}}};
    add_flows(figures, queue, stream, blocked);
    return figures;
  };
  double total = 0;
  for (std::size_t k = 0; k < class_jobs.size(); ++k) {
    answer.classes.push_back(figures_of(queue.classes[k], class_jobs[k]));
    total += class_jobs[k];
  }
  answer.all = figures_of(pooled(queue), total);
  return answer;
}

void set_everywhere(Answer& answer, Quantity quantity, double value) {
  answer.all.values[quantity] = value;
  for (Figures& figures : answer.classes) {
    figures.values[quantity] = value;
  }
}

void set_tails(Answer& answer, const Tail& response, const Tail& waiting) {
  answer.all.response_tail = response;
  answer.all.waiting_tail = waiting;
  for (Figures& figures : answer.classes) {
    figures.response_tail = response;
    figures.waiting_tail = waiting;
  }
}

void set_class_tails(Answer& answer, const Queue& queue, const std::vector<TimeTails>& tails,
                     double least_tail) {
  answer.classes.resize(queue.classes.size());
  std::vector<std::pair<double, Tail>> waits;
  std::vector<std::pair<double, Tail>> responses;
  for (std::size_t k = 0; k < queue.classes.size(); ++k) {
    Figures& own = answer.classes[k];
    const double accepted = queue.classes[k].arrival_rate * (1 - own.lost_share());
    waits.emplace_back(accepted, own.waiting_tail = tails[k].waiting);
    responses.emplace_back(accepted, own.response_tail = tails[k].response);
    own.least_tail = least_tail;
  }
  answer.all.waiting_tail = mixed_tail(std::move(waits));
  answer.all.response_tail = mixed_tail(std::move(responses));
  answer.all.least_tail = least_tail;
}

void set_variances(Answer& answer, const Queue& queue, double wait_variance,
                   std::optional<double> queue_variance) {
  const QueueClass pool = pooled(queue);
  const bool poisson = has_poisson_arrivals(queue);
  const auto fill = [&](Figures& figures, const QueueClass& stream) {
    figures.values[response_time_variance] =
        wait_variance + stream.service.scv * stream.service.mean * stream.service.mean;
    const double share = stream.arrival_rate / pool.arrival_rate;
    if (queue_variance && (share == 1 || poisson)) {
      // Each waiting job belongs to the class independently of the others.
      figures.values[waiting_jobs_variance] =
          share * share * *queue_variance + share * (1 - share) * answer.all.values.at(waiting_jobs);
    }
  };
  fill(answer.all, pool);
  for (std::size_t k = 0; k < answer.classes.size(); ++k) {
    fill(answer.classes[k], queue.classes[k]);
  }
}

}  // namespace queuegrid
