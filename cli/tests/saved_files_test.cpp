#include <clocale>

#include "cli/tests/support.hpp"
#include "validation/run/load.hpp"

namespace queuegrid {
namespace {

/// One file of each kind, in plain/, and a command that reads them all.
class SavedFiles : public Command {
 protected:
  void SetUp() override {
    run("mkdir plain");
    write("plain/s.toml", R"(# Café
platform = "p.xml"
source = [{ name = "list", file = "jobs.csv", to = "app", host = "a", size = "1.5kB" }]
vm = [{ name = "app", hosts = "b" }]
)");
    write("plain/p.xml", R"(<!-- Café -->
<platform version="4.1"><zone id="z" routing="Full">
<host id="a" speed="1Gf"/><host id="b" speed="2.5Gf"/>
<link id="l" bandwidth="1.5kBps" bandwidth_file="link.txt"/>
<route src="a" dst="b"><link_ctn id="l"/></route></zone></platform>
)");
    write("plain/link.txt", "# Café\n0 0.5kBps\n");
    write("plain/jobs.csv", "arrival,work\n0,2.5\n7.5,1.25\n");
    write("plain/c.toml",
          "# Café\nscenario = 's.toml'\n[vary]\n'list.size' = { from = '1.5kB', to = '2.5kB', step = '0.5kB' "
          "}\n");
    write("plain/trace.csv", "time,rate (Mbps)\n0,8.5\n1.5,0\n3,6\n");
    write("plain/prices.csv",
          "static,burstable,capacity "
          "(Mbps),static_price,burstable_price,surplus_price,baseline\nm,t,2.5,0.5,0.25,0.1,0.3\n");
  }

  /// The numbers that come of the files, after `change` has run on a copy of them.
  std::string numbers(const std::string& change) {
    return run(fmt::format(R"(rm -rf saved; cp -r plain saved; cd saved
        each() {{ for file in $1; do eval "$2" <$file >new; mv new $file; done; }}
        {}
        queuegrid campaign c.toml --out out --format csv | cut -d, -f1,3-
        queuegrid replay trace.csv --rate 2Mbps --target 0.1s --prices prices.csv --format csv --engine direct)",
                           change));
  }

  /// Makes a locale with decimal commas and its own rules of case, and returns the folder for LOCPATH.
  std::string make_turkish() {
    run("mkdir locales; localedef -i tr_TR -f UTF-8 locales/tr_TR.UTF-8");
    return path("locales");
  }
};

TEST_F(SavedFiles, GiveTheSameNumbersInAnyEncodingLayoutAndLocale) {
  const std::string expected = numbers("");
  // 1.5 kB at 0.5 kB/s, and then 1 s or 0.5 s of work.
  EXPECT_THAT(expected, HasSubstr("\n0,1.5kB,ok,,list.response_time,s,3.75,"));
  for (const std::string& change : std::vector<std::string>{
           R"(each '*' "sed '1s/^/\xEF\xBB\xBF/; s/$/\r/'")",
           R"(each '*' "tr '\n' '\r'")",
           "each '*' 'iconv -f UTF-8 -t UTF-16'",
           "each '*' 'iconv -f UTF-8 -t UTF-16BE'",
           "each '*' 'iconv -f UTF-8 -t CP850'",
           R"(each '*.toml' "sed 's/ =/\xC2\xA0=/g'")",
           R"(each '*.csv' "tr ,. ';,'"; each '*.toml *.xml *.txt' "sed -E 's/[.](5[kG])/,\1/g'")",
           R"(each '*.csv' "tr , '\t'")",
           R"(each '*.csv' "sed -E 's/[^,]+/\"&\"/g; G'")",
           R"(each '*.csv' "sed -E '1s/[a-z_]+,/\U&/g; s/([^,]*),(.*)/\2,\1/; 1i Exported, March 2024'")",
           R"(each 'jobs.csv trace.csv' "sed -E 's|^([0-9])|02/01/2024 4:30:0\1|; 2,\$s/,/ PM,/'")",
           "export LC_ALL=tr_TR.UTF-8 LOCPATH=" + make_turkish() + "; test $(env printf %.1f 2) = 2,0",
       }) {
    EXPECT_EQ(numbers(change), expected) << change;
  }
}

TEST_F(SavedFiles, AProgramThatSetsItsLocaleReadsThemAlike) {
  setenv("LOCPATH", make_turkish().c_str(), 1);
  const std::locale before = std::locale::global(std::locale("tr_TR.UTF-8"));
  const Scenario scenario = load_scenario(path("plain/s.toml"), {{"app.work", "0.5", "--set"}});
  std::locale::global(before);
  EXPECT_EQ(scenario.platform->hosts.at(1).speed, 2.5e9);
  EXPECT_EQ(scenario.vms.at(0).work->mean, 0.5);
  EXPECT_EQ(scenario.sources.at(0).list->jobs.at(1).work, 1.25);
}

}  // namespace
}  // namespace queuegrid

// Under LOCPATH, glibc's newlocale never frees its list of folders.
extern "C" const char* __lsan_default_suppressions() {
  return "leak:argz_add_sep";
}
