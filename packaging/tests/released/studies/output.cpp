#include "validation/output.hpp"

#include "../checks.hpp"

using namespace queuegrid;

static_assert(released::are_values<Outcome>);

FUNCTION(to_json, std::string(const std::vector<Outcome>&));
FUNCTION(to_csv, std::string(const std::vector<Outcome>&));
FUNCTION(append_csv_rows, void(std::string&, std::string_view, const Outcome&));
FUNCTION(to_table, std::string(const std::vector<Outcome>&, bool));

static_assert(std::is_same_v<decltype(csv_columns), const std::string_view>);
static_assert(csv_columns.starts_with(
    "status,reason,metric,unit,simulated,half_width,method,kind,predicted,relative_error,verdict"));
