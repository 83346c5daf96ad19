#include <regex>

#include "cli/tests/support.hpp"
#include "model/system/metrics.hpp"

namespace queuegrid {
namespace {

namespace fs = std::filesystem;

std::string text_of(const fs::path& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

std::vector<fs::path> files_under(const char* folder, const char* ending) {
  std::vector<fs::path> files;
  std::ranges::copy_if(fs::recursive_directory_iterator(folder), std::back_inserter(files),
                       [&](const fs::path& path) { return path.extension() == ending; });
  return files;
}

std::vector<fs::path> pages() {
  std::vector<fs::path> all = files_under("docs", ".md");
  all.emplace_back("README.md");
  return all;
}

/// The first group of each match.
std::vector<std::string> find_all(const std::string& text, const char* pattern) {
  const std::regex form(pattern);
  return {std::sregex_token_iterator(text.begin(), text.end(), form, 1), {}};
}

class Manual : public Command {
 protected:
  void SetUp() override {
    run("cp -r $R/scenarios $R/platforms $R/traces .; mkdir build; ln -s $(command -v queuegrid) build");
  }

  /// Does as a reader would. A block that starts with "# NAME.ext" is saved under that name. A block of shell
  /// that calls build/queuegrid is run, and the lines of a block of text must be in its output, with "..."
  /// for any that are left out.
  void follow(const fs::path& page, const std::string& runner = "") {
    SCOPED_TRACE(page);
    std::istringstream lines(text_of(page));
    std::string output;
    for (std::string fence; std::getline(lines, fence);) {
      std::string block;
      for (std::string line; fence.starts_with("```") && std::getline(lines, line) && line != "```";) {
        block += line + '\n';
      }
      if (const auto names = find_all(block.substr(0, block.find('\n')), R"(^# (\S+\.[a-z]+)$)");
          !names.empty()) {
        write(names[0], block);
      } else if (fence == "```sh" && block.find("build/queuegrid ") != std::string::npos) {
        write("block", block);
        output = run(runner + " bash -e -o pipefail block 2>&1");
      } else if (fence == "```text") {
        for (const std::string& line : find_all(block, "(.+)")) {
          EXPECT_THAT(output, HasSubstr(line.substr(0, line.find("..."))));
        }
      }
    }
  }
};

TEST_F(Manual, TheTutorialRunsAndPrintsWhatItShows) {
  follow("docs/tutorial.md");
  EXPECT_TRUE(fs::exists(path("shop/report.html")));
}

TEST_F(Manual, TheOtherPagesDoToo) {
  for (const fs::path& page : pages()) {
    if (page.stem() != "tutorial" && page.stem() != "cluster" && page.stem() != "contributing") {
      follow(page);
    }
  }
  EXPECT_TRUE(fs::exists(path("checkout/report.html")));
}

TEST_F(Manual, TheClusterPageRunsOnSlurm) {
  if (shell("unshare -n true") != 0) {
    GTEST_SKIP() << "Slurm needs a network namespace, which this user may not make";
  }
  follow("docs/how-to/cluster.md", "$R/cli/tests/with_slurm $(mktemp -d -p $T)");
  EXPECT_EQ(read("on-slurm/results.csv"), read("in-shards/results.csv"));
  EXPECT_NE(read("on-slurm/results.csv"), "");
}

TEST_F(Manual, TheWorkedExamplesAddADisciplineAFormulaAndABalancerPolicy) {
  run("ln -sf $(command -v queuegrid_extended) build/queuegrid");
  follow("docs/contributing.md");
  // By hand: the second job waits for the first, and for the third, which comes after it.
  write("scenarios/job-list.csv", "arrival,work\n0,4\n1,2\n2,1\n");
  EXPECT_EQ(run("build/queuegrid simulate scenarios/job-list.toml --set runner.cores=1 --set "
                "runner.discipline=lcfs --job-log log >table; cut -d, -f7 log | xargs"),
            "end 4 7 5");
  // By hand: 40 jobs are in service on average, so a policy that packs them leaves the last copy nearly idle.
  const std::string packed =
      run("build/queuegrid validate scenarios/balancers.toml --engine direct --all --jobs 1e5 "
          "--set front.policy=first-free --set app.count=80 --format csv 2>/dev/null");
  EXPECT_THAT(packed, testing::AllOf(HasSubstr("app-0.utilization,1,0.9"),
                                     HasSubstr("app-79.throughput,1/s,0,"), Not(HasSubstr(",exact,"))));
}

TEST_F(Manual, EachWorkedExampleIsOneNewFileAndOneNewLine) {
  const std::vector<fs::path> patches = files_under("examples", ".patch");
  EXPECT_EQ(patches.size(), 3);
  for (const fs::path& patch : patches) {
    const std::string text = text_of(patch);
    const std::string changed = text.substr(0, text.find("--- /dev/null"));
    EXPECT_EQ(find_all(text, R"(\n(\+\+\+) )").size(), 2) << patch;
    EXPECT_THAT(find_all(changed, R"(\n([-+] +\w+))"), ElementsAre("+  ROW")) << patch;
  }
}

TEST_F(Manual, EachCommandsHelpHasAnExampleThatRuns) {
  const std::vector<std::string> commands = find_all(run("queuegrid --help"), R"(\n  ([a-z]+)  )");
  EXPECT_EQ(commands.size(), 9);
  for (const std::string& command : commands) {
    const std::vector<std::string> example =
        find_all(run("queuegrid " + command + " --help"), "Example:\n  (.*)");
    EXPECT_THAT(example, ElementsAre(testing::StartsWith("queuegrid " + command)));
    run(example.at(0) + (command == "papers" ? " --dry-run" : ""));
  }
}

TEST_F(Manual, NamesEveryOptionKeyAndMetric) {
  std::string manual;
  for (const fs::path& page : files_under("docs", ".md")) {
    manual += text_of(page);
  }
  std::vector<std::string> names =
      find_all(run("for word in size replay campaign; do queuegrid $word --help; done"), "[ ,](--[a-z-]+)");
  for (const char* folder : {"model", "validation/campaign"}) {
    for (const fs::path& source : files_under(folder, ".cpp")) {
      const auto keys = find_all(text_of(source), R"re((?:\.find|\.require|option)\("([a-z_]+)")re");
      names.insert(names.end(), keys.begin(), keys.end());
    }
  }
  for (int quantity = 0; quantity <= static_cast<int>(Quantity::hourly_price); ++quantity) {
    const QuantityTraits& traits = traits_of(static_cast<Quantity>(quantity));
    names.emplace_back(traits.percentile ? traits.name.substr(traits.name.rfind('_')) : traits.name);
  }
  EXPECT_GT(names.size(), 150);
  for (const std::string& name : names) {
    EXPECT_TRUE(name == "study" || name == "campaigns" || name == "encoding" ||
                std::regex_search(manual, std::regex("[`[{,] ?" + name + R"([` \]])")))
        << name;
  }
}

TEST_F(Manual, EveryLinkLeadsToAFileAndAHeading) {
  for (const fs::path& page : pages()) {
    for (const std::string& link : find_all(text_of(page), R"(\]\(([^):]+)\))")) {
      const std::size_t hash = link.find('#');
      const fs::path target = hash == 0 ? page : page.parent_path() / link.substr(0, hash);
      EXPECT_TRUE(fs::exists(target)) << page << link;
      if (hash != std::string::npos) {
        EXPECT_EQ(shell(fmt::format(
                      "sed -n 's/^#\\+ //p' {} | tr 'A-Z ' a-z- | tr -cd 'a-z0-9\\n-' | grep -x -- {}",
                      target.string(), link.substr(hash + 1))),
                  0)
            << page << link;
      }
    }
  }
}

}  // namespace
}  // namespace queuegrid
