#include "validation/load.hpp"

#include "../checks.hpp"

using namespace queuegrid;

static_assert(released::are_values<Law, ModulatedRate, Tier>);

FUNCTION(complete_scenario, Scenario(Scenario, PlatformCache*));
FUNCTION(load_scenario, Scenario(const std::filesystem::path&, const std::vector<Override>&));

METHOD(PlatformCache, load, void(Scenario&));
static_assert(released::are_values<PlatformCache>);

static_assert(requires(Scenario scenario) {
  complete_scenario(scenario);
  load_scenario("path");
  read_scenario("path");
  parse_scenario("text", "origin");
});

FUNCTION(read_scenario, Scenario(const std::filesystem::path&, const std::vector<Override>&));
FUNCTION(parse_scenario, Scenario(std::string_view, const std::string&, const std::vector<Override>&));
STRUCT(Override, FIELD(key, std::string), FIELD(value, std::string), FIELD(option, std::string));

// The scenario, and all that it holds.

STRUCT(RunSettings, FIELD(seed, std::uint64_t), FIELD(precision, double), FIELD(max_jobs, std::uint64_t),
       FIELD(tolerance, double), FIELD(watch, std::vector<Reference>),
       FIELD(jobs, std::optional<std::uint64_t>));
STRUCT(ListedJob, FIELD(arrival, double), FIELD(work, double), FIELD(deadline, double), FIELD(size, double));
STRUCT(JobList, FIELD(jobs, std::vector<ListedJob>), FIELD(mean_work, double), FIELD(has_deadlines, bool),
       FIELD(has_sizes, bool));
STRUCT(Stop, FIELD(vm, std::size_t), FIELD(job_class, std::size_t), FIELD(repeats, double),
       FIELD(entries, double));
STRUCT(Source, FIELD(name, std::string), FIELD(where, Location), FIELD(arrivals, Law),
       FIELD(work, std::optional<Law>), FIELD(job_file, std::optional<Reference>),
       FIELD(list, std::shared_ptr<const JobList>), FIELD(vm, std::size_t), FIELD(path, std::vector<Stop>),
       FIELD(count, std::size_t), FIELD(weight, double), FIELD(priority, double), FIELD(deadline, double),
       FIELD(host, std::optional<Reference>), FIELD(origin, std::size_t), FIELD(size, double),
       FIELD(channel, std::optional<std::size_t>), FIELD(sized_at, std::optional<Location>),
       FIELD(has_stored_input, bool), FIELD(links, std::vector<std::uint32_t>));
STRUCT(Seat, FIELD(host, std::size_t), FIELD(speed, double), FIELD(mean_pace, double), FIELD(table, double),
       FIELD(update_rate, double));
STRUCT(Hop, FIELD(vm, std::size_t), FIELD(share, double));
STRUCT(Vm, FIELD(name, std::string), FIELD(where, Location), FIELD(count, std::size_t),
       FIELD(cores, std::size_t), FIELD(discipline, Discipline), FIELD(preemptive, bool),
       FIELD(miss_probability, double), FIELD(waiting_room, std::optional<std::size_t>),
       FIELD(speed, std::optional<double>), FIELD(work, std::optional<Law>),
       FIELD(hosts, std::vector<Reference>), FIELD(to, std::vector<Hop>),
       FIELD(balancing, std::optional<Balancing>), FIELD(tier, std::optional<Tier>),
       FIELD(classes, std::vector<std::size_t>), FIELD(seats, std::vector<Seat>),
       FIELD(rates, std::vector<double>), FIELD(kept, double));
STRUCT(Scenario, FIELD(title, std::string), FIELD(run, RunSettings), FIELD(sources, std::vector<Source>),
       FIELD(vms, std::vector<Vm>), FIELD(channels, std::vector<Channel>),
       FIELD(devices, std::vector<Device>), FIELD(instances, std::vector<Instance>),
       FIELD(platform_file, std::optional<Reference>), FIELD(platform, std::optional<Platform>),
       FIELD(resolved, std::string), FIELD(inputs, std::vector<std::string>),
       FIELD(notes, std::vector<std::string>));
static_assert(never == std::numeric_limits<double>::infinity());

ENUM(Discipline, fcfs, ps, gps, weighted_pps, priority, preemptive_priority, edf, deadline);

ENUM(Rule, random, round_robin, shortest_queue, power_of_d, least_work, idle_queue, locality);
STRUCT(Target, FIELD(vm, std::size_t), FIELD(copy, std::size_t), FIELD(weight, double), FIELD(share, double));
STRUCT(Balancing, FIELD(rule, Rule), FIELD(targets, std::vector<Target>), FIELD(by_capacity, bool),
       FIELD(choices, std::size_t), FIELD(stale, double), FIELD(replicas, std::size_t),
       FIELD(replicas_given, bool), FIELD(moves, bool), FIELD(learns, bool), FIELD(slope, double));
METHOD(Balancing, sample_size, std::size_t() const);
METHOD(Balancing, looks_at_queues, bool() const);

STRUCT(TraceRow, FIELD(duration, double), FIELD(rate, double));
STRUCT(Trace, FIELD(rows, std::vector<TraceRow>), FIELD(loop_from, std::optional<std::size_t>),
       FIELD(description, std::string));
ENUM(Timestamps, ignore, start, end);
STRUCT(TraceOptions, FIELD(column, std::optional<std::string>), FIELD(unit, std::optional<std::string>),
       FIELD(timestamps, std::optional<Timestamps>), FIELD(bin, std::optional<double>),
       FIELD(drop_idle, bool));
STRUCT(Channel, FIELD(name, std::string), FIELD(where, Location), FIELD(trace_file, std::optional<Reference>),
       FIELD(reading, TraceOptions), FIELD(loops, bool), FIELD(replayed, bool),
       FIELD(fit_states, std::size_t), FIELD(trace, std::shared_ptr<const Trace>),
       FIELD(chain, std::shared_ptr<const ModulatedRate>), FIELD(link, std::optional<Reference>));
STRUCT(Device, FIELD(name, std::string), FIELD(where, Location), FIELD(rate, double),
       FIELD(offloaded, double), FIELD(channel, std::size_t), FIELD(instance, std::size_t),
       FIELD(host, std::optional<Reference>));
STRUCT(Instance, FIELD(name, std::string), FIELD(where, Location), FIELD(capacity, double),
       FIELD(host, std::optional<Reference>));

STRUCT(ProfileSource, FIELD(file, Reference), FIELD(lines, std::optional<std::string>),
       FIELD(period, double));
STRUCT(ProfileSources, FIELD(rate, std::optional<ProfileSource>), FIELD(state, std::optional<ProfileSource>),
       FIELD(latency_at, std::optional<Location>));
STRUCT(Wattage, FIELD(idle, double), FIELD(least, double), FIELD(full, double), FIELD(off, double));
STRUCT(Host, FIELD(name, std::string), FIELD(speed, double), FIELD(cores, std::size_t),
       FIELD(wattage, std::optional<Wattage>), FIELD(given, ProfileSources), FIELD(cores_wanted, std::size_t),
       FIELD(speed_profile, std::shared_ptr<const Trace>),
       FIELD(state_profile, std::shared_ptr<const Trace>));
STRUCT(Link, FIELD(name, std::string), FIELD(id, std::string), FIELD(bandwidth, double), FIELD(shared, bool),
       FIELD(wattage, std::optional<Wattage>), FIELD(profile, std::shared_ptr<const Trace>),
       FIELD(state_profile, std::shared_ptr<const Trace>), FIELD(channel, std::optional<std::size_t>),
       FIELD(first_sender, std::optional<Location>), FIELD(bit_rate, double), FIELD(variance_rate, double));
STRUCT(Route, FIELD(links, std::vector<std::uint32_t>), FIELD(latency, double));
STRUCT(Platform, FIELD(file, std::string), FIELD(xml, std::string), FIELD(hosts, std::vector<Host>),
       FIELD(link_profiles, std::map<std::string, ProfileSources>), FIELD(links, std::vector<Link>),
       FIELD(routes, std::unordered_map<std::uint64_t, Route>));
FUNCTION(Platform::route_key, std::uint64_t(std::size_t, std::size_t));
METHOD(Platform, route, const Route&(std::size_t, std::size_t) const);
static_assert(no_host == std::numeric_limits<std::size_t>::max());

// What loading throws.

STRUCT(Location, FIELD(file, std::string), FIELD(line, std::size_t), FIELD(column, std::size_t));
STRUCT(Reference, FIELD(name, std::string), FIELD(where, Location));
STRUCT(Problem, FIELD(where, Location), FIELD(cause, std::string), FIELD(fix, std::string));
METHOD(InputError, problem, const Problem&() const);
static_assert(std::derived_from<InputError, std::runtime_error> &&
              std::constructible_from<InputError, Problem>);
static_assert(std::derived_from<UnstableError, InputError> &&
              std::constructible_from<UnstableError, Problem>);
