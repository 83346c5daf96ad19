#include "validation/results/value_text.hpp"
#include "validation/tests/support.hpp"

namespace queuegrid {
namespace {

using enum Verdict;

/// 100 +- 2, from 32 replications.
const Estimate hundred{.value = 100, .half_width = 2, .standard_error = 0.98, .degrees_of_freedom = 31};

Check judged(const Estimate& simulated, Kind kind, std::optional<double> value, std::size_t copies = 1) {
  const MetricOutcome metric{.simulated = simulated,
                             .checks = {{.prediction = {.kind = kind, .value = value}}}};
  std::vector<Outcome> outcomes(copies, {.tolerance = 0.05, .metrics = {metric}});
  compare(outcomes);
  return outcomes[0].metrics[0].checks[0];
}

TEST(Verdicts, FollowTheIntervalOfTheRelativeError) {
  EXPECT_EQ(judged(hundred, Kind::published, 102.8).verdict, agrees);  // up to 102.8 / 98 = +4.9%
  EXPECT_EQ(judged(hundred, Kind::published, 103).verdict, inconclusive);
  EXPECT_EQ(judged(hundred, Kind::published, 107).verdict, inconclusive);
  EXPECT_EQ(judged(hundred, Kind::published, 107.2).verdict, differs);  // from 107.2 / 102 = +5.1%
  EXPECT_EQ(judged(hundred, Kind::approximation, 93).verdict, differs);
  EXPECT_EQ(judged(hundred, Kind::approximation, 93).relative_error, -0.07);
  EXPECT_EQ(judged(hundred, Kind::published, std::nullopt).verdict, differs);
}

TEST(Verdicts, TheBarForContradictionRisesWithTheNumberOfChecks) {
  // Student's t with 31 degrees is 3.63 at 99.9%, and 6.08 at 99.9999%.
  EXPECT_EQ(judged(hundred, Kind::exact, 96.5).verdict, inconclusive);
  EXPECT_EQ(judged(hundred, Kind::exact, 96.3).verdict, contradicted);
  EXPECT_EQ(judged(hundred, Kind::exact, 96.3, 1000).verdict, inconclusive);
  EXPECT_EQ(judged(hundred, Kind::exact, 93.9, 1000).verdict, contradicted);
}

TEST(Verdicts, AllowForRoundingWhereThereIsNoWidth) {
  const Estimate fixed{.value = 1, .half_width = 0};
  EXPECT_EQ(judged(fixed, Kind::exact, 1 + 1e-10).verdict, agrees);
  EXPECT_EQ(judged(fixed, Kind::exact, 1 + 1e-8).verdict, contradicted);
}

TEST(Verdicts, AShortRunNeverContradicts) {
  Estimate estimate = hundred;
  estimate.trust = Trust::rough;
  EXPECT_EQ(judged(estimate, Kind::exact, 200).verdict, inconclusive);
  EXPECT_EQ(judged(estimate, Kind::published, 200).verdict, differs);
  EXPECT_EQ(judged(estimate, Kind::published, 108).verdict, inconclusive);
  estimate.trust = Trust::none;
  EXPECT_EQ(judged(estimate, Kind::published, 200).verdict, inconclusive);
}

TEST(Verdicts, NothingObservedIsABound) {
  const Estimate unseen{.half_width = 1e-4, .standard_error = 1e-4, .degrees_of_freedom = 31};
  EXPECT_EQ(judged(unseen, Kind::exact, 1e-9).verdict, inconclusive);
  EXPECT_EQ(judged(unseen, Kind::exact, 1e-9).relative_error, std::nullopt);
  EXPECT_EQ(judged(unseen, Kind::exact, 0).verdict, agrees);
  EXPECT_EQ(judged(unseen, Kind::exact, 0.01).verdict, contradicted);
}

TEST(Verdicts, ADeliberatelyWrongFormulaIsContradicted) {
  // The M/M/1 response time, claimed as exact for M/D/1 at load 0.3: 1.43 for 1.21.
  std::vector<Outcome> outcomes{
      Bench().validate(source("a", exponential(1 / 0.3), "1") + app(), Engine::simgrid).outcome};
  EXPECT_EQ(exit_status(outcomes), 0);
  outcomes[0].metrics[0].checks.push_back({.prediction = {"wrong", Kind::exact, 1 / 0.7}});
  compare(outcomes);
  EXPECT_EQ(outcomes[0].metrics[0].checks.back().verdict, contradicted);
  EXPECT_EQ(exit_status(outcomes), 1);
  EXPECT_THAT(to_table(outcomes, false), HasSubstr("An exact formula is contradicted"));
}

TEST(ValueText, ChoosesUnitsAndDigits) {
  EXPECT_EQ(ValueText("s", 0.24312).estimate({0.24312, 0.00214}), "243.1 \u00B1 2.1 ms");
  EXPECT_EQ(ValueText("s", 3e-5).plain(5.4e-5), "54.00 us");
  EXPECT_EQ(ValueText("s^2", 4e-6).plain(4e-6), "4.000 ms^2");
  EXPECT_EQ(ValueText("1", 0).estimate({0, 3e-4}), "< 0.030 %");
  EXPECT_EQ(percent_text(1.734), "+173%");
  EXPECT_EQ(count_text(1250000), "1,250,000");
}

}  // namespace
}  // namespace queuegrid
