#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/csv.hpp"
#include "model/limits.hpp"
#include "traces/formats.hpp"

namespace queuegrid {
namespace {

constexpr double packet_bits = 1500 * 8;

struct Shape {
  char separator = ' ';
  std::size_t width = 0;
};

/// The separator that makes the first row all numbers.
std::optional<Shape> find_shape(const std::string& text) {
  for (const char separator : {' ', ',', ';'}) {
    std::optional<Shape> shape;
    split_rows(text, separator, [&](Cells cells, std::size_t /*line*/) {
      while (cells.back().empty()) {
        cells.pop_back();
      }
      const bool numeric = std::ranges::all_of(cells, [&](std::string cell) {
        std::ranges::replace(cell, ',', cells.size() > 1 && !cell.ends_with(',') ? '.' : '?');
        return parse_number(cell).has_value();
      });
      shape = numeric ? std::optional(Shape{separator, cells.size()}) : std::nullopt;
      return false;
    });
    if (shape) {
      return shape;
    }
  }
  return std::nullopt;
}

/// Hands over each row's cells, which must all be there.
void read_rows(const TraceText& source, const Shape& shape,
               const std::function<void(CellReader&, const Cells&, const Location&)>& take) {
  CellReader reader(shape.separator, shape.width);
  for_each_row(
      source.text, source.file, shape.separator, 0, shape.width,
      [&](const Cells& cells, const Location& where) {
        if (cells.size() < shape.width) {
          throw InputError({where, fmt::format("the row has {} cells, not {}", cells.size(), shape.width),
                            "complete or remove it"});
        }
        take(reader, cells, where);
      });
  reader.check_marks();
}

Trace read_mahimahi(const TraceText& source, const Shape& shape) {
  source.allow_options("Mahimahi", {"bin"});
  std::vector<double> times;  // ms
  read_rows(source, shape, [&](CellReader& reader, const Cells& cells, const Location& where) {
    const double time = reader.read(cells[0], "the time", Dimension::number, "", where);
    if (time != std::floor(time) || (!times.empty() && time < times.back())) {
      throw InputError(
          {where,
           fmt::format("{} is not a whole number of ms at or after the one before, as in a Mahimahi trace",
                       cells[0]),
           "if the column holds rates, give their unit with the option unit"});
    }
    times.push_back(time);
  });
  const double width = source.options.bin.value_or(1) * 1e3;
  // The remainder joins the last bin, unless it makes half of one.
  const double bins = std::max(1.0, std::round(times.back() / width));
  if (bins > most_bins) {
    throw InputError({{source.file},
                      fmt::format("the trace would have {:.3g} bins", bins),
                      "use a wider bin, and times that start near 0"});
  }
  if (times.back() == 0) {
    return {};
  }
  Trace trace{.rows = std::vector<TraceRow>(static_cast<std::size_t>(bins), {width / 1e3, 0}),
              .description = fmt::format("Mahimahi, one packet of 1500 bytes a line; counted in bins of {} s",
                                         width / 1e3)};
  trace.rows.back().duration = (times.back() - (bins - 1) * width) / 1e3;
  for (const double time : times) {
    trace.rows[static_cast<std::size_t>(std::min(bins - 1, time / width))].rate += packet_bits;
  }
  for (TraceRow& row : trace.rows) {
    row.rate /= row.duration;
  }
  return trace;
}

/// One column of rates, or a time and a rate.
Trace read_rates(const TraceText& source, const Shape& shape) {
  source.allow_options("plain columns", {"unit", "timestamps", "bin"});
  const std::string unit = source.options.unit.value_or("Mbit/s");
  const Timestamps meaning =
      shape.width == 1 ? Timestamps::ignore : source.options.timestamps.value_or(Timestamps::end);
  if (shape.width == 1) {
    source.allow_options("one column", {"unit", "bin"});
  } else if (meaning == Timestamps::end) {
    source.allow_options("rates that end at their times", {"unit", "timestamps"});
  }
  StampedRates stamped;
  read_rows(source, shape, [&](CellReader& reader, const Cells& cells, const Location& where) {
    const double time =
        meaning == Timestamps::ignore ? 0 : reader.read(cells[0], "the time", Dimension::time, "", where);
    stamped.add(time, reader.read(cells[shape.width - 1], "the rate", Dimension::throughput, unit, where),
                where);
  });
  if (shape.separator == ',' && meaning != Timestamps::ignore && source.text.find('.') == std::string::npos &&
      std::ranges::adjacent_find(stamped.times) != stamped.times.end()) {
    throw InputError({{source.file, 1},
                      "the commas could be decimal marks, or follow times that repeat",
                      "add a header line, such as time,rate (Mbps)"});
  }
  return to_trace(
      stamped, meaning, source.options,
      fmt::format(fmt::runtime(shape.width == 1 ? "one column, in {}" : "two columns, seconds and {}"),
                  unit));
}

Trace read_six_columns(const TraceText& source, const Shape& shape) {
  source.allow_options("Ghent or Norway", {});
  Trace trace;
  double bits = 0;  // rows that took no time hand theirs on
  read_rows(source, shape, [&](CellReader& reader, const Cells& cells, const Location& where) {
    if (trace.description.empty()) {
      const double clock = reader.read(cells[0], "the clock", Dimension::number, "", where);
      if (clock < 1e8) {
        throw InputError(
            {where,
             "six columns without a header should start with a Unix time, as Ghent's and Norway's logs do",
             "add a header line that names the column of rates and its unit"});
      }
      // Ghent's clock counts milliseconds, and Norway's seconds.
      trace.description =
          fmt::format("{}, the bytes of column 5 over the ms of column 6", clock > 1e11 ? "Ghent" : "Norway");
    }
    bits += 8 * reader.read(cells[4], "column 5", Dimension::number, "", where);
    if (const double seconds = reader.read(cells[5], "column 6", Dimension::time, "ms", where); seconds > 0) {
      trace.rows.push_back({seconds, bits / seconds});
      bits = 0;
    }
  });
  return trace;
}

}  // namespace

std::optional<Trace> read_plain_trace(const TraceText& source) {
  const auto shape = find_shape(source.text);
  if (shape && shape->width == 1 && !source.options.unit) {
    return read_mahimahi(source, *shape);
  }
  if (shape && shape->width <= 2) {
    return read_rates(source, *shape);
  }
  return shape && shape->width == 6 ? std::optional(read_six_columns(source, *shape)) : std::nullopt;
}

}  // namespace queuegrid
