#pragma once

// Reads the part of a campaign file that lays out its report: the table, figures and claims.

#include "model/read/toml_fields.hpp"
#include "validation/store/manifest.hpp"

namespace queuegrid {

/// Reads what a campaign file says about its report. The section already has its keys.
void read_layout(const Fields& root, Section& section);

}  // namespace queuegrid
