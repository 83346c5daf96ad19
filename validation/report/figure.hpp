#pragma once

// A figure of the report as plain data, and its drawing as SVG and PDF.
//
// The functions of figures.hpp fill in a Figure from the results. Page passes it to draw(), which runs
// gnuplot on a script from script.hpp. to_csv() gives the numbers behind it.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "validation/results/outcome.hpp"

namespace queuegrid {

struct FigureAxis {
  std::string label;  ///< with the unit
  bool log = false;
  std::vector<std::string> names;  ///< of the positions 0, 1 and so on, if it has no numbers
};

struct Mark {
  double x = 0;
  double y = 0;
  double half_width = 0;
};

struct Plot {
  enum class Style : std::uint8_t { line, steps, points, vertical_bars, horizontal_bars };

  std::string name;  ///< in the data file
  Style style = Style::line;
  std::size_t colour = 0;
  std::size_t variant = 0;  ///< of the dashes or the point's shape
  std::vector<Mark> marks;
};

/// A line or point in the legend. Without a colour it is grey.
struct LegendItem {
  std::string label;
  bool line = false;
  std::optional<std::size_t> colour;
  std::size_t variant = 0;
};

struct Figure {
  std::string title;
  std::string caption;
  FigureAxis x;
  FigureAxis y;
  std::vector<Plot> plots;
  std::vector<LegendItem> legend;
  double band = 0;  ///< shades this far on both sides of 0, along the axis of numbers
  Diagram diagram;  ///< if it has boxes, the figure is just that
};

inline constexpr std::size_t colour_count = 7;

struct Drawing {
  std::string svg;
  std::string pdf;
};

/// By gnuplot; nothing if that is not installed. `name` makes the SVG's ids unique. Throws RunError if
/// gnuplot fails.
[[nodiscard]] std::optional<Drawing> draw(const Figure& figure, const std::string& name);

/// Its data.
[[nodiscard]] std::string to_csv(const Figure& figure);

}  // namespace queuegrid
