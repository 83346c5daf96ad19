#include "sim/actors/link_sharing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <sstream>
#include <string_view>

#include "model/traffic/links.hpp"

namespace queuegrid {
namespace {

/// The shortest route gets 2^20 s, so that one without latency leaves it a millionth of a link. Where others
/// are far longer it gets less, since the solver adds the inverses of them all to 1.
double stretch_for(const LatencyRange& positive) {
  const double fitting = std::clamp(0x1p30 / positive.most, 0x1p10 / positive.least, 0x1p20 / positive.least);
  return std::exp2(std::ceil(std::log2(std::min(fitting, 0x1p40 / positive.most))));
}

}  // namespace

LinkSharing plan_link_sharing(const Platform& platform) {
  LinkSharing sharing;
  LatencyRange positive;
  for (const auto& [key, route] : platform.routes) {
    if (route.latency > 0) {
      positive.add(route.latency);
    }
  }
  // SimGrid's own precision suits latencies of microseconds to hours.
  bool goes_wrong = positive.least < 1e-6 || positive.most > 1e4;
  const std::vector<LatencyRange> ranges = latencies_by_link(platform);
  for (std::uint32_t index = 0; index < ranges.size(); ++index) {
    const Link& link = platform.links[index];
    if (!ranges[index].is_unequal() || link.channel || is_distance(link)) {
      continue;
    }
    goes_wrong |= ranges[index].least == 0;
    if (!link.shared && !link.profile) {
      sharing.capping_links.push_back(index);
    }
  }
  if (!goes_wrong && sharing.capping_links.empty()) {
    return sharing;
  }
  sharing.stretch = stretch_for(positive);
  // The solver overlooks a transfer if the inverse of its latency is below the precision.
  sharing.settings = {fmt::format("network/latency-factor:{}", 1 / sharing.stretch),
                      fmt::format("maxmin/precision:{}", 1 / (16 * positive.most * sharing.stretch))};
  if (!sharing.capping_links.empty()) {
    // With a TCP window of 0, only a transfer without latency has a cap.
    sharing.settings.emplace_back("network/TCP-gamma:1e300");
  }
  return sharing;
}

std::string stretch_coordinates(const std::string& xml, double stretch) {
  constexpr std::string_view opening = " coordinates=\"";
  std::string stretched;
  std::size_t copied = 0;
  for (std::size_t at = xml.find(opening); at != std::string::npos; at = xml.find(opening, copied)) {
    const std::size_t first = at + opening.size();
    stretched.append(xml, copied, first - copied);
    copied = xml.find('"', first);
    std::istringstream numbers(xml.substr(first, copied - first));
    const char* gap = "";
    // SimGrid has already read them, and in this way.
    for (std::string number; numbers >> number; gap = " ") {
      stretched += fmt::format("{}{}", gap, std::stod(number) * stretch);
    }
  }
  return stretched.append(xml, copied);
}

}  // namespace queuegrid
