#include "sim/stats/trend.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace queuegrid {
namespace {

/// The waits of M/M/1 by Lindley's recursion, seen after every `gap` jobs.
Trend trend_of_queue(double load, int gap, std::mt19937& generator) {
  std::exponential_distribution<double> draw;
  Lengths lengths{};
  double wait = 0;
  for (double& length : lengths) {
    for (int job = 0; job < gap; ++job) {
      wait = std::max(0.0, wait + load * draw(generator) - draw(generator));
    }
    length = wait;
  }
  return find_trend(lengths);
}

struct Counts {
  int steady = 0;
  int growing = 0;
};

Counts judge_100_queues(double load) {
  std::mt19937 generator(1);
  Counts counts;
  for (int run = 0; run < 100; ++run) {
    const Trend shorter = trend_of_queue(load, 200, generator);
    const Trend longer = trend_of_queue(load, 800, generator);
    counts.steady += static_cast<int>(longer.steady);
    counts.growing += static_cast<int>(keeps_growing(shorter, longer));
  }
  return counts;
}

TEST(Trends, AQueueThatRelaxesBetweenLooksIsSteady) {
  // At load 0.8 it relaxes in about 40 jobs. One test of three standard errors may fail by chance.
  EXPECT_GE(judge_100_queues(0.8).steady, 97);
  EXPECT_EQ(judge_100_queues(0.8).growing, 0);
}

TEST(Trends, AnOverloadedQueueGrows) {
  // At load 1.2 the shorter run rises by 0.2 * 12,800, which is 14 standard errors.
  EXPECT_EQ(judge_100_queues(1.2).growing, 100);
  EXPECT_EQ(judge_100_queues(1.2).steady, 0);
}

TEST(Trends, AQueueAtLoadOneIsNeither) {
  // A replication may look steady by chance, which is why the pilot run needs all of its own to.
  EXPECT_LE(judge_100_queues(1).steady, 5);
  EXPECT_EQ(judge_100_queues(1).growing, 0);
}

TEST(Trends, WithoutChanceTheLeastGrowthShows) {
  Lengths shorter{};
  Lengths longer{};
  EXPECT_TRUE(find_trend(shorter).steady);
  for (std::size_t look = 0; look < look_count; ++look) {
    shorter[look] = 0.001 * static_cast<double>(look);
    longer[look] = 4 * shorter[look];
  }
  EXPECT_FALSE(find_trend(shorter).steady);
  EXPECT_TRUE(keeps_growing(find_trend(shorter), find_trend(longer)));
}

}  // namespace
}  // namespace queuegrid
