#include "model/link_profile.hpp"

#include <fmt/core.h>

#include "model/csv.hpp"
#include "model/text.hpp"
#include "model/text_file.hpp"

namespace queuegrid {

Trace read_bandwidth_profile(const Reference& file, double nominal) {
  struct Repeat {
    double seconds;
    bool after_last;  ///< LOOPAFTER; otherwise PERIODICITY
    Location where;
  };
  std::optional<Repeat> repeat;
  std::vector<double> dates;
  std::vector<double> rates;
  CellReader reader(' ', 2);
  const auto read_line = [&](const Cells& cells, const Location& where) {
    const std::string word = lower_case(cells[0]);
    if (word == "stochastic") {
      refuse_unbuilt(where, "stochastic profiles",
                     "drive the link by a [[channel]] with rates and a generator");
    }
    if (word.starts_with('%')) {
      return;
    }
    if (cells.size() < 2) {
      throw InputError({where, "the line has no value", "write a date and a bandwidth, such as 4.5 1000000"});
    }
    if (word == "periodicity" || word == "loopafter") {
      repeat = {reader.read(cells[1], cells[0], Dimension::time, "", where), word == "loopafter", where};
      return;
    }
    const double date = reader.read(cells[0], "the date", Dimension::time, "", where);
    if (!dates.empty() && date < dates.back()) {
      throw InputError(
          {where, fmt::format("the date {} comes after {}", date, dates.back()), "sort the lines by date"});
    }
    dates.push_back(date);
    rates.push_back(reader.read(cells[1], "the bandwidth", Dimension::throughput, "Bps", where));
  };
  for_each_row(read_text_file(file.name, file.where), file.name, ' ', 0, 2, read_line);
  reader.check_marks();
  if (dates.empty()) {
    throw InputError({{file.name, 1}, "the profile has no dates", "add lines of a date and a bandwidth"});
  }
  const double period =
      !repeat ? dates.back() + 1 : repeat->seconds + (repeat->after_last ? dates.back() : 0);
  if (repeat && (period < dates.back() || period == 0)) {
    throw InputError({repeat->where, "the period ends before the last date", "make it longer"});
  }
  Trace trace{.loop_from = std::nullopt};
  if (dates.front() > 0) {
    trace.rows.push_back({dates.front(), nominal});
  }
  if (repeat) {
    trace.loop_from = trace.rows.size();
  }
  dates.push_back(period + dates.front());
  for (std::size_t line = 0; line < rates.size(); ++line) {
    if (dates[line + 1] > dates[line]) {
      trace.rows.push_back({dates[line + 1] - dates[line], rates[line]});
    }
  }
  return trace;
}

}  // namespace queuegrid
