#include "model/tables/time_zone.hpp"

#include <cctz/time_zone.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "model/base/text.hpp"

namespace queuegrid {
namespace {

struct Abbreviation {
  std::string_view name;
  double hours;
  std::string_view family;
  bool is_doubtful = false;
};

/// CST is also China's, CDT Cuba's, PST the Philippines', AST Arabia's and BST Bangladesh's. Others with
/// several meanings, such as IST, are not listed.
constexpr auto abbreviations = std::to_array<Abbreviation>({
    {"utc", 0, "utc"},        {"gmt", 0, "gmt"},     {"bst", 1, "gmt", true}, {"wet", 0, "wet"},
    {"west", 1, "wet"},       {"cet", 1, "cet"},     {"cest", 2, "cet"},      {"mez", 1, "cet"},
    {"mesz", 2, "cet"},       {"eet", 2, "eet"},     {"eest", 3, "eet"},      {"sast", 2, "sast"},
    {"hkt", 8, "hkt"},        {"sgt", 8, "sgt"},     {"jst", 9, "jst"},       {"kst", 9, "kst"},
    {"awst", 8, "awst"},      {"acst", 9.5, "acst"}, {"acdt", 10.5, "acst"},  {"aest", 10, "aest"},
    {"aedt", 11, "aest"},     {"nzst", 12, "nzst"},  {"nzdt", 13, "nzst"},    {"ast", -4, "ast", true},
    {"adt", -3, "ast"},       {"est", -5, "est"},    {"edt", -4, "est"},      {"cst", -6, "cst", true},
    {"cdt", -5, "cst", true}, {"mst", -7, "mst"},    {"mdt", -6, "mst"},      {"pst", -8, "pst", true},
    {"pdt", -7, "pst"},       {"akst", -9, "akst"},  {"akdt", -8, "akst"},    {"hst", -10, "hst"},
});

const Abbreviation* find_abbreviation(std::string_view name) {
  const auto* found = std::ranges::find(abbreviations, lower_case(name), &Abbreviation::name);
  return found == abbreviations.end() ? nullptr : found;
}

bool is_capital(char letter) {
  return letter >= 'A' && letter <= 'Z';
}

bool is_letter(char letter) {
  return is_capital(letter) || (letter >= 'a' && letter <= 'z');
}

/// Such a name cannot lead out of the folder of the zone database.
bool is_place(std::string_view word) {
  return word.size() < 60 && word.find('/') != std::string_view::npos && is_capital(word[0]) &&
         is_letter(word[word.find('/') - 1]) && word.find_first_of("0123456789") > word.find('/') + 1 &&
         std::ranges::all_of(word, [](char letter) {
           return is_letter(letter) ||
                  std::string_view("0123456789/_+-").find(letter) != std::string_view::npos;
         });
}

}  // namespace

std::string take_zone_name(std::string& text) {
  std::string_view rest = text;
  const bool has_brackets = rest.ends_with(')') || rest.ends_with(']');
  rest.remove_suffix(has_brackets ? 1 : 0);
  std::string_view name = rest.substr(rest.find_last_of(" ([") + 1);
  if (!is_place(name)) {
    name = rest.substr(std::find_if_not(rest.rbegin(), rest.rend(), is_letter).base() - rest.begin());
    if (name.size() < 3 || name.size() > 5 ||
        !(std::ranges::all_of(name, is_capital) || find_abbreviation(name) != nullptr)) {
      return "";
    }
  }
  rest.remove_suffix(name.size());
  if (has_brackets != (rest.ends_with('(') || rest.ends_with('['))) {
    return "";
  }
  std::string taken(name);
  text = std::string(trim(rest.substr(0, rest.size() - (has_brackets ? 1 : 0))));
  return taken;
}

ZoneOffset zone_offset(const std::string& name, std::optional<double> local_time, const Location& where) {
  if (const Abbreviation* known = find_abbreviation(name)) {
    return {known->hours * 3600, known->is_doubtful, std::string(known->family)};
  }
  if (!is_place(name)) {
    return {0, true, name};
  }
  cctz::time_zone zone;
  if (!cctz::load_time_zone(name, &zone)) {
    throw InputError({where, fmt::format("the time zone {} is not known on this machine", name),
                      "spell it as in Europe/Berlin and install tzdata, or write an offset such as +01:00"});
  }
  if (!local_time) {
    return {0, true, name};
  }
  const auto local = static_cast<std::int64_t>(std::floor(*local_time));
  const cctz::time_zone::civil_lookup moment = zone.lookup(cctz::civil_second(1970) + local);
  if (moment.kind != cctz::time_zone::civil_lookup::UNIQUE) {
    throw InputError(
        {where,
         fmt::format("the clocks of {} {}, at a change of summer time", name,
                     moment.kind == cctz::time_zone::civil_lookup::SKIPPED ? "skipped this time"
                                                                           : "showed this time twice"),
         "write its offset, such as +01:00, in place of the name"});
  }
  return {static_cast<double>(local - moment.pre.time_since_epoch().count()), false, name};
}

std::string on_doubtful_zone(const std::string& name) {
  return fmt::format(
      "the time zone {} has no sure offset from UTC, so only the differences between the times are used",
      name);
}

}  // namespace queuegrid
