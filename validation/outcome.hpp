#pragma once

// A path of the released library. docs/installing.md lists them.

#include "validation/results/outcome.hpp"
