#include "validation/report/figure.hpp"

#include <fmt/core.h>

#include <cmath>

#include "model/base/text.hpp"
#include "validation/files/subprocess.hpp"
#include "validation/report/script.hpp"

namespace queuegrid {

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
      "svg size {},{:.0f} dynamic noenhanced font 'DejaVu Sans,12' name '{}' background '#FFFFFF'",
      figure_width, script.height, name));
  const auto pdf =
      svg ? run(fmt::format(
                "pdfcairo size {}in,{}in noenhanced font 'DejaVu Sans,12' fontscale 0.44 pointscale 0.75",
                figure_width / 96, script.height / 96))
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
