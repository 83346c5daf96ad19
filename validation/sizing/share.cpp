#include "validation/sizing/share.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "validation/results/value_text.hpp"

namespace queuegrid {
namespace {

std::string count_left_out(const std::vector<Outcome>& outcomes) {
  const auto unstable = std::ranges::count(outcomes, Status::unstable, &Outcome::status);
  const auto bad =
      std::ssize(outcomes) - unstable - std::ranges::count(outcomes, Status::ok, &Outcome::status);
  return (unstable > 0 ? fmt::format(" Left out: {} on which the channel itself is too slow.", unstable)
                       : "") +
         (bad > 0 ? fmt::format(" Left out: {} that could not be read or run.", bad) : "");
}

}  // namespace

Outcome size_for_share(const std::vector<Outcome>& outcomes, double share, const std::string& name) {
  std::vector<double> needs;
  Sizing size{.decided_by = "replay"};
  for (const Outcome& outcome : outcomes) {
    if (const auto& own = outcome.size) {
      needs.push_back(own->value.value_or(never));
      size.key = own->key;
      size.unit = own->unit;
      size.shown = std::max(size.shown, own->shown);
      size.decided_by = own->decided_by == "replay" ? size.decided_by : own->decided_by;
    }
  }
  Outcome result{.scenario = name};
  if (needs.empty()) {
    result.status = std::ranges::count(outcomes, Status::unstable, &Outcome::status) > 0 ? Status::unstable
                                                                                         : Status::refused;
    result.reason = "No trace has a result, so no capacity is given for a share of them.";
    result.findings = {result.reason};
    return result;
  }
  std::ranges::sort(needs);
  const double rank = std::max(1.0, std::ceil(share * static_cast<double>(needs.size()) - 1e-9));
  const double least = needs[static_cast<std::size_t>(rank) - 1];
  const auto met = std::ranges::count_if(needs, [&](double need) { return need <= least && need != never; });
  std::string text =
      fmt::format("No {} meets the target on {:g}% of the stable traces: at most {} of {} can.", size.key,
                  100 * share, met, needs.size());
  if (least != never) {
    size.value = size.shown = least;
    text = fmt::format(
        "{} = {} is the least that meets the target on {:g}% of the stable traces. It does on {} of {}.",
        size.key, size_text(size.unit, least), 100 * share, met, needs.size());
  }
  result.findings = {text + count_left_out(outcomes)};
  result.size = size;
  return result;
}

}  // namespace queuegrid
