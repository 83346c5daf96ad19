#include "model/tables/table_layout.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/base/text.hpp"
#include "model/tables/csv.hpp"
#include "model/tables/header.hpp"
#include "model/tables/money.hpp"

namespace queuegrid {
namespace {

/// In lower case, and without the marks that may stand between words.
std::string run_together(std::string_view words) {
  std::string text = lower_case(words);
  std::erase_if(text,
                [](char letter) { return std::string_view(" _-/").find(letter) != std::string_view::npos; });
  return text;
}

/// The unit in a header such as "Work (ms)", "work_ms" or "work time"; nothing if it names another column.
std::optional<std::string> match_header(std::string_view header, const Column& column) {
  std::string lower = lower_case(header);
  std::ranges::replace(lower, ' ', '_');
  if (!lower.starts_with(column.name)) {
    return std::nullopt;
  }
  if (const std::string_view unit = header.substr(column.name.size());
      column.is_price && is_price_unit(unit)) {
    return std::string(unit);
  }
  std::string rest = run_together(header.substr(column.name.size()));
  for (const std::string_view word : {"datetime", "time", "stamp"}) {
    rest.erase(0, rest.starts_with(word) ? word.size() : 0);
  }
  const std::string unit = unit_in_header(header, column.dimension);
  const bool fits = rest == run_together(unit) || rest.find_first_of("([") == 0;
  return fits ? std::optional(unit) : std::nullopt;
}

std::optional<TableLayout> match_row(const Cells& cells, const std::vector<Column>& columns,
                                     const Location& where) {
  TableLayout layout{
      .header_line = where.line, .width = cells.size(), .columns = {columns.size(), TableLayout::Found{}}};
  std::optional<std::string> repeated;
  for (std::size_t index = 0; index < cells.size(); ++index) {
    bool used = cells[index].empty();
    for (std::size_t wanted = 0; wanted < columns.size(); ++wanted) {
      if (const auto unit = match_header(cells[index], columns[wanted])) {
        repeated = layout.columns[wanted].index ? columns[wanted].name : repeated;
        layout.columns[wanted] = {index, *unit, cells[index]};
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

/// Such a row has no column to take.
void refuse_several_cells(const Cells& cells, const Location& where, const Column& column, bool is_header) {
  const bool has_more =
      std::any_of(cells.begin() + 1, cells.end(), [](const auto& cell) { return !cell.empty(); });
  const std::size_t mark = cells[0].find_first_of(is_header ? ",\t|" : "\t|");
  // A tab may also stand between a number and its unit.
  if (has_more || (mark < cells[0].size() - 1 && !parse_cell(cells[0], column.dimension))) {
    throw InputError(
        {where, "the file has several columns, and none is named " + column.name,
         is_header ? "rename the one to use"
                   : "add a header line, separated as the rows are, and name the one to use " + column.name});
  }
}

/// Numbers such as "1 2" and "1,0.5" are no cell, but the cure depends on what was meant.
void refuse_several_numbers(const std::string& cell, const Location& where, const Column& column) {
  for (const char separator : {' ', ','}) {
    const Cells parts = first_row(cell, separator);
    if (parts.size() > 1 && !parse_cell(cell) &&
        std::ranges::all_of(parts, [](const std::string& part) { return parse_cell(part).has_value(); })) {
      throw InputError(
          {where, fmt::format("\"{}\" is several columns, or has thousands separators", cell.substr(0, 60)),
           fmt::format("separate columns by commas or tabs under a header such as id,{}; or remove "
                       "the separators",
                       column.name)});
    }
  }
}

/// A file of one column, under any header or none. A title must stand apart from the header by an empty line,
/// or a bad first value would pass for the header.
TableLayout lone_column(std::string_view text, const std::string& file, const Column& column) {
  TableLayout layout{.separator = ';', .width = 1, .columns = {{0, ""}}};
  split_rows(text, layout.separator, [&](const Cells& cells, std::size_t line) {
    const std::string& header = cells[0];
    const bool is_header = header.find_first_of("0123456789+-.") != 0 && !parse_number(header) &&
                           !is_clock_time(header) &&
                           (layout.header_line == 0 || line != layout.header_line + 1);
    if (is_header || layout.header_line == 0) {
      refuse_several_cells(cells, {file, line}, column, is_header);
    }
    if (!is_header) {
      refuse_several_numbers(header, {file, line}, column);
      return false;
    }
    const std::size_t comma = header.find(',');
    layout.separator = comma == std::string::npos ? ';' : ',';
    layout.header_line = line;
    layout.columns[0].header = header.substr(0, comma);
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

}  // namespace

std::optional<TableLayout> find_named_layout(std::string_view text, const std::string& file,
                                             const std::vector<Column>& columns) {
  std::optional<TableLayout> best;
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
  return best;
}

TableLayout find_layout(std::string_view text, const std::string& file, const std::vector<Column>& columns) {
  if (const std::optional<TableLayout> named = find_named_layout(text, file, columns)) {
    return *named;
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

}  // namespace queuegrid
