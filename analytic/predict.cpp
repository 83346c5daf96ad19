#include "analytic/predict.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "analytic/predict_fluid.hpp"
#include "analytic/predictors/predictor.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

/// The queue at a copy of `vm` whose cores have this speed.
Queue queue_at(const Scenario& scenario, const Vm& vm, double speed) {
  Queue queue{
      .name = vm.name, .cores = vm.cores, .waiting_room = vm.waiting_room, .discipline = vm.discipline};
  const double share = 1 / static_cast<double>(vm.count);
  for (const std::size_t index : vm.classes) {
    const Source& source = scenario.sources[index];
    const Law& gaps = source.arrivals;
    // Picking jobs at random keeps Poisson batches Poisson and geometric.
    queue.classes.push_back({.arrival_rate = arrival_rate(source) * share,
                             .arrival_scv = 1 + share * (gaps.scv - 1),
                             .poisson_batches = has_poisson_batches(gaps),
                             .service = scaled(source.work.value_or(Law{}), reference_speed / speed),
                             .weight = source.weight});
  }
  return queue;
}

/// What one method says of some copies that are alike.
struct Part {
  double copies = 1;
  const Queue* queue = nullptr;
  const Answer* answer = nullptr;
};

/// One method's value for a metric over several kinds of copies.
class Blend {
 public:
  /// `member` picks a class; without it, all classes together.
  Blend(const std::vector<Part>& parts, std::optional<std::size_t> member) : parts_(parts), member_(member) {}

  [[nodiscard]] std::optional<double> value(Quantity quantity) const {
    if (const auto percentile = traits_of(quantity).percentile) {
      const Tail mixed =
          tail(percentile->of == response_time ? &Figures::response_tail : &Figures::waiting_tail);
      return mixed ? std::optional(
                         tail_inverse(mixed, 1 - percentile->level, service_moment(*parts_[0].queue, 1)))
                   : std::nullopt;
    }
    switch (quantity) {
      case response_time:
      case waiting_time:
        return mean([&](const Figures& figures) { return find(figures, quantity); }, true);
      case response_time_variance:
        return variance();
      case waiting_jobs_variance:
        // Only Poisson arrivals split into independent streams.
        return copies() == 1 || has_poisson_arrivals(*parts_[0].queue) ? sum(quantity) : std::nullopt;
      case jobs:
      case waiting_jobs:
      case workload:
      case throughput:
        return sum(quantity);
      default:
        return mean(
            [&](const Figures& figures) { return find(figures, quantity == loss ? blocking : quantity); },
            false);
    }
  }

  /// The share of offered jobs that are lost or take longer than `deadline`.
  [[nodiscard]] std::optional<double> missed(double deadline) const {
    return mean(
        [&](const Figures& figures) {
          const double lost = find(figures, blocking).value_or(0);
          return figures.response_tail ? std::optional(lost + (1 - lost) * figures.response_tail(deadline))
                                       : std::nullopt;
        },
        false);
  }

 private:
  using Reading = std::function<std::optional<double>(const Figures&)>;

  static std::optional<double> find(const Figures& figures, Quantity quantity) {
    const auto found = figures.values.find(quantity);
    return found != figures.values.end() ? std::optional(found->second) : std::nullopt;
  }

  [[nodiscard]] const Figures* figures_of(const Part& part) const {
    if (!member_ || (part.queue->classes.size() == 1 && part.answer->classes.empty())) {
      return &part.answer->all;
    }
    return part.answer->classes.empty() ? nullptr : &part.answer->classes[*member_];
  }

  [[nodiscard]] double copies() const {
    double total = 0;
    for (const Part& part : parts_) {
      total += part.copies;
    }
    return total;
  }

  /// Over copies, or over the jobs that they complete.
  [[nodiscard]] std::optional<double> mean(const Reading& read, bool per_completed_job) const {
    double total = 0;
    double weights = 0;
    for (const Part& part : parts_) {
      const Figures* figures = figures_of(part);
      const auto reading = figures != nullptr ? read(*figures) : std::nullopt;
      if (!reading || parts_.size() == 1) {
        return reading;
      }
      const double weight = part.copies * (per_completed_job ? 1 - find(*figures, blocking).value_or(0) : 1);
      total += weight * *reading;
      weights += weight;
    }
    return total / weights;
  }

  [[nodiscard]] std::optional<double> sum(Quantity quantity) const {
    const auto each = mean([&](const Figures& figures) { return find(figures, quantity); }, false);
    return each ? std::optional(*each * copies()) : std::nullopt;
  }

  [[nodiscard]] std::optional<double> variance() const {
    const double centre =
        mean([](const Figures& figures) { return find(figures, response_time); }, true).value_or(0);
    return mean(
        [centre](const Figures& figures) {
          const auto own = find(figures, response_time_variance);
          const double offset = find(figures, response_time).value_or(0) - centre;
          return own ? std::optional(*own + offset * offset) : std::nullopt;
        },
        true);
  }

  [[nodiscard]] Tail tail(Tail Figures::*which) const {
    const auto at = [this, which](double time) {
      return mean(
          [&](const Figures& figures) {
            return figures.*which ? std::optional((figures.*which)(time)) : std::nullopt;
          },
          true);
    };
    return at(0) ? Tail([at](double time) { return at(time).value_or(0); }) : Tail();
  }

  const std::vector<Part>& parts_;
  std::optional<std::size_t> member_;
};

/// Runs the predictors once for each speed at which a VM's copies run, and answers for its metrics.
class VmPredictor {
 public:
  VmPredictor(const Scenario& scenario, const Vm& vm, std::vector<std::string>& notes)
      : scenario_(scenario), vm_(vm) {
    for (const Seat& seat : vm.seats) {
      ++kinds_[seat.speed].copies;
    }
    for (auto& [speed, kind] : kinds_) {
      kind.queue = queue_at(scenario, vm, speed);
      if (vm.classes.empty()) {
        continue;
      }
      for (const auto predictor : predictors) {
        if (service_moment(kind.queue, 1) > 0 || predictor == predict_flow_balance) {
          predictor(kind.queue, kind.answers);
        }
      }
      std::ranges::stable_sort(kind.answers.list, {}, &Answer::kind);
      std::ranges::copy_if(kind.answers.notes, std::back_inserter(notes), [&](const std::string& note) {
        return std::ranges::find(notes, note) == notes.end();
      });
    }
  }

  const std::vector<Prediction>& predictions(const Metric& metric) {
    const bool of_copy = metric.scope == Scope::copy;
    const bool of_class = metric.scope == Scope::source || metric.scope == Scope::job_class;
    const double speed = of_copy ? vm_.seats[metric.member].speed : 0;
    const auto member = of_class ? std::optional(metric.member) : std::nullopt;
    const auto [known, is_new] = known_.try_emplace({metric.quantity, speed, member});
    if (is_new) {
      for (const Answer& answer : (of_copy ? kinds_.at(speed) : kinds_.begin()->second).answers.list) {
        const std::vector<Part> parts =
            of_copy ? std::vector<Part>{{1, &kinds_.at(speed).queue, &answer}} : parts_of(answer.method);
        add(known->second, parts, metric.quantity, member);
      }
    }
    return known->second;
  }

 private:
  struct Alike {
    double copies = 0;
    Queue queue;
    Answers answers;
  };

  /// Empty unless the method answers for every copy.
  [[nodiscard]] std::vector<Part> parts_of(const std::string& method) const {
    std::vector<Part> parts;
    for (const auto& [speed, kind] : kinds_) {
      const auto answer = std::ranges::find(kind.answers.list, method, &Answer::method);
      if (answer == kind.answers.list.end()) {
        return {};
      }
      parts.push_back({kind.copies, &kind.queue, &*answer});
    }
    return parts;
  }

  [[nodiscard]] std::optional<double> missed(const std::vector<Part>& parts,
                                             std::optional<std::size_t> member) const {
    double missed_rate = 0;
    double rate = 0;
    for (std::size_t k = member.value_or(0); k <= member.value_or(vm_.classes.size() - 1); ++k) {
      const Source& source = scenario_.sources[vm_.classes[k]];
      const auto share = has_deadline(source) ? Blend(parts, k).missed(source.deadline) : 0.0;
      if (!share) {
        return std::nullopt;
      }
      missed_rate += arrival_rate(source) * *share;
      rate += arrival_rate(source);
    }
    return missed_rate / rate;
  }

  void add(std::vector<Prediction>& predictions, const std::vector<Part>& parts, Quantity quantity,
           std::optional<std::size_t> member) const {
    if (parts.empty()) {
      return;
    }
    const auto value =
        quantity == deadline_miss ? missed(parts, member) : Blend(parts, member).value(quantity);
    if (!value) {
      return;
    }
    const Answer& answer = *parts[0].answer;
    Prediction prediction{answer.method, answer.kind, value, answer.note, answer.misprint};
    if (!std::isfinite(*value)) {
      prediction.value.reset();
      prediction.note = "the formula has no finite value here";
    }
    predictions.push_back(std::move(prediction));
  }

  const Scenario& scenario_;
  const Vm& vm_;
  std::map<double, Alike> kinds_;  ///< by speed
  std::map<std::tuple<Quantity, double, std::optional<std::size_t>>, std::vector<Prediction>> known_;
};

/// The formulas know nothing of the way to the VM, which reshapes arrivals and takes time.
void allow_for_travel(const Scenario& scenario, const Metric& metric, std::vector<Prediction>& predictions) {
  const Vm& vm = scenario.vms[metric.element];
  const auto traveller = std::ranges::find_if(
      vm.classes, [&](std::size_t index) { return travels(scenario, scenario.sources[index]); });
  if (traveller == vm.classes.end()) {
    return;
  }
  const bool end_to_end =
      metric.scope == Scope::source && travels(scenario, scenario.sources[vm.classes[metric.member]]);
  if (metric.quantity == deadline_miss ||
      (end_to_end && metric.quantity != throughput && metric.quantity != loss)) {
    predictions.clear();
  }
  const Source& source = scenario.sources[*traveller];
  for (Prediction& prediction : predictions) {
    if (prediction.method != "flow-balance") {
      prediction.kind = std::max(prediction.kind, Kind::approximation);
      prediction.note += (prediction.note.empty() ? "" : "; ") +
                         ("ignores how " + source.name + "'s jobs are bunched or spread by ") +
                         (source.channel ? "their channel" : "the platform's links");
    }
  }
}

}  // namespace

Predictions predict(const Scenario& scenario, const std::vector<Metric>& metrics) {
  Predictions predictions{.metrics = std::vector<std::vector<Prediction>>(metrics.size())};
  predict_fluid(scenario, metrics, predictions);
  if (replays_job_list(scenario)) {
    predictions.notes.emplace_back("No formula applies: a job list runs once and has no steady state.");
    return predictions;
  }
  std::vector<VmPredictor> vms;
  vms.reserve(scenario.vms.size());
  for (const Vm& vm : scenario.vms) {
    vms.emplace_back(scenario, vm, predictions.notes);
  }
  for (std::size_t index = 0; index < metrics.size(); ++index) {
    if (!is_fluid(metrics[index])) {
      predictions.metrics[index] = vms[metrics[index].element].predictions(metrics[index]);
      allow_for_travel(scenario, metrics[index], predictions.metrics[index]);
    }
  }
  return predictions;
}

}  // namespace queuegrid
