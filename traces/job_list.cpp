#include "traces/job_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/base/text.hpp"
#include "model/tables/table.hpp"

namespace queuegrid {
namespace {

/// How a list gives its arrivals.
struct Arrivals {
  Reference file;
  Clock clock = Clock::numbers;
  ColumnSummary column;
};

std::shared_ptr<JobList> read_job_list(bool needs_work, Arrivals& arrivals, std::vector<std::string>& notes) {
  const Reference& file = arrivals.file;
  Clock& clock = arrivals.clock;
  auto list = std::make_shared<JobList>();
  const std::vector<Column> columns{{.name = "arrival", .dimension = Dimension::time, .clock = &clock},
                                    {.name = "work", .dimension = Dimension::work, .required = needs_work},
                                    {.name = "deadline", .dimension = Dimension::time, .required = false},
                                    {.name = "size", .dimension = Dimension::size, .required = false}};
  const TableSummary summary = read_table(file.name, file.where, columns, [&](TableRow row) {
    list->jobs.push_back({.arrival = row[0].value_or(0),
                          .work = row[1].value_or(0),
                          .deadline = row[2].value_or(never),
                          .size = std::ceil(row[3].value_or(never))});
    list->mean_work += (list->jobs.back().work - list->mean_work) / static_cast<double>(list->jobs.size());
    list->has_deadlines |= row[2].has_value();
    list->has_sizes |= row[3].value_or(0) > 0;
  });
  if (const double last = std::ranges::max(list->jobs, {}, &ListedJob::arrival).arrival;
      last >= 100 * first_unix_time) {
    throw InputError(
        {{file.name},
         fmt::format("the last arrival is {} s, which looks like a Unix time in a smaller unit", last),
         "put the unit in the header, such as arrival_ms"});
  }
  arrivals.column = summary.columns[0];
  notes.insert(notes.end(), summary.notes.begin(), summary.notes.end());
  if (!needs_work && summary.columns[1].is_present) {
    notes.push_back(
        fmt::format("The column work of {} is not used, since every VM on its jobs' way has work of its own.",
                    file.name));
  }
  if (clock != Clock::numbers && summary.columns[2].has_colons) {
    notes.push_back(fmt::format(
        "The deadlines of {} were read as the time allowed after each arrival, not as times of day.",
        file.name));
  }
  if (!std::ranges::is_sorted(list->jobs, {}, &ListedJob::arrival)) {
    std::ranges::stable_sort(list->jobs, {}, &ListedJob::arrival);
    notes.push_back(fmt::format("The rows of {} were sorted by arrival.", file.name));
  }
  if (std::ranges::any_of(
          list->jobs, [](const ListedJob& job) { return job.size != never && job.size > largest_size; })) {
    throw InputError({{file.name}, "a job's size is above 1e15 bytes", "check the column's unit"});
  }
  if (std::ranges::any_of(list->jobs, [](const ListedJob& job) {
        return job.deadline != never && job.deadline >= first_unix_time;
      })) {
    throw InputError({{file.name},
                      "a deadline is above 1e9 s, so it looks like a Unix time",
                      "give each as the time allowed after its arrival"});
  }
  clock = list->jobs.front().arrival >= first_unix_time && clock == Clock::numbers ? Clock::date : clock;
  return list;
}

/// The arrivals of several lists must be on one clock.
void check_clocks(const std::vector<Arrivals>& lists, std::vector<std::string>& notes) {
  const bool some_have_zones =
      std::ranges::any_of(lists, [](const Arrivals& each) { return !each.column.lacks_zones; });
  for (const auto& [file, clock, column] : lists) {
    if (clock != lists[0].clock || (clock == Clock::uncertain_date && &file != &lists[0].file)) {
      throw InputError({file.where,
                        "the job lists give their arrivals in ways that cannot be put on one clock",
                        "use seconds from the start in all of them, or dates such as 2024-02-01 16:48:26"});
    }
    if (!column.doubtful_zone.empty()) {
      throw InputError(
          {{file.name},
           fmt::format(
               "the time zone {} has no sure offset from UTC, so the job lists cannot be put on one clock",
               column.doubtful_zone),
           "write an offset such as +05:30 in its place, or after a date a name such as Asia/Kolkata"});
    }
    if (column.lacks_zones && some_have_zones) {
      notes.push_back(fmt::format(
          "The arrivals of {} have no time zone, so beside the other job lists they are taken as UTC.",
          file.name));
    }
  }
}

/// The list's own values win over the source's.
void note_replaced_keys(const Source& source, std::vector<std::string>& notes) {
  const auto note = [&](const char* key, bool is_set, double ListedJob::*column) {
    if (is_set && std::ranges::count(source.list->jobs, never, column) == 0) {
      notes.push_back(
          fmt::format("The {} of {} has no effect, since each listed job has its own.", key, source.name));
    }
  };
  note("deadline", source.deadline != never, &ListedJob::deadline);
  note("size", source.size > 0, &ListedJob::size);
}

}  // namespace

void load_job_lists(Scenario& scenario) {
  std::vector<std::shared_ptr<JobList>> lists;
  double first_arrival = never;
  std::vector<Arrivals> arrivals;
  for (Source& source : scenario.sources) {
    if (!source.job_file) {
      continue;
    }
    const bool gives_work =
        std::ranges::any_of(source.path, [&](const Stop& stop) { return !scenario.vms[stop.vm].work; });
    arrivals.push_back({*source.job_file});
    source.list = lists.emplace_back(read_job_list(gives_work, arrivals.back(), scenario.notes));
    note_replaced_keys(source, scenario.notes);
    first_arrival = std::min(first_arrival, source.list->jobs.front().arrival);
    if (source.list->has_sizes) {
      source.sized_at = source.job_file->where;
    }
  }
  if (lists.size() > 1) {
    check_clocks(arrivals, scenario.notes);
  }
  if (!lists.empty() && scenario.run.jobs) {
    scenario.notes.emplace_back("A job list runs to its end, whatever number of jobs is asked for.");
  }
  if (!arrivals.empty() && arrivals[0].clock != Clock::numbers) {
    for (const auto& list : lists) {
      for (ListedJob& job : list->jobs) {
        job.arrival = seconds_between(first_arrival, job.arrival);
      }
    }
    scenario.notes.emplace_back("The arrivals are timestamps, so time 0 is the first one.");
  }
}

}  // namespace queuegrid
