#pragma once

// A path of the released library. docs/installing.md lists them.

#include "validation/run/study.hpp"
