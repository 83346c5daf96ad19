#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>

#include "model/base/text.hpp"
#include "validation/report/script.hpp"

namespace queuegrid {
namespace {

/// Okabe and Ito's palette without its yellow, which is faint on white.
constexpr std::array<const char*, colour_count> colours{"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                                        "#E69F00", "#56B4E9", "#000000"};
constexpr std::array dashes{"solid", "(10,6)", "(2,4)", "(12,4,2,4)", "(5,4)"};
constexpr std::array point_shapes{7, 5, 9, 13, 11, 6, 4};

// In points.
constexpr double letter_width = 7.2;
constexpr double line_height = 18;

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
                          : fmt::format("pt {} ps {}", point_shapes.at(variant % point_shapes.size()), size));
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
      std::max(1.0, std::floor((figure_width - 20) / (letter_width * static_cast<double>(longest) + 75)));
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

}  // namespace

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

}  // namespace queuegrid
