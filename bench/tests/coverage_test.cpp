#include "bench/coverage_study.hpp"
#include "model/tests/support.hpp"

namespace queuegrid {
namespace {

// The quick version of the coverage study: 40 seeds a case at 10%. With a true coverage of 94%, a case has
// fewer than 32 of 40 with probability 0.0005, and all 440 runs fall outside 90% to 98.5% with 0.002.
TEST(Coverage, IntervalsHoldTheTruthAboutAsOftenAsTheyClaim) {
  Coverage total;
  for (const CoverageCase& wanted : coverage_cases()) {
    const Coverage coverage = measure_coverage(wanted, 0.1, 100'000 + total.runs, 40);
    EXPECT_GE(coverage.covered, 32) << wanted.name;
    total += coverage;
  }
  EXPECT_GE(total.percent(), 90);
  EXPECT_LE(total.percent(), 98.5);
}

TEST(Coverage, AWrongTruthIsSeldomCovered) {
  CoverageCase wrong = coverage_cases().front();
  wrong.truth *= 1.1;
  EXPECT_LE(measure_coverage(wrong, 0.02, 1, 20).covered, 1);
}

}  // namespace
}  // namespace queuegrid
