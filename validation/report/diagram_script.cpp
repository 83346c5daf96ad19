#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>
#include <utility>

#include "validation/report/script.hpp"

namespace queuegrid {
namespace {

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

}  // namespace

Script diagram_script(const Diagram& diagram) {
  const auto places = arrange(diagram);
  std::map<int, double> heights;
  double rows = 1;
  for (const auto& [box, place] : places) {
    rows = std::max(rows, ++heights[place.first]);
  }
  const double pitch =
      std::min(210.0, figure_width / static_cast<double>(std::max<std::size_t>(1, heights.size())));
  const double half = 0.37 * pitch;
  const double font = std::clamp(pitch / 15, 5.0, 12.0);
  const auto letters = static_cast<std::size_t>(2 * half / (0.56 * font));
  Script script{.height = 64 * rows + 44};
  const auto centre = [&](std::size_t box) {
    const auto [column, row] = places.at(box);
    return std::pair(figure_width / 2 + pitch * (column - (static_cast<double>(heights.size()) - 1) / 2),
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
      fmt::format("unset border\nunset tics\nunset key\nset margins 0,0,0,0\nplot [0:{}] [0:{}] -1\n",
                  figure_width, script.height);
  return script;
}

}  // namespace queuegrid
