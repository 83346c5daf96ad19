#include "traces/job_list.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/table.hpp"
#include "model/text.hpp"

namespace queuegrid {
namespace {

/// Arrivals from here on (the year 2001) are taken for Unix timestamps.
constexpr double first_timestamp = 1e9;

std::shared_ptr<JobList> read_job_list(const Reference& file, bool needs_work,
                                       std::vector<std::string>& notes) {
  auto list = std::make_shared<JobList>();
  const std::vector<Column> columns{{.name = "arrival", .dimension = Dimension::time},
                                    {.name = "work", .dimension = Dimension::work, .required = needs_work},
                                    {.name = "deadline", .dimension = Dimension::time, .required = false},
                                    {.name = "size", .dimension = Dimension::size, .required = false}};
  const auto others = read_table(file.name, file.where, columns, [&](TableRow row) {
    list->jobs.push_back(
        {.arrival = row[0].value_or(0), .work = row[1].value_or(0), .deadline = row[2].value_or(never)});
    list->has_deadlines |= row[2].has_value();
    list->has_sizes |= row[3].value_or(0) > 0;
  });
  if (!others.empty()) {
    notes.push_back(fmt::format("These columns of {} are not used: {}.", file.name, join(others)));
  }
  if (!std::ranges::is_sorted(list->jobs, {}, &ListedJob::arrival)) {
    std::ranges::stable_sort(list->jobs, {}, &ListedJob::arrival);
    notes.push_back(fmt::format("The rows of {} were sorted by arrival.", file.name));
  }
  return list;
}

}  // namespace

void load_job_lists(Scenario& scenario) {
  std::vector<std::shared_ptr<JobList>> lists;
  double first_arrival = never;
  for (Source& source : scenario.sources) {
    if (source.job_file) {
      lists.push_back(read_job_list(*source.job_file, !source.work, scenario.notes));
      source.list = lists.back();
      first_arrival = std::min(first_arrival, source.list->jobs.front().arrival);
      if (source.list->has_sizes) {
        source.sized_at = source.job_file->where;
      }
    }
  }
  if (!lists.empty() && first_arrival >= first_timestamp) {
    for (const auto& list : lists) {
      for (ListedJob& job : list->jobs) {
        job.arrival -= first_arrival;
      }
    }
    scenario.notes.push_back(fmt::format(
        "The arrivals look like Unix timestamps, so time 0 is the first one, {} s.", first_arrival));
  }
}

}  // namespace queuegrid
