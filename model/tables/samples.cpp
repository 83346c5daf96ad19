#include "model/tables/samples.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/tables/table.hpp"

namespace queuegrid {
namespace {

/// The names of a column that holds when jobs arrived.
std::vector<std::string> time_names() {
  return {"arrival", "arrivals", "arrived", "timestamp", "datetime", "date"};
}

std::optional<std::string> column_of_times(const TableFile& table) {
  for (const std::string& name : time_names()) {
    if (table.names({.name = name, .dimension = Dimension::time})) {
      return name;
    }
  }
  return std::nullopt;
}

std::vector<double> gaps_between(std::vector<double> times, const Reference& file,
                                 std::vector<std::string>& notes) {
  if (std::ranges::min(times) == std::ranges::max(times)) {
    throw InputError({{file.name},
                      "the file has just one time of arrival, which makes no gap",
                      "add later ones; or if the values are gaps, name the column gap"});
  }
  const bool is_sorted = std::ranges::is_sorted(times);
  std::ranges::sort(times);
  if (times.front() >= 100 * first_unix_time) {
    throw InputError({{file.name},
                      fmt::format("the first arrival is {} s, which looks like a Unix time in a smaller unit",
                                  times.front()),
                      "put the unit in the header, such as arrival_ms"});
  }
  notes.push_back(
      fmt::format("{} holds times of arrival{}, so the law is that of the gaps between them. If the values "
                  "are gaps already, name the column gap.",
                  file.name, is_sorted ? "" : ", which were out of order and are sorted"));
  for (std::size_t row = 0; row + 1 < times.size(); ++row) {
    times[row] = seconds_between(times[row], times[row + 1]);
  }
  times.pop_back();
  return times;
}

bool only_rises(const std::vector<double>& values) {
  return values.size() > 2 && std::ranges::is_sorted(values) && values.front() < values.back();
}

}  // namespace

std::vector<double> read_samples(const Reference& file, Dimension dimension,
                                 std::vector<std::string>& notes) {
  Column column{.name = dimension == Dimension::work ? "work" : "gap", .dimension = dimension};
  std::vector<std::string> names = time_names();
  names.push_back(column.name);
  TableFile table(file, names);
  const bool is_named = table.names(column);
  const std::optional<std::string> times = is_named ? std::nullopt : column_of_times(table);
  const bool wants_gaps = dimension != Dimension::work;
  Clock clock = Clock::numbers;
  if (wants_gaps && !is_named && (times || table.ends_in_date())) {
    column.name = times.value_or("arrival");
    column.clock = &clock;
  }
  std::vector<double> values;
  const TableSummary summary =
      table.read({column}, [&](TableRow row) { values.push_back(row[0].value_or(0)); });
  notes.insert(notes.end(), summary.notes.begin(), summary.notes.end());
  const bool could_be_times = wants_gaps && !is_named;
  if (column.clock != nullptr ||
      (could_be_times && std::ranges::min(values) >= first_unix_time && only_rises(values))) {
    return gaps_between(std::move(values), file, notes);
  }
  if (could_be_times && only_rises(values)) {
    if (summary.columns[0].has_colons) {
      throw InputError({{file.name, 1},
                        "the values only rise, so they could be times of day or gaps",
                        "start the file with the header arrival for times, or gap for gaps"});
    }
    notes.push_back(
        fmt::format("The values of {} only rise, as times of arrival do, but were read as the gaps between "
                    "arrivals. Give it the header arrival for times, or gap for gaps.",
                    file.name));
  } else if (times) {
    notes.push_back(
        fmt::format("The column {} of {} was read as work, although its name suggests times of arrival.",
                    *times, file.name));
  }
  if (values[0] == 0 && std::ranges::count(values, 0) == 1) {
    notes.push_back(fmt::format(
        "The first value of {} is its only 0. If it is a header, as pandas writes one, rename it.",
        file.name));
  }
  return values;
}

}  // namespace queuegrid
