#pragma once

// The prices of static and burstable cloud instances, and which kind is cheaper for a load.
//
// A static instance has a fixed price. A burstable one has a price that covers a baseline utilization, and
// charges for use beyond it. The prices come from a CSV file. Equation numbers are those of Sun and others;
// see docs/models/offloading.md.

#include <string>
#include <vector>

#include "model/base/errors.hpp"

namespace queuegrid {

/// A static and a burstable instance of one capacity. Prices are per hour.
struct InstanceClass {
  std::string static_name;
  std::string burstable_name;
  double capacity = 0;  ///< bit/s
  double static_price = 0;
  double burstable_price = 0;
  double surplus_price = 0;  ///< for all of the capacity, beyond the baseline
  double baseline = 0;       ///< the utilization that the burstable price includes
};

/// The price file that ships with the program.
[[nodiscard]] Reference default_prices();

/// By rising capacity.
[[nodiscard]] std::vector<InstanceClass> read_prices(const Reference& file);

/// A class of just that capacity, as if they came in every size. For Table II this gives equation 41.
[[nodiscard]] InstanceClass class_at(const std::vector<InstanceClass>& classes, double capacity);

struct Offer {
  bool burstable = false;
  double price = 0;
  double other_price = 0;  ///< of the kind not chosen
};

/// Equations 38 to 40, for a mean input in bit/s.
[[nodiscard]] Offer cheaper_offer(const InstanceClass& instance, double input);

}  // namespace queuegrid
