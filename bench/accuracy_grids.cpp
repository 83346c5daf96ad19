#include "bench/accuracy_grids.hpp"

#include <fmt/core.h>

#include <array>
#include <filesystem>
#include <tuple>

#include "bench/harness.hpp"

namespace queuegrid {
namespace {

using enum Quantity;

/// One class, with gamma work of scv 0, 0.4 and 3, on 1, 4 and 16 cores.
std::vector<std::string> one_class(const std::string& arrivals, const std::vector<double>& arrival_scvs,
                                   const std::vector<double>& loads, const std::string& keys) {
  std::vector<std::string> scenarios;
  for (const double arrival_scv : arrival_scvs) {
    for (const double work_scv : {0.0, 0.4, 3.0}) {
      for (const int cores : {1, 4, 16}) {
        for (const double load : loads) {
          scenarios.push_back(one_vm(rate_law(arrivals, load * cores, arrival_scv),
                                     rate_law("gamma", 1, work_scv),
                                     fmt::format("cores = {}\n{}", cores, keys)));
        }
      }
    }
  }
  return scenarios;
}

/// The GPS paper's three classes and weight rows, with gamma laws.
std::vector<std::string> three_classes(const std::string& discipline) {
  constexpr std::array rates{1.5, 1.0, 2.0};
  std::vector<std::string> scenarios;
  for (const auto& weights : {std::array{4, 3, 5}, std::array{3, 2, 1}, std::array{1, 4, 2}}) {
    for (const auto& [arrival_scv, work_scv] :
         {std::pair(0.5, 0.5), std::pair(0.2, 0.25), std::pair(2.0, 3.0)}) {
      for (const double load : {0.6, 0.85}) {
        std::string text = fmt::format("[[vm]]\nname = 'app'\ndiscipline = '{}'\nwork = {}\n", discipline,
                                       rate_law("gamma", 4.5 / load, work_scv));
        for (std::size_t k = 0; k < rates.size(); ++k) {
          text += fmt::format("[[source]]\nname = 'c{}'\nto = 'app'\nweight = {}\narrivals = {}\n", k,
                              weights.at(k), rate_law("gamma", rates.at(k), arrival_scv));
        }
        scenarios.push_back(text);
      }
    }
  }
  return scenarios;
}

std::string source_to(const std::string& to, const std::string& arrivals, const std::string& keys = "",
                      const std::string& name = "web") {
  return fmt::format("[[source]]\nname = '{}'\nto = '{}'\narrivals = {}\n{}\n", name, to, arrivals, keys);
}

/// Equal VMs of 1 and 4 cores behind a balancer, at loads 0.6 and 0.85.
std::vector<std::string> farms(const std::string& policy, const std::vector<int>& counts,
                               const std::vector<double>& work_scvs) {
  std::vector<std::string> scenarios;
  for (const int count : counts) {
    for (const int cores : {1, 4}) {
      for (const double load : {0.6, 0.85}) {
        for (const double scv : work_scvs) {
          scenarios.push_back(source_to("front", rate_law("exponential", load * count * cores)) +
                              fmt::format("[[balancer]]\nname = 'front'\nto = 'app'\npolicy = '{}'\n"
                                          "[[vm]]\nname = 'app'\ncount = {}\ncores = {}\nwork = {}\n",
                                          policy, count, cores, rate_law("gamma", 1, scv)));
        }
      }
    }
  }
  return scenarios;
}

/// Three VMs in a row, of 1, 2 and 1 cores. The last sends a share `back` of its jobs to the first.
std::vector<std::string> rows_of_three(double back) {
  std::vector<std::string> scenarios;
  for (const double arrival_scv : {0.25, 1.0, 3.0}) {
    for (const auto& scvs :
         {std::array{0.25, 0.25, 0.25}, std::array{3.0, 0.25, 1.0}, std::array{0.1, 1.0, 3.0}}) {
      for (const double load : {0.6, 0.85}) {
        scenarios.push_back(source_to("a", rate_law("gamma", load * (1 - back), arrival_scv)) +
                            fmt::format("[[vm]]\nname = 'a'\nwork = {}\nto = 'b'\n[[vm]]\nname = 'b'\ncores "
                                        "= 2\nwork = {}\nto = 'c'\n"
                                        "[[vm]]\nname = 'c'\nwork = {}\nto = {{ a = {} }}\n",
                                        rate_law("gamma", 1, scvs[0]), rate_law("gamma", 0.5, scvs[1]),
                                        rate_law("gamma", 1, scvs[2]), back));
      }
    }
  }
  return scenarios;
}

/// Jobs without work go from the nodes under one leaf switch to those under another.
std::vector<std::string> across_a_fat_tree() {
  std::vector<std::string> scenarios;
  for (const int senders : {2, 4, 8}) {
    for (const int receivers : {2, 6}) {
      for (const double load : {0.4, 0.7}) {
        // 1.25 MB take 10 ms on a link, and two cables lead up from a leaf switch.
        scenarios.push_back(
            fmt::format("platform = '{}'\n", std::filesystem::absolute("platforms/fat-tree.xml").string()));
        for (int sender = 0; sender < senders; ++sender) {
          scenarios.back() += source_to("app", rate_law("exponential", 200 * load / senders),
                                        fmt::format("work = 0\nsize = '1.25MB'\nhost = 'node-1{}'", sender),
                                        fmt::format("s{}", sender));
        }
        scenarios.back() +=
            fmt::format("[[vm]]\nname = 'app'\ncount = {}\nhosts = 'node-3[4-9]'\n", receivers);
      }
    }
  }
  return scenarios;
}

/// A short class above a long one, with half of the load each.
std::vector<std::string> two_priorities(const std::string& discipline) {
  std::vector<std::string> scenarios;
  for (const int cores : {2, 8}) {
    for (const double load : {0.6, 0.85}) {
      for (const double scv : {0.25, 1.0, 3.0}) {
        scenarios.push_back(
            source_to("app", rate_law("exponential", load * cores / 2),
                      "priority = 1\nwork = " + rate_law("gamma", 1, scv), "high") +
            source_to("app", rate_law("exponential", load * cores / 6),
                      "work = " + rate_law("gamma", 1.0 / 3, scv), "low") +
            fmt::format("[[vm]]\nname = 'app'\ncores = {}\ndiscipline = '{}'\n", cores, discipline));
      }
    }
  }
  return scenarios;
}

/// Tiers whose busiest nodes have this load of updates, at 30% and 70% of their limit.
std::vector<std::string> tiers(double update_load) {
  std::vector<std::string> scenarios;
  for (const auto& [structure, part, visits] :
       {std::tuple("'partial-table'\ntopology = 'ring'", 0.125, 3.0),
        std::tuple("'partial-table'\ntopology = 'chordal'", 0.125, 2.375),
        std::tuple("'partial-table'\ntopology = 'complete'", 0.125, 1.875),
        std::tuple("'hierarchical'", 1.0, 0.5)}) {
    for (const double entries : {8.0, 64.0}) {
      for (const double load : {0.3, 0.7}) {
        scenarios.push_back(source_to("tier", rate_law("exponential", load * (1 - update_load) /
                                                                          (entries * part * part * visits))) +
                            fmt::format("[[scheduler]]\nname = 'tier'\nstructure = {}\nnodes = 8\nfanout = "
                                        "[2, 2, 2]\nvirtual_servers = {}\n"
                                        "update_rate = {}\ntask_size = 1e9\n",
                                        structure, entries, update_load / (entries * part)));
      }
    }
  }
  return scenarios;
}

}  // namespace

std::vector<Grid> accuracy_grids() {
  const std::vector<double> scvs{0.25, 0.5, 2};
  const std::vector<double> loads{0.6, 0.85};
  const std::vector<double> high_loads{0.85, 1.1};
  return {
      {"G/G/m", Scope::vm, {response_time, waiting_time}, one_class("gamma", scvs, loads, "")},
      {"G/G/m/m+5",
       Scope::vm,
       {response_time, blocking},
       one_class("gamma", scvs, high_loads, "waiting_room = 5")},
      {"G/G/m-PS", Scope::vm, {response_time}, one_class("gamma", scvs, loads, "discipline = 'ps'")},
      {"GE/G/m/m+10",
       Scope::vm,
       {jobs, waiting_time, blocking},
       one_class("ge", {1, 3, 9}, high_loads, "waiting_room = 10")},
      {"gps", Scope::job_class, {jobs}, three_classes("gps")},
      {"weighted-pps", Scope::job_class, {jobs}, three_classes("weighted-pps")},
      {"balancer: shortest-queue", Scope::source, {response_time}, farms("shortest-queue", {2, 8, 32}, {1})},
      {"balancer: shortest-queue, other work",
       Scope::source,
       {response_time},
       farms("shortest-queue", {2, 8, 32}, {0.25, 3})},
      {"balancer: power-of-d, few VMs", Scope::source, {response_time}, farms("power-of-d", {4, 8}, {1})},
      {"balancer: power-of-d, many VMs", Scope::source, {response_time}, farms("power-of-d", {32, 256}, {1})},
      {"balancer: power-of-d, other work",
       Scope::source,
       {response_time},
       farms("power-of-d", {32, 256}, {0.25, 3})},
      {"balancer: idle-queue", Scope::source, {response_time}, farms("idle-queue", {2, 8, 32}, {0.25, 1, 3})},
      {"balancer: least-work", Scope::source, {response_time}, farms("least-work", {2, 8}, {0.4, 1, 3})},
      {"balancer: round-robin", Scope::source, {response_time}, farms("round-robin", {2, 8}, {0.25, 3})},
      {"network: in a row", Scope::source, {response_time}, rows_of_three(0)},
      {"network: with feedback", Scope::source, {response_time}, rows_of_three(0.5)},
      {"network: several bottlenecks", Scope::source, {response_time}, across_a_fat_tree(), true},
      {"priority", Scope::source, {response_time}, two_priorities("priority")},
      {"priority: preemptive", Scope::source, {response_time}, two_priorities("preemptive-priority")},
      {"tier: light updates", Scope::tier, {response_time}, tiers(0.002)},
      {"tier: heavy updates", Scope::tier, {response_time}, tiers(0.4)},
  };
}

}  // namespace queuegrid
