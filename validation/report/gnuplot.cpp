#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <map>
#include <set>

#include "model/text.hpp"
#include "validation/report/figure.hpp"
#include "validation/subprocess.hpp"

namespace queuegrid {
namespace {

/// Okabe and Ito's palette without its yellow, which is faint on white.
constexpr std::array<const char*, colour_count> colours{"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                                        "#E69F00", "#56B4E9", "#000000"};
constexpr std::array dashes{"solid", "(10,6)", "(2,4)", "(12,4,2,4)", "(5,4)"};
constexpr std::array shapes{7, 5, 9, 13, 11, 6, 4};

// In points.
constexpr double width = 640;
constexpr double letter_width = 7.2;
constexpr double line_height = 18;

std::size_t count_letters(std::string_view text) {
  return std::ranges::count_if(text,
                               [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; });
}

/// Keeps both ends, since labels often differ only in their last letters.
std::string shortened(std::string text, std::size_t most) {
  text = printable(text);
  if (count_letters(text) <= most) {
    return text;
  }
  const auto boundary = [&](std::size_t letters) {
    std::size_t end = 0;
    while (count_letters(std::string_view(text).substr(0, end + 1)) <= letters) {
      ++end;
    }
    return end;
  };
  return text.substr(0, boundary(most / 3)) + "\u2026" +
         text.substr(boundary(count_letters(text) - (most - 1 - most / 3)));
}

/// A string in which every byte but a letter is an octal escape. gnuplot looks for backticks, quotes and
/// macros before it reads those.
std::string literal(std::string text) {
  boost::algorithm::replace_all(text, "&#", "&\u200B#");  // its SVG would pass that on as an entity
  std::string quoted = "\"";
  for (const char byte : text) {
    const bool letter = (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
    quoted += letter ? std::string(1, byte) : fmt::format("\\{:03o}", static_cast<unsigned char>(byte));
  }
  return quoted + '"';
}

struct Script {
  std::string text;
  double height = 340;
};

bool fits(const Figure& figure, const Mark& mark) {
  return std::isfinite(mark.x) && std::isfinite(mark.y) && (!figure.x.log || mark.x > 0) &&
         (!figure.y.log || mark.y > 0);
}

/// For a linear axis whose own tics would be too long to stand side by side: fewer, in millions.
std::string short_tics(char name, double low, double high) {
  if (high < 1e6 || high > 1e12 || high - low < high / 100) {
    return "";
  }
  double step = std::pow(10, std::floor(std::log10((high - low) / 7)));
  for (const double factor : {2.0, 2.5, 2.0}) {
    step *= (high - low) / step > 7 ? factor : 1;
  }
  std::vector<std::string> tics;
  for (auto count = static_cast<int>(std::floor(low / step)); count * step <= high + step; ++count) {
    tics.push_back(fmt::format("'{:g}{}' {}", count * step / 1e6, count == 0 ? "" : "M", count * step));
  }
  return fmt::format("set {}tics ({})\n", name, fmt::join(tics, ", "));
}

std::string named_axis(char name, const std::vector<std::string>& names) {
  std::vector<std::string> tics;
  tics.reserve(names.size());
  for (const std::string& each : names) {
    // A tic's label is a format.
    tics.push_back(fmt::format(
        "{} {}",
        literal(boost::algorithm::replace_all_copy(shortened(each, name == 'x' ? 20 : 34), "%", "%%")),
        tics.size()));
  }
  const double last = static_cast<double>(tics.size()) - 0.5;
  return fmt::format("set {}tics ({}) {}\nset {}range [{}:{}]\n", name, fmt::join(tics, ", "),
                     name == 'x' ? "rotate by 35 right" : "", name, name == 'x' ? -0.5 : last,
                     name == 'x' ? last : -0.5);
}

std::string linear_axis(char name, double low, double high) {
  low = low > 0 && low < 0.3 * high && name == 'y' ? 0 : low;
  const double room =
      high > low ? 0.04 * (high - low) : std::max(1e-12, 0.1 * std::abs(high) + (high == 0 ? 1 : 0));
  return short_tics(name, low, high) + fmt::format("set format {0} '%g'\nset {0}range [{1}:{2}]\n", name,
                                                   low == 0 ? 0 : low - room, high + room);
}

std::string log_axis(char name, double low, double high) {
  const double room = std::max(1.1, std::pow(high / low, 0.04));
  const double decades = std::log10(high / low);
  const std::vector digits = decades > 3 ? std::vector{1.0}
                                         : (decades > 0.8 ? std::vector{1.0, 2.0, 5.0}
                                                          : std::vector{1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0});
  std::vector<std::string> tics;
  for (auto power = static_cast<int>(std::floor(std::log10(low))) - 1; power <= std::log10(high) + 1;
       power += std::max(1, static_cast<int>(std::ceil(decades / 8)))) {
    for (const double digit : digits) {
      tics.push_back(fmt::format("{:g}", digit * std::pow(10, power)));
    }
  }
  return fmt::format("set logscale {0}\nset format {0} '%g'\nset {0}tics ({1})\nset {0}range [{2}:{3}]\n",
                     name, fmt::join(tics, ", "), low / room, high * room);
}

/// Sets an axis, with some room beyond the data. `values` has the ends of the error bars too.
std::string set_axis(char name, const FigureAxis& axis, std::vector<double> values) {
  const std::string label =
      fmt::format("set {}label {}\n", name, literal(shortened(axis.label, name == 'x' ? 80 : 42)));
  if (!axis.names.empty()) {
    return label + named_axis(name, axis.names);
  }
  std::erase_if(values, [&](double value) { return axis.log && value <= 0; });
  const auto [low, high] = std::ranges::minmax(values);
  return label + (axis.log ? log_axis(name, low, high) : linear_axis(name, low, high));
}

std::string pen(bool line, std::optional<std::size_t> colour, std::size_t variant, double size = 0.6) {
  return fmt::format("lc rgb '{}' {}", colour ? colours.at(*colour % colours.size()) : "#555555",
                     line ? fmt::format("lw 1.8 dt {}", dashes.at(variant % dashes.size()))
                          : fmt::format("pt {} ps {}", shapes.at(variant % shapes.size()), size));
}

/// Below the plot, in as many columns as fit.
std::string set_legend(const Figure& figure, Script& script, std::vector<std::string>& plots) {
  constexpr std::size_t longest_label = 70;
  std::size_t longest = 1;
  for (const LegendItem& item : figure.legend) {
    longest = std::max(longest, std::min(longest_label, count_letters(item.label)));
    plots.push_back(fmt::format("keyentry with {} {} title {}", item.line ? "lines" : "points",
                                pen(item.line, item.colour, item.variant),
                                literal(shortened(item.label, longest_label))));
  }
  const double columns =
      std::max(1.0, std::floor((width - 20) / (letter_width * static_cast<double>(longest) + 75)));
  const double rows = std::ceil(static_cast<double>(figure.legend.size()) / columns);
  const double below =
      70 + (figure.x.names.empty()
                ? 0
                : 0.6 * letter_width *
                      static_cast<double>(std::min<std::size_t>(
                          20, count_letters(std::ranges::max(figure.x.names, {}, count_letters)))));
  script.height += rows * line_height + below - 55;
  return fmt::format("set bmargin at screen {}\n", (below + rows * line_height + 6) / script.height) +
         (rows > 0 ? fmt::format("set key at screen 0.5, screen {} center top vertical Left reverse maxrows "
                                 "{} samplen 3\n",
                                 (rows * line_height + 6) / script.height, rows)
                   : "unset key\n");
}

/// Also adds what the axes must span to `xs` and `ys`.
std::string data_rows(const Figure& figure, const Plot& plot, std::vector<double>& xs,
                      std::vector<double>& ys) {
  const bool across = plot.style == Plot::Style::horizontal_bars;
  // Over a name, the plots stand side by side.
  const auto count = static_cast<double>(figure.plots.size());
  const double shift =
      figure.x.names.empty()
          ? 0
          : (static_cast<double>(&plot - figure.plots.data()) - (count - 1) / 2) * std::min(0.1, 0.6 / count);
  std::string rows;
  for (const Mark& mark : plot.marks) {
    if (fits(figure, mark)) {
      rows += fmt::format("{} {} {}\n", mark.x + shift, mark.y,
                          std::isfinite(mark.half_width) ? mark.half_width : 0);
      // A very wide interval may leave the plot, rather than squeeze all else.
      const double reach =
          std::min(mark.half_width, std::max(2 * figure.band, std::abs(across ? mark.x : mark.y) / 2));
      xs.insert(xs.end(), {mark.x - (across ? reach : 0), mark.x + (across ? reach : 0)});
      ys.insert(ys.end(), {mark.y - (across ? 0 : reach), mark.y + (across ? 0 : reach)});
    }
  }
  return rows;
}

Script plot_script(const Figure& figure) {
  Script script;
  if (!figure.y.names.empty()) {
    script.height = 85 + 22 * static_cast<double>(figure.y.names.size());
  }
  std::vector<double> xs;
  std::vector<double> ys;
  std::vector<std::string> plots;
  for (const Plot& plot : figure.plots) {
    const std::string rows = data_rows(figure, plot, xs, ys);
    if (rows.empty()) {
      continue;
    }
    constexpr std::array styles{"1:2 with lines", "1:2 with steps", "1:2 with points",
                                "1:2:3 with yerrorbars", "1:2:3 with xerrorbars"};
    script.text += fmt::format("$d{} << END\n{}END\n", plots.size(), rows);
    plots.push_back(fmt::format("$d{} using {} {} notitle", plots.size(),
                                styles.at(static_cast<std::size_t>(plot.style)),
                                pen(plot.style <= Plot::Style::steps, plot.colour, plot.variant,
                                    plot.marks.size() > 150 ? 0.35 : 0.6)));
  }
  if (plots.empty()) {
    throw RunError("it has no point that fits its axes");
  }
  if (figure.band > 0) {
    const bool upright = !figure.y.names.empty();
    (upright ? xs : ys).insert((upright ? xs : ys).end(), {-1.3 * figure.band, 1.3 * figure.band});
    script.text +=
        fmt::format(upright ? fmt::runtime("set object rect from first {}, graph 0 to first {}, graph 1")
                            : fmt::runtime("set object rect from graph 0, first {} to graph 1, first {}"),
                    -figure.band, figure.band) +
        " behind fc rgb '#E3E3E3' fs solid noborder\n";
  }
  script.text +=
      "set border 3 lc rgb '#555555'\nset tics nomirror out scale 0.6\nset grid lc rgb '#CCCCCC' dt 3\nset "
      "errorbars 0.6\nset rmargin 4\n" +
      set_axis('x', figure.x, xs) + set_axis('y', figure.y, ys);
  script.text += set_legend(figure, script, plots);
  script.text += fmt::format("plot {}\n", fmt::join(plots, ", "));
  return script;
}

/// The column and row of each box that jobs reach: one column further than the farthest sender that is no
/// loop.
std::map<std::size_t, std::pair<int, int>> arrange(const Diagram& diagram) {
  std::vector<int> columns(diagram.boxes.size(), -1);
  std::vector<bool> on_way(diagram.boxes.size());
  int budget = 100'000;
  const std::function<void(std::size_t, int)> place = [&](std::size_t box, int column) {
    if (on_way[box] || columns[box] >= column || --budget < 0) {
      return;
    }
    columns[box] = column;
    on_way[box] = true;
    for (const Diagram::Arrow& arrow : diagram.arrows) {
      if (arrow.from == box) {
        place(arrow.to, column + 1);
      }
    }
    on_way[box] = false;
  };
  for (const Diagram::Arrow& arrow : diagram.arrows) {
    if (std::ranges::count(diagram.arrows, arrow.from, &Diagram::Arrow::to) == 0) {
      place(arrow.from, 0);
    }
  }
  std::map<std::size_t, std::pair<int, int>> places;
  std::map<int, int> heights;
  for (std::size_t box = 0; box < columns.size(); ++box) {
    if (columns[box] >= 0) {
      places[box] = {columns[box], heights[columns[box]]++};
    }
  }
  return places;
}

Script diagram_script(const Diagram& diagram) {
  const auto places = arrange(diagram);
  std::map<int, double> heights;
  double rows = 1;
  for (const auto& [box, place] : places) {
    rows = std::max(rows, ++heights[place.first]);
  }
  const double pitch = std::min(210.0, width / static_cast<double>(std::max<std::size_t>(1, heights.size())));
  const double half = 0.37 * pitch;
  const double font = std::clamp(pitch / 15, 5.0, 12.0);
  const auto letters = static_cast<std::size_t>(2 * half / (0.56 * font));
  Script script{.height = 64 * rows + 44};
  const auto centre = [&](std::size_t box) {
    const auto [column, row] = places.at(box);
    return std::pair(width / 2 + pitch * (column - (static_cast<double>(heights.size()) - 1) / 2),
                     script.height / 2 + 64 * ((heights[column] - 1) / 2 - row));
  };
  for (const auto& [box, place] : places) {
    const auto [x, y] = centre(box);
    script.text +=
        fmt::format("set object rect from {},{} to {},{} fc rgb '#E8F1F8' fs solid border rgb '#0072B2'\n",
                    x - half, y - 21, x + half, y + 21) +
        fmt::format("set label {} at {},{} center font ',{}' front\n",
                    literal(shortened(diagram.boxes[box].name, letters)), x, y + 9, font) +
        fmt::format("set label {} at {},{} center font ',{}' tc rgb '#444444' front\n",
                    literal(shortened(diagram.boxes[box].detail, letters + 2)), x, y - 9, 0.85 * font);
  }
  for (const Diagram::Arrow& arrow : diagram.arrows) {
    if (!places.contains(arrow.from) || !places.contains(arrow.to)) {
      continue;
    }
    const auto [from_x, from_y] = centre(arrow.from);
    const auto [to_x, to_y] = centre(arrow.to);
    std::vector<std::pair<double, double>> way{{from_x + half, from_y}, {to_x - half, to_y}};
    if (to_x <= from_x || to_x - from_x > 1.5 * pitch) {
      // Back below the boxes, or past some above them.
      const double side = to_x <= from_x ? -1 : 1;
      const double lane = side * (std::max(side * from_y, side * to_y) + 33);
      way = {{from_x + half / 2, from_y + 21 * side},
             {from_x + half / 2, lane},
             {to_x - half / 2, lane},
             {to_x - half / 2, to_y + 21 * side}};
    }
    for (std::size_t leg = 1; leg < way.size(); ++leg) {
      script.text += fmt::format("set arrow from {},{} to {},{} {} lc rgb '#555555'\n", way[leg - 1].first,
                                 way[leg - 1].second, way[leg].first, way[leg].second,
                                 leg + 1 < way.size() ? "nohead" : "head filled size 8,20 fixed");
    }
    if (const auto& [x, y] = way[way.size() / 2]; arrow.share < 1) {
      const auto& [other_x, other_y] = way[way.size() / 2 - 1];
      script.text += fmt::format("set label '{:.2g}' at {},{} center font ',9'\n", arrow.share,
                                 (x + other_x) / 2, (y + other_y) / 2 + (to_x <= from_x ? -9 : 9));
    }
  }
  script.text +=
      fmt::format("unset border\nunset tics\nunset key\nset margins 0,0,0,0\nplot [0:{}] [0:{}] -1\n", width,
                  script.height);
  return script;
}

}  // namespace

std::optional<Drawing> draw(const Figure& figure, const std::string& name) {
  const Script script = figure.diagram.boxes.empty() ? plot_script(figure) : diagram_script(figure.diagram);
  const auto run = [&](const std::string& terminal) -> std::optional<std::string> {
    const auto finished = run_program({"gnuplot", "--default-settings", "/dev/stdin"},
                                      "set encoding utf8\nset terminal " + terminal + "\n" + script.text);
    if (finished && !finished->succeeded) {
      const std::string_view errors = trim(finished->errors);
      throw RunError("gnuplot says " + std::string(errors.substr(errors.rfind('\n') + 1)));
    }
    return finished ? std::optional(finished->out) : std::nullopt;
  };
  const auto svg = run(fmt::format(
      "svg size {},{:.0f} dynamic noenhanced font 'DejaVu Sans,12' name '{}' background '#FFFFFF'", width,
      script.height, name));
  const auto pdf =
      svg ? run(fmt::format(
                "pdfcairo size {}in,{}in noenhanced font 'DejaVu Sans,12' fontscale 0.44 pointscale 0.75",
                width / 96, script.height / 96))
          : std::nullopt;
  return svg && pdf ? std::optional(Drawing{*svg, *pdf}) : std::nullopt;
}

std::string to_csv(const Figure& figure) {
  if (!figure.diagram.boxes.empty()) {
    std::string text = "from,to,share\n";
    for (const Diagram::Arrow& arrow : figure.diagram.arrows) {
      text += fmt::format("{},{},{}\n", csv_text(figure.diagram.boxes[arrow.from].name),
                          csv_text(figure.diagram.boxes[arrow.to].name), arrow.share);
    }
    return text;
  }
  const auto cell = [](const FigureAxis& axis, double value) {
    return axis.names.empty() ? fmt::format("{:.9g}", value) : csv_text(axis.names.at(std::lround(value)));
  };
  std::string text =
      fmt::format("series,{},{},half_width\n", csv_text(figure.x.label), csv_text(figure.y.label));
  for (const Plot& plot : figure.plots) {
    for (const Mark& mark : plot.marks) {
      text +=
          fmt::format("{},{},{},{}\n", csv_text(plot.name), cell(figure.x, mark.x), cell(figure.y, mark.y),
                      plot.style >= Plot::Style::vertical_bars ? fmt::format("{:.4g}", mark.half_width) : "");
    }
  }
  return text;
}

}  // namespace queuegrid
