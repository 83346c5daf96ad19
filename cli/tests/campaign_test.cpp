#include <fmt/core.h>

#include "cli/tests/support.hpp"

namespace queuegrid {
namespace {

class Campaign : public Command {
 protected:
  void SetUp() override {
    run("cp $R/scenarios/checkout.toml s.toml");
    write("a.xml", platform("1Gf"));
    write("b.xml", platform("2Gf"));
    write("c.toml", campaign(grid));
  }

  static std::string platform(const char* speed) {
    return fmt::format(R"(<platform version="4.1"><zone id="z" routing="Full">
                            <host id="h" speed="{}" core="16"/></zone></platform>)",
                       speed);
  }

  static std::string campaign(const std::string& keys, int jobs = 4000) {
    return fmt::format("scenario = 's.toml'\n{}\n[set]\n'run.jobs' = {}\n", keys, jobs);
  }

  /// The values of these columns at each point, as "a,b a,b".
  std::string points(const std::string& folder, const std::string& columns) {
    return run(fmt::format("tail -n +2 {}/results.csv | cut -d, -f1,{} | uniq | cut -d, -f2- | xargs", folder,
                           columns));
  }

  /// Twelve points. Four cores at 1 Gflop/s cannot carry 20 jobs a second.
  static constexpr const char* grid =
      "platforms = '?.xml'\n[vary]\n'app.cores' = [4, 6]\n'web.arrivals.rate' = { from = 10, to = 20, step = "
      "5 }";
};

TEST_F(Campaign, CrossesKeysAndKeepsAnUnstablePointAsARow) {
  run("queuegrid analyze s.toml --out out; queuegrid campaign c.toml --out out");
  EXPECT_FALSE(std::filesystem::exists(path("out/results.json")));
  EXPECT_EQ(run("head -1 out/results.csv | cut -d, -f1-5"),
            "point,platform,app.cores,web.arrivals.rate,status");
  EXPECT_EQ(points("out", "2-5"),
            "a.xml,4,10,ok a.xml,4,15,ok a.xml,4,20,unstable a.xml,6,10,ok a.xml,6,15,ok a.xml,6,20,ok "
            "b.xml,4,10,ok b.xml,4,15,ok b.xml,4,20,ok b.xml,6,10,ok b.xml,6,15,ok b.xml,6,20,ok");
  EXPECT_THAT(run("grep unstable out/results.csv"), HasSubstr("has load 1"));
  // A point is what validate gives for its keys.
  const std::string columns = " | grep -m1 -o 'web.response_time,s,[^,]*,[^,]*'";
  EXPECT_EQ(run("grep ^11, out/results.csv > one; cat one" + columns),
            run("queuegrid validate s.toml --platform b.xml --set app.cores=6 --jobs 4000 --format csv > "
                "one; cat one" +
                columns));
}

TEST_F(Campaign, ExpandsRangesAndKeysThatVaryTogether) {
  const auto listed = [&](const std::string& keys) {
    write("c.toml", campaign(keys));
    return run(
        "queuegrid campaign c.toml --dry-run | sed 's/[a-z_.]*=//g; s/.*(//; s/).*//; s/ //g' | xargs");
  };
  EXPECT_EQ(listed("[vary]\n'web.deadline' = { from = '100ms', to = '10s', count = 3, log = true }"),
            "100ms 1000ms 10000ms");
  EXPECT_EQ(listed("[vary]\n'app.cores' = { from = 5, to = 40, factor = 2 }"), "5 10 20 40");
  EXPECT_EQ(listed("[vary]\n'web.arrivals.rate' = { from = 0.1, to = 0.3, step = 0.1 }"), "0.1 0.2 0.3");
  EXPECT_EQ(
      listed("[[together]]\nlabel = ['small', 'big']\n'app.cores' = [5, 50]\n[vary]\n'run.seed' = [1, 2]"),
      "small,5,1 small,5,2 big,50,1 big,50,2");
  EXPECT_FALSE(std::filesystem::exists(path("out")));
}

TEST_F(Campaign, RefusesMistakesByLineBeforeItRuns) {
  for (const auto& [keys, message] : std::vector<std::pair<std::string, std::string>>{
           {"[vary]\n'app.coers' = [5, 6]", "did you mean \"cores\""},
           {"[vary]\n'app.cores' = { from = 8, to = 5 }", "c.toml:3:"},
           {"size = { vary = 'app.cores', target = 'app.jobs<=9' }\n[vary]\n'app.cores' = [5]",
            "both varied and sized"},
           {"[vary]\n'web.arrivals.rate' = [5, 6]\n'web.arrivals.mean' = [1]",
            "c.toml:4:23: error: web.arrivals.mean would replace"},
           {"[vary]\n'web.work.mean' = [0.1]\n'web.work' = [0.1]",
            "would replace the values of web.work.mean"},
           {"[vary]\n'run.precision' = [0.1]",
            "c.toml:5:14: error: the values of run.precision would replace this"},
           {"platforms = 'absent/*.xml'", "matches no file"},
           {"[[together]]\n'app.cores' = [5, 6]\n'run.seed' = [1]", "has 1 values"},
           {"[vary]\n'app.cores' = { from = 1, to = 2000 }\n'run.seed' = { from = 1, to = 2000 }",
            "more than 1000000"},
       }) {
    write("c.toml", campaign(keys));
    EXPECT_EQ(shell("cd $T; queuegrid campaign c.toml --out out"), 2) << keys;
    EXPECT_THAT(err(), AllOf(HasSubstr(message), HasSubstr("fix: ")));
    EXPECT_FALSE(std::filesystem::exists(path("out/results.csv")));
  }
}

TEST_F(Campaign, RefusesOptionsThatItWouldIgnoreOrThatUndoItsKeys) {
  for (const auto& [option, message] : std::vector<std::pair<std::string, std::string>>{
           {"--set web.arrivals.rate=1", "the campaign varies web.arrivals.rate"},
           {"--set web.arrivals.mean=1s", "the campaign varies web.arrivals.rate"},
           {"--set web.arrivals=1s", "the campaign varies web.arrivals.rate"},
           {"--set run.jobs=9 --set run.precision=3%", "--set run.precision=3% would replace this"},
           {"--traces .", "no traces to replace"}}) {
    EXPECT_EQ(shell("cd $T; queuegrid campaign c.toml --dry-run " + option), 2) << option;
    EXPECT_THAT(err(), HasSubstr(message));
  }
  EXPECT_EQ(shell("cd $T; queuegrid campaign c.toml --dry-run --set web.arrivals.law=exponential --set "
                  "web.work.mean=1ms"),
            0);
}

TEST_F(Campaign, FullMayVaryWhatIsSetButNotSetWhatIsVaried) {
  write("c.toml", campaign("[full.vary]\n'run.jobs' = [100, 200]"));
  EXPECT_EQ(run("queuegrid campaign c.toml --dry-run --full | wc -l"), "2");
  write("c.toml", campaign("[vary]\n'app.cores' = [6, 8]\n[full.set]\n'app.cores' = 16"));
  EXPECT_EQ(shell("cd $T; queuegrid campaign c.toml --dry-run --full"), 2);
  EXPECT_THAT(err(), HasSubstr("the values of app.cores would replace this"));
}

TEST_F(Campaign, SaysOnceThatAVariedKeyHasNoEffect) {
  write("c.toml", campaign("[vary]\n'web.work.mean' = ['50ms', '5s']") + "'app.work' = '100ms'");
  for (const std::string options : {"--dry-run", "--out out"}) {
    EXPECT_EQ(
        run("queuegrid campaign c.toml " + options + " 2>&1 | grep note:"),
        "point 0 (web.work.mean=50ms): note: The work of web has no effect, since everything on its way has "
        "its own.");
  }
}

TEST_F(Campaign, WorkersShardsAndRivalsChangeNoByte) {
  run(R"(queuegrid campaign c.toml --out one --workers 1
         queuegrid campaign c.toml --out two --workers 2
         for shard in 3 1 2; do queuegrid campaign c.toml --out shards --shard $shard/3; done
         queuegrid campaign c.toml --out rivals & rival=$!
         queuegrid campaign c.toml --out rivals; wait $rival
         cd /; queuegrid campaign $T/c.toml --out $T/elsewhere)");
  EXPECT_THAT(read("one/results.csv"), HasSubstr("\n11,b.xml,6,20,ok,"));
  for (const std::string folder : {"two", "shards", "rivals", "elsewhere"}) {
    EXPECT_TRUE(read(folder + "/results.csv") == read("one/results.csv")) << folder;
  }
}

TEST_F(Campaign, SlurmChangesNoByteAndKeepsNamesText) {
  write("job", R"(set -e
    name='a b "c" '\''d'\'' $(touch hacked) `touch hacked` $HOME %j'
    mkdir "$name"; cp ./*.toml ./*.xml "$name"; cd "$name"; mv c.toml "$name.toml"
    queuegrid campaign "$name.toml" --out "$name" --executor slurm --partition second --account lab --time 7
    cp "$name/results.csv" ../first.csv
    rm $(grep -l '"status":"ok"' -r --include='*.json' . | sed 's|.*/||; 2q' | sed 's|^|./*/points/|')
    queuegrid campaign "$name.toml" --out "$name" --executor slurm --detach
    queuegrid campaign "$name.toml" --out "$name" --executor slurm
    cp "$name/results.csv" ../second.csv)");
  const int status = shell("R=$PWD; cd $T; $R/cli/tests/with_slurm $T/slurm bash job");
  if (status == 77) {
    GTEST_SKIP() << "Slurm needs a network namespace, which this user may not make";
  }
  ASSERT_EQ(status, 0) << err();
  EXPECT_THAT(err(), AllOf(HasSubstr("11 points in 4 tasks"), HasSubstr("2 points in 2 tasks")));
  EXPECT_EQ(run("grep 'Partition=second TimeLimit=7 ' slurm/jobs.txt | grep -c Account=lab"), "4");
  EXPECT_EQ(run("find . -name hacked"), "");
  run("queuegrid campaign c.toml --out local");
  EXPECT_TRUE(read("first.csv") == read("local/results.csv"));
  EXPECT_TRUE(read("second.csv") == read("local/results.csv"));
}

TEST_F(Campaign, SaysSoWhereThereIsNoSlurm) {
  EXPECT_EQ(shell("cd $T; program=$(command -v queuegrid); PATH=$T $program campaign c.toml --out out "
                  "--executor slurm"),
            2);
  EXPECT_THAT(err(), AllOf(HasSubstr("on the PATH"), HasSubstr("--shard")));
}

TEST_F(Campaign, ASignalLosesNothingAndLeavesNoWorker) {
  write("c.toml", campaign(grid, 40'000));
  run("queuegrid campaign c.toml --out whole");
  for (const std::string signal : {"KILL", "INT"}) {
    run(fmt::format(R"sh(set -m
        queuegrid campaign c.toml --out $T/{0} --workers 2 & id=$!
        until (($(ls {0}/points 2>/dev/null | grep -c 'json$') >= 3)); do sleep 0.01; done
        kill -{0} $id; wait $id && exit 1
        for _ in {{1..100}}; do pgrep -f -- "--out $T/{0}" || exit 0; sleep 0.05; done; exit 1)sh",
                    signal));
    EXPECT_FALSE(std::filesystem::exists(path(signal + "/results.csv")));
    run("queuegrid campaign c.toml --out " + signal);
    EXPECT_THAT(err(), testing::ContainsRegex("12 points: [3-9] done"));
    EXPECT_TRUE(read(signal + "/results.csv") == read("whole/results.csv"));
  }
}

TEST_F(Campaign, RunsOnlyWhatIsMissingChangedOrDamaged) {
  const auto again = [&](const std::string& before) {
    run(before + "\nqueuegrid campaign c.toml --out out");
    return err();
  };
  EXPECT_THAT(again(""), HasSubstr("0 done, 12 to run"));
  const std::string whole = read("out/results.csv");
  EXPECT_THAT(again("touch *.xml *.toml"), HasSubstr("12 done, 0 to run"));
  EXPECT_THAT(
      again(
          R"(set -- $(grep -l '"status":"ok"' out/points/*); truncate -s -20 $1; : > $2; sed -i '2s/1/2/' $3; cp $5 $4)"),
      HasSubstr("8 done, 4 to run"));
  EXPECT_TRUE(read("out/results.csv") == whole);
  EXPECT_THAT(again("sed -i s/2Gf/3Gf/ b.xml"), HasSubstr("6 done, 6 to run"));
  EXPECT_THAT(again("sed -i 's/4, 6/4, 5, 6/' c.toml"), HasSubstr("12 done, 6 to run"));
  EXPECT_THAT(again("sed -i s/200ms/190ms/ s.toml"), HasSubstr("0 done, 18 to run"));
  for (const std::string option : {"--seed 2", "--engine direct"}) {
    EXPECT_EQ(run("queuegrid campaign c.toml --out out --dry-run " + option + " | grep -c 'to run'"), "18");
  }
}

TEST_F(Campaign, AChangedProfileOrTraceIsRunAgain) {
  run(R"(sed -i 's/core=/speed_file="speed.txt" core=/' b.xml; echo '0 1' > speed.txt
         queuegrid campaign c.toml --out out; echo '0 0.9' > speed.txt; queuegrid campaign c.toml --out out)");
  EXPECT_THAT(err(), HasSubstr("6 done, 6 to run"));
  write("t.toml", "scenario = 'trace.toml'\ntraces = 'set'");
  run(R"(cp -r $R/traces/synthetic set; sed 's|\.\./.*/synthetic|set|' $R/validation/studies/offloading/trace.toml > trace.toml
         queuegrid campaign t.toml --out traces; sed -i '$d' set/bus/highway.csv; queuegrid campaign t.toml --out traces)");
  EXPECT_THAT(err(), HasSubstr("2 done, 1 to run"));
}

TEST_F(Campaign, AFullDiskLeavesNoPartialResult) {
  EXPECT_EQ(shell("cd $T; trap '' XFSZ; ulimit -f 2; queuegrid campaign c.toml --out out"), 3);
  EXPECT_THAT(err(), HasSubstr("File too large"));
  EXPECT_FALSE(std::filesystem::exists(path("out/results.csv")));
  run("queuegrid campaign c.toml --out out; queuegrid campaign c.toml --out whole");
  EXPECT_TRUE(read("out/results.csv") == read("whole/results.csv"));
}

TEST_F(Campaign, MergingNamesWhatIsMissing) {
  run("queuegrid campaign c.toml --out out --shard 1/2");
  EXPECT_EQ(shell("cd $T; queuegrid campaign c.toml --out out --merge"), 3);
  EXPECT_THAT(err(), AllOf(HasSubstr("missing: point 1 (a.xml, app.cores=4, web.arrivals.rate=15)"),
                           Not(HasSubstr("point 0 ")), HasSubstr("6 missing in all")));
  EXPECT_EQ(points("out", "5"), "ok failed unstable failed ok failed ok failed ok failed ok failed");
}

TEST_F(Campaign, APointPastItsTimeLimitIsARowAndTheOthersGoOn) {
  write("c.toml", "scenario = 's.toml'\ntime_limit = '3s'\n[vary]\n'run.jobs' = [1e11, 1000]");
  EXPECT_EQ(shell("cd $T; queuegrid campaign c.toml --out out"), 3);
  EXPECT_EQ(points("out", "4"), "failed ok");
  EXPECT_THAT(read("out/results.csv"), HasSubstr("past its time limit of 3 s"));
}

TEST_F(Campaign, ANameThatLooksLikeAFormulaStaysText) {
  write("c.toml",
        campaign("platforms = ['=*.xml']\n[[together]]\nlabel = ['@SUM(1)']\n'=web.priority' = [-1]"));
  run("mv a.xml '=cmd().xml'; sed -i 's/\"web\"/\"=web\"/' s.toml; queuegrid campaign c.toml --out out");
  EXPECT_THAT(read("out/results.csv"),
              AllOf(HasSubstr(",'=web.priority,"), HasSubstr("\n0,'=cmd().xml,'@SUM(1),"),
                    HasSubstr(",'=web.response_time,")));
  EXPECT_EQ(run("cat out/results.csv out/figures/*.csv | grep -cE '(^|,)\"?[=@]' || true"), "0");
}

TEST_F(Campaign, ALaterFormatIsRefusedAndLeftAlone) {
  run("queuegrid campaign c.toml --out out; sed -i '1s/\"format\":1/\"format\":99/' out/points/*");
  EXPECT_EQ(shell("cd $T; queuegrid campaign c.toml --out out"), 2);
  EXPECT_THAT(err(), HasSubstr("has format 99"));
}

}  // namespace
}  // namespace queuegrid
