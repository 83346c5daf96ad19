#pragma once

// Checks the XML elements of a platform file before SimGrid sees them.
//
// read_platform_file() passes in each element in turn. A repeated name or a bad amount, zone or cluster is
// refused with its line and a fix.

#include <cstddef>
#include <functional>
#include <map>
#include <pugixml.hpp>
#include <string>
#include <utility>
#include <vector>

#include "model/base/errors.hpp"

namespace queuegrid {

/// The attribute's text, trimmed, and with a decimal comma in an amount as a point.
[[nodiscard]] std::string value_of(pugi::xml_attribute attribute);

/// Refuses the mistakes in a platform's elements that SimGrid would abort on, overlook or spend all memory
/// on.
class PlatformChecks {
 public:
  explicit PlatformChecks(std::function<Location(pugi::xml_node)> locate) : locate_(std::move(locate)) {}

  /// Call for each element, in the order of the file.
  void check(pugi::xml_node node);

 private:
  [[noreturn]] void refuse(pugi::xml_node node, const std::string& cause, const std::string& fix) const;
  void check_unique(pugi::xml_node node, const std::string& what);
  void check_amount(pugi::xml_node node, const char* key) const;
  void check_latency(pugi::xml_node node, const char* key) const;
  void check_wattage(pugi::xml_node node) const;
  void check_zone(pugi::xml_node node) const;
  void check_cluster(pugi::xml_node node, double hosts) const;
  [[nodiscard]] std::vector<std::vector<double>> read_topology(pugi::xml_node node) const;
  /// Returns how many the element's radical names.
  double count_hosts(pugi::xml_node node);

  std::function<Location(pugi::xml_node)> locate_;
  std::map<std::string, std::size_t> declared_;
  double hosts_ = 0;
};

}  // namespace queuegrid
