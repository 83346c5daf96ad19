#pragma once

// What gnuplot is told, to draw a figure.

#include <cstddef>
#include <string>

#include "validation/report/figure.hpp"

namespace queuegrid {

/// In points, like the height.
inline constexpr double figure_width = 640;

struct Script {
  std::string text;
  double height = 340;
};

[[nodiscard]] Script plot_script(const Figure& figure);
[[nodiscard]] Script diagram_script(const Diagram& diagram);

/// Keeps both ends, since labels often differ only in their last letters.
[[nodiscard]] std::string shortened(std::string text, std::size_t most);

/// A string in which every byte but a letter is an octal escape. gnuplot looks for backticks, quotes and
/// macros before it reads those.
[[nodiscard]] std::string literal(std::string text);

}  // namespace queuegrid
