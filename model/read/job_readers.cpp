#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/base/text.hpp"
#include "model/read/element_readers.hpp"
#include "model/read/law_reader.hpp"
#include "model/system/paths.hpp"

namespace queuegrid {
namespace {

Discipline read_discipline(const Field& field) {
  std::vector<std::string> names;
  for (const DisciplineTraits& traits : disciplines()) {
    if (traits.name == field.text()) {
      return traits.discipline;
    }
    names.emplace_back(traits.name);
  }
  field.refuse("is not a known discipline", suggest(field.text(), names));
}

/// Adds the elements that jobs meet, and keeps what the checks between them need.
class JobElements {
 public:
  JobElements(Scenario& scenario, ElementNames& names) : scenario_(scenario), names_(names) {}

  void add_vm(const Field& table) {
    const Fields fields(table, "[[vm]]",
                        {"name", "count", "cores", "hosts", "discipline", "preemptive", "miss_probability",
                         "waiting_room", "speed", "work", "to"});
    Vm vm = begin(fields, "vm");
    if (const auto count = fields.find("count")) {
      vm.count = count->whole(1, most_cores);
    }
    if (const auto cores = fields.find("cores")) {
      vm.cores = cores->whole(1, most_cores);
    }
    if (const auto room = fields.find("waiting_room")) {
      vm.waiting_room = room->whole(0, most_count);
    }
    read_service(fields, vm);
    add(fields, std::move(vm));
  }

  void add_scheduler(const Field& table) {
    const Fields fields(table, "[[scheduler]]",
                        {"name", "structure", "nodes", "topology", "fanout", "virtual_servers", "update_rate",
                         "task_size", "speed", "hosts", "update_size", "update_host", "to"});
    Vm vm = begin(fields, "scheduler");
    read_tier(fields, vm, scenario_);
    add(fields, std::move(vm));
  }

  void add_balancer(const Field& table) {
    const Fields fields(table, "[[balancer]]",
                        {"name", "policy", "to", "weights", "d", "stale", "host", "work", "speed", "replicas",
                         "move", "predictor", "slope"});
    Vm vm = begin(fields, "balancer");
    vm.balancing.emplace();
    if (vm.speed && !vm.work) {
      scenario_.notes.push_back(fmt::format("The key speed of {} has no effect without work.", vm.name));
    }
    vm.work = vm.work.value_or(Law{LawKind::deterministic, 0, 0});
    if (const auto host = fields.find("host")) {
      vm.hosts = {host->reference()};
    }
    add(fields, std::move(vm));
  }

  /// After every VM, scheduler and balancer.
  void connect() {
    for (std::size_t index = 0; index < tables_.size(); ++index) {
      if (scenario_.vms[index].balancing) {
        read_balancing(tables_[index], index, names_, scenario_);
      } else if (const auto to = tables_[index].find("to")) {
        scenario_.vms[index].to = read_hops(*to, scenario_.vms[index].name);
      }
    }
    require_exits(scenario_.vms);
  }

  /// After `connect`.
  void add_source(const Field& table) {
    const Fields fields(table, "[[source]]",
                        {"name", "arrivals", "work", "to", "count", "weight", "priority", "deadline", "host",
                         "size", "channel", "file"});
    Source source{.name = names_.declare(fields, "source", scenario_.sources.size()),
                  .where = fields.where()};
    const Field to = fields.require("to", R"("app")");
    if (!to.node().is_string()) {
      to.refuse("is not one name",
                "name one VM, scheduler or balancer, in quotes; a balancer can split the jobs");
    }
    source.vm = resolve_receiver(to, names_);
    for (const std::size_t index : reachable_from(scenario_.vms, source.vm)) {
      Vm& vm = scenario_.vms[index];
      source.path.push_back({index, vm.classes.size()});
      source.has_stored_input |= vm.balancing && vm.balancing->replicas > 0;
      vm.classes.push_back(scenario_.sources.size());
      cells_ += vm.count;
    }
    check_limit(source.path.size(), longest_path, "the scenario", "elements on the way of one source's jobs",
                source.where);
    check_limit(cells_, most_cells, "the scenario", "pairs of a source and a VM copy", source.where);
    read_jobs(fields, source);
    read_ranks(fields, source);
    read_way(fields, source);
    const bool merges = !source.job_file && has_poisson_batches(source.arrivals);
    streams_ += merges ? 1 : source.count;
    check_limit(streams_, most_streams, "the scenario", "copies of sources that are not exponential or ge",
                source.where);
    scenario_.sources.push_back(std::move(source));
  }

  void finish() {
    for (const Vm& vm : scenario_.vms) {
      if (vm.classes.empty()) {
        scenario_.notes.push_back(fmt::format("No source sends to {}, so it has no metrics.", vm.name));
      }
    }
  }

 private:
  /// Reads the keys that the three kinds have in common.
  Vm begin(const Fields& fields, const std::string& kind) {
    Vm vm{.name = names_.declare(fields, kind, scenario_.vms.size()), .where = fields.where()};
    if (const auto hosts = fields.find("hosts")) {
      vm.hosts = hosts->references();
    }
    if (const auto speed = fields.find("speed")) {
      vm.speed = speed->value(Dimension::speed);
    }
    if (const auto work = fields.find("work")) {
      vm.work = read_law(*work, Dimension::work, scenario_);
    }
    return vm;
  }

  void add(const Fields& fields, Vm vm) {
    cores_ += vm.count * vm.cores;
    check_limit(cores_, most_cores, "the scenario", "cores", vm.where);
    scenario_.vms.push_back(std::move(vm));
    tables_.push_back(fields);
  }

  void read_service(const Fields& fields, Vm& vm) {
    if (const auto discipline = fields.find("discipline")) {
      vm.discipline = read_discipline(*discipline);
    }
    vm.preemptive = traits_of(vm.discipline).preempts;
    const auto option = [&](const char* key, Discipline user) {
      if (vm.discipline != user && fields.find(key)) {
        scenario_.notes.push_back(
            fmt::format("The key {} of {} has an effect only under {}.", key, vm.name, traits_of(user).name));
      }
      return vm.discipline == user ? fields.find(key) : std::nullopt;
    };
    if (const auto preemptive = option("preemptive", Discipline::edf)) {
      vm.preemptive = preemptive->flag();
    }
    if (const auto probability = option("miss_probability", Discipline::deadline)) {
      vm.miss_probability = read_probability(*probability);
    }
  }

  static double read_probability(const Field& field) {
    const double probability = field.value(Dimension::share, Sign::not_negative);
    if (probability > 1) {
      field.refuse("is a probability above 1", R"(write one such as 0.7 or "70%")");
    }
    return probability;
  }

  [[nodiscard]] std::vector<Hop> read_hops(const Field& to, const std::string& name) const {
    if (to.node().is_string()) {
      return {{resolve_receiver(to, names_), 1}};
    }
    if (!to.node().is_table()) {
      to.refuse("is neither a name nor a table of probabilities",
                R"(write to = "db" or to = { db = 0.7, cache = 0.2 }, or send to a [[balancer]])");
    }
    std::vector<Hop> hops;
    double total = 0;
    for (const Field& entry : to.node().as_table()->empty() ? std::vector<Field>{} : to.entries()) {
      const Hop hop{resolve_receiver(entry, names_), read_probability(entry)};
      total += hop.share;
      if (hop.share > 0) {
        hops.push_back(hop);
      }
    }
    if (total > 1 + 1e-12) {
      throw InputError(
          {to.where(),
           fmt::format("the probabilities with which \"{}\" passes jobs on sum to {:.10g}", name, total),
           "bring their sum to 1 or less; the rest of the jobs leave"});
    }
    return hops;
  }

  template <class Test>
  [[nodiscard]] bool any_on_path(const Source& source, Test test) const {
    return std::ranges::any_of(source.path, [&](const Stop& stop) { return test(scenario_.vms[stop.vm]); });
  }

  void read_jobs(const Fields& fields, Source& source) {
    if (const auto count = fields.find("count")) {
      source.count = count->whole(1, most_count);
    }
    if (const auto file = fields.find("file")) {
      fields.exclude("file", {"arrivals", "work"}, "remove one: a job list replaces arrivals and work");
      source.job_file = file->path();
      scenario_.inputs.push_back(source.job_file->name);
      return;
    }
    source.arrivals = read_law(fields.require("arrivals", R"({ law = "exponential", rate = 80 })"),
                               Dimension::time, scenario_);
    const bool gives_work = any_on_path(source, [](const Vm& vm) { return !vm.work; });
    if (gives_work || fields.find("work")) {
      source.work = read_law(fields.require("work", R"({ law = "exponential", mean = "10ms" })"),
                             Dimension::work, scenario_);
    }
    if (source.work && !gives_work) {
      scenario_.notes.push_back(
          fmt::format("The work of {} has no effect, since everything on its way has its own.", source.name));
    }
  }

  void read_ranks(const Fields& fields, Source& source) {
    const auto note_unless = [&](const char* key, bool DisciplineTraits::*used) {
      if (!any_on_path(source, [&](const Vm& vm) { return traits_of(vm.discipline).*used && !vm.tier; })) {
        const Vm& last = scenario_.vms[source.path.back().vm];
        scenario_.notes.push_back(fmt::format("The {} of {} has no effect under {}.", key, source.name,
                                              last.tier ? "a scheduler" : traits_of(last.discipline).name));
      }
    };
    if (const auto weight = fields.find("weight")) {
      source.weight = weight->value(Dimension::number);
    }
    if (const auto priority = fields.find("priority")) {
      source.priority = static_cast<double>(priority->whole(-most_count, most_count));
    }
    if (const auto deadline = fields.find("deadline")) {
      source.deadline = deadline->value(Dimension::time);
    }
    if (source.weight != 1) {
      note_unless("weight", &DisciplineTraits::head_of_line);
    }
    if (source.priority != 0) {
      note_unless("priority", &DisciplineTraits::by_priority);
    }
  }

  void read_way(const Fields& fields, Source& source) {
    if (const auto host = fields.find("host")) {
      source.host = host->reference();
    }
    if (const auto size = fields.find("size")) {
      source.size = read_size(*size);
      source.sized_at = source.size > 0 ? std::optional(size->where()) : std::nullopt;
    }
    if (const auto channel = fields.find("channel")) {
      source.channel = names_.resolve(*channel, "channel");
      if (source.size == 0 && !source.job_file) {
        channel->refuse("has nothing to carry", R"(give the jobs a size, such as size = "2kB")");
      }
      if (source.has_stored_input) {
        channel->refuse("has nothing to carry, since the jobs' input lies on a balancer's replicas",
                        "remove the channel, or the replicas");
      }
    }
  }

  Scenario& scenario_;
  ElementNames& names_;
  std::vector<Fields> tables_;  ///< by VM
  std::size_t cores_ = 0;
  std::size_t streams_ = 0;
  std::size_t cells_ = 0;
};

}  // namespace

double read_size(const Field& field) {
  const double size = std::ceil(field.value(Dimension::size, Sign::not_negative));
  if (size > largest_size) {
    field.refuse("is above 1e15 bytes", "check its unit");
  }
  return size;
}

std::size_t resolve_receiver(const Field& field, const ElementNames& names) {
  return names.resolve(field.named() ? Reference{field.key(), field.where()} : field.reference(),
                       {"vm", "balancer", "scheduler"});
}

void read_job_elements(const JobTables& tables, ElementNames& names, Scenario& scenario) {
  JobElements builder(scenario, names);
  for (const Field& vm : tables.vms) {
    builder.add_vm(vm);
  }
  for (const Field& scheduler : tables.schedulers) {
    builder.add_scheduler(scheduler);
  }
  for (const Field& balancer : tables.balancers) {
    builder.add_balancer(balancer);
  }
  builder.connect();
  for (const Field& source : tables.sources) {
    builder.add_source(source);
  }
  builder.finish();
}

}  // namespace queuegrid
