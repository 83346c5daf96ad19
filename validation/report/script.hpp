#pragma once

// Writes the gnuplot scripts that draw a figure or a diagram.
//
// draw() in figure.hpp runs them. Labels come from the user's files, so literal() quotes them in a way that
// gnuplot cannot take for commands.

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
