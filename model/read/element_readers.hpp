#pragma once

// The readers of a scenario's element tables, such as [[source]], [[vm]] and [[channel]].
//
// scenario_reader.cpp hands them the tables of each kind. They check the keys, resolve names through
// ElementNames, and add the elements to the Scenario. docs/scenarios.md lists the keys.

#include <vector>

#include "model/base/limits.hpp"
#include "model/read/element_names.hpp"
#include "model/read/toml_fields.hpp"
#include "model/system/scenario.hpp"

namespace queuegrid {

// Each adds the elements of those tables to the scenario. Channels go first, since the others name them.

void read_channels(const std::vector<Field>& tables, ElementNames& names, Scenario& scenario);

struct JobTables {
  std::vector<Field> vms;
  std::vector<Field> schedulers;
  std::vector<Field> balancers;
  std::vector<Field> sources;
};

void read_job_elements(const JobTables& tables, ElementNames& names, Scenario& scenario);

void read_instances_and_devices(const std::vector<Field>& instances, const std::vector<Field>& devices,
                                ElementNames& names, Scenario& scenario);

// Parts of read_job_elements.

inline constexpr std::int64_t most_count = 1'000'000'000;

/// In whole bytes.
[[nodiscard]] double read_size(const Field& field);

/// The index of the VM, balancer or scheduler that the text, or else the key, of the field names.
[[nodiscard]] std::size_t resolve_receiver(const Field& field, const ElementNames& names);

/// Makes `vm` the tier that a [[scheduler]] describes.
void read_tier(const Fields& fields, Vm& vm, Scenario& scenario);

/// Once the scenario has every VM: makes the one at `index` the balancer that a [[balancer]] describes.
void read_balancing(const Fields& fields, std::size_t index, const ElementNames& names, Scenario& scenario);

}  // namespace queuegrid
