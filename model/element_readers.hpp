#pragma once

#include <vector>

#include "model/element_names.hpp"
#include "model/scenario.hpp"

namespace queuegrid {

// Each adds the elements of those tables to the scenario. Channels go first, since the others name them.

void read_channels(const std::vector<Field>& tables, ElementNames& names, Scenario& scenario);
void read_vms_and_sources(const std::vector<Field>& vms, const std::vector<Field>& sources,
                          ElementNames& names, Scenario& scenario);
void read_instances_and_devices(const std::vector<Field>& instances, const std::vector<Field>& devices,
                                ElementNames& names, Scenario& scenario);

}  // namespace queuegrid
