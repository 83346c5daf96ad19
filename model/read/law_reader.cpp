#include "model/read/law_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "model/base/text.hpp"
#include "model/read/chain_reader.hpp"
#include "model/tables/samples.hpp"

namespace queuegrid {
namespace {

constexpr double least_scv = 1e-6;
constexpr double most_scv = 1e6;

struct Family {
  std::string_view name;
  LawKind kind;
  double least = least_scv;  ///< the range of its scv
  double most = most_scv;
  std::optional<double> usual;  ///< the scv when none is given
};

constexpr std::array<Family, 12> families{{
    {"exponential", LawKind::exponential, 1, 1, 1},
    {"deterministic", LawKind::deterministic, 0, 0, 0},
    {"uniform", LawKind::uniform, least_scv, 1.0 / 3, 1.0 / 3},
    {"erlang", LawKind::erlang, least_scv, 1},
    {"gamma", LawKind::gamma},
    {"lognormal", LawKind::lognormal},
    {"weibull", LawKind::weibull},
    {"pareto", LawKind::pareto},
    {"hyperexponential", LawKind::hyperexponential, 1},
    {"ge", LawKind::ge, 1},
    {"empirical", LawKind::empirical},
    {"mmpp", LawKind::mmpp},
}};

const Family& read_family(const Field& field) {
  const std::string name = field.text();
  std::vector<std::string> names;
  for (const Family& family : families) {
    if (family.name == name) {
      return family;
    }
    names.emplace_back(family.name);
  }
  field.refuse("is not a known law",
               name == "poisson" ? R"(Poisson arrivals have law = "exponential")" : suggest(name, names));
}

double read_mean(const Fields& fields, Dimension dimension, Sign sign) {
  const auto mean = fields.find("mean");
  const auto rate = fields.find("rate");
  if (mean.has_value() == rate.has_value()) {
    throw InputError({.where = fields.where(),
                      .cause = mean ? "the law has both a mean and a rate" : "the law has no mean or rate",
                      .fix = R"(give one of them, such as mean = "200ms" or rate = 5)"});
  }
  return mean ? mean->value(dimension, sign) : 1 / fields.require("rate", "5").value(Dimension::rate);
}

double read_scv(const Fields& fields, const Family& family, std::vector<std::string>& notes) {
  if (family.usual && !fields.find("scv")) {
    return *family.usual;
  }
  const Field field = fields.require("scv", family.least == 1 ? "3" : "0.5");
  const double scv = field.value(Dimension::number, Sign::not_negative);
  if (scv < family.least || scv > family.most) {
    field.refuse(
        fmt::format("the {} law cannot have", family.name),
        family.least == family.most
            ? fmt::format("remove it (it is always {}), or use law = \"gamma\"", family.least)
            : fmt::format("use an scv from {:g} to {:g}, or another law", family.least, family.most));
  }
  if (family.kind != LawKind::erlang) {
    return scv;
  }
  const double stages = std::round(1 / scv);
  if (std::abs(stages * scv - 1) > 0.011) {  // lets 0.33 mean a third
    field.refuse("is not 1 over a whole number of stages",
                 fmt::format("use scv = {:.4g}, or law = \"gamma\"", 1 / stages));
  }
  if (std::abs(stages * scv - 1) > 1e-9) {
    notes.push_back(fmt::format("The erlang law's scv {} is read as 1/{}.", scv, stages));
  }
  return 1 / stages;
}

Law read_empirical(const Fields& fields, Dimension dimension, Scenario& scenario) {
  const Reference file = fields.require("file", R"("samples.csv")").path();
  scenario.inputs.push_back(file.name);
  std::vector<double> values = read_samples(file, dimension, scenario.notes);
  if (std::ranges::max(values) == 0) {
    throw InputError(
        {file.where, fmt::format("every value in \"{}\" is 0", file.name), "add a positive one"});
  }
  Law law = empirical_law(std::move(values));
  if (fields.find("mean") || fields.find("rate")) {
    law.mean = read_mean(fields, dimension, Sign::positive);
  } else {
    // Its one column may have any header, so a unit in that can go unseen.
    scenario.notes.push_back(
        fmt::format("The values of {} were read with a mean of {:.4g} s.", file.name, law.mean));
  }
  return law;
}

Law read_constant(const Field& field, Dimension dimension, std::vector<std::string>& notes) {
  Law law{.kind = LawKind::deterministic, .scv = 0};
  if (dimension == Dimension::work) {
    law.mean = field.value(dimension, Sign::not_negative);
    return law;
  }
  const std::string text = field.node().is_string() ? with_decimal_point(field.text()) : "";
  if (!parse_value(text, dimension) && parse_value(text, Dimension::rate)) {
    law.mean = 1 / field.value(Dimension::rate);
    return law;
  }
  law.mean = field.value(dimension);
  if (text.empty() && law.mean != 1) {
    notes.push_back(
        fmt::format(R"({0} = {1} means one job every {1} s. Write "{1}s" to say so, or "{1}/s" for a rate.)",
                    field.key(), law.mean));
  }
  return law;
}

}  // namespace

Law read_law(const Field& field, Dimension dimension, Scenario& scenario) {
  std::vector<std::string>& notes = scenario.notes;
  if (!field.node().is_table()) {
    return read_constant(field, dimension, notes);
  }
  const Fields any(field, field.key(), {"law", "mean", "rate", "scv", "file", "rates", "generator"});
  const Field name = any.require("law", R"("exponential")");
  const Family& family = read_family(name);
  const std::string what = fmt::format("the {} law", family.name);
  if (family.kind == LawKind::empirical) {
    return read_empirical(Fields(field, what, {"law", "file", "mean", "rate"}), dimension, scenario);
  }
  if (family.kind == LawKind::mmpp) {
    if (dimension == Dimension::work) {
      name.refuse("describes arrivals only", R"(for bursty work use law = "hyperexponential")");
    }
    return mmpp_law(read_chain(Fields(field, what, {"law", "rates", "generator"}), Dimension::rate, notes));
  }
  const Fields fields(field, what, {"law", "mean", "rate", "scv"});
  const bool may_be_zero = dimension == Dimension::work && family.kind == LawKind::deterministic;
  return {.kind = family.kind,
          .mean = read_mean(fields, dimension, may_be_zero ? Sign::not_negative : Sign::positive),
          .scv = read_scv(fields, family, notes)};
}

}  // namespace queuegrid
