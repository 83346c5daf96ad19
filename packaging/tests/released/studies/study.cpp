#include "validation/study.hpp"

#include "../checks.hpp"

using namespace queuegrid;

static_assert(released::are_values<Scenario, Outcome, Override, SimulationOptions, Reference>);

STRUCT(StudyOptions, FIELD(simulate, bool), FIELD(analyze, bool), FIELD(for_report, bool),
       FIELD(overrides, std::vector<Override>), FIELD(simulation, SimulationOptions),
       FIELD(outputs, std::vector<Reference>));

FUNCTION(study, Outcome(const std::filesystem::path&, const StudyOptions&));
FUNCTION(study, Outcome(const std::string&, const std::function<Scenario()>&, const StudyOptions&));
FUNCTION(study_scenario, Outcome(const Scenario&, const StudyOptions&));
FUNCTION(outcome_of, Outcome(const std::string&, const std::function<Outcome()>&));

static_assert(requires { study("path"); });
