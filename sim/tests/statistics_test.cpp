#include <random>

#include "model/tests/support.hpp"
#include "sim/stats/estimator.hpp"
#include "sim/stats/settling.hpp"

namespace queuegrid {
namespace {

Histogram histogram_of(const std::vector<double>& values) {
  Histogram histogram(1, 7);
  for (const double& value : values) {
    histogram.add({&value, 1});
  }
  return histogram;
}

TEST(Histogram, QuantilesAreWithinTheirStatedErrorOfTheSortedSample) {
  std::mt19937_64 bits(1);
  std::vector<double> values(100'000);
  std::ranges::generate(values, [&] { return std::lognormal_distribution(0.0, 2.0)(bits); });
  PooledHistogram pooled;
  pooled.add(histogram_of({values.begin(), values.begin() + 10}));
  pooled.add(histogram_of({values.begin() + 10, values.end()}));
  std::ranges::sort(values);
  for (const std::size_t rank : {1, 50'000, 95'000, 99'000, 100'000}) {
    const auto reading = pooled.quantile(static_cast<double>(rank) / 1e5);
    EXPECT_LE(std::abs(reading.value - values[rank - 1]), reading.span);
    EXPECT_LT(reading.span, 0.008 * reading.value);
  }
}

TEST(Histogram, KeepsAtomsExact) {
  PooledHistogram pooled;
  pooled.add(histogram_of({0, 0, 0, 0.1, 0.1, 0.1, 0.1, 0.1, 7, 7}));
  EXPECT_EQ(pooled.quantile(0.3).value, 0);
  EXPECT_EQ(pooled.quantile(0.6).value, 0.1);
  EXPECT_EQ(pooled.quantile(0.6).span, 0);
  EXPECT_EQ(pooled.quantile(0.95).value, 7);
}

TEST(Histogram, TellsHowMuchReplicationsDiffer) {
  // From 5 upwards the replications have 3 and 1 of 4 values, against 2 expected.
  PooledHistogram pooled;
  pooled.add(histogram_of({2, 5, 5, 5}));
  pooled.add(histogram_of({1, 1, 1, 5}));
  EXPECT_DOUBLE_EQ(pooled.quantile(0.9).square_sum, 2);
}

TEST(Estimator, GivesStudentsIntervalAndABoundForWhatWasNotSeen) {
  const Scenario scenario{.sources = {{.name = "s", .work = Law{}, .path = {{}}}},
                          .vms = {{.name = "v", .waiting_room = 5, .classes = {0}, .seats = {{}}}}};
  const auto estimator = make_job_estimator(scenario, {.parts = {{.memory = 2}}});
  for (const double mean : {9, 10, 11}) {
    const Tally tally{.sums = {.done = 1000, .response = 1000 * mean}};
    estimator->add({.duration = 1, .measured = 1000, .tallies = {tally, tally}});
  }
  const Estimate response = estimator->estimate({.quantity = Quantity::response_time}).value();
  EXPECT_DOUBLE_EQ(response.value, 10);
  EXPECT_NEAR(response.half_width.value(), 4.3027 / std::sqrt(3), 1e-4);  // the table's t for 2 degrees
  const Estimate blocking = estimator->estimate({.quantity = Quantity::blocking}).value();
  EXPECT_EQ(blocking.value, 0);
  EXPECT_DOUBLE_EQ(blocking.half_width.value(), 3.0 / 1500);
}

/// The warm-up called for by segments whose level is 100 + `trend` a segment + autoregressive noise.
double warm_up_for(double trend, double memory, double first_deficit = 0) {
  std::mt19937_64 bits(1);
  std::normal_distribution<double> normal;
  SettlingCheck check;
  for (int replication = 0; replication < 32; ++replication) {
    Record record{.levels = {Series{}}};
    double noise = normal(bits);
    double area = -first_deficit;
    for (std::size_t segment = 0; segment < segment_count; ++segment) {
      noise = memory * noise + std::sqrt(1 - memory * memory) * normal(bits);
      record.levels[0].at(segment) = area += 100 + trend * static_cast<double>(segment) + noise;
      record.elapsed.at(segment) = static_cast<double>(segment + 1);
    }
    check.add(record);
  }
  return check.warm_up_needed(0.1);
}

TEST(SettlingCheck, PassesNoiseAndCatchesTrendsLongMemoryAndALowStart) {
  EXPECT_LT(warm_up_for(0, 0), 0.1);
  EXPECT_GT(warm_up_for(5, 0), 1);
  EXPECT_GT(warm_up_for(0, 0.9), 0.5);
  EXPECT_GT(warm_up_for(0, 0, 3), 0.1);
}

}  // namespace
}  // namespace queuegrid
