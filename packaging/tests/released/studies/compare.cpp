#include "validation/compare.hpp"

#include "../checks.hpp"

using namespace queuegrid;

static_assert(released::are_values<Outcome, Estimate>);

FUNCTION(reach_of, double(const Estimate&));
FUNCTION(compare, void(std::vector<Outcome>&));
FUNCTION(count_exact_checks, std::size_t(const Outcome&));

METHOD(Judge, compare, void(Outcome&));
METHOD(Judge, errors, double(double));
static_assert(std::copyable<Judge>);

// A constructor has no address, so it is called.
[[gnu::used]] static Judge make_judge(std::size_t exact_checks) {
  return Judge(exact_checks);
}
