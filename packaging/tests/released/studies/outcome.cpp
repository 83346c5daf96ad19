#include "validation/outcome.hpp"

#include "../checks.hpp"

using namespace queuegrid;

static_assert(released::are_values<Metric, Estimate, Prediction>);

ENUM(Verdict, agrees, differs, inconclusive, contradicted);
ENUM(Status, ok, unstable, refused, failed);
STRUCT(Check, FIELD(prediction, Prediction), FIELD(relative_error, std::optional<double>),
       FIELD(verdict, std::optional<Verdict>));
STRUCT(MetricOutcome, FIELD(metric, Metric), FIELD(main, bool), FIELD(simulated, std::optional<Estimate>),
       FIELD(checks, std::vector<Check>), FIELD(curve, std::vector<Estimate>));
STRUCT(Sizing, FIELD(key, std::string), FIELD(unit, std::string), FIELD(value, std::optional<double>),
       FIELD(shown, double), FIELD(decided_by, std::string), FIELD(metric, std::string), FIELD(bound, double),
       FIELD(probes, std::vector<Sizing::Probe>), FIELD(value_at_fitted, std::optional<double>));
STRUCT(Diagram, FIELD(boxes, std::vector<Diagram::Box>), FIELD(arrows, std::vector<Diagram::Arrow>));
STRUCT(InputFile, FIELD(path, std::string), FIELD(sha256, std::string));
STRUCT(Outcome, FIELD(scenario, std::string), FIELD(title, std::string), FIELD(status, Status),
       FIELD(reason, std::string), FIELD(simulated, bool), FIELD(analyzed, bool), FIELD(engine, std::string),
       FIELD(seed, std::uint64_t), FIELD(jobs, std::uint64_t), FIELD(counted, std::string),
       FIELD(replications, std::size_t), FIELD(tolerance, double), FIELD(conventions, std::string),
       FIELD(findings, std::vector<std::string>), FIELD(notes, std::vector<std::string>),
       FIELD(metrics, std::vector<MetricOutcome>), FIELD(size, std::optional<Sizing>),
       FIELD(resolved, std::string), FIELD(inputs, std::vector<InputFile>), FIELD(diagram, Diagram),
       FIELD(history, std::vector<FluidSample>));

FUNCTION(best_value, std::optional<double>(const MetricOutcome&));
FUNCTION(all_notes, std::vector<std::string>(const Outcome&));
FUNCTION(name_of, std::string_view(Verdict));
FUNCTION(name_of, std::string_view(Status));
FUNCTION(name_of, std::string_view(Kind));
FUNCTION(label_of, std::string(const Prediction&));
FUNCTION(exit_status_among_several, int(const Outcome&));
FUNCTION(exit_status, int(const std::vector<Outcome>&));

STRUCT(Sizing::Probe, FIELD(size, double), FIELD(value, double), FIELD(half_width, std::optional<double>));
STRUCT(Diagram::Box, FIELD(name, std::string), FIELD(detail, std::string));
STRUCT(Diagram::Arrow, FIELD(from, std::size_t), FIELD(to, std::size_t), FIELD(share, double));
STRUCT(FluidSample, FIELD(time, double), FIELD(rate, double), FIELD(device_backlog, double),
       FIELD(instance_backlog, double));

METHOD(MetricOutcome, is_contradicted, bool() const);
METHOD(Outcome, find, const MetricOutcome*(std::string_view) const);
METHOD(InputFile, operator==, bool(const InputFile&) const);
