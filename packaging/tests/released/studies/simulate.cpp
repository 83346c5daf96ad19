#include "sim/simulate.hpp"

#include "../checks.hpp"

using namespace queuegrid;

static_assert(released::are_values<Scenario, Metric>);

ENUM(Engine, simgrid, direct);
STRUCT(Progress, FIELD(done, std::uint64_t), FIELD(planned, std::uint64_t),
       FIELD(precision, std::optional<double>));
STRUCT(SimulationOptions, FIELD(engine, Engine), FIELD(workers, std::size_t),
       FIELD(job_log, std::function<void(std::string_view)>),
       FIELD(progress, std::function<void(const Progress&)>));

FUNCTION(engine_names, const std::vector<std::string>&());
FUNCTION(name_of, std::string_view(Engine));
FUNCTION(require_support, void(const Scenario&, Engine));
FUNCTION(simulate, Estimates(const Scenario&, const std::vector<Metric>&, const SimulationOptions&));

static_assert(requires(Scenario scenario, std::vector<Metric> metrics) { simulate(scenario, metrics); });

ENUM(Trust, none, rough, firm);
STRUCT(Estimate, FIELD(value, double), FIELD(half_width, std::optional<double>),
       FIELD(standard_error, double), FIELD(degrees_of_freedom, double), FIELD(trust, Trust));
STRUCT(Estimates, FIELD(metrics, std::vector<std::optional<Estimate>>),
       FIELD(curves, std::map<std::size_t, std::vector<Estimate>>), FIELD(jobs, std::uint64_t),
       FIELD(simulated_jobs, std::uint64_t), FIELD(replications, std::size_t),
       FIELD(notes, std::vector<std::string>));

static_assert(std::derived_from<RunError, std::runtime_error> &&
              std::constructible_from<RunError, std::string>);
