#include <boost/math/distributions/gamma.hpp>
#include <numbers>

#include "model/tests/support.hpp"
#include "sim/random/arrivals.hpp"
#include "sim/random/random.hpp"

namespace queuegrid {
namespace {

constexpr int draws = 200'000;

/// The share of draws above `value` must be `tail`, within 4.5 binomial standard errors.
void expect_tail(const Law& law, double value, double tail) {
  Stream stream(draw_values(law, {.name = "law"}));
  double above = 0;
  for (int draw = 0; draw < draws; ++draw) {
    above += stream.next() > value ? 1 : 0;
  }
  EXPECT_NEAR(above / draws, tail, 4.5 * std::sqrt(tail * (1 - tail) / draws))
      << "law " << static_cast<int>(law.kind) << " at " << value;
}

TEST(RandomStreams, FollowTheirTextbookDistributions) {
  for (const double x : {1.5, 2.2, 2.9, 9.0}) {
    expect_tail({LawKind::exponential, 2, 1}, x, std::exp(-x / 2));
    expect_tail({LawKind::deterministic, 2, 0}, x, x < 2 ? 1 : 0);
    expect_tail({LawKind::uniform, 2, 1.0 / 12}, x, std::max(0.0, (3 - x) / 2));
    expect_tail({LawKind::erlang, 2, 0.5}, x, (1 + x) * std::exp(-x));
    expect_tail({LawKind::gamma, 2, 4}, x, boost::math::gamma_q(0.25, x / 8));
    expect_tail({LawKind::lognormal, std::exp(0.5), std::numbers::e - 1}, x,
                std::erfc(std::log(x) / std::numbers::sqrt2) / 2);
    expect_tail({LawKind::weibull, 2, 5}, x, std::exp(-std::sqrt(x)));  // shape 1/2, scale 1
    expect_tail({LawKind::pareto, 1.5, 1.0 / 3}, x, std::pow(x, -3));
    expect_tail({LawKind::hyperexponential, 1, 5.0 / 3}, x,
                0.75 * std::exp(-1.5 * x) + 0.25 * std::exp(-0.5 * x));
    expect_tail({LawKind::ge, 1, 3}, x, 0.5 * std::exp(-x / 2));
    expect_tail(empirical_law({1, 2, 2.5, 7}), x,
                std::ranges::count_if(std::array{1.0, 2.0, 2.5, 7.0}, [x](double v) { return v > x; }) / 4.0);
  }
}

TEST(RandomStreams, AnInterruptedPoissonProcessHasHyperexponentialGaps) {
  // Rate 3 when on, off at rate 1, on at rate 2: the gap's transform is 3 (s + 2) / (s^2 + 6 s + 6).
  const double root = std::numbers::sqrt3;
  const double slow = 3 * (root - 1) / (2 * root * (3 - root));
  expect_tail(mmpp_law(modulate({3, 0}, {{-1, 1}, {2, -2}})), 1,
              slow * std::exp(root - 3) + (1 - slow) * std::exp(-root - 3));
}

TEST(RandomStreams, DependOnSeedReplicationAndNameAlone) {
  const auto first = [](const StreamId& id) { return Stream(draw_values({}, id)).next(); };
  EXPECT_EQ(first({1, 2, "a"}), first({1, 2, "a"}));
  for (const StreamId& other :
       {StreamId{2, 1, "a"}, StreamId{1, 3, "a"}, StreamId{1, 2, "b"}, StreamId{1 + (1ULL << 32U), 2, "a"}}) {
    EXPECT_NE(first({1, 2, "a"}), first(other));
  }
}

TEST(Arrivals, MergeCopiesInOrderOfTime) {
  Arrivals arrivals({.name = "s", .arrivals = {LawKind::deterministic, 2, 0}, .work = Law{}, .count = 5},
                    nullptr, 1, 0);
  std::vector<double> times(500);
  std::ranges::generate(times, [&] { return arrivals.take().arrival; });
  EXPECT_TRUE(std::ranges::is_sorted(times));
  EXPECT_LT(times[0], times[1]);
  EXPECT_NEAR(times[496], times[1] + 198, 1e-12);
}

}  // namespace
}  // namespace queuegrid
