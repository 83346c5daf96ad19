#include "model/tables/csv.hpp"

#include <csv.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <memory>

#include "model/base/text.hpp"
#include "model/tables/time_span.hpp"

namespace queuegrid {
namespace {

/// A spreadsheet's error values, such as #N/A and #WERT!, start with # too, and so may an id. Their rows must
/// not vanish.
bool is_comment(std::string_view line, char separator) {
  if (!line.starts_with('#')) {
    return false;
  }
  const std::string_view word = line.substr(1, line.find_first_of(std::string{separator} + "\t ") - 1);
  const bool goes_on = separator != ' ' && line.substr(1 + word.size()).starts_with(separator);
  const bool is_alone = trim(line).size() == 1 + word.size();
  if (word.find_first_not_of("#0123456789.") == std::string_view::npos) {
    return word.empty() || !goes_on;
  }
  const bool is_error = word.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?.") == std::string_view::npos ||
                        word.ends_with('!');
  return !is_error || !(goes_on || is_alone || word == "N/A" || word.ends_with('!'));
}

/// A number, or several with commas between them.
bool is_figures(std::string_view word) {
  return parse_number(word) || word.find_first_not_of("0123456789.,;|") == std::string_view::npos;
}

/// A unit in brackets stays with its word, and one of throughput with its number.
Cells split_words(std::string_view line) {
  Cells words;
  while (!(line = trim(line)).empty()) {
    const std::string_view word = line.substr(0, line.find_first_of(" \t"));
    if (!words.empty() &&
        (word.find_first_of("([") == 0 ||
         (word[0] > '9' && convert(1, word, Dimension::throughput) && is_figures(words.back())))) {
      words.back().append(" ").append(word);
    } else {
      words.emplace_back(word);
    }
    line.remove_prefix(word.size());
  }
  return words;
}

void require_data(const std::string& first_cell, const Location& where) {
  constexpr std::array sums{"total", "sum", "mean", "average", "summe", "gesamt"};
  if (first_cell.starts_with('#')) {
    throw InputError({where,
                      fmt::format("the row starts with \"{}\", which could be a comment or a cell",
                                  first_cell.substr(0, 60)),
                      "mend the cell, or start a comment with # and a space"});
  }
  if (first_cell[0] > '9' && std::ranges::count(sums, lower_case(first_cell)) > 0) {
    throw InputError({where, fmt::format("the row \"{}\" sums up the others", first_cell), "remove it"});
  }
}

/// Trimmed, and with the full-width forms that East Asian keyboards type (U+FF01 to U+FF5E) as ASCII.
std::string to_cell(std::string_view text) {
  std::string cell(trim(text));
  std::size_t end = 0;
  for (std::size_t at = 0; at < cell.size(); ++at) {
    const bool is_wide =
        cell[at] == '\xEF' && at + 2 < cell.size() && (cell[at + 1] == '\xBC' || cell[at + 1] == '\xBD');
    const int code = is_wide ? (cell[at + 1] & 1) * 64 + (cell[at + 2] & 63) + ' ' : 0;
    const bool folds = code > ' ' && code <= '~';
    cell[end++] = folds ? static_cast<char>(code) : cell[at];
    at += folds ? 2 : 0;
  }
  cell.resize(end);
  return cell;
}

}  // namespace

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
    static_cast<Row*>(state)->cells.push_back(to_cell({static_cast<const char*>(data), size}));
  };
  const auto on_row = [](int /*terminator*/, void* state) { static_cast<Row*>(state)->complete = true; };

  // Fed line by line, so that lines are counted and no exception crosses the C library.
  std::size_t open_since = 0;
  for (std::size_t line = 1; !text.empty(); ++line) {
    const std::string_view content = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), content.size() + 1));
    const bool names_separator =
        line == 1 && content.size() == 5 && content.starts_with("sep=");  // for Excel
    if (open_since == 0 && (is_comment(content, separator) || names_separator)) {
      continue;
    }
    if (separator == ' ') {
      if (const Cells words = split_words(content); !words.empty() && !take(words, line)) {
        return 0;
      }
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

Cells first_row(std::string_view text, char separator, std::size_t below_line) {
  Cells row;
  split_rows(text, separator, [&](const Cells& cells, std::size_t line) {
    if (line > below_line) {
      row = cells;
    }
    return row.empty();
  });
  return row;
}

void for_each_row(std::string_view text, const std::string& file, char separator, std::size_t header_line,
                  std::size_t width, const std::function<void(const Cells&, const Location&)>& take) {
  Location where{file};
  const std::size_t unclosed = split_rows(text, separator, [&](const Cells& cells, std::size_t line) {
    if (line <= header_line) {
      return true;
    }
    where.line = line;
    require_data(cells[0], where);
    for (std::size_t extra = width; extra < cells.size(); ++extra) {
      if (!cells[extra].empty()) {
        throw InputError({where, fmt::format("the row has {} cells, not {}", cells.size(), width),
                          "give each column a header, and use decimal points where commas separate cells"});
      }
    }
    take(cells, where);
    return true;
  });
  if (unclosed != 0) {
    throw InputError({{file, unclosed}, "a quote opens here and never closes", "close or remove it"});
  }
  if (where.line == 0) {
    throw InputError({{file, std::max<std::size_t>(1, header_line)},
                      "the file has no rows of numbers",
                      "add one row for each value"});
  }
}

bool close_up_tabs(std::string& text, std::size_t header_line) {
  if (text.find("\t\t") == std::string::npos) {
    return false;
  }
  Cells header;
  bool fits = true;
  bool is_ragged = false;
  const auto filled = [](const Cells& cells) { return std::ssize(cells) - std::ranges::count(cells, ""); };
  split_rows(text, '\t', [&](const Cells& cells, std::size_t line) {
    if (line == header_line) {
      header = cells;
    } else if (line > header_line && !header.empty()) {
      fits = filled(cells) == filled(header) && !header[0].empty() && !cells[0].empty();
      is_ragged |= cells.size() != header.size();
    }
    return fits;
  });
  if (!fits || !is_ragged) {
    return false;
  }
  const auto [end, last] =
      std::ranges::unique(text, [](char one, char next) { return one == '\t' && next == '\t'; });
  text.erase(end, last);
  return true;
}

std::optional<double> parse_cell(std::string cell, Dimension dimension) {
  std::ranges::replace(cell, ',', '.');
  return parse_value(cell, dimension);
}

double CellReader::read(const std::string& cell, const std::string& name, Dimension dimension,
                        const std::string& unit, const Location& where) {
  note_marks(cell, name, where);
  const auto bare = parse_cell(cell);
  const auto value = bare ? convert(*bare, unit, dimension) : parse_cell(cell, dimension);
  if (bare && (dimension == Dimension::size ? unit.size() == 2 && unit[1] == 'b'
                                            : !value && dimension == Dimension::throughput &&
                                                  convert(1, lower_case(unit), dimension))) {
    throw InputError({where, fmt::format("the unit \"{}\" could be bits or bytes", unit),
                      "write it as in Mbit or Mbps for bits, and MB or MBps for bytes"});
  }
  if (bare && !value) {
    throw InputError(
        {where,
         unit.empty() ? name + " has no unit" : fmt::format("{} has the unknown unit \"{}\"", name, unit),
         "name the unit in the header, in brackets; it must suit " + describe(dimension)});
  }
  if (!value && dimension != Dimension::number && cell.find_first_of("0123456789") == 0 &&
      cell.back() > '9') {
    throw InputError(
        {where,
         fmt::format("{} is \"{}\", which is not a number with a known unit", name, cell.substr(0, 60)),
         "write " + describe(dimension)});
  }
  if (!value || *value < 0 || (*value != 0 && !has_usable_magnitude(*value))) {
    throw InputError(
        {where,
         fmt::format("{} is \"{}\", which is not a finite value of 0 or more", name, cell.substr(0, 60)),
         "write one number in each cell, without thousands separators, or remove the row"});
  }
  return *value;
}

double CellReader::read_length(const std::string& cell, const std::string& name, Dimension dimension,
                               const std::string& unit, const Location& where) {
  return is_time_span(cell) ? read_time_span(cell, name, unit, where)
                            : read(cell, name, dimension, unit, where);
}

void CellReader::check_marks() const {
  if (comma_ && point_) {
    throw InputError({comma_->where,
                      fmt::format("\"{}\" has a comma but \"{}\" on line {} has a point, so the decimal "
                                  "mark is unclear",
                                  comma_->cell, point_->cell, point_->where.line),
                      "use one decimal mark and no thousands separators"});
  }
  // Spreadsheets separate by semicolons just where the comma is the decimal mark. After tabs, 980
  // beside 1.250 is the only sign.
  const bool doubts_point = point_ && separator_ != ',' &&
                            ((separator_ == ';' && width_ > 1) || with_hundreds_.contains(point_->column));
  const bool doubts_comma = separator_ != ';' || width_ == 1;
  const auto doubtful = doubts_point ? point_ : (doubts_comma ? comma_ : std::nullopt);
  if (doubtful && !doubtful->surely_decimal) {
    throw InputError(
        {doubtful->where,
         fmt::format("\"{}\" could have a decimal mark or a thousands separator", doubtful->cell),
         "save the file with commas between cells, decimal points and no thousands separators"});
  }
}

void CellReader::note_marks(const std::string& cell, const std::string& name, const Location& where) {
  const std::size_t mark = cell.find_first_of(",.");
  if (mark == std::string::npos) {
    if (cell.size() == 3 && !(point_ && point_->surely_decimal)) {
      with_hundreds_.insert(name);
    }
    return;
  }
  auto& sighting = cell[mark] == ',' ? comma_ : point_;
  if (!sighting) {
    sighting = Sighting{cell, name, where};
  }
  sighting->surely_decimal = sighting->surely_decimal || is_surely_decimal(cell, mark);
}

}  // namespace queuegrid
