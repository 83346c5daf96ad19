#include "model/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "model/csv.hpp"
#include "model/header.hpp"
#include "model/text.hpp"
#include "model/text_file.hpp"

namespace queuegrid {
namespace {

/// Where a column is, and the unit that its header names.
struct Found {
  std::optional<std::size_t> index;
  std::string unit;
};

struct Layout {
  char separator = ',';
  std::size_t header_line = 0;
  std::size_t width = 0;
  std::vector<Found> columns;
  std::map<std::size_t, std::string> others;  ///< by index
};

/// The unit in a header such as "Work (ms)", "work_ms" or "work time"; nothing if it names another column.
std::optional<std::string> match_header(std::string_view header, const Column& column) {
  std::string lower = lower_case(header);
  std::ranges::replace(lower, ' ', '_');
  if (!lower.starts_with(column.name)) {
    return std::nullopt;
  }
  std::string rest = lower_case(header.substr(column.name.size()));
  std::erase_if(rest,
                [](char letter) { return std::string_view(" _-/").find(letter) != std::string_view::npos; });
  for (const std::string_view word : {"datetime", "time", "stamp"}) {
    rest.erase(0, rest.starts_with(word) ? word.size() : 0);
  }
  const std::string unit = unit_in_header(header, column.dimension);
  const bool fits = rest == lower_case(unit) || rest.find_first_of("([") == 0;
  return fits ? std::optional(unit) : std::nullopt;
}

std::optional<Layout> match_row(const Cells& cells, const std::vector<Column>& columns,
                                const Location& where) {
  Layout layout{.header_line = where.line, .width = cells.size(), .columns = {columns.size(), Found{}}};
  std::optional<std::string> repeated;
  for (std::size_t index = 0; index < cells.size(); ++index) {
    bool used = cells[index].empty();
    for (std::size_t wanted = 0; wanted < columns.size(); ++wanted) {
      if (const auto unit = match_header(cells[index], columns[wanted])) {
        repeated = layout.columns[wanted].index ? columns[wanted].name : repeated;
        layout.columns[wanted] = {index, *unit};
        used = true;
      }
    }

    if (!used) {
      layout.others.emplace(index, cells[index]);
    }
  }
  for (std::size_t wanted = 0; wanted < columns.size(); ++wanted) {
    if (columns[wanted].required && !layout.columns[wanted].index) {
      return std::nullopt;
    }
  }
  if (repeated) {
    throw InputError({where, fmt::format("two columns are named {}", *repeated), "rename or remove one"});
  }
  return layout;
}

/// Whether the first rows have a comma, and before it numbers that count up.
bool is_numbered(std::string_view text) {
  std::vector<double> numbers;
  split_rows(text, ',', [&](const Cells& cells, std::size_t /*line*/) {
    numbers.push_back(cells.size() == 2 ? parse_number(cells[0]).value_or(-2) : -2);
    return numbers.size() < 10;
  });
  return numbers.size() > 2 && std::ranges::adjacent_find(numbers, [](double one, double next) {
                                 return next != one + 1;
                               }) == numbers.end();
}

/// A file of one column, under any header or none. A title must stand apart from the header by an empty line,
/// or a bad first value would pass for the header.
Layout lone_column(std::string_view text, const std::string& file, const Column& column) {
  Layout layout{.separator = ';', .width = 1, .columns = {{0, ""}}};
  split_rows(text, layout.separator, [&](const Cells& cells, std::size_t line) {
    const std::string& header = cells[0];
    if (header.find_first_of("0123456789+-.") == 0 || parse_number(header) ||
        (layout.header_line > 0 && line == layout.header_line + 1)) {
      return false;
    }
    const std::size_t comma = header.find(',');
    if (comma != std::string::npos && comma + 1 < header.size()) {
      throw InputError({{file, line},
                        "the file has several columns, and none is named " + column.name,
                        "rename the one to use"});
    }
    layout.separator = comma == std::string::npos ? ';' : ',';
    layout.header_line = line;
    layout.columns[0].unit = unit_in_header(header.substr(0, comma), column.dimension);
    if (layout.columns[0].unit == "min" && header.find_first_of("([") == std::string::npos) {
      throw InputError({{file, line},
                        fmt::format("the min of \"{}\" could be minutes or a minimum", header),
                        "put the unit in brackets"});
    }
    return true;
  });
  if (layout.header_line > 0 && layout.columns[0].unit.empty()) {
    const std::string header = first_row(text, ';', layout.header_line - 1).at(0);
    if (const std::string word = stray_time_unit(header); !word.empty()) {
      throw InputError({{file, layout.header_line},
                        fmt::format("\"{}\" in the header could be a unit", word),
                        "end the header with the unit in brackets, such as (ms) or (s)"});
    }
  }
  if (layout.header_line == 0 && is_numbered(text)) {
    throw InputError({{file, 1},
                      "the commas could be decimal marks, or follow the rows' numbers",
                      "add a header line, such as row," + column.name});
  }
  return layout;
}

Layout find_layout(std::string_view text, const std::string& file, const std::vector<Column>& columns) {
  std::optional<Layout> best;
  // A header with one cell fits every separator; the semicolon goes first, to leave decimal commas whole.
  for (const char separator : {';', ',', '\t', '|'}) {
    split_rows(text, separator, [&](const Cells& cells, std::size_t line) {
      const auto layout = match_row(cells, columns, {file, line});
      if (layout && (!best || layout->width > best->width)) {
        best = layout;
        best->separator = separator;
      }
      return !layout && line < last_header_line;
    });
  }
  if (best) {
    return *best;
  }
  if (columns.size() == 1) {
    return lone_column(text, file, columns[0]);
  }
  std::vector<std::string> names;
  for (const Column& column : columns) {
    if (column.required) {
      names.push_back(column.name);
    }
  }
  throw InputError({.where = {file, 1},
                    .cause = "no header line names the columns " + join(names),
                    .fix = "start the file with such a line, separated by commas, semicolons or tabs"});
}

}  // namespace

std::vector<std::string> read_table(const std::filesystem::path& path, const Location& named_at,
                                    const std::vector<Column>& columns,
                                    const std::function<void(TableRow)>& take_row) {
  std::string text = read_text_file(path, named_at);
  reveal_header(text, {columns[0].name});
  const Layout layout = find_layout(text, path.string(), columns);
  CellReader reader(layout.separator, layout.width);
  std::vector<std::optional<double>> values(columns.size());
  std::vector<ClockReader> clocks;
  clocks.reserve(columns.size());
  for (const Found& found : layout.columns) {
    clocks.emplace_back(ClockColumn{text, layout.separator, layout.header_line, found.index.value_or(0),
                                    !found.unit.empty()});
  }
  const auto read_row = [&](const Cells& cells, const Location& where) {
    for (std::size_t wanted = 0; wanted < columns.size(); ++wanted) {
      const auto& [index, unit] = layout.columns[wanted];
      const Column& column = columns[wanted];
      values[wanted].reset();
      const bool filled = index && *index < cells.size() && !cells[*index].empty();
      if (filled && column.text != nullptr) {
        *column.text = cells[*index];
      } else if (const auto time =
                     filled && column.clock != nullptr ? clocks[wanted].read(cells, where) : std::nullopt) {
        values[wanted] = time;
        *column.clock = clocks[wanted].kind();
      } else if (filled) {
        values[wanted] = reader.read(cells[*index], column.name, column.dimension, unit, where);
      } else if (column.required) {
        throw InputError({where, "the row has no " + column.name, "fill it in or remove the row"});
      }
    }
    take_row(values);
  };
  for_each_row(text, path.string(), layout.separator, layout.header_line, layout.width, read_row);
  std::ranges::for_each(clocks, &ClockReader::check_numbers);
  reader.check_marks();
  std::vector<std::string> unused;
  for (const auto& [index, name] : layout.others) {
    if (std::ranges::count(clocks, index, &ClockReader::partner) == 0) {
      unused.push_back(name);
    }
  }
  return unused;
}

std::string unused_columns(const std::string& file, const std::vector<std::string>& headers) {
  return fmt::format("These columns of {} are not used: {}.", file, join(headers));
}

}  // namespace queuegrid
