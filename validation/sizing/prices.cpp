#include "validation/sizing/prices.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/tables/table.hpp"
#include "validation/files/installation.hpp"

namespace queuegrid {

Reference default_prices() {
  return {shipped("prices/ec2-ohio-2022-03.csv").string(), {"--prices"}};
}

std::vector<InstanceClass> read_prices(const Reference& file) {
  std::string static_name;
  std::string burstable_name;
  std::vector<InstanceClass> classes;
  read_table(file.name, file.where,
             {{.name = "static", .text = &static_name},
              {.name = "burstable", .text = &burstable_name},
              {"capacity", Dimension::throughput},
              {.name = "static_price", .is_price = true},
              {.name = "burstable_price", .is_price = true},
              {.name = "surplus_price", .is_price = true},
              {"baseline", Dimension::share}},
             [&](TableRow row) {
               classes.push_back({static_name, burstable_name, row[2].value_or(0), row[3].value_or(0),
                                  row[4].value_or(0), row[5].value_or(0), row[6].value_or(0)});
             });
  std::ranges::sort(classes, {}, &InstanceClass::capacity);
  for (std::size_t index = 0; index < classes.size(); ++index) {
    const InstanceClass& own = classes[index];
    if (own.capacity <= (index > 0 ? classes[index - 1].capacity : 0)) {
      throw InputError({{file.name},
                        fmt::format("the capacity of {} is 0, or also another row's", own.static_name),
                        "give each row a capacity of its own"});
    }
    if (own.baseline > 1) {
      throw InputError(
          {{file.name},
           fmt::format("the baseline of {} is {}, which is above 1", own.burstable_name, own.baseline),
           "write a share, such as 0.3 or 30%"});
    }
  }
  return classes;
}

InstanceClass class_at(const std::vector<InstanceClass>& classes, double capacity) {
  const std::size_t above =
      std::ranges::lower_bound(classes, capacity, {}, &InstanceClass::capacity) - classes.begin();
  const std::size_t second = std::min(std::max<std::size_t>(above, 1), classes.size() - 1);
  const InstanceClass& low = classes[second > 0 ? second - 1 : 0];
  const InstanceClass& high = classes[second];
  const double place =
      second > 0 ? std::min(1.0, (capacity - low.capacity) / (high.capacity - low.capacity)) : 0;
  // Outside the list, a price is in proportion to the capacity, and the baseline goes on down but not up.
  const double within = std::clamp(capacity, classes.front().capacity, classes.back().capacity);
  const auto price = [&](double InstanceClass::*member) {
    return std::lerp(low.*member, high.*member, std::max(0.0, place)) * capacity / within;
  };
  return {.capacity = capacity,
          .static_price = price(&InstanceClass::static_price),
          .burstable_price = price(&InstanceClass::burstable_price),
          .surplus_price = price(&InstanceClass::surplus_price),
          .baseline = std::clamp(std::lerp(low.baseline, high.baseline, place), 0.0, 1.0)};
}

Offer cheaper_offer(const InstanceClass& instance, double input) {
  const double burstable =
      instance.burstable_price +
      instance.surplus_price * std::max(0.0, input / instance.capacity - instance.baseline);
  return {burstable <= instance.static_price, std::min(burstable, instance.static_price),
          std::max(burstable, instance.static_price)};
}

}  // namespace queuegrid
