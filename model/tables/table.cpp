#include "model/tables/table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/base/text.hpp"
#include "model/base/text_file.hpp"
#include "model/tables/bare_times.hpp"
#include "model/tables/csv.hpp"
#include "model/tables/header.hpp"
#include "model/tables/money.hpp"
#include "model/tables/table_layout.hpp"
#include "model/tables/time_span.hpp"
#include "model/tables/time_zone.hpp"

namespace queuegrid {
namespace {

bool holds_times(const Column& column) {
  return column.dimension == Dimension::time || column.dimension == Dimension::work;
}

/// Whether it is a unit of time other than the second.
bool is_other_unit(std::string_view unit) {
  return convert(1, unit, Dimension::time).value_or(1) != 1;
}

class RowReader {
 public:
  RowReader(std::string_view text, const std::string& file, const TableLayout& layout,
            const std::vector<Column>& columns)
      : text_(text),
        file_(file),
        layout_(layout),
        columns_(columns),
        cells_(layout.separator, layout.width),
        values_(columns.size()),
        summaries_(columns.size()),
        has_bare_times_(columns.size()) {
    std::vector<std::size_t> taken;
    for (const TableLayout::Found& found : layout.columns) {
      if (found.index) {
        taken.push_back(*found.index);
      }
    }
    for (std::size_t wanted = 0; wanted < columns.size(); ++wanted) {
      const auto& [index, unit, header] = layout.columns[wanted];
      clocks_.emplace_back(
          ClockColumn{text, layout.separator, layout.header_line, index.value_or(0), !unit.empty(), taken});
      summaries_[wanted].is_present = index.has_value();
      if (columns[wanted].is_price) {
        prices_.add(unit, {file, layout.header_line});
      } else if (holds_times(columns[wanted]) && is_other_unit(unit)) {
        other_unit_ = header;
      }
    }
  }

  TableRow read(const Cells& cells, const Location& where) {
    for (std::size_t wanted = 0; wanted < columns_.size(); ++wanted) {
      const std::size_t index = layout_.columns[wanted].index.value_or(cells.size());
      values_[wanted].reset();
      if (index < cells.size() && !cells[index].empty()) {
        values_[wanted] = read_cell(wanted, cells[index], cells, where);
      } else if (columns_[wanted].required) {
        throw InputError({where, "the row has no " + columns_[wanted].name, "fill it in or remove the row"});
      }
    }
    return values_;
  }

  TableSummary finish() {
    std::ranges::for_each(clocks_, &ClockReader::check_numbers);
    cells_.check_marks();
    std::vector<std::string> unused;
    for (const auto& [index, name] : layout_.others) {
      if (std::ranges::count(clocks_, index, &ClockReader::partner) == 0) {
        unused.push_back(name);
      }
    }
    TableSummary summary{.columns = summaries_};
    if (!unused.empty()) {
      summary.notes.push_back(fmt::format("These columns of {} are not used: {}.", file_, join(unused)));
    }
    const std::string sign =
        other_unit_.empty() ? sign_of_small_unit(unused, text_, std::max(layout_.header_line, first_line()))
                            : other_unit_;
    for (std::size_t wanted = 0; wanted < columns_.size(); ++wanted) {
      ColumnSummary& own = summary.columns[wanted];
      own.lacks_zones = clocks_[wanted].lacks_zones();
      own.doubtful_zone = clocks_[wanted].doubtful_zone();
      if (!own.doubtful_zone.empty()) {
        summary.notes.push_back(fmt::format("In {}, {}.", file_, on_doubtful_zone(own.doubtful_zone)));
      }
      if (has_bare_times_[wanted] && !sign.empty()) {
        summary.notes.push_back(fmt::format("In {}, {}.", file_, on_bare_times(columns_[wanted].name, sign)));
      }
    }
    return summary;
  }

 private:
  /// That is no comment.
  [[nodiscard]] std::size_t first_line() const {
    std::size_t first = 0;
    split_rows(text_, layout_.separator, [&](const Cells& /*cells*/, std::size_t line) {
      first = line;
      return false;
    });
    return first;
  }

  std::optional<double> read_cell(std::size_t wanted, const std::string& cell, const Cells& cells,
                                  const Location& where) {
    const Column& column = columns_[wanted];
    const std::string& unit = layout_.columns[wanted].unit;
    if (column.text != nullptr) {
      *column.text = cell;
      return std::nullopt;
    }
    if (column.is_price) {
      return cells_.read(prices_.number_of(cell, where), column.name, column.dimension, "", where);
    }
    if (!holds_times(column)) {
      return cells_.read(cell, column.name, column.dimension, unit, where);
    }
    if (const auto time = column.clock != nullptr ? clocks_[wanted].read(cells, where) : std::nullopt) {
      *column.clock = clocks_[wanted].kind();
      return time;
    }
    summaries_[wanted].has_colons |= is_time_span(cell);
    if (unit.empty() && !has_bare_times_[wanted]) {
      has_bare_times_[wanted] = could_lack_unit(cell);
    }
    if (other_unit_.empty() && cell.back() > '9' &&
        is_other_unit(trim(std::string_view(cell).substr(cell.find_last_of("0123456789") + 1)))) {
      other_unit_ = cell;
    }
    return cells_.read_length(cell, column.name, column.dimension, unit, where);
  }

  std::string_view text_;
  const std::string& file_;
  const TableLayout& layout_;
  const std::vector<Column>& columns_;
  CellReader cells_;
  PriceUnits prices_;
  std::vector<ClockReader> clocks_;
  std::vector<std::optional<double>> values_;
  std::vector<ColumnSummary> summaries_;
  std::vector<bool> has_bare_times_;
  std::string other_unit_;  ///< a header or cell of times that is not in seconds
};

/// The note on a file without a header whose every row, such as 5,30, could also be two cells.
std::optional<std::string> note_on_commas(std::string_view text, const std::string& file,
                                          const std::string& name) {
  bool all_split = true;
  split_rows(text, ',', [&](const Cells& cells, std::size_t /*line*/) {
    return all_split = cells.size() == 2 && !cells[1].empty();
  });
  if (!all_split) {
    return std::nullopt;
  }
  const Cells first = first_row(text, ',');
  return fmt::format(
      "{0} was read as one column with decimal commas, so {1},{2} is {1}.{2}, but it could be two columns. "
      "Start it with the line \"{3}\" for one column, or with \"other,{3}\" or \"{3},other\" for two.",
      file, first.at(0), first.at(1), name);
}

}  // namespace

TableFile::TableFile(const Reference& file, const std::vector<std::string>& names)
    : file_(file.name), text_(read_text_file(file.name, file.where)) {
  reveal_header(text_, names);
}

bool TableFile::names(const Column& column) const {
  return find_named_layout(text_, file_, {column}).has_value();
}

bool TableFile::ends_in_date() const {
  const std::string_view text = trim(text_);
  const Cells last = first_row(text.substr(text.rfind('\n') + 1), ';');
  return last.size() == 1 && is_date(last[0]);
}

TableSummary TableFile::read(const std::vector<Column>& columns,
                             const std::function<void(TableRow)>& take_row) {
  TableLayout layout = find_layout(text_, file_, columns);
  if (layout.separator == '\t' && close_up_tabs(text_, layout.header_line)) {
    layout = find_layout(text_, file_, columns);
  }
  RowReader reader(text_, file_, layout, columns);
  for_each_row(text_, file_, layout.separator, layout.header_line, layout.width,
               [&](const Cells& cells, const Location& where) { take_row(reader.read(cells, where)); });
  TableSummary summary = reader.finish();
  const bool holds_dates = columns[0].clock != nullptr && *columns[0].clock != Clock::numbers;
  if (const auto note = layout.header_line == 0 && !holds_dates && !summary.columns[0].has_colons
                            ? note_on_commas(text_, file_, columns[0].name)
                            : std::nullopt) {
    summary.notes.push_back(*note);
  }
  return summary;
}

TableSummary read_table(const std::filesystem::path& path, const Location& named_at,
                        const std::vector<Column>& columns, const std::function<void(TableRow)>& take_row) {
  return TableFile({path.string(), named_at}, {columns[0].name}).read(columns, take_row);
}

}  // namespace queuegrid
