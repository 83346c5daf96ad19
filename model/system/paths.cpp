#include "model/system/paths.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "model/base/text.hpp"

namespace queuegrid {
namespace {

/// By VM.
std::vector<bool> find_ways_out(const std::vector<Vm>& vms) {
  std::vector<std::vector<std::size_t>> senders(vms.size());
  std::vector<bool> way_out(vms.size());
  std::vector<std::size_t> found;
  for (std::size_t index = 0; index < vms.size(); ++index) {
    const Vm& vm = vms[index];
    double passed = vm.balancing ? 1 : 0;
    for (const Hop& hop : vm.to) {
      senders[hop.vm].push_back(index);
      passed += hop.share;
    }
    if (passed < 1 - 1e-9) {
      way_out[index] = true;
      found.push_back(index);
    }
  }
  for (std::size_t done = 0; done < found.size(); ++done) {
    for (const std::size_t sender : senders[found[done]]) {
      if (!way_out[sender]) {
        way_out[sender] = true;
        found.push_back(sender);
      }
    }
  }
  return way_out;
}

}  // namespace

void require_exits(const std::vector<Vm>& vms) {
  const std::vector<bool> way_out = find_ways_out(vms);
  std::size_t at = std::find(way_out.begin(), way_out.end(), false) - way_out.begin();
  if (at == vms.size()) {
    return;
  }
  std::vector<std::size_t> walk;
  for (std::set<std::size_t> seen; seen.insert(at).second;) {
    walk.push_back(at);
    at = std::ranges::find_if(vms[at].to, [&](const Hop& hop) { return !way_out[hop.vm]; })->vm;
  }
  std::vector<std::string> names;
  for (auto step = std::ranges::find(walk, at); step != walk.end(); ++step) {
    names.push_back('"' + vms[*step].name + '"');
  }
  throw InputError(
      {vms[at].where, fmt::format("no job can leave the loop through {}", join(names)),
       fmt::format(R"(let some leave, with probabilities that sum to less than 1: to = {{ "{}" = 0.9 }})",
                   vms[at].name)});
}

std::vector<std::size_t> reachable_from(const std::vector<Vm>& vms, std::size_t first) {
  std::vector<std::size_t> found{first};
  std::set<std::size_t> seen{first};
  for (std::size_t done = 0; done < found.size(); ++done) {
    for (const Hop& hop : vms[found[done]].to) {
      if (seen.insert(hop.vm).second) {
        found.push_back(hop.vm);
      }
    }
  }
  return found;
}

}  // namespace queuegrid
