#include <fmt/core.h>

#include "cli/tests/support.hpp"

namespace queuegrid {
namespace {

class Report : public Command {
 protected:
  /// Opens a page in Chromium, and returns its document once loaded. browser.log gets the console, and
  /// net.json the requests.
  std::string browse(const std::string& page) {
    return run(fmt::format(
        R"sh(chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
        --disable-component-update --disable-sync --host-resolver-rules='MAP * ~NOTFOUND' --user-data-dir="$(mktemp -d -p $T)" \
        $( ((EUID)) || echo --no-sandbox) --allow-file-access-from-files --enable-logging=stderr --log-net-log=net.json \
        --dump-dom file://$T/{} 2> browser.log)sh",
        page));
  }

  /// What Chromium makes of out/report.html, as seen from a page around it.
  std::string inspect() {
    write("frame.html", R"html(<body><iframe src="out/report.html" width="1200" onload="
      const page = this.contentDocument, figures = [...page.querySelectorAll('figure > svg')];
      const drawn = figures.filter(svg => svg.getBoundingClientRect().height > 50 &&
        [...svg.querySelectorAll('path')].some(path => path.getBoundingClientRect().width > 10));
      const outside = [...page.querySelectorAll('*')].flatMap(node => [...node.attributes])
        .filter(own => /^(src|href|on.*)$/.test(own.localName) && !/^(#|data:)/.test(own.value));
      const clipped = figures.flatMap(svg => [...svg.querySelectorAll('text')].filter(text => {
        const own = text.getBoundingClientRect(), all = svg.getBoundingClientRect();
        return own.width > 0 && (own.left < all.left - 1 || own.right > all.right + 1 || own.top < all.top - 1 || own.bottom > all.bottom + 1);
      }));
      document.title = `drawn ${drawn.length} of ${figures.length}, clipped ${clipped.length}, scripts ${page.scripts.length}, ` +
        `references ${outside.length}, requests ${this.contentWindow.performance.getEntriesByType('resource').length}`;
      document.body.append(page.body.textContent)"></iframe>)html");
    return browse("frame.html");
  }

  void expect_sound_page() {
    const std::string figures = run("ls out/figures/*.svg | wc -l");
    EXPECT_GE(std::stoi(figures), 3);
    EXPECT_EQ(run("ls out/figures/*.pdf | wc -l"), figures);
    EXPECT_EQ(run("ls out/figures/*.csv | wc -l"), figures);
    write("seen.html", inspect());
    EXPECT_EQ(
        run("grep -o '<title>[^<]*' seen.html"),
        fmt::format("<title>drawn {0} of {0}, clipped 0, scripts 0, references 0, requests 0", figures));
    EXPECT_THAT(read("browser.log"), Not(HasSubstr("CONSOLE")));
  }
};

TEST_F(Report, TheBrowserCheckSeesAFaultyPage) {
  run("mkdir out; echo '<img src=absent.png><script>throw 1</script><figure><svg></svg></figure>' > "
      "out/report.html");
  EXPECT_THAT(inspect(), HasSubstr("drawn 0 of 1, clipped 0, scripts 1, references 1"));
  EXPECT_THAT(read("browser.log"), HasSubstr("CONSOLE"));
}

TEST_F(Report, ACampaignsFiguresAreDrawnOffline) {
  run("queuegrid campaign $R/scenarios/campaigns/checkout.toml --out out --engine direct");
  expect_sound_page();
  EXPECT_THAT(read("out/report.html"),
              AllOf(HasSubstr("No exact formula is contradicted"), HasSubstr("seed 1"),
                    HasSubstr(run("sha256sum < $R/scenarios/checkout.toml | cut -c1-64"))));
}

TEST_F(Report, AReplayShowsItsBacklogs) {
  run("queuegrid replay $R/traces/synthetic/bus/city.csv --rate 2Mbps --capacity 3Mbps --out out");
  expect_sound_page();
  EXPECT_THAT(run("head -q -n2 out/figures/*.csv"), AllOf(HasSubstr("throughput"), HasSubstr("backlog")));
}

TEST_F(Report, UsersTextStaysText) {
  const std::string title = "<script>alert(1)</script> `touch hacked` &#60; {{x}}";
  write("s.toml", fmt::format(R"(title = '{}'
    source = [{{ name = '`touch hacked`"', arrivals = {{ law = 'exponential', rate = 1 }}, to = '<img src=x>%s' }}]
    vm = [{{ name = '<img src=x>%s', work = {{ law = 'exponential', mean = 0.5 }} }}])",
                              title));
  run("queuegrid validate s.toml --out out --engine direct");
  expect_sound_page();
  EXPECT_THAT(read("seen.html"),
              HasSubstr("&lt;script&gt;alert(1)&lt;/script&gt; `touch hacked` &amp;#60; {{x}}"));
  EXPECT_THAT(run("cat out/figures/01-*.svg"), HasSubstr("`touch hacked`"));
  EXPECT_EQ(run("find . -name hacked"), "");
}

TEST_F(Report, IsRebuiltFromStoredResultsAlone) {
  run(R"(cp $R/scenarios/checkout.toml s.toml
         queuegrid size s.toml --vary app.cores --target 'web.response_time<=250ms' --out out --engine direct
         cp -r out first; rm -r s.toml out/report.html out/figures; queuegrid report out)");
  EXPECT_THAT(read("out/report.html"), HasSubstr("app.cores = 6 is the least"));
  EXPECT_TRUE(read("out/report.html") == read("first/report.html"));
  EXPECT_EQ(shell("queuegrid report $T"), 2);
}

TEST_F(Report, WithoutGnuplotHasItsTablesAndSaysHowToGetFigures) {
  run("program=$(command -v queuegrid); PATH=$T $program validate $R/scenarios/checkout.toml --out out "
      "--engine direct");
  EXPECT_THAT(read("out/report.html"),
              AllOf(HasSubstr("gnuplot-nox"), HasSubstr("310.8 ms"), Not(HasSubstr("<svg"))));
  run("queuegrid report out");
  EXPECT_THAT(read("out/report.html"), AllOf(Not(HasSubstr("gnuplot-nox")), HasSubstr("<svg")));
}

TEST_F(Report, EveryPointOfThePapersLoads) {
  for (const std::string options : {"", "--full --engine direct"}) {
    EXPECT_EQ(run("queuegrid papers --dry-run " + options + " | cut -d- -f1 | uniq | xargs"),
              "gps mmn batch offloading schedulers");
  }
  EXPECT_EQ(shell("cd $T; queuegrid papers bacth"), 2);
  EXPECT_THAT(err(), HasSubstr("did you mean \"batch\""));
}

TEST_F(Report, AStudyReachesItsFindings) {
  EXPECT_THAT(run("queuegrid papers batch --out out --engine direct"),
              testing::ContainsRegex("Differs +The repaired chain's blocking.*\nHolds +Our exact"));
  expect_sound_page();
}

}  // namespace
}  // namespace queuegrid
