#include <fmt/core.h>

#include <algorithm>

#include "model/read/chain_reader.hpp"
#include "model/read/element_readers.hpp"

namespace queuegrid {
namespace {

void read_trace_keys(const Fields& fields, Channel& channel) {
  if (const auto column = fields.find("column")) {
    channel.reading.column = column->text();
  }
  if (const auto unit = fields.find("unit")) {
    channel.reading.unit = unit->text();
  }
  if (const auto timestamps = fields.find("timestamps")) {
    channel.reading.timestamps = static_cast<Timestamps>(timestamps->choice({"ignore", "start", "end"}));
  }
  if (const auto bin = fields.find("bin")) {
    channel.reading.bin = bin->value(Dimension::time);
  }
  if (const auto drop_idle = fields.find("drop_idle")) {
    channel.reading.drop_idle = drop_idle->flag();
  }
  if (const auto loop = fields.find("loop")) {
    channel.loops = loop->flag();
  }
  const auto fit = fields.find("fit");
  channel.replayed = !fit;
  if (fit) {
    fields.exclude("fit", {"loop", "states"}, "remove one: with fit, the trace is not replayed");
  }
  if (const auto states = fit ? fit : fields.find("states")) {
    channel.fits_queue = states->node().is_string() && states->text() == "queue";
    if (states->node().is_string() && !channel.fits_queue && !parse_number(states->text())) {
      states->refuse("is no fit", R"(write the number of states for the paper's fit, or "queue")");
    }
    channel.fit_states = channel.fits_queue ? default_fit_states : states->whole(1, most_chain_states);
  }
}

ModulatedRate read_gilbert_elliott(const Fields& fields) {
  const double rate = fields.require("rate", R"("10Mbps")").value(Dimension::throughput);
  if (!fields.find("mean_good") && !fields.find("mean_bad")) {
    return modulate({rate}, {{0}});
  }
  const double fails = 1 / fields.require("mean_good", R"("1s")").value(Dimension::time);
  const double recovers = 1 / fields.require("mean_bad", R"("500ms")").value(Dimension::time);
  return modulate({0, rate}, {{-recovers, recovers}, {fails, -fails}});
}

std::optional<Reference> read_host(const Fields& fields) {
  const auto host = fields.find("host");
  return host ? std::optional(host->reference()) : std::nullopt;
}

Device read_device(const Field& table, ElementNames& names, const Scenario& scenario) {
  const Fields fields(table, "[[device]]", {"name", "rate", "local_capacity", "channel", "to", "host"});
  Device device{.name = names.declare(fields, "device", scenario.devices.size()), .where = fields.where()};
  device.offloaded = device.rate = fields.require("rate", R"("2Mbps")").value(Dimension::throughput);
  if (const auto local = fields.find("local_capacity")) {
    device.offloaded -= local->value(Dimension::throughput, Sign::not_negative);
    if (device.offloaded <= 0) {
      local->refuse("leaves nothing to offload",
                    "make it lower than the device's rate, or remove the device");
    }
  }
  const Field channel = fields.require("channel", R"("lte")");
  device.channel = names.resolve(channel, "channel");
  if (std::ranges::count(scenario.sources, device.channel, &Source::channel) > 0) {
    refuse_unbuilt(channel.where(), "jobs and fluid on one channel", "give the device a channel of its own");
  }
  device.instance = names.resolve(fields.require("to", R"("cloud")"), "instance");
  device.host = read_host(fields);
  return device;
}

}  // namespace

void read_channels(const std::vector<Field>& tables, ElementNames& names, Scenario& scenario) {
  for (const Field& table : tables) {
    const Fields fields(table, "[[channel]]",
                        {"name", "trace", "fit", "states", "loop", "column", "unit", "timestamps", "bin",
                         "drop_idle", "rate", "mean_good", "mean_bad", "rates", "generator", "link"});
    Channel channel{.name = names.declare(fields, "channel", scenario.channels.size()),
                    .where = fields.where()};
    const std::string forms = "give a trace; or rate, mean_good and mean_bad; or rates and generator";
    if (const auto trace = fields.find("trace")) {
      fields.exclude("trace", {"rate", "mean_good", "mean_bad", "rates", "generator"}, forms);
      channel.trace_file = trace->path();
      scenario.inputs.push_back(channel.trace_file->name);
      read_trace_keys(fields, channel);
    } else if (fields.find("rates") || fields.find("generator")) {
      fields.exclude("rates", {"rate", "mean_good", "mean_bad"}, forms);
      channel.chain =
          std::make_shared<const ModulatedRate>(read_chain(fields, Dimension::throughput, scenario.notes));
    } else if (fields.find("rate")) {
      channel.chain = std::make_shared<const ModulatedRate>(read_gilbert_elliott(fields));
    } else {
      throw InputError({channel.where, "the channel has no trace, rate or rates", forms});
    }
    if (!channel.trace_file) {
      fields.exclude("a channel without a trace",
                     {"fit", "states", "loop", "column", "unit", "timestamps", "bin", "drop_idle"},
                     "remove it");
    }
    if (const auto link = fields.find("link")) {
      channel.link = link->reference();
    }
    scenario.channels.push_back(std::move(channel));
  }
}

void read_instances_and_devices(const std::vector<Field>& instances, const std::vector<Field>& devices,
                                ElementNames& names, Scenario& scenario) {
  for (const Field& table : instances) {
    const Fields fields(table, "[[instance]]", {"name", "capacity", "host"});
    Instance instance{.name = names.declare(fields, "instance", scenario.instances.size()),
                      .where = fields.where()};
    instance.capacity = fields.require("capacity", R"("3Mbps")").value(Dimension::throughput);
    instance.host = read_host(fields);
    scenario.instances.push_back(std::move(instance));
  }
  for (const Field& table : devices) {
    check_limit(scenario.devices.size() + 1, most_devices, "the scenario", "devices", table.where());
    scenario.devices.push_back(read_device(table, names, scenario));
  }
  for (std::size_t index = 0; index < scenario.instances.size(); ++index) {
    if (offloaded_to(scenario.devices, &Device::instance, index) == 0) {
      scenario.notes.push_back(
          fmt::format("No device sends to {}, so it has no metrics.", scenario.instances[index].name));
    }
  }
}

}  // namespace queuegrid
