#include "bench/accuracy_grids.hpp"

#include <fmt/core.h>

#include <array>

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
          scenarios.push_back(one_vm(law(arrivals, load * cores, arrival_scv), law("gamma", 1, work_scv),
                                     fmt::format("cores = {}\n{}", cores, keys)));
        }
      }
    }
  }
  return scenarios;
}

/// The GPS paper's three classes and weight rows, with gamma laws.
std::vector<std::string> three_classes(const std::string& discipline, int cores) {
  constexpr std::array rates{1.5, 1.0, 2.0};
  std::vector<std::string> scenarios;
  for (const auto& weights : {std::array{4, 3, 5}, std::array{3, 2, 1}, std::array{1, 4, 2}}) {
    for (const auto& [arrival_scv, work_scv] :
         {std::pair(0.5, 0.5), std::pair(0.2, 0.25), std::pair(2.0, 3.0)}) {
      for (const double load : {0.6, 0.85}) {
        std::string text = fmt::format("[[vm]]\nname = 'app'\ndiscipline = '{}'\ncores = {}\nwork = {}\n",
                                       discipline, cores, law("gamma", 4.5 / (load * cores), work_scv));
        for (std::size_t k = 0; k < rates.size(); ++k) {
          text += fmt::format("[[source]]\nname = 'c{}'\nto = 'app'\nweight = {}\narrivals = {}\n", k,
                              weights.at(k), law("gamma", rates.at(k), arrival_scv));
        }
        scenarios.push_back(text);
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
      {"gps", Scope::job_class, {jobs}, three_classes("gps", 1)},
      {"weighted-pps", Scope::job_class, {jobs}, three_classes("weighted-pps", 1)},
      {"gps on two cores", Scope::vm, {response_time}, three_classes("gps", 2)},
  };
}

}  // namespace queuegrid
