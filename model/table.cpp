#include "model/table.hpp"

#include <csv.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "model/text.hpp"
#include "model/text_file.hpp"

namespace queuegrid {
namespace {

using Cells = std::vector<std::string>;

/// Hands each row that is not empty or a comment to `take`, with its line, until `take` returns false.
/// Returns the line of an unclosed quote, or 0.
std::size_t split_rows(std::string_view text, char separator,
                       const std::function<bool(const Cells&, std::size_t)>& take) {
  struct Row {
    Cells cells;
    bool complete = false;
  } row;
  csv_parser parser{};
  csv_init(&parser, CSV_REPALL_NL);
  const std::unique_ptr<csv_parser, void (*)(csv_parser*)> guard(&parser, &csv_free);
  csv_set_delim(&parser, static_cast<unsigned char>(separator));
  csv_set_space_func(&parser, [](unsigned char letter) { return letter == ' ' ? 1 : 0; });
  const auto on_cell = [](void* data, std::size_t size, void* state) {
    static_cast<Row*>(state)->cells.emplace_back(trim({static_cast<const char*>(data), size}));
  };
  const auto on_row = [](int /*terminator*/, void* state) { static_cast<Row*>(state)->complete = true; };

  // Fed line by line, so that lines are counted and no exception crosses the C library.
  std::size_t open_since = 0;
  for (std::size_t line = 1; !text.empty(); ++line) {
    const std::string_view content = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), content.size() + 1));
    if (open_since == 0 && content.starts_with('#') && !content.starts_with("#N/A")) {
      continue;
    }
    open_since = open_since == 0 ? line : open_since;
    csv_parse(&parser, content.data(), content.size(), on_cell, on_row, &row);
    csv_parse(&parser, "\n", 1, on_cell, on_row, &row);
    if (row.complete) {
      if (!std::ranges::all_of(row.cells, &std::string::empty) && !take(row.cells, open_since)) {
        return 0;
      }
      row.cells.clear();
      row.complete = false;
      open_since = 0;
    }
  }
  return open_since;
}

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
  std::vector<std::string> others;
};

/// The unit in a header such as "Work (ms)", "work_ms" or "work time"; nothing if it names another column.
std::optional<std::string> match_header(std::string_view header, const Column& column) {
  if (!lower_case(header).starts_with(column.name)) {
    return std::nullopt;
  }
  const auto strip = [](std::string_view text) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" _-/([")));
    return text.substr(0, text.find_last_not_of(" )]") + 1);
  };
  std::string_view rest = header.substr(column.name.size());
  if (lower_case(strip(rest)).starts_with("time")) {
    rest = rest.substr(lower_case(rest).find("time") + 4);
  }
  std::string unit(strip(rest));
  if (!convert(1, unit, column.dimension) && convert(1, lower_case(unit), Dimension::time)) {
    unit = lower_case(unit);  // a header in capitals
  }
  const bool bracketed = rest.find_first_of("([") != std::string_view::npos;
  return bracketed || convert(1, unit, column.dimension) ? std::optional(unit) : std::nullopt;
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
      layout.others.push_back(cells[index]);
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

/// A file of one column: the last line above its first number is the header, and may name a unit.
Layout lone_column(std::string_view text, const Column& column) {
  Layout layout{.separator = ';', .width = 1, .columns = {{0, ""}}};
  split_rows(text, layout.separator, [&](const Cells& cells, std::size_t line) {
    const std::string& header = cells[0];
    if (header.find_first_of("0123456789+-.") == 0 || parse_number(header)) {
      return false;
    }
    layout.header_line = line;
    const std::size_t cut = header.find_last_of("([_ ");
    const std::string tail = cut == std::string::npos ? header : header.substr(cut);
    layout.columns[0].unit = match_header(column.name + tail, column).value_or("");
    return true;
  });
  return layout;
}

Layout find_layout(std::string_view text, const std::string& file, const std::vector<Column>& columns) {
  constexpr std::size_t last_header_line = 100;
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
    return lone_column(text, columns[0]);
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

/// Reads cells, and makes sure that the file's commas and points have only one reading.
class CellReader {
 public:
  explicit CellReader(const Layout& layout) : expects_commas_(layout.separator == ';' && layout.width > 1) {}

  double read(std::string cell, const Column& column, const std::string& unit, const Location& where) {
    const std::string written = cell;
    note_marks(cell, where);
    std::ranges::replace(cell, ',', '.');
    const auto bare = parse_number(cell);
    const auto value = bare ? convert(*bare, unit, column.dimension) : parse_value(cell, column.dimension);
    if (bare && !value) {
      throw InputError({where, fmt::format("the header gives {} the unknown unit \"{}\"", column.name, unit),
                        "write " + describe(column.dimension)});
    }
    if (!value || *value < 0 || (*value != 0 && !has_usable_magnitude(*value))) {
      throw InputError({where,
                        fmt::format("{} is \"{}\", which is not a finite value of 0 or more", column.name,
                                    written.substr(0, 60)),
                        "write " + describe(column.dimension) + ", without thousands separators"});
    }
    return *value;
  }

  void check_marks() const {
    if (comma_ && point_) {
      throw InputError({comma_->where,
                        fmt::format("\"{}\" has a comma but \"{}\" on line {} has a point, so the decimal "
                                    "mark is unclear",
                                    comma_->cell, point_->cell, point_->where.line),
                        "use one decimal mark and no thousands separators"});
    }
    const auto& doubtful = expects_commas_ ? point_ : comma_;
    if (doubtful && !doubtful->surely_decimal) {
      throw InputError(
          {doubtful->where,
           fmt::format("\"{}\" could have a decimal mark or a thousands separator", doubtful->cell),
           "save the file with commas between cells, decimal points and no thousands separators"});
    }
  }

 private:
  struct Sighting {
    std::string cell;
    Location where;
    bool surely_decimal = false;
  };

  void note_marks(const std::string& cell, const Location& where) {
    const std::size_t mark = cell.find_first_of(",.");
    if (mark == std::string::npos) {
      return;
    }
    auto& sighting = cell[mark] == ',' ? comma_ : point_;
    if (!sighting) {
      sighting = Sighting{cell, where};
    }
    const std::size_t digits =
        std::min(cell.size(), cell.find_first_not_of("0123456789", mark + 1)) - mark - 1;
    sighting->surely_decimal |= digits != 3 || mark == 0 || mark > 3 || cell[0] == '0';
  }

  bool expects_commas_;  ///< spreadsheets separate by semicolons just where the comma is the decimal mark
  std::optional<Sighting> comma_;
  std::optional<Sighting> point_;
};

}  // namespace

std::vector<std::string> read_table(const std::filesystem::path& path, const Location& named_at,
                                    const std::vector<Column>& columns,
                                    const std::function<void(TableRow)>& take_row) {
  const std::string text = read_text_file(path, named_at);
  Location where{path.string()};
  const Layout layout = find_layout(text, where.file, columns);
  CellReader reader(layout);
  std::vector<std::optional<double>> values(columns.size());
  std::size_t rows = 0;
  const std::size_t unclosed = split_rows(text, layout.separator, [&](const Cells& cells, std::size_t line) {
    if (line <= layout.header_line) {
      return true;
    }
    where.line = line;
    for (std::size_t extra = layout.width; extra < cells.size(); ++extra) {
      if (!cells[extra].empty()) {
        throw InputError({where, fmt::format("the row has {} cells, not {}", cells.size(), layout.width),
                          "give each column a header, and use decimal points where commas separate cells"});
      }
    }
    for (std::size_t wanted = 0; wanted < columns.size(); ++wanted) {
      const auto& [index, unit] = layout.columns[wanted];
      values[wanted].reset();
      if (index && *index < cells.size() && !cells[*index].empty()) {
        values[wanted] = reader.read(cells[*index], columns[wanted], unit, where);
      } else if (columns[wanted].required) {
        throw InputError({where, "the row has no " + columns[wanted].name, "fill it in or remove the row"});
      }
    }
    take_row(values);
    ++rows;
    return true;
  });
  if (unclosed != 0) {
    throw InputError({{where.file, unclosed}, "a quote opens here and never closes", "close or remove it"});
  }
  if (rows == 0) {
    throw InputError({{where.file, std::max<std::size_t>(1, layout.header_line)},
                      "the file has no rows of numbers",
                      "add one row for each value"});
  }
  reader.check_marks();
  return layout.others;
}

}  // namespace queuegrid
