#pragma once

// A path of the released library. docs/installing.md lists them.

#include "analytic/formulas/mmn.hpp"
