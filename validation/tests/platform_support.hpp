#pragma once

// Helpers for the tests that write a platform and run a scenario on it.

#include "validation/tests/support.hpp"

namespace queuegrid {

class PlatformTest : public testing::Test, protected Bench {
 protected:
  static std::string host(const std::string& name, const std::string& attributes = "",
                          const std::string& inside = "") {
    return fmt::format("<host id='{}' speed='1Gf' {}>{}</host>", name, attributes, inside);
  }

  static std::string link(const std::string& name, const std::string& attributes) {
    return fmt::format("<link id='{}' {}/>", name, attributes);
  }

  static std::string route(const std::string& from, const std::string& to,
                           const std::vector<std::string>& links) {
    std::string text = fmt::format("<route src='{}' dst='{}'>", from, to);
    for (const std::string& name : links) {
      text += fmt::format("<link_ctn id='{}'/>", name);
    }
    return text + "</route>";
  }

  static std::string watts(const std::string& value) {
    return fmt::format("<prop id='wattage_per_state' value='{}'/><prop id='wattage_off' value='10'/>", value);
  }

  Trial run_once(const std::string& scenario) { return log(scenario, Engine::simgrid); }
  std::vector<double> ends(const std::string& scenario) { return run_once(scenario).column(&LogRow::end); }
};

}  // namespace queuegrid
