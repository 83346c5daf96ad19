#include "model/csv.hpp"

#include <csv.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <memory>

#include "model/text.hpp"

namespace queuegrid {
namespace {

/// A spreadsheet's error values start with # too, and their rows must not vanish.
bool is_comment(std::string_view line) {
  constexpr std::array errors{"#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!"};
  return line.starts_with('#') &&
         std::ranges::none_of(errors, [&](const char* error) { return line.starts_with(error); });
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

Cells split_words(std::string_view line) {
  Cells words;
  while (!(line = trim(line)).empty()) {
    line.remove_prefix(words.emplace_back(line.substr(0, line.find_first_of(" \t"))).size());
  }
  return words;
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
    if (open_since == 0 && (is_comment(content) || names_separator)) {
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

void for_each_row(std::string_view text, const std::string& file, char separator, std::size_t header_line,
                  std::size_t width, const std::function<void(const Cells&, const Location&)>& take) {
  Location where{file};
  const std::size_t unclosed = split_rows(text, separator, [&](const Cells& cells, std::size_t line) {
    if (line <= header_line) {
      return true;
    }
    where.line = line;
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

std::string unit_in_header(std::string_view header, Dimension dimension) {
  const std::size_t bracket = header.find_first_of("([");
  std::string tail(bracket == std::string_view::npos
                       ? header
                       : trim(header.substr(bracket + 1, header.find_last_of(")]") - bracket - 1)));
  std::ranges::replace(tail, '_', ' ');
  while (!tail.empty()) {
    if (convert(1, tail, dimension)) {
      return tail;
    }
    // A header in capitals. Unless it spells them out, only the case tells bits from bytes.
    const std::string lower = lower_case(tail);
    const bool is_plain = dimension == Dimension::throughput ? lower.find("bit") != std::string::npos ||
                                                                   lower.find("byte") != std::string::npos
                                                             : convert(1, lower, Dimension::time).has_value();
    if (is_plain && convert(1, lower, dimension)) {
      return lower;
    }
    if (bracket != std::string_view::npos) {
      return tail;
    }
    tail.erase(0, std::min(tail.size() - 1, tail.find_first_of(" -/")) + 1);
  }
  return tail;
}

double CellReader::read(std::string cell, const std::string& name, Dimension dimension,
                        const std::string& unit, const Location& where) {
  const std::string written = cell;
  note_marks(cell, where);
  std::ranges::replace(cell, ',', '.');
  const auto bare = parse_number(cell);
  const auto value = bare ? convert(*bare, unit, dimension) : parse_value(cell, dimension);
  if (bare && !value && dimension == Dimension::throughput && convert(1, lower_case(unit), dimension)) {
    throw InputError({where, fmt::format("the unit \"{}\" could be bits or bytes", unit),
                      "write it as in Mbps for bits, or MBps for bytes"});
  }
  if (bare && !value) {
    throw InputError(
        {where,
         unit.empty() ? name + " has no unit" : fmt::format("{} has the unknown unit \"{}\"", name, unit),
         "name the unit in the header, in brackets; it must suit " + describe(dimension)});
  }
  if (!value || *value < 0 || (*value != 0 && !has_usable_magnitude(*value))) {
    throw InputError(
        {where,
         fmt::format("{} is \"{}\", which is not a finite value of 0 or more", name, written.substr(0, 60)),
         "write one number in each cell, without thousands separators, or remove the row"});
  }
  return *value;
}

void CellReader::check_marks() const {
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

void CellReader::note_marks(const std::string& cell, const Location& where) {
  const std::size_t mark = cell.find_first_of(",.");
  if (mark == std::string::npos) {
    return;
  }
  auto& sighting = cell[mark] == ',' ? comma_ : point_;
  if (!sighting) {
    sighting = Sighting{cell, where};
  }
  sighting->surely_decimal = sighting->surely_decimal || is_surely_decimal(cell, mark);
}

}  // namespace queuegrid
