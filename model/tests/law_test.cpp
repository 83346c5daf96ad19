#include "model/system/law.hpp"

#include <numbers>

#include "model/tests/support.hpp"

namespace queuegrid {
namespace {

TEST(Law, EveryFamilyHasTheMeanAndScvAskedFor) {
  for (const auto& [kind, scv] : std::vector<std::pair<LawKind, double>>{{LawKind::exponential, 1},
                                                                         {LawKind::deterministic, 0},
                                                                         {LawKind::uniform, 0.2},
                                                                         {LawKind::gamma, 3},
                                                                         {LawKind::lognormal, 3},
                                                                         {LawKind::weibull, 1e-6},
                                                                         {LawKind::weibull, 1e6},
                                                                         {LawKind::pareto, 3},
                                                                         {LawKind::hyperexponential, 1e6},
                                                                         {LawKind::ge, 3}}) {
    const Law law{kind, 2, scv};
    EXPECT_THAT(moment(law, 1), close_to(2, 1e-12));
    EXPECT_THAT(moment(law, 2), close_to(4 * (1 + scv), 1e-12));
  }
}

TEST(Law, MatchesTextbookCases) {
  // The Rayleigh law is Weibull of shape 2; uniform on (0, 2) has third moment 2; Pareto of shape 3 has scv
  // 1/3.
  EXPECT_NEAR(weibull_parameters(4 / std::numbers::pi - 1).shape, 2, 1e-12);
  EXPECT_NEAR(moment({LawKind::uniform, 1, 1.0 / 3}, 3), 2, 1e-14);
  EXPECT_NEAR(pareto_parameters(1.0 / 3).shape, 3, 1e-14);
  EXPECT_TRUE(std::isinf(moment({LawKind::pareto, 1, 1}, 3)));
  EXPECT_NEAR(moment(empirical_law({3, 1}), 3), 14, 1e-13);
}

TEST(ModulatedRate, MatchesTheTwoStateClosedForm) {
  // Dispersion 1 + 2 a b (r1 - r2)^2 / ((a + b)^2 (r1 b + r2 a)), for switching rates a = 1 and b = 3.
  const ModulatedRate chain = modulate({2, 10}, {{-1, 1}, {3, -3}});
  EXPECT_NEAR(chain.stationary[0], 0.75, 1e-14);
  EXPECT_NEAR(chain.mean_rate, 4, 1e-14);
  EXPECT_NEAR(mmpp_law(chain).scv, 2.5, 1e-13);
  EXPECT_NEAR(chain.relaxation_time, 0.25, 1e-14);
}

}  // namespace
}  // namespace queuegrid
