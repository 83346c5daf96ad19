#include "model/read/chain_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/base/limits.hpp"

namespace queuegrid {
namespace {

Generator read_generator(const Field& field, std::size_t states) {
  const std::string shape = fmt::format("write {0} rows of {0} numbers, one for each rate", states);
  Generator generator;
  for (const Field& row : field.items()) {
    std::vector<double> flows;
    double leaving = 0;
    for (const Field& entry : row.items()) {
      const bool diagonal = flows.size() == generator.size();
      flows.push_back(entry.value(Dimension::rate, diagonal ? Sign::any : Sign::not_negative));
      leaving += diagonal ? 0 : flows.back();
    }
    if (flows.size() != states || generator.size() == states) {
      row.refuse("does not fit the rates", shape);
    }
    double& diagonal = flows[generator.size()];
    if (std::abs(diagonal + leaving) > 1e-6 * leaving) {
      row.refuse(fmt::format("sums to {:g} instead of 0", diagonal + leaving),
                 fmt::format("set its diagonal entry to {}", -leaving));
    }
    diagonal = -leaving;
    generator.push_back(std::move(flows));
  }
  if (generator.size() != states) {
    field.refuse("does not fit the rates", shape);
  }
  return generator;
}

}  // namespace

ModulatedRate read_chain(const Fields& fields, Dimension dimension, std::vector<std::string>& notes) {
  const Field list =
      fields.require("rates", dimension == Dimension::rate ? "[10, 100]" : R"(["0Mbps", "4Mbps"])");
  if (list.node().is_array() && list.node().as_array()->size() > most_chain_states) {
    list.refuse("is too long", fmt::format("give at most {} rates", most_chain_states));
  }
  std::vector<double> all_rates;
  for (const Field& rate : list.items()) {
    all_rates.push_back(rate.value(dimension, Sign::not_negative));
  }

  const Field matrix = fields.require("generator", "[[-1, 1], [2, -2]]");
  const Generator all_flows = read_generator(matrix, all_rates.size());
  const std::vector<std::size_t> kept = recurrent_states(all_flows);
  if (kept.empty()) {
    matrix.refuse("has separate parts, so the long run depends on the start", "add transitions between them");
  }
  std::vector<double> rates;
  Generator generator;
  for (const std::size_t from : kept) {
    rates.push_back(all_rates[from]);
    std::ranges::transform(kept, std::back_inserter(generator.emplace_back()),
                           [&](std::size_t to) { return all_flows[from][to]; });
  }
  if (kept.size() < all_rates.size()) {
    notes.push_back(fmt::format("{} of the {} states at {} are left for good, so they are dropped.",
                                all_rates.size() - kept.size(), all_rates.size(), to_string(matrix.where())));
  }
  if (std::ranges::max(rates) == 0) {
    list.refuse("gives a rate of 0 in the long run",
                "give a positive rate to a state that the chain returns to");
  }
  return modulate(std::move(rates), std::move(generator));
}

}  // namespace queuegrid
