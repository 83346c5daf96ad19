#include "analytic/predictors/ranges.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace queuegrid {
namespace {

using enum Quantity;

constexpr double slack = 1 + 1e-9;  // so that a value on a limit is inside
constexpr double most_scv = 4;
constexpr double most_batch_scv = 9;
constexpr double least_wait = 0.1;  // of the mean work
constexpr double least_load_for_wait = 0.3;
constexpr double least_scvs_for_sharing = 0.5;  // of the gaps and the work together
constexpr double least_scvs_for_workload = 0.1;
constexpr double least_blocking = 0.01;
constexpr double least_percent = 90;
constexpr double most_percent = 99.9;

struct Range {
  std::string_view method;
  double most_load = 0.9;  ///< with an unlimited room
  double most_gap_scv = most_scv;
  std::size_t most_cores = 64;
  std::size_t most_classes = 8;
  std::size_t least_cores = 1;
  bool only_poisson = false;
};

constexpr double most_offered_load = 1.5;  // with a finite room
constexpr std::size_t most_room = 50;

/// The first serves for any method that is not listed.
constexpr std::array ranges{
    Range{"two-moment"},
    Range{.method = "ge-rescaled", .most_gap_scv = most_batch_scv},
    Range{.method = "batch-chain-per-task", .most_gap_scv = most_batch_scv, .least_cores = 10},
    Range{.method = "gps-anchored", .most_load = 0.85, .most_classes = 3},
    Range{.method = "gps-mean-field", .most_load = 0.85, .most_classes = 3},
    Range{.method = "pps-anchored", .most_load = 0.85},
    Range{.method = "priority-scaled", .most_cores = 16, .most_classes = 3, .only_poisson = true},
    Range{.method = "level-queues", .most_cores = 8},
    Range{.method = "mean-field", .most_cores = 8},
    Range{.method = "idle-queue", .most_cores = 8},
};

std::string beyond(const std::string& what, double value, double most) {
  return value > most * slack ? fmt::format("{} is {:.3g}, above {:g}", what, value, most) : "";
}

std::string short_of(const std::string& what, double value, double least) {
  return value * slack < least ? fmt::format("{} is {:.3g}, below {:g}", what, value, least) : "";
}

double load_of(const Queue& queue) {
  const QueueClass pool = pooled(queue);
  return pool.arrival_rate * pool.service.mean / static_cast<double>(queue.cores);
}

std::string first_of(std::initializer_list<std::string> reasons) {
  const auto* const found =
      std::ranges::find_if(reasons, [](const std::string& each) { return !each.empty(); });
  return found != reasons.end() ? *found : "";
}

/// Two moments say little about these laws.
std::string check_family(const Law& law, const std::string& what) {
  if (law.kind == LawKind::mmpp) {
    return what + " come in lasting bursts (mmpp)";
  }
  if (law.kind == LawKind::pareto || law.kind == LawKind::empirical) {
    return fmt::format("{} have {} law", what, law.kind == LawKind::pareto ? "a Pareto" : "an empirical");
  }
  return "";
}

}  // namespace

void mark_outside_range(Prediction& prediction, const std::string& reason) {
  if (!reason.empty() && prediction.kind == Kind::approximation && !prediction.outside_range) {
    prediction.outside_range = true;
    prediction.note +=
        fmt::format("{}outside its measured range, since {}", prediction.note.empty() ? "" : "; ", reason);
  }
}

std::string check_gaps(const Source& source) {
  const Law& gaps = source.arrivals;
  if (is_exponential(gaps)) {
    return "";
  }
  // Many sources together look like Poisson arrivals to a short queue, which their scv does not say.
  const bool merged = source.count > 1 && !has_poisson_batches(gaps);
  return first_of({check_family(gaps, "the arrivals of " + source.name),
                   beyond("the scv of the gaps of " + source.name, gaps.scv,
                          gaps.kind == LawKind::ge && source.path.size() == 1 ? most_batch_scv : most_scv),
                   merged ? source.name + " has several copies that are not Poisson" : ""});
}

std::string check_work(const Law& work, const std::string& vm) {
  return first_of(
      {check_family(work, "the jobs at " + vm), beyond("the scv of the work at " + vm, work.scv, most_scv)});
}

std::string check_queue(std::string_view method, const Queue& queue) {
  const auto* const listed = std::ranges::find(ranges, method, &Range::method);
  const Range& range = listed != ranges.end() ? *listed : ranges.front();
  for (const QueueClass& each : queue.classes) {
    if (std::string reason = check_work(each.service, queue.name); !reason.empty()) {
      return reason;
    }
  }
  const QueueClass pool = pooled(queue);
  const auto cores = static_cast<double>(queue.cores);
  // The formula for one queue in order of arrival stands in for these, and knows nothing of them.
  const bool stands_in =
      method == "two-moment" && !serves_in_order(queue) && queue.discipline != Discipline::ps;
  return first_of({
      stands_in ? fmt::format("{} serves by {}", queue.name, traits_of(queue.discipline).name) : "",
      beyond("the load of " + queue.name, load_of(queue),
             queue.waiting_room ? most_offered_load : range.most_load),
      range.only_poisson && !has_poisson_arrivals(queue)
          ? "the arrivals at " + queue.name + " are not Poisson"
          : "",
      beyond("the scv of the gaps at " + queue.name, pool.arrival_scv, range.most_gap_scv),
      check_work(pool.service, queue.name),
      beyond("the number of cores of " + queue.name, cores, static_cast<double>(range.most_cores)),
      short_of("the number of cores of " + queue.name, cores, static_cast<double>(range.least_cores)),
      short_of("the sum of the scvs of the gaps and the work at " + queue.name,
               pool.arrival_scv + pool.service.scv,
               queue.discipline == Discipline::ps ? least_scvs_for_sharing : 0),
      beyond("the number of classes at " + queue.name, static_cast<double>(queue.classes.size()),
             static_cast<double>(range.most_classes)),
      beyond("the waiting room of " + queue.name, static_cast<double>(queue.waiting_room.value_or(0)),
             most_room),
  });
}

std::string check_percentile(const Measure& measure) {
  const auto wanted = percentile_of(measure);
  if (!wanted || wanted->of == waiting_time) {
    return "its error in this quantity was not measured";
  }
  return first_of({short_of("the percentile", 100 * wanted->level, least_percent),
                   wanted->beyond * slack < 1 - most_percent / 100
                       ? fmt::format("the percentile is above {:g}", most_percent)
                       : ""});
}

std::string check_size(const Measure& measure, const Queue& queue, const Answer& answer) {
  if (answer.method == "fitted-tail") {
    const QueueClass pool = pooled(queue);
    return first_of({check_percentile(measure),
                     short_of("the sum of the scvs of the gaps and the work at " + queue.name,
                              pool.arrival_scv + pool.service.scv,
                              measure.quantity == workload_percentile ? least_scvs_for_workload : 0)});
  }
  const Quantity quantity = measure.quantity;
  const auto is_below = [&](Quantity which, double least) {
    const auto found = answer.all.values.find(which);
    return found != answer.all.values.end() && found->second < least;
  };
  if (among(quantity, {blocking, loss})) {
    return queue.waiting_room && is_below(blocking, least_blocking)
               ? fmt::format("{} loses under {:g}% of its jobs", queue.name, 100 * least_blocking)
               : "";
  }
  if (among(quantity, {waiting_time, waiting_jobs})) {
    return queue.waiting_room != 0 && is_below(waiting_time, least_wait * service_moment(queue, 1))
               ? fmt::format("the wait at {} is under {:g}% of the work", queue.name, 100 * least_wait)
               : short_of("the load of " + queue.name, load_of(queue), least_load_for_wait);
  }
  return among(quantity, {response_time, jobs, throughput, utilization})
             ? ""
             : "its error in this quantity was not measured";
}

}  // namespace queuegrid
