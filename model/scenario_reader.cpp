#include "model/scenario_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <map>

#include "model/law_reader.hpp"
#include "model/overrides.hpp"
#include "model/text.hpp"
#include "model/text_file.hpp"
#include "model/toml_fields.hpp"

namespace queuegrid {
namespace {

constexpr std::int64_t most_jobs = 1'000'000'000'000'000;
constexpr std::int64_t most_cores = 200'000;    // over all VMs
constexpr std::int64_t most_streams = 100'000;  // over all sources; a merged source counts once
constexpr std::int64_t most_count = 1'000'000'000;
constexpr std::size_t most_cells = 1'000'000;  // copies times classes, over all VMs

double read_share(const Field& field) {
  const double share = field.value(Dimension::share);
  if (share >= 1) {
    field.refuse("is 100% or more", "write " + describe(Dimension::share));
  }
  return share;
}

RunSettings read_run(const Field& table) {
  const Fields fields(table, "[run]", {"seed", "precision", "max_jobs", "tolerance", "watch", "jobs"});
  RunSettings run;
  if (const auto seed = fields.find("seed")) {
    run.seed = seed->whole(0, std::numeric_limits<std::int64_t>::max());
  }
  if (const auto precision = fields.find("precision")) {
    run.precision = read_share(*precision);
  }
  if (const auto max_jobs = fields.find("max_jobs")) {
    run.max_jobs = max_jobs->whole(2, most_jobs);
  }
  if (const auto tolerance = fields.find("tolerance")) {
    run.tolerance = read_share(*tolerance);
  }
  if (const auto watch = fields.find("watch")) {
    run.watch = watch->references();
  }
  if (const auto jobs = fields.find("jobs")) {
    run.jobs = jobs->whole(2, most_jobs);
  }
  return run;
}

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

/// Builds a scenario element by element, and keeps what the checks between elements need.
class ScenarioBuilder {
 public:
  explicit ScenarioBuilder(Scenario& scenario) : scenario_(scenario) {}

  void add_vm(const Field& table) {
    const Fields fields(
        table, "[[vm]]",
        {"name", "count", "cores", "hosts", "discipline", "waiting_room", "speed", "work", "to"});
    Vm vm{.name = read_name(fields, R"("app")"), .where = fields.where()};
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
    vm_index_[vm.name] = scenario_.vms.size();
    scenario_.vms.push_back(std::move(vm));
  }

  /// After every VM.
  void add_source(const Field& table) {
    const Fields fields(table, "[[source]]",
                        {"name", "arrivals", "work", "to", "count", "weight", "priority", "deadline", "host",
                         "size", "channel", "file"});
    Source source{.name = read_name(fields, R"("web")"), .where = fields.where()};
    if (const auto channel = fields.find("channel")) {
      refuse_unbuilt(channel->where(), "channels", "remove channel");
    }
    source.vm = find_vm(fields.require("to", R"("app")"));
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
      for (std::size_t copy = 0; copy < vm.count; ++copy) {
        if (const auto clash = names_.find(copy_name(vm, copy)); clash != names_.end()) {
          throw InputError(
              {clash->second,
               fmt::format(R"(the name "{}" is also that of a copy of "{}")", clash->first, vm.name),
               "choose another name"});
        }
      }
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

  std::string read_name(const Fields& fields, std::string_view example) {
    const Field field = fields.require("name", example);
    std::string name = field.text();
    if (trim(name).empty() || name == "run" || name.find('.') != std::string::npos ||
        printable(name) != name) {
      field.refuse("cannot be a name", R"(use text without dots or control characters, other than "run")");
    }
    if (const auto [earlier, is_new] = names_.emplace(name, field.where()); !is_new) {
      field.refuse("is also the name at " + to_string(earlier->second), "give each element its own name");
    }
    return name;
  }

  [[nodiscard]] std::size_t find_vm(const Field& field) const {
    if (!field.node().is_string()) {
      field.refuse("is not the name of one VM", "name one [[vm]]; its count spreads jobs over copies");
    }
    if (const auto found = vm_index_.find(field.text()); found != vm_index_.end()) {
      return found->second;
    }
    std::vector<std::string> names;
    std::ranges::transform(scenario_.vms, std::back_inserter(names), &Vm::name);
    field.refuse("is not the name of a [[vm]]", suggest(field.text(), names));
  }

  void read_jobs(const Fields& fields, Source& source) {
    const std::optional<Law>& vm_work = vm_work_[source.vm];
    if (const auto file = fields.find("file")) {
      for (const char* key : {"arrivals", "work"}) {
        if (const auto rival = fields.find(key)) {
          rival->refuse("conflicts with file", "remove one: a job list replaces arrivals and work");
        }
      }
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
    if (const auto size = fields.find("size"); size && size->value(Dimension::size, Sign::not_negative) > 0) {
      source.sized_at = size->where();
    }
  }

  Scenario& scenario_;
  std::map<std::string, Location> names_;
  std::map<std::string, std::size_t> vm_index_;
  std::vector<std::optional<Law>> vm_work_;
  std::size_t cores_ = 0;
  std::size_t streams_ = 0;
  std::size_t cells_ = 0;
};

std::vector<Field> elements(const Fields& root, const std::string& kind) {
  const auto field = root.find(kind);
  if (!field) {
    throw InputError({root.where(), fmt::format("the scenario has no [[{}]]", kind),
                      "give it at least one [[source]] and the [[vm]] that it sends to"});
  }
  if (!field->node().is_array_of_tables()) {
    field->refuse("is not a list of tables",
                  fmt::format("start each one with [[{}]], in double brackets", kind));
  }
  return field->items();
}

}  // namespace

Scenario read_scenario(const std::filesystem::path& path, const std::vector<Override>& overrides) {
  // A leading "--" marks a command-line option as the origin of a value.
  const std::string origin = path.string().starts_with("--") ? "./" + path.string() : path.string();
  toml::table document = parse_toml(read_text_file(path, {origin}), origin);
  for (const Override& change : overrides) {
    apply_override(document, change);
  }
  const Fields root(
      Field("the scenario", document), "the scenario",
      {"title", "platform", "run", "source", "vm", "balancer", "scheduler", "channel", "device", "instance"});
  for (const char* kind : {"balancer", "scheduler", "channel", "device", "instance"}) {
    if (const auto unbuilt = root.find(kind)) {
      refuse_unbuilt(unbuilt->where(), fmt::format("[[{}]]", kind), "use only [[source]] and [[vm]]");
    }
  }

  Scenario scenario{.inputs = {path.string()}};
  if (const auto title = root.find("title")) {
    scenario.title = title->text();
  }
  if (const auto platform = root.find("platform")) {
    scenario.platform_file = platform->path();
    scenario.inputs.push_back(scenario.platform_file->name);
  }
  if (const auto run = root.find("run")) {
    scenario.run = read_run(*run);
  }
  ScenarioBuilder builder(scenario);
  for (const Field& vm : elements(root, "vm")) {
    builder.add_vm(vm);
  }
  for (const Field& source : elements(root, "source")) {
    builder.add_source(source);
  }
  builder.finish();
  return scenario;
}

}  // namespace queuegrid
