#include <fmt/core.h>

#include <algorithm>

#include "model/base/text.hpp"
#include "model/tables/bare_times.hpp"
#include "model/tables/clock.hpp"
#include "model/tables/csv.hpp"
#include "model/tables/header.hpp"
#include "model/tables/time_zone.hpp"
#include "traces/formats.hpp"

namespace queuegrid {
namespace {

using Index = std::optional<std::size_t>;

std::string plain_name(std::string_view name) {
  std::string plain = lower_case(trim(name));
  std::ranges::replace(plain, ' ', '_');
  return plain;
}

std::string_view without_unit(std::string_view header) {
  if (const std::size_t bracket = header.find_first_of("(["); bracket != std::string_view::npos) {
    return header.substr(0, bracket);
  }
  const std::size_t unit = std::max(unit_in_header(header, Dimension::time).size(),
                                    unit_in_header(header, Dimension::throughput).size());
  const std::string_view stem = header.substr(0, header.size() - std::min(unit, header.size()));
  return unit > 0 && unit < header.size() ? stem.substr(0, stem.find_last_not_of(" _-/") + 1) : header;
}

struct Header {
  Cells names;
  char separator = ',';
  std::size_t line = 0;
  std::vector<std::size_t> rates;  ///< the columns that could hold them

  /// The first column with one of these names, in any case and with or without a unit.
  [[nodiscard]] Index find(std::initializer_list<std::string_view> wanted) const {
    for (const std::string_view name : wanted) {
      for (const bool with_unit : {false, true}) {
        for (std::size_t index = 0; index < names.size(); ++index) {
          if (plain_name(with_unit ? without_unit(names[index]) : names[index]) == plain_name(name)) {
            return index;
          }
        }
      }
    }
    return std::nullopt;
  }
};

/// A row of data such as "0.5,94.1 Mbits/sec" is no header, although it ends in a unit.
bool ends_in_rate(const std::string& cell) {
  const std::size_t unit = cell.find_first_not_of("0123456789.,;| \t");
  return parse_value(cell, Dimension::throughput) ||
         (unit > 0 && unit < cell.size() && convert(1, cell.substr(unit), Dimension::throughput));
}

std::vector<std::size_t> rate_columns(const Header& header, const TraceOptions& options) {
  if (const Index named = header.find({options.column ? lower_case(*options.column) : "dl_bitrate"});
      named || options.column) {
    return named ? std::vector{*named} : std::vector<std::size_t>{};
  }
  std::vector<std::size_t> columns;
  for (std::size_t index = 0; index < header.names.size(); ++index) {
    const std::string& name = header.names[index];
    const Header alone{{name}};
    if (alone.find({"rate", "bitrate", "throughput", "bandwidth"}) ||
        (!ends_in_rate(name) &&
         convert(1, unit_in_header(name, Dimension::throughput), Dimension::throughput))) {
      columns.push_back(index);
    }
  }
  return columns;
}

/// The widest of the first lines that names a column of rates.
std::optional<Header> find_header(const TraceText& source) {
  std::optional<Header> best;
  for (const char separator : {';', ',', '\t', '|', ' '}) {
    if (separator == ' ' && best && best->names.size() > 1) {
      break;
    }
    std::size_t numbered = 0;
    split_rows(source.text, separator, [&](const Cells& cells, std::size_t line) {
      if (std::ranges::any_of(cells,
                              [](const std::string& cell) { return parse_number(cell).has_value(); }) &&
          best && best->separator == separator) {
        return false;  // the data have begun
      }
      Header header{cells, separator, line};
      header.rates = rate_columns(header, source.options);
      if (!header.rates.empty() && (!best || cells.size() > best->names.size())) {
        best = std::move(header);
      }
      // Most rows of data start with a digit, and no header comes after a few of those.
      numbered += cells[0].find_first_of("0123456789") == 0 ? 1 : 0;
      return line < last_header_line && numbered < 5;
    });
  }
  return best;
}

/// Its words, in lower case and each between spaces.
std::string words_of(std::string_view header) {
  std::string words = " " + lower_case(header) + " ";
  std::ranges::replace_if(
      words, [](char letter) { return letter < 'a' || letter > 'z'; }, ' ');
  return words;
}

/// The column of times, by its name or else by its first cell. Refuses one that only might be.
Index find_times(const TraceText& source, const Header& header) {
  if (const Index named =
          header.find({"time", "timestamp", "t", "ts", "seconds", "elapsed", "date", "datetime"})) {
    return named;
  }
  Cells first = first_row(source.text, header.separator, header.line);
  first.resize(header.names.size());
  if (const auto clock = std::ranges::find_if(first, is_clock_time); clock != first.end()) {
    return clock - first.begin();
  }
  for (std::size_t index = 0; index < first.size() && !source.options.bin; ++index) {
    const std::string& name = header.names[index];
    const std::string unit = unit_in_header(name, Dimension::time);
    const bool hints = std::ranges::any_of(
        std::array{" time", "time ", " ts ", " date", " elapsed", " duration", " interval", " zeit"},
        [&](const char* word) { return words_of(name).find(word) != std::string::npos; });
    if (index != header.rates[0] &&
        (hints || names_time_of_day(name) || parse_cell(first[index]) >= first_unix_time ||
         (index == 0 && !unit.empty()))) {
      throw InputError(
          {{source.file, header.line},
           fmt::format("the column \"{}\" could hold the rows' times or lengths", name),
           "name it time or duration, with its unit; or give each row's length with the option bin"});
    }
  }
  return std::nullopt;
}

class NamedTraceReader {
 public:
  NamedTraceReader(const TraceText& source, Header header)
      : source_(source),
        header_(std::move(header)),
        reader_(header_.separator, header_.names.size()),
        is_ucc_(header_.find({"dl_bitrate"}).has_value()),
        rate_(header_.rates.front()) {
    if (header_.rates.size() > 1) {
      throw InputError({{source.file, header_.line},
                        fmt::format(R"(both "{}" and "{}" could hold the rates)", header_.names[rate_],
                                    header_.names[header_.rates[1]]),
                        "name one with the option column"});
    }
    unit_ = source.options.unit.value_or(unit_in_header(header_.names[rate_], Dimension::throughput));
    stamped_.shares_repeats = !is_ucc_;
    unit_ = unit_.empty() && is_ucc_ ? "kbit/s" : unit_;
    const TraceOptions& options = source.options;
    meaning_ = options.timestamps.value_or(is_ucc_ ? Timestamps::ignore : Timestamps::start);
    duration_ = options.timestamps ? std::nullopt : header_.find({"duration"});
    time_ = meaning_ == Timestamps::ignore || duration_ ? std::nullopt : find_times(source, header_);
    if (const Index timed = time_ ? time_ : duration_) {
      time_unit_ = unit_in_header(header_.names[*timed], Dimension::time);
    }
    if (time_) {
      clock_.emplace(ClockColumn{source.text,
                                 header_.separator,
                                 header_.line,
                                 *time_,
                                 !time_unit_.empty(),
                                 {header_.find({"duration"}).value_or(*time_)}});
    }
    state_ = options.drop_idle ? header_.find({"state"}) : std::nullopt;
    if ((options.timestamps && meaning_ != Timestamps::ignore && !time_) || (options.drop_idle && !state_)) {
      throw InputError(
          {{source.file, header_.line},
           fmt::format("the trace has no column named {}", options.drop_idle && !state_ ? "State" : "time"),
           "leave out the option that needs it"});
    }
    if (duration_ || (time_ && meaning_ == Timestamps::end)) {
      source.allow_options("its rows have their own lengths", {"column", "unit", "timestamps", "drop_idle"});
    }
  }

  Trace read() {
    for_each_row(source_.text, source_.file, header_.separator, header_.line, header_.names.size(),
                 [this](const Cells& cells, const Location& where) { add(cells, where); });
    if (clock_) {
      clock_->check_numbers();
    }
    reader_.check_marks();
    check_repeats();
    const char* ucc = header_.find({"pingavg"}) ? "UCC 5G" : "UCC LTE";
    const std::string start = fmt::format("{}, column {} in {}", is_ucc_ ? ucc : "CSV", header_.names[rate_],
                                          unit_.empty() ? "each cell's unit" : unit_);
    Trace trace = to_trace(stamped_, time_ ? meaning_ : Timestamps::ignore, source_.options,
                           time_ ? start + ", times in " + header_.names[*time_] : start);
    if (duration_) {
      trace.description = fmt::format("{}; each row lasts its {}", start, header_.names[*duration_]);
    }
    for (std::size_t row = 0; row < trace.rows.size(); ++row) {
      double& duration = trace.rows[row].duration;
      duration = duration_ ? durations_[row] : duration;
      duration = idle_[row] ? 0 : duration;
    }
    if (const std::vector<std::string> unused = unused_names(); !is_ucc_ && !unused.empty()) {
      trace.description += "; not used: " + join(unused);
    }
    trace.description += remarks_on_times();
    if (is_ucc_ || state_) {
      trace.description += state_ ? "; idle rows are dropped" : "; idle rows are kept";
    }
    return trace;
  }

 private:
  [[nodiscard]] std::string remarks_on_times() const {
    if (clock_ && !clock_->doubtful_zone().empty()) {
      return "; " + on_doubtful_zone(clock_->doubtful_zone());
    }
    const Index timed = time_ ? time_ : duration_;
    const std::string sign =
        has_bare_times_ ? sign_of_small_unit(unused_names(), source_.text, header_.line) : "";
    return timed && !sign.empty() ? "; " + on_bare_times(header_.names[*timed], sign) : "";
  }

  /// Rows may share a second or a minute, but neither a day nor the whole trace.
  void check_repeats() const {
    const std::vector<double>& times = stamped_.times;
    if (!time_ || !clock_ || std::ranges::adjacent_find(times) == times.end()) {
      return;
    }
    if (clock_->has_whole_days() || times.front() == times.back()) {
      throw InputError({{source_.file, header_.line},
                        fmt::format("{} the same \"{}\"",
                                    times.front() == times.back() ? "every row has" : "several rows have",
                                    header_.names[*time_]),
                        "put the date and the time of day in that column, or ignore the timestamps"});
    }
  }

  [[nodiscard]] std::vector<std::string> unused_names() const {
    const std::array<Index, 5> used{rate_, time_, duration_, state_,
                                    clock_ ? clock_->partner() : std::nullopt};
    std::vector<std::string> names;
    for (std::size_t index = 0; index < header_.names.size(); ++index) {
      if (std::ranges::count(used, index) == 0 && !header_.names[index].empty()) {
        names.push_back(header_.names[index]);
      }
    }
    return names;
  }

  void add(const Cells& cells, const Location& where) {
    const auto cell = [&](std::size_t index) -> const std::string& {
      if (index >= cells.size() || cells[index].empty()) {
        throw InputError({where, "the row has no " + header_.names[index], "fill it in or remove the row"});
      }
      return cells[index];
    };
    const auto seconds = [&](std::size_t index) {
      has_bare_times_ = has_bare_times_ || (time_unit_.empty() && could_lack_unit(cell(index)));
      return reader_.read_length(cell(index), header_.names[index], Dimension::time, time_unit_, where);
    };
    double time = 0;
    if (time_ && clock_) {
      static_cast<void>(cell(*time_));
      const std::optional<double> stamp = clock_->read(cells, where);
      time = stamp ? *stamp : seconds(*time_);
    } else if (is_ucc_ && stamp_ && cell(*stamp_).find_first_of("0123456789") != 0) {
      throw InputError(
          {where, fmt::format("\"{}\" is not a timestamp, so this is no row of the trace", cell(*stamp_)),
           "remove the row"});
    }
    if (is_ucc_ && !stamped_.times.empty()) {
      time = std::max(time, stamped_.times.back());  // its logger's clock sometimes steps back
    }
    if (unit_.empty() && parse_number(cell(rate_)).value_or(0) > 0) {
      throw InputError({{source_.file, header_.line},
                        fmt::format("the column \"{}\" has no unit", header_.names[rate_]),
                        "give it with the option unit, or in the header: rate (Mbps)"});
    }
    stamped_.add(time, reader_.read(cell(rate_), header_.names[rate_], Dimension::throughput, unit_, where),
                 where);
    if (duration_) {
      durations_.push_back(seconds(*duration_));
    }
    idle_.push_back(state_ && lower_case(cell(*state_)) == "i");
  }

  const TraceText& source_;
  Header header_;
  CellReader reader_;
  bool is_ucc_;
  std::size_t rate_;
  std::string unit_;
  Timestamps meaning_;
  Index time_;
  Index stamp_ = header_.find({"timestamp"});  ///< even where it is not used
  std::optional<ClockReader> clock_;
  std::string time_unit_;  ///< or that of the durations
  Index duration_;
  Index state_;
  StampedRates stamped_;
  std::vector<double> durations_;
  std::vector<bool> idle_;
  bool has_bare_times_ = false;
};

}  // namespace

std::optional<Trace> read_named_trace(const TraceText& source) {
  std::optional<Header> header = find_header(source);
  if (header && header->separator == '\t') {
    if (TraceText closed = source; close_up_tabs(closed.text, header->line)) {
      return read_named_trace(closed);
    }
  }
  return header ? std::optional(NamedTraceReader(source, std::move(*header)).read()) : std::nullopt;
}

}  // namespace queuegrid
