// The other files have done their checks once this program is linked. This one simulates and predicts a
// scenario.

#include <cmath>
#include <iostream>

#include "validation/load.hpp"
#include "validation/study.hpp"

int main() {
  // Each job is done before the next one comes, so it takes just its work.
  const char* text = R"(
    source = [{ name = "web", arrivals = "2s", work = "500ms", to = "app" }]
    vm = [{ name = "app" }])";
  const queuegrid::Outcome outcome = queuegrid::study_scenario(
      queuegrid::complete_scenario(queuegrid::parse_scenario(text, "text", {{"run.jobs", "1000", "--jobs"}})),
      {});
  const queuegrid::MetricOutcome* metric = outcome.find("web.response_time");
  const double seconds = metric != nullptr && metric->simulated ? metric->simulated->value : 0;
  std::cout << "A job takes " << seconds << " s\n";
  return std::abs(seconds - 0.5) < 1e-9 ? 0 : 1;
}
