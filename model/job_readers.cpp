#include <fmt/core.h>

#include <cmath>

#include "model/element_readers.hpp"
#include "model/law_reader.hpp"
#include "model/text.hpp"

namespace queuegrid {
namespace {

constexpr std::int64_t most_cores = 200'000;    // over all VMs
constexpr std::int64_t most_streams = 100'000;  // over all sources; a merged source counts once
constexpr std::int64_t most_count = 1'000'000'000;
constexpr std::size_t most_cells = 1'000'000;  // copies times classes, over all VMs

Discipline read_discipline(const Field& field) {
  const std::string name = field.text();
  std::vector<std::string> names;
  for (const DisciplineTraits& traits : disciplines()) {
    if (traits.name == name) {
      return traits.discipline;
    }
    names.emplace_back(traits.name);
  }
  if (name == "priority" || name == "preemptive-priority" || name == "edf" || name == "deadline") {
    refuse_unbuilt(field.where(), fmt::format("the discipline \"{}\"", name), "use one of: " + join(names));
  }
  field.refuse("is not a known discipline", suggest(name, names));
}

/// Adds VMs and sources, and keeps what the checks between elements need.
class JobElements {
 public:
  JobElements(Scenario& scenario, ElementNames& names) : scenario_(scenario), names_(names) {}

  void add_vm(const Field& table) {
    const Fields fields(
        table, "[[vm]]",
        {"name", "count", "cores", "hosts", "discipline", "waiting_room", "speed", "work", "to"});
    Vm vm{.name = names_.declare(fields, "vm", scenario_.vms.size()), .where = fields.where()};
    if (const auto to = fields.find("to")) {
      refuse_unbuilt(to->where(), "VMs that pass jobs on", "remove to, so that jobs leave after this VM");
    }
    if (const auto count = fields.find("count")) {
      vm.count = count->whole(1, most_cores);
    }
    if (const auto cores = fields.find("cores")) {
      vm.cores = cores->whole(1, most_cores);
    }
    if (const auto hosts = fields.find("hosts")) {
      vm.hosts = hosts->references();
    }
    if (const auto discipline = fields.find("discipline")) {
      vm.discipline = read_discipline(*discipline);
    }
    if (const auto room = fields.find("waiting_room")) {
      vm.waiting_room = room->whole(0, most_count);
    }
    if (const auto speed = fields.find("speed")) {
      vm.speed = speed->value(Dimension::speed);
    }
    const auto work = fields.find("work");
    vm_work_.push_back(work ? std::optional(read_law(*work, Dimension::work, scenario_)) : std::nullopt);
    cores_ += vm.count * vm.cores;
    check_limit(cores_, most_cores, "cores", vm.where);

    scenario_.vms.push_back(std::move(vm));
  }

  /// After every VM.
  void add_source(const Field& table) {
    const Fields fields(table, "[[source]]",
                        {"name", "arrivals", "work", "to", "count", "weight", "priority", "deadline", "host",
                         "size", "channel", "file"});
    Source source{.name = names_.declare(fields, "source", scenario_.sources.size()),
                  .where = fields.where()};

    source.vm = names_.resolve(fields.require("to", R"("app")"), "vm");
    read_jobs(fields, source);
    read_options(fields, source);
    Vm& vm = scenario_.vms[source.vm];
    vm.classes.push_back(scenario_.sources.size());
    const bool merges = !source.job_file && has_poisson_batches(source.arrivals);
    streams_ += merges ? 1 : source.count;
    check_limit(streams_, most_streams, "copies of sources that are not exponential or ge", source.where);
    cells_ += vm.count;
    check_limit(cells_, most_cells, "pairs of a source and a VM copy", source.where);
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
  static void check_limit(std::size_t count, std::size_t limit, const char* what, const Location& where) {
    if (count > limit) {
      throw InputError({where, fmt::format("the scenario has more than {} {}", limit, what),
                        "simulate a part of the system"});
    }
  }

  void read_jobs(const Fields& fields, Source& source) {
    const std::optional<Law>& vm_work = vm_work_[source.vm];
    if (const auto file = fields.find("file")) {
      fields.exclude("file", {"arrivals", "work"}, "remove one: a job list replaces arrivals and work");
      source.job_file = file->path();
      scenario_.inputs.push_back(source.job_file->name);
    } else {
      source.arrivals = read_law(fields.require("arrivals", R"({ law = "exponential", rate = 80 })"),
                                 Dimension::time, scenario_);
      if (!vm_work || fields.find("work")) {
        source.work = read_law(fields.require("work", R"({ law = "exponential", mean = "10ms" })"),
                               Dimension::work, scenario_);
      }
    }
    if (vm_work) {
      source.work = vm_work;
    }
  }

  void read_options(const Fields& fields, Source& source) {
    const DisciplineTraits& discipline = traits_of(scenario_.vms[source.vm].discipline);
    const auto note_ignored = [&](const char* key) {
      scenario_.notes.push_back(
          fmt::format("The {} of {} has no effect under {}.", key, source.name, discipline.name));
    };
    if (const auto count = fields.find("count")) {
      source.count = count->whole(1, most_count);
    }
    if (const auto weight = fields.find("weight")) {
      source.weight = weight->value(Dimension::number);
      if (!discipline.head_of_line && source.weight != 1) {
        note_ignored("weight");
      }
    }
    if (const auto priority = fields.find("priority");
        priority && priority->whole(-most_count, most_count) != 0) {
      note_ignored("priority");
    }
    if (const auto deadline = fields.find("deadline")) {
      source.deadline = deadline->value(Dimension::time);
    }
    if (const auto host = fields.find("host")) {
      source.host = host->reference();
    }
    if (const auto size = fields.find("size")) {
      source.size = std::ceil(size->value(Dimension::size, Sign::not_negative));
      if (source.size > largest_size) {
        size->refuse("is above 1e15 bytes", "check its unit");
      }
      source.sized_at = source.size > 0 ? std::optional(size->where()) : std::nullopt;
    }
    if (const auto channel = fields.find("channel")) {
      source.channel = names_.resolve(*channel, "channel");
      if (source.size == 0 && !source.job_file) {
        channel->refuse("has nothing to carry", R"(give the jobs a size, such as size = "2kB")");
      }
    }
  }

  Scenario& scenario_;
  ElementNames& names_;
  std::vector<std::optional<Law>> vm_work_;
  std::size_t cores_ = 0;
  std::size_t streams_ = 0;
  std::size_t cells_ = 0;
};

}  // namespace

void read_vms_and_sources(const std::vector<Field>& vms, const std::vector<Field>& sources,
                          ElementNames& names, Scenario& scenario) {
  JobElements builder(scenario, names);
  for (const Field& vm : vms) {
    builder.add_vm(vm);
  }
  for (const Field& source : sources) {
    builder.add_source(source);
  }
  builder.finish();
}

}  // namespace queuegrid
