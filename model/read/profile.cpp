#include "model/read/profile.hpp"

#include <fmt/core.h>

#include <utility>

#include "model/base/text.hpp"
#include "model/base/text_file.hpp"
#include "model/tables/clock.hpp"
#include "model/tables/csv.hpp"

namespace queuegrid {
namespace {

class ProfileReader {
 public:
  ProfileReader(const ProfileSource& source, ProfileKind kind) : kind_(kind) {
    if (source.period > 0) {
      repeat_ = {source.period, false, source.file.where};
    }
    const std::string text = source.lines ? std::string(source.file.where.line - 1, '\n') + *source.lines
                                          : read_text_file(source.file.name, source.file.where);
    for_each_row(text, source.file.name, ' ', 0, 2,
                 [this](const Cells& cells, const Location& where) { read_line(cells, where); });
    cells_.check_marks();
    if (dates_.empty()) {
      throw InputError(
          {{source.file.name, 1}, "the profile has no dates", "add lines of a date and a value"});
    }
  }

  [[nodiscard]] Trace trace(double nominal) const {
    const double period =
        !repeat_ ? dates_.back() + 1 : repeat_->seconds + (repeat_->after_last ? dates_.back() : 0);
    if (repeat_ && (period < dates_.back() || period == 0)) {
      throw InputError({repeat_->where, "the period ends before the last date", "make it longer"});
    }
    Trace trace{.loop_from = std::nullopt};
    if (dates_.front() > 0) {
      trace.rows.push_back({dates_.front(), nominal});
    }
    if (repeat_) {
      trace.loop_from = trace.rows.size();
    }
    for (std::size_t line = 0; line < values_.size(); ++line) {
      const double end = line + 1 < dates_.size() ? dates_[line + 1] : period + dates_.front();
      if (end > dates_[line]) {
        trace.rows.push_back({end - dates_[line], values_[line]});
      }
    }
    return trace;
  }

 private:
  struct Repeat {
    double seconds;
    bool after_last;  ///< LOOPAFTER; otherwise PERIODICITY
    Location where;
  };

  void read_line(const Cells& cells, const Location& where) {
    const std::string word = lower_case(cells[0]);
    if (word == "stochastic") {
      refuse_unbuilt(where, "stochastic profiles",
                     "list the dates, or drive a link by a [[channel]] with rates and a generator");
    }
    if (word.starts_with('%')) {
      return;
    }
    if (cells.size() < 2) {
      throw InputError({where, "the line has no value", "write a date, a space and a value, such as 4.5 1"});
    }
    if (word == "periodicity" || word == "loopafter") {
      if (std::exchange(has_repeat_line_, true)) {
        throw InputError({where, "the profile repeats in two ways", "keep one PERIODICITY or LOOPAFTER"});
      }
      repeat_ = {cells_.read(cells[1], cells[0], Dimension::time, "", where), word == "loopafter", where};
      return;
    }
    const double date = cells_.read(cells[0], "the date", Dimension::time, "", where);
    if (dates_.empty() && date >= first_unix_time) {
      throw InputError(
          {where, "the first date looks like a Unix time", "count the seconds from the start of the run"});
    }
    if (!dates_.empty() && date < dates_.back()) {
      throw InputError(
          {where, fmt::format("the date {} comes after {}", date, dates_.back()), "sort the lines by date"});
    }
    dates_.push_back(date);
    values_.push_back(read_value(cells[1], where));
  }

  double read_value(const std::string& cell, const Location& where) {
    if (kind_ == ProfileKind::bandwidth) {
      return cells_.read(cell, "the bandwidth", Dimension::throughput, "Bps", where);
    }
    const bool is_state = kind_ == ProfileKind::state;
    const double value = cells_.read(cell, is_state ? "the state" : "the speed", Dimension::share, "", where);
    if (is_state && value != 0 && value != 1) {
      throw InputError({where, fmt::format("the state is {}", cell), "write 1 for up or 0 for down"});
    }
    if (value > 10) {
      throw InputError({where, fmt::format("the speed is {} times the host's", cell),
                        "write a factor on the host's speed, such as 0.5 or 50%, and no flop/s"});
    }
    return value;
  }

  ProfileKind kind_;
  CellReader cells_{' ', 2};
  std::optional<Repeat> repeat_;
  bool has_repeat_line_ = false;
  std::vector<double> dates_;
  std::vector<double> values_;
};

}  // namespace

std::shared_ptr<const Trace> load_profile(const ProfileSource& source, ProfileKind kind, double nominal,
                                          Scenario& scenario) {
  auto trace = std::make_shared<const Trace>(ProfileReader(source, kind).trace(nominal));
  scenario.inputs.push_back(source.file.name);
  const std::string name = source.lines ? "The profile at " + to_string(source.file.where) : source.file.name;
  if (kind != ProfileKind::state && long_run_rate(*trace) == 0) {
    throw UnstableError({source.lines ? source.file.where : Location{source.file.name},
                         "the profile ends in an outage for ever, which could strand jobs",
                         "end it with a value above 0, however late, or repeat it with LOOPAFTER"});
  }
  if (!trace->loop_from && !replays_job_list(scenario)) {
    scenario.notes.push_back(fmt::format(
        "{} does not repeat, so in steady state only its last value counts. LOOPAFTER repeats it.", name));
  }
  return trace;
}

}  // namespace queuegrid
