// The other files have done their checks once this program is linked. This one calls a formula.

#include <cmath>
#include <iostream>

#include "analytic/mmn.hpp"

int main() {
  // M/M/1 with arrivals at 1 and service at 3 a second: the mean response time is 1 / (3 - 1) s.
  const double seconds = queuegrid::solve_mmn({1, 3}).response_time;
  std::cout << "M/M/1 responds in " << seconds << " s\n";
  return std::abs(seconds - 0.5) < 1e-12 ? 0 : 1;
}
