#include "model/read/scenario_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <sstream>

#include "model/base/limits.hpp"
#include "model/base/origin.hpp"
#include "model/base/text.hpp"
#include "model/base/text_file.hpp"
#include "model/read/element_readers.hpp"
#include "model/read/overrides.hpp"
#include "model/read/toml_fields.hpp"

namespace queuegrid {
namespace {

constexpr std::int64_t most_jobs = 1'000'000'000'000'000;

double read_share(const Field& field) {
  const double share = field.value(Dimension::share);
  if (share >= 1) {
    field.refuse("is 100% or more", "write " + describe(Dimension::share));
  }
  return share;
}

double read_percent(const Field& field) {
  const bool has_sign = field.node().is_string() && field.text().ends_with('%');
  const double percent = has_sign ? 100 * field.value(Dimension::share) : field.value(Dimension::number);
  const std::string fix = "write a percentile from 1 to 99.999999999999, such as 99.9";
  if (percent < 1) {
    field.refuse("is below 1, and looks like a share", fix);
  }
  if (percent > 100 - 0.9e-12) {
    field.refuse("leaves nothing above it", fix);
  }
  return percent;
}

RunSettings read_run(const Field& table) {
  const Fields fields(
      table, "[run]",
      {"seed", "precision", "max_jobs", "tolerance", "watch", "jobs", "percentiles", "states"});
  RunSettings run{.asked_at = fields.where()};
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
  if (const auto percentiles = fields.find("percentiles")) {
    std::ranges::transform(percentiles->one_or_more(), std::back_inserter(run.percentiles), read_percent);
  }
  if (const auto states = fields.find("states")) {
    run.states = states->whole(0, most_listed_states);
  }
  return run;
}

void check_names_of_copies(const Scenario& scenario, const ElementNames& names) {
  for (const Vm& vm : scenario.vms) {
    for (std::size_t copy = 0; !vm.balancing && copy < vm.count; ++copy) {
      if (const auto clash = names.declared_at(copy_name(vm, copy))) {
        throw InputError(
            {*clash,
             fmt::format(R"(the name "{}" is also that of a copy of "{}")", copy_name(vm, copy), vm.name),
             "choose another name"});
      }
    }
  }
}

std::vector<Field> elements(const Fields& root, const std::string& kind) {
  const auto field = root.find(kind);
  if (!field) {
    return {};
  }
  if (!field->node().is_array_of_tables()) {
    field->refuse("is not a list of tables",
                  fmt::format("start each one with [[{}]], in double brackets", kind));
  }
  return field->items();
}

}  // namespace

Scenario read_scenario(const std::filesystem::path& path, const std::vector<Override>& overrides) {
  const std::string origin = file_origin(path.string());
  Scenario scenario = parse_scenario(read_text_file(path, {origin}, largest_toml_file), origin, overrides);
  scenario.inputs.push_back(origin);
  return scenario;
}

Scenario parse_scenario(std::string_view text, const std::string& origin,
                        const std::vector<Override>& overrides) {
  toml::table document = parse_toml(text, origin);
  for (const Override& change : overrides) {
    apply_override(document, change);
  }
  const Fields root(
      Field("the scenario", document), "the scenario",
      {"title", "platform", "run", "source", "vm", "balancer", "scheduler", "channel", "device", "instance"});

  std::size_t count = 0;
  for (const auto& [key, node] : document) {
    count += node.is_array() ? node.as_array()->size() : 0;
  }
  check_limit(count, most_elements, "the scenario", "elements", root.where());
  std::ostringstream resolved;
  resolved << document;
  Scenario scenario{.resolved = resolved.str()};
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
  ElementNames names;
  read_channels(elements(root, "channel"), names, scenario);
  read_job_elements({elements(root, "vm"), elements(root, "scheduler"), elements(root, "balancer"),
                     elements(root, "source")},
                    names, scenario);
  read_instances_and_devices(elements(root, "instance"), elements(root, "device"), names, scenario);
  if (scenario.sources.empty() && scenario.devices.empty()) {
    throw InputError({root.where(), "the scenario has no [[source]] or [[device]]",
                      "give it a [[source]] and the [[vm]] that it sends to, or a [[device]], a [[channel]] "
                      "and an [[instance]]"});
  }
  check_names_of_copies(scenario, names);
  return scenario;
}

}  // namespace queuegrid
