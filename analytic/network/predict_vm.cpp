#include "analytic/network/predict_vm.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "analytic/predictors/poisson_queue.hpp"
#include "analytic/predictors/ranges.hpp"
#include "model/traffic/traffic.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

bool has_gamma_gaps(const Source& source) {
  const LawKind kind = source.arrivals.kind;
  return source.count == 1 &&
         (kind == LawKind::deterministic || kind == LawKind::erlang || kind == LawKind::gamma);
}

std::optional<PhaseStream> stream_if(bool direct, const Source& source, double share) {
  return direct ? std::optional(PhaseStream{source.arrivals, source.count, share}) : std::nullopt;
}

/// As a share of all cores, or of the one that a class can use. 0 with a finite room, which holds any load.
double unlimited_load(const Queue& queue) {
  double all = 0;
  double heaviest = 0;
  for (const QueueClass& each : queue.classes) {
    all += each.arrival_rate * each.service.mean / static_cast<double>(queue.cores);
    heaviest = std::max(heaviest, each.arrival_rate * each.service.mean);
  }
  return queue.waiting_room ? 0 : std::max(all, traits_of(queue.discipline).head_of_line ? heaviest : 0);
}

bool has_equal_weights(const Balancing& balancing) {
  return std::ranges::all_of(
      balancing.targets, [&](const Target& target) { return target.weight == balancing.targets[0].weight; });
}

/// Whether the balancer's targets are all alike, and get no other jobs.
bool has_equal_targets(const Scenario& scenario, const NetworkArrivals& network, const Balancing& balancing) {
  const Vm& first = scenario.vms[balancing.targets[0].vm];
  return has_equal_weights(balancing) && std::ranges::all_of(balancing.targets, [&](const Target& target) {
           const Vm& vm = scenario.vms[target.vm];
           const CopyPlacement& placement = vm.seats[target.copy];
           return network.vms[target.vm].only_balancer && !vm.waiting_room && vm.cores == first.cores &&
                  vm.discipline == first.discipline && placement.speed == first.seats[0].speed &&
                  placement.mean_pace == first.seats[0].mean_pace &&
                  (vm.work && first.work ? same_law(*vm.work, *first.work) : !vm.work && !first.work);
         });
}

/// Whether a balancer that no formula follows sends the VM jobs, which are then taken as split at random.
std::string find_unmeasured_split(const Scenario& scenario, const Vm& vm) {
  for (const Vm& front : scenario.vms) {
    if (front.balancing && front.balancing->targets.size() > 1 && front.balancing->looks_at_queues() &&
        std::ranges::any_of(front.to, [&](const Hop& hop) { return &scenario.vms[hop.vm] == &vm; })) {
      return fmt::format("no formula follows the choices of {}", front.name);
    }
  }
  return "";
}

/// Why a balancer's targets do not get its jobs just as they leave it.
std::string delivery_violation(const NetworkArrivals& network, const Vm& front) {
  for (const Hop& hop : front.to) {
    const VmArrivals& target = network.vms[hop.vm];
    if (target.over_links) {
      return fmt::format("jobs cross links on their way from {}", front.name);
    }
    if (!target.hardware_violation.empty()) {
      return target.hardware_violation;
    }
  }
  return "";
}

}  // namespace

void weaken(Prediction& prediction, const std::string& assumption, const std::string& violation) {
  weaken_as_measured(prediction, assumption, violation);
  prediction.outside_range |= !violation.empty() && prediction.kind == Kind::approximation;
}

void weaken_as_measured(Prediction& prediction, const std::string& assumption, const std::string& violation) {
  if (!violation.empty() && prediction.note.find(violation) == std::string::npos) {
    prediction.kind = std::max(prediction.kind, Kind::approximation);
    prediction.note +=
        fmt::format("{}assumes {}, but {}", prediction.note.empty() ? "" : "; ", assumption, violation);
  }
}

std::optional<Prediction> prediction_from(const std::vector<Part>& parts, Quantity quantity,
                                          std::optional<double> value) {
  if (!value) {
    return std::nullopt;
  }
  const Answer& answer =
      *std::ranges::max(parts, {}, [](const Part& part) { return part.answer->kind; }).answer;
  Prediction prediction{answer.method, answer.kind, value, answer.note, answer.misprint};
  if (!std::isfinite(*value)) {
    prediction.value.reset();
    prediction.note = "the formula has no finite value here";
  } else if (const double least = Mixture(parts).least_tail(); quantity == deadline_miss && *value < least) {
    prediction.kind = std::max(prediction.kind, Kind::approximation);
    mark_outside_range(prediction, fmt::format("rounding spoils a share below {:.1g}", least));
  }
  return prediction;
}

bool meets_one_queue(const Scenario& scenario, const Source& source) {
  return !source.channel && source.links.empty() && failing_host(scenario, source) == no_host &&
         std::ranges::all_of(source.path, [&](const Stop& stop) {
           const Vm& vm = scenario.vms[stop.vm];
           return computes(vm) ? vm.to.empty() && !vm.tier : !can_lose(scenario, vm);
         });
}

VmPredictor::VmPredictor(const Scenario& scenario, const NetworkArrivals& network, std::size_t index,
                         std::vector<std::string>& notes)
    : scenario_(scenario),
      network_(network),
      vm_(scenario.vms[index]),
      arrivals_(network.vms[index]),
      arrival_violation_(arrivals_.direct ? "" : arrivals_.violation) {
  std::map<std::vector<double>, std::size_t> places;  // by a copy's rates and speed
  for (std::size_t copy = 0; copy < vm_.count; ++copy) {
    const auto rates = vm_.rates.begin() + copy * vm_.classes.size();
    std::vector<double> key(rates, rates + vm_.classes.size());
    key.push_back(vm_.seats[copy].speed * vm_.seats[copy].mean_pace);
    const auto [place, is_new] = places.try_emplace(key, kinds_.size());
    if (is_new) {
      kinds_.push_back({.queue = queue_at(copy)});
    }
    kinds_[place->second].copies += 1;
    kind_of_copy_.push_back(place->second);
  }
  for (Alike& kind : kinds_) {
    // A host that fails can hold a queue that no formula can. Near a load of 1, an error in the load is all
    // that a formula would show.
    const double load = unlimited_load(kind.queue);
    if (load > 1 + 1e-9) {
      kind.answers.notes.push_back(
          fmt::format("No formula applies to {}: by the traffic equations it is overloaded.", vm_.name));
    } else if (load > 1 - 1e-12 ||
               (load > 0.9 && std::ranges::count(scenario.doubts, index, &Doubt::vm) > 0)) {
      kind.answers.notes.push_back(fmt::format("No formula gives the delays at {}, whose load is {}.",
                                               vm_.name,
                                               load > 1 - 1e-12 ? "just 1" : "near 1 and uncertain"));
      flow_balance_predictor.run(kind.queue, kind.answers);
    } else {
      solve(kind);
    }
    std::ranges::stable_sort(kind.answers.list, {}, &Answer::kind);
    std::ranges::copy_if(kind.answers.notes, std::back_inserter(notes), [&](const std::string& note) {
      return std::ranges::find(notes, note) == notes.end();
    });
  }
}

Queue VmPredictor::queue_at(std::size_t copy) const {
  Queue queue = poisson_queue(scenario_, vm_, copy);
  for (std::size_t k = 0; k < queue.classes.size(); ++k) {
    QueueClass& each = queue.classes[k];
    const Source& source = scenario_.sources[vm_.classes[k]];
    // Picking jobs at random keeps Poisson batches Poisson and geometric.
    const double share = each.arrival_rate / arrival_rate(source);
    each.arrival_scv = arrivals_.direct ? 1 + share * (source.arrivals.scv - 1) : arrivals_.scv;
    each.poisson_batches = arrivals_.direct ? has_poisson_batches(source.arrivals) : arrivals_.scv == 1;
    queue.gamma_gaps = arrivals_.direct && queue.classes.size() == 1 && share == 1 && has_gamma_gaps(source);
    each.from_source = stream_if(arrivals_.direct, source, share);
  }
  return queue;
}

/// Gives the queue's classes the arrivals of all that the balancer sends, apart from their rates.
void VmPredictor::shape_as_sent_by(std::size_t balancer, Queue& queue) const {
  const Vm& front = scenario_.vms[balancer];
  const VmArrivals& arrivals = network_.vms[balancer];
  const bool untouched = arrivals.direct && !computes(front);
  for (std::size_t k = 0; k < queue.classes.size(); ++k) {
    const Source& source = scenario_.sources[front.classes[k]];
    const double share = rate_at(front, 0, k) / arrival_rate(source);
    queue.classes[k].arrival_scv = untouched ? 1 + share * (source.arrivals.scv - 1) : arrivals.departure_scv;
    queue.classes[k].poisson_batches =
        untouched ? has_poisson_batches(source.arrivals) : arrivals.departure_scv == 1;
    queue.gamma_gaps = untouched && queue.classes.size() == 1 && share == 1 && has_gamma_gaps(source);
    queue.classes[k].from_source = stream_if(untouched, source, share);
  }
}

void VmPredictor::solve(Alike& kind) {
  if (const auto index = arrivals_.only_balancer) {
    if (const auto& balancing = scenario_.vms[*index].balancing;
        balancing && balancing->targets.size() > 1 && solve_behind(*index, *balancing, kind)) {
      return;
    }
    if (const auto& balancing = scenario_.vms[*index].balancing; balancing && balancing->looks_at_queues()) {
      assumption_ = "that jobs are split at random";
    }
  }
  if (unmeasured_.empty()) {
    unmeasured_ = find_unmeasured_split(scenario_, vm_);
  }
  run_predictors(kind.queue, kind.answers);
}

/// False if there is no formula for this balancer and these targets.
bool VmPredictor::solve_behind(std::size_t balancer, const Balancing& balancing, Alike& kind) {
  const Vm& front = scenario_.vms[balancer];
  const VmArrivals& before = network_.vms[balancer];
  const auto targets = static_cast<double>(balancing.targets.size());
  Queue sent = kind.queue;
  shape_as_sent_by(balancer, sent);
  // Why `sent` is not exactly what the targets get.
  std::string violation = before.direct && !computes(front) ? "" : before.violation;
  violation = violation.empty() && !before.passes_poisson ? front.name + " reshapes its arrivals" : violation;
  violation = violation.empty() ? delivery_violation(network_, front) : violation;
  if (balancing.rule == Rule::round_robin) {
    if (!has_equal_weights(balancing) || !(sent.gamma_gaps || has_poisson_arrivals(sent))) {
      return false;
    }
    kind.queue.gamma_gaps = true;
    for (QueueClass& each : kind.queue.classes) {
      each.arrival_scv = sent.classes[0].arrival_scv / targets;
      each.poisson_batches = false;
    }
    arrival_violation_ = violation;
    run_predictors(kind.queue, kind.answers);
    return true;
  }
  const bool in_order = serves_in_order(sent);
  if (!balancing.looks_at_queues() || !is_analysed(balancing.rule) || balancing.rule == Rule::locality ||
      !has_equal_targets(scenario_, network_, balancing) || !(in_order || vm_.discipline == Discipline::ps) ||
      service_moment(sent, 1) == 0) {
    return false;
  }
  violation = balancing.stale > 0
                  ? fmt::format("{} sees the queues as they were up to {} s ago", front.name, balancing.stale)
                  : violation;
  if (balancing.stale > 0 || !has_poisson_arrivals(sent)) {
    unmeasured_ =
        balancing.stale > 0 ? violation : fmt::format("the arrivals at {} are not Poisson", front.name);
  }
  if (balancing.rule != Rule::least_work || !in_order) {
    arrival_violation_ = violation;
    assumption_ = "Poisson arrivals, a fresh view and an instant network";
    flow_balance_predictor.run(kind.queue, kind.answers);
    predict_farm(kind.queue, balancing, pooled(sent).arrival_scv, kind.answers);
    kind.queue.levelled = true;
    fitted_tails_predictor.run(kind.queue, kind.answers);
    return true;
  }
  // Each job starts just when and where one central queue would start it.
  arrival_violation_ =
      violation.empty() && vm_.cores > 1
          ? fmt::format("a job can wait at one copy of {} while a core of another is free", vm_.name)
          : violation;
  assumption_ = "one central queue";
  sent.central = true;
  sent.discipline = Discipline::fcfs;
  sent.cores *= balancing.targets.size();
  for (std::size_t k = 0; k < sent.classes.size(); ++k) {
    sent.classes[k].arrival_rate = rate_at(front, 0, k) * front.kept;
  }
  kind.queue = sent;
  kind.copies /= targets;
  copy_share_ = 1 / targets;
  run_predictors(kind.queue, kind.answers);
  std::erase_if(kind.answers.list, [](const Answer& answer) { return answer.kind == Kind::published; });
  return true;
}

std::vector<Part> VmPredictor::parts_of(const std::string& method, std::optional<std::size_t> member) const {
  std::vector<Part> parts;
  for (const Alike& kind : kinds_) {
    const auto answer = std::ranges::find(kind.answers.list, method, &Answer::method);
    if (answer == kind.answers.list.end()) {
      return {};
    }
    parts.push_back({kind.copies, &kind.queue, &*answer, member});
  }
  return parts;
}

std::optional<double> VmPredictor::missed(std::vector<Part> parts) const {
  const std::optional<std::size_t> member = parts[0].member;
  double missed_rate = 0;
  double rate = 0;
  for (std::size_t k = member.value_or(0); k <= member.value_or(vm_.classes.size() - 1); ++k) {
    const Source& source = scenario_.sources[vm_.classes[k]];
    double own = 0;
    for (Part& part : parts) {
      part.member = k;
      own += part.copies * part.queue->classes[k].arrival_rate;
    }
    // A deadline counts from the job's birth.
    const auto share = has_deadline(source) ? Mixture(parts).missed(source.deadline) : 0.0;
    if (!share || (has_deadline(source) && !meets_one_queue(scenario_, source))) {
      return std::nullopt;
    }
    missed_rate += own * *share;
    rate += own;
  }
  return missed_rate / rate;
}

void VmPredictor::check_range(Prediction& prediction, const Measure& measure) const {
  const Quantity quantity = measure.quantity;
  if (prediction.kind != Kind::approximation) {
    return;
  }
  for (const std::string& reason : {arrivals_.rate_violation, arrivals_.unmeasured, unmeasured_}) {
    mark_outside_range(prediction, reason);
  }
  if (!arrivals_.direct && !arrivals_.only_balancer && among(quantity, {waiting_time, waiting_jobs})) {
    mark_outside_range(
        prediction,
        fmt::format("jobs meet another queue before {}, and its waits depend on how that spaces them",
                    vm_.name));
  }
  const auto [known, is_new] = range_violations_.try_emplace({prediction.method, measure});
  for (auto kind = kinds_.begin(); is_new && known->second.empty() && kind != kinds_.end(); ++kind) {
    const auto answer = std::ranges::find(kind->answers.list, prediction.method, &Answer::method);
    if (answer != kind->answers.list.end()) {
      known->second = check_queue(prediction.method, kind->queue);
      known->second = known->second.empty() ? check_size(measure, kind->queue, *answer) : known->second;
    }
  }
  mark_outside_range(prediction, known->second);
}

void VmPredictor::qualify(Prediction& prediction, const Measure& measure, Scope scope) const {
  const Quantity quantity = measure.quantity;
  if (prediction.method != "flow-balance") {
    weaken(prediction, "dedicated cores", arrivals_.hardware_violation);
    weaken_as_measured(prediction, assumption_, arrival_violation_);
    check_range(prediction, measure);
    return;
  }
  if (quantity == utilization || can_lose(scenario_, vm_)) {
    weaken(prediction, "dedicated cores", arrivals_.hardware_violation);
  }
  if (quantity == blocking || quantity == loss) {
    return;
  }
  weaken(prediction, "known rates", arrivals_.rate_violation);
  if (!arrivals_.copy_rates_known &&
      (scope == Scope::copy || (quantity == utilization && kinds_.size() > 1))) {
    weaken(prediction, "known rates", "a balancer decides which copy gets a job");
  }
}

const std::vector<Prediction>& VmPredictor::predictions(const Measure& measure, Scope scope,
                                                        std::size_t member) {
  const Quantity quantity = measure.quantity;
  const std::size_t key = scope == Scope::copy ? kind_of_copy_[member] : member;
  const auto [known, is_new] = known_.try_emplace({measure, scope, key});
  const Alike& kind = kinds_[scope == Scope::copy ? key : 0];
  for (std::size_t index = 0; is_new && index < kind.answers.list.size(); ++index) {
    const Answer& answer = kind.answers.list[index];
    const std::vector<Part> parts =
        scope == Scope::copy
            ? std::vector<Part>{{copy_share_, &kind.queue, &answer}}
            : parts_of(answer.method, scope == Scope::job_class ? std::optional(member) : std::nullopt);
    if (parts.empty()) {
      continue;
    }
    if (quantity == blocking && answer.method == "flow-balance" && can_lose(scenario_, vm_)) {
      continue;
    }
    if (auto prediction = prediction_from(
            parts, quantity, quantity == deadline_miss ? missed(parts) : Mixture(parts).value(measure))) {
      qualify(*prediction, measure, scope);
      if (has_curve({.quantity = quantity, .scope = scope})) {
        prediction->curve = Mixture(parts).curve(quantity);
      }
      known->second.push_back(std::move(*prediction));
    }
  }
  return known->second;
}

}  // namespace queuegrid
