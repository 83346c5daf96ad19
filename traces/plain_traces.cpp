#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/base/limits.hpp"
#include "model/tables/csv.hpp"
#include "traces/formats.hpp"

namespace queuegrid {
namespace {

constexpr double packet_bits = 1500 * 8;
constexpr double millisecond = 1e6;  // in ns, which keep the edges of bins whole

struct Shape {
  char separator = ' ';
  std::size_t width = 0;
  bool has_unit = false;  ///< in the last cell
};

/// The separator that makes the first row all numbers, of which the last may be a rate with its unit.
std::optional<Shape> find_shape(const std::string& text) {
  for (const char separator : {' ', ',', ';', '\t', '|'}) {
    std::optional<Shape> shape;
    split_rows(text, separator, [&](Cells cells, std::size_t /*line*/) {
      while (cells.back().empty()) {
        cells.pop_back();
      }
      for (std::string& cell : cells) {
        std::ranges::replace(cell, ',', cells.size() > 1 && !cell.ends_with(',') ? '.' : '?');
      }
      const bool has_unit = !parse_number(cells.back()) && parse_value(cells.back(), Dimension::throughput);
      const bool numeric =
          std::all_of(cells.begin(), cells.end() - (has_unit ? 1 : 0),
                      [](const std::string& cell) { return parse_number(cell).has_value(); });
      shape = numeric ? std::optional(Shape{separator, cells.size(), has_unit}) : std::nullopt;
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

/// Adds bits to the bins of `width` ns that share the millisecond which `time` closes: Mahimahi's trace of
/// the one line 1 lasts 1 ms. Those at time 0 go with the first millisecond.
void spread(double bits, double time, double width, std::vector<TraceRow>& bins) {
  const double start = std::max(0.0, time - 1) * millisecond;
  double passed = 0;  // ns of that millisecond
  for (auto bin = static_cast<std::size_t>(std::min(static_cast<double>(bins.size() - 1), start / width));
       passed < millisecond; ++bin) {
    const double until = bin + 1 == bins.size()
                             ? millisecond
                             : std::clamp(static_cast<double>(bin + 1) * width - start, passed, millisecond);
    bins[bin].rate += bits * (until - passed) / millisecond;
    passed = until;
  }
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
  const double width = std::max(1.0, std::round(source.options.bin.value_or(1) * 1e9));  // ns
  const double length = times.back() * millisecond;
  // The remainder joins the last bin, unless it makes half of one.
  const double bins = std::max(1.0, std::round(length / width));
  if (bins > most_bins) {
    throw InputError({{source.file},
                      fmt::format("the trace would have {:.3g} bins", bins),
                      "use a wider bin, and times that start near 0"});
  }
  if (times.back() == 0) {
    return {};
  }
  Trace trace{.rows = std::vector<TraceRow>(static_cast<std::size_t>(bins), {width / 1e9, 0}),
              .description = fmt::format("Mahimahi, one packet of 1500 bytes a line; counted in bins of {} s",
                                         width / 1e9)};
  trace.rows.back().duration = (length - (bins - 1) * width) / 1e9;
  for (auto first = times.begin(), end = first; first != times.end(); first = end) {
    end = std::upper_bound(first, times.end(), *first);
    spread(packet_bits * static_cast<double>(end - first), *first, width, trace.rows);
  }
  for (TraceRow& row : trace.rows) {
    row.rate /= row.duration;
  }
  return trace;
}

/// One column of rates, or a time and a rate.
Trace read_rates(const TraceText& source, const Shape& shape) {
  source.allow_options("plain columns", {"unit", "timestamps", "bin"});
  const std::string unit = source.options.unit.value_or(shape.has_unit ? "" : "Mbit/s");
  const Timestamps meaning =
      shape.width == 1 ? Timestamps::ignore : source.options.timestamps.value_or(Timestamps::end);
  if (shape.width == 1) {
    source.allow_options("one column", {"unit", "bin"});
  } else if (meaning == Timestamps::end) {
    source.allow_options("rates that end at their times", {"unit", "timestamps"});
  }
  StampedRates stamped;
  read_rows(source, shape, [&](CellReader& reader, const Cells& cells, const Location& where) {
    if (unit.empty() && parse_cell(cells[shape.width - 1]) > 0) {
      throw InputError({where, "the rate has no unit, unlike that of the first row",
                        "write it in the cell, or give it with the option unit"});
    }
    const double time =
        meaning == Timestamps::ignore ? 0 : reader.read(cells[0], "the time", Dimension::time, "", where);
    stamped.add(time, reader.read(cells[shape.width - 1], "the rate", Dimension::throughput, unit, where),
                where);
  });
  const bool could_be_marks = shape.separator == ',' && shape.width == 2 &&
                              source.text.find('.') == std::string::npos &&
                              source.text.find(", ") == std::string::npos;
  if (could_be_marks && meaning != Timestamps::ignore &&
      std::ranges::adjacent_find(stamped.times) != stamped.times.end()) {
    throw InputError({{source.file, 1},
                      "the commas could be decimal marks, or follow times that repeat",
                      "add a header line: time,rate (Mbps) for two columns, or rate (Mbps) for one"});
  }
  Trace trace = to_trace(
      stamped, meaning, source.options,
      fmt::format(fmt::runtime(shape.width == 1 ? "one column, in {}" : "two columns, seconds and {}"),
                  shape.has_unit ? "each cell's unit" : unit));
  if (could_be_marks) {
    trace.description += "; if the commas are decimal marks in one column, add the header line rate (Mbps)";
  }
  return trace;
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
  if (shape && shape->width == 1 && !shape->has_unit && !source.options.unit) {
    return read_mahimahi(source, *shape);
  }
  if (shape && shape->width <= 2) {
    return read_rates(source, *shape);
  }
  return shape && shape->width == 6 ? std::optional(read_six_columns(source, *shape)) : std::nullopt;
}

}  // namespace queuegrid
