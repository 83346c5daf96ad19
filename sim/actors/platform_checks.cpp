#include "sim/actors/platform_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <sstream>

#include "model/base/limits.hpp"
#include "model/base/text.hpp"
#include "model/base/units.hpp"
#include "model/system/platform.hpp"

namespace queuegrid {
namespace {

constexpr std::array amounts{"speed", "bandwidth", "bw", "bb_bw", "limiter_link", "bw_in", "bw_out"};
constexpr std::array latencies{"latency", "lat", "bb_lat"};

/// Without its unit, and of a list of power states the first. 0 for no text, and -1 for no number.
double first_amount(const std::string& text) {
  const std::string first = text.substr(0, text.find_first_of(",;"));
  return text.empty() ? 0 : parse_number(first.substr(0, first.find_last_of("0123456789") + 1)).value_or(-1);
}

/// The hosts that a cluster's topology has places for, given each group of its parameters.
double places_in(std::string_view topology, const std::vector<std::vector<double>>& groups) {
  double places = 1;
  for (std::size_t group = 0; group < groups.size(); ++group) {
    for (std::size_t index = 0; index < groups[group].size(); ++index) {
      const bool counts = topology == "DRAGONFLY" ? index == 0 : group == (topology == "FAT_TREE" ? 1 : 0);
      places *= counts ? groups[group][index] : 1;
    }
  }
  return places;
}

}  // namespace

std::string value_of(pugi::xml_attribute attribute) {
  const std::string_view key = attribute.name();
  const std::string_view text = trim(attribute.value());
  const bool is_amount = std::ranges::count(amounts, key) + std::ranges::count(latencies, key) > 0;
  // Without a unit, 1,5 could be a list of two.
  return is_amount && text.find_last_of("0123456789") + 1 < text.size() ? with_decimal_point(text)
                                                                        : std::string(text);
}

void PlatformChecks::refuse(pugi::xml_node node, const std::string& cause, const std::string& fix) const {
  throw InputError({locate_(node), cause, fix});
}

void PlatformChecks::check_wattage(pugi::xml_node node) const {
  const std::string_view id = node.attribute("id").value();
  const std::string value = node.attribute("value").value();
  const bool single = id == "wattage_off";
  if ((single || id == "wattage_per_state" || id == "wattage_range" || id == "watt_range") &&
      !parse_wattage(single ? value + ":0" : value, 0)) {
    refuse(node, fmt::format("{} is \"{}\", which is not a usable wattage", id, value),
           single ? "write a number of watts, such as 10"
                  : R"(write watts as "idle:full", or for a host "idle:least:full")");
  }
}

void PlatformChecks::check(pugi::xml_node node) {
  const std::string tag = node.name();
  std::set<std::string_view> seen;
  for (const pugi::xml_attribute attribute : node.attributes()) {
    if (!seen.insert(attribute.name()).second) {
      refuse(node, fmt::format("<{}> has two attributes {}", tag, attribute.name()), "remove one");
    }
  }
  if (tag == "host" || tag == "link" || tag == "trace") {
    check_unique(node, fmt::format("the {} \"{}\"", tag, node.attribute("id").value()));
  } else if (tag == "route") {
    check_unique(node, fmt::format(R"(the route from "{}" to "{}")", node.attribute("src").value(),
                                   node.attribute("dst").value()));
  }
  if (const pugi::xml_attribute cores = node.attribute("core")) {
    const double count = parse_number(cores.value()).value_or(0);
    if (!(count >= 1 && count <= 1e9) || count != std::floor(count)) {
      refuse(node, fmt::format("core is \"{}\", which is not a usable count", cores.value()),
             "write a whole number of 1 or more");
    }
  }
  for (const char* key : amounts) {
    check_amount(node, key);
  }
  for (const char* key : latencies) {
    check_latency(node, key);
  }
  const double hosts = count_hosts(node);
  if (tag == "prop") {
    check_wattage(node);
  }
  if (!node.attribute("routing").empty()) {
    check_zone(node);
  }
  if (tag == "cluster") {
    check_cluster(node, hosts);
  }
}

void PlatformChecks::check_unique(pugi::xml_node node, const std::string& what) {
  if (const auto [first, is_new] = declared_.emplace(what, locate_(node).line); !is_new) {
    refuse(node, fmt::format("{} is already declared on line {}", what, first->second),
           "rename or remove one");
  }
}

/// SimGrid takes negative amounts without a word. A host or link of 0 is refused only where it is used.
void PlatformChecks::check_amount(pugi::xml_node node, const char* key) const {
  const std::string text = value_of(node.attribute(key));
  const std::string first = text.substr(0, text.find_first_of(",;"));
  const std::size_t digits = first.find_last_of("0123456789") + 1;
  if (first_amount(text) < 0) {
    refuse(node, fmt::format("{} is \"{}\", which is not a positive amount", key, text),
           R"(write one with its unit, such as speed="1Gf" or bandwidth="125MBps")");
  }
  if (digits == first.size() && first.size() < text.size()) {
    refuse(
        node,
        fmt::format("{} is \"{}\", which SimGrid would read as a list that starts with {}", key, text, first),
        "use a decimal point, or give each item of the list its unit");
  }
}

double PlatformChecks::count_hosts(pugi::xml_node node) {
  const double before = hosts_;
  std::istringstream ranges(node.attribute("radical").value());
  for (std::string range; std::getline(ranges, range, ',');) {
    const std::size_t dash = range.find('-');
    const auto low = parse_number(range.substr(0, dash));
    const auto high = dash == std::string::npos ? low : parse_number(range.substr(dash + 1));
    if (!low || !high || !(*low <= *high)) {
      refuse(node, fmt::format("the radical \"{}\" is not a rising range", range),
             R"(write one such as "0-15,20")");
    }
    if (hosts_ += *high - *low + 1; hosts_ > most_hosts) {
      refuse(node, fmt::format("the platform has more than {} hosts", most_hosts), "use a smaller one");
    }
  }
  return hosts_ - before;
}

void PlatformChecks::check_latency(pugi::xml_node node, const char* key) const {
  if (const pugi::xml_attribute attribute = node.attribute(key);
      !attribute.empty() && !trim(attribute.value()).empty()) {
    if (const double seconds = parse_value(value_of(attribute), Dimension::time).value_or(-1);
        !(seconds >= 0 && seconds <= 1e30)) {
      refuse(node, fmt::format("{} is \"{}\", which is not a time of 0 or more", key, attribute.value()),
             R"(write one with a decimal point and its unit, such as latency="0.5ms")");
    }
  }
}

void PlatformChecks::check_zone(pugi::xml_node node) const {
  static const std::vector<std::string> known{"Full",    "Floyd",   "Dijkstra", "DijkstraCache",
                                              "Cluster", "Vivaldi", "None",     "Wifi"};
  const char* written = node.attribute("routing").value();
  const std::string routing = lower_case(trim(written));
  if (std::ranges::count(known, routing, lower_case) == 0) {
    refuse(node, fmt::format("the routing \"{}\" is unknown", written), suggest(written, known));
  }
  std::size_t members = 0;
  for (const char* tag : {"host", "router", "peer", "cluster", "zone", "AS"}) {
    members += std::distance(node.children(tag).begin(), node.children(tag).end());
  }
  if (const std::size_t most = routing == "full" ? most_in_full_zone : most_in_floyd_zone;
      members > most && (routing == "full" || routing == "floyd")) {
    refuse(
        node,
        fmt::format("the zone has more than {} members, and its routing keeps a route for each pair", most),
        R"(use a <cluster>, smaller zones, or routing="Dijkstra")");
  }
}

void PlatformChecks::check_cluster(pugi::xml_node node, double hosts) const {
  const std::string topology(trim(node.attribute("topology").as_string("FLAT")));
  const std::vector<std::vector<double>> groups = read_topology(node);
  if ((topology == "FLAT") != groups.empty()) {
    refuse(node,
           fmt::format("the topology {} {} topo_parameters", topology, groups.empty() ? "needs" : "takes no"),
           "give TORUS, FAT_TREE or DRAGONFLY together with its topo_parameters, or neither");
  }
  if (const double places = places_in(topology, groups); !groups.empty() && hosts != places) {
    refuse(node, fmt::format("the radical names {} hosts, and the topology has places for {}", hosts, places),
           "mend the radical or topo_parameters");
  }
  if (trim(node.attribute("sharing_policy").value()) == "FATPIPE") {
    refuse(node, "SimGrid shares a cluster's own links even if its sharing_policy is FATPIPE",
           "remove the attribute, or declare each <host> and <link>; bb_sharing_policy is for the backbone");
  }
  const bool has_bandwidth = first_amount(value_of(node.attribute("bb_bw"))) > 0;
  const bool has_latency = first_amount(value_of(node.attribute("bb_lat"))) > 0;
  if ((has_bandwidth || has_latency) && topology != "FLAT") {
    refuse(node,
           fmt::format("the topology {} has no backbone, so bb_bw and bb_lat would not count", topology),
           "remove them, or the topology");
  }
  if (has_latency && !has_bandwidth) {
    refuse(node, "the backbone has a latency and no bandwidth", R"(add one, such as bb_bw="10Gbps")");
  }
}

/// The numbers of each group multiply to the switches or links that SimGrid makes.
std::vector<std::vector<double>> PlatformChecks::read_topology(pugi::xml_node node) const {
  std::vector<std::vector<double>> factors;
  std::istringstream groups(node.attribute("topo_parameters").value());
  for (std::string group; std::getline(groups, group, ';');) {
    std::istringstream numbers(group);
    factors.emplace_back();
    double product = 1;
    for (std::string number; std::getline(numbers, number, ',');) {
      const double factor = factors.back().emplace_back(parse_number(number).value_or(0));
      product *= factor;
      if (!(factor >= 1 && product <= most_hosts)) {
        refuse(node,
               fmt::format("topo_parameters has \"{}\", which are not counts with a product of 1 to {}",
                           group, most_hosts),
               "mend them; SimGrid's manual describes each topology");
      }
    }
  }
  return factors;
}

}  // namespace queuegrid
