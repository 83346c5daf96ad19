#include "sim/process/usable_cores.hpp"

#include <sched.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <fstream>
#include <iterator>
#include <limits>
#include <sstream>
#include <string>
#include <vector>

// The files that are read here are described in proc(5) and cgroups(7).

namespace queuegrid {
namespace {

namespace fs = std::filesystem;

constexpr double unlimited = std::numeric_limits<double>::infinity();

bool lists_cpu(const std::string& list) {
  return ("," + list + ",").find(",cpu,") != std::string::npos;
}

/// This process's group in the one hierarchy of v2, or in that of v1 which controls the CPU. Empty if none.
fs::path own_group(const fs::path& root, bool v2) {
  std::ifstream lines(root / "proc/self/cgroup");
  std::string hierarchy;
  std::string controllers;
  for (std::string group; std::getline(lines, hierarchy, ':') && std::getline(lines, controllers, ':') &&
                          std::getline(lines, group);) {
    if (v2 ? hierarchy == "0" : lists_cpu(controllers)) {
      return group;
    }
  }
  return {};
}

fs::path unescaped(std::string path) {
  for (const auto& [code, letter] :
       {std::pair("\\040", " "), {"\\011", "\t"}, {"\\012", "\n"}, {"\\134", "\\"}}) {
    boost::algorithm::replace_all(path, code, letter);
  }
  return path;
}

/// For no limit, v1 writes -1 and v2 "max".
double quota_of(const fs::path& group, bool v2) {
  double quota = 0;
  double period = 0;
  if (v2) {
    std::ifstream(group / "cpu.max") >> quota >> period;
  } else {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  if (quota > 0 && period > 0) {
    return quota / period;
  }
  return unlimited;
}

/// The tightest quota on the way to this process's group, as far as one line of mountinfo shows it.
double quota_under_mount(const fs::path& root, const std::string& line) {
  std::istringstream stream(line);
  const std::vector<std::string> fields(std::istream_iterator<std::string>(stream), {});
  if (fields.size() < 10) {
    return unlimited;
  }
  const std::string& type = fields[fields.size() - 3];
  const bool v2 = type == "cgroup2";
  if (!v2 && (type != "cgroup" || !lists_cpu(fields.back()))) {
    return unlimited;
  }
  // A container is often shown only its own part of the hierarchy.
  const fs::path below = own_group(root, v2).lexically_relative(unescaped(fields[3]));
  if (below.empty() || *below.begin() == "..") {
    return unlimited;
  }
  fs::path group = root / unescaped(fields[4]).relative_path();
  double least = quota_of(group, v2);
  for (const fs::path& name : below) {
    group /= name;
    least = std::min(least, quota_of(group, v2));
  }
  return least;
}

std::size_t cores_in_mask() {
  // One set holds 1024 cores, and the call fails on a machine that can have more.
  std::vector<cpu_set_t> sets(64);
  const std::size_t bytes = sets.size() * sizeof(cpu_set_t);
  return sched_getaffinity(0, bytes, sets.data()) == 0 ? CPU_COUNT_S(bytes, sets.data()) : 1;
}

}  // namespace

std::optional<double> cpu_quota(const fs::path& root) {
  double least = unlimited;
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    least = std::min(least, quota_under_mount(root, line));
  }
  return least < unlimited ? std::optional(least) : std::nullopt;
}

std::size_t usable_cores(const fs::path& root) {
  return static_cast<std::size_t>(
      std::min(static_cast<double>(cores_in_mask()), std::ceil(cpu_quota(root).value_or(unlimited))));
}

}  // namespace queuegrid
