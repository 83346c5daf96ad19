// What is expected of Slurm's commands here is from sbatch(1), squeue(1) and scancel(1).

#include "cli/tests/support.hpp"

namespace queuegrid {
namespace {

using testing::StartsWith;

/// A campaign of six points, and shell functions that act on it.
class Cluster : public Command {
 protected:
  void SetUp() override {
    run("cp $R/scenarios/checkout.toml s.toml; mkdir bin");
    write("c.toml",
          "scenario = 's.toml'\nengine = 'direct'\n[set]\n'run.jobs' = 1000\n[vary]\n'run.seed' = { from = "
          "1, to = 6 }");
    write("functions", R"sh(set -e -o pipefail -m
      PATH=$T/bin:$PATH
      campaign='queuegrid campaign c.toml --executor slurm --out'
      hold() { $campaign "$@" --detach --sbatch=--hold; }
      queued() { squeue --noheader --format=%F | sort -nu | xargs; }
      await() { for _ in {1..1200}; do grep -qs "$1" "$2" && return; sleep 0.05; done; cat "$2" >&2; exit 9; }
      # start WORDS COMMAND...: returns once the command has said those words.
      start() { : >log; "${@:2}" 2>>log & id=$!; trap 'kill $id 2>/dev/null || true' EXIT; await "$1" log; }
      finish() { wait $id && echo 0 || echo $?; cat log >&2; }
      interrupt() { kill -"${1-INT}" $id; finish; }
    )sh");
  }

  /// Puts a script ahead of the command of that name, which it may call as $real.
  void stand_in(const std::string& name, const std::string& script) {
    write("bin/" + name,
          fmt::format("#!/bin/bash\nreal=$(PATH=${{PATH#*:}} command -v {})\n{}\n", name, script));
    run("chmod +x bin/" + name);
  }
};

class RealSlurm : public Cluster {
 protected:
  void SetUp() override {
    if (shell("unshare -n true") != 0) {
      GTEST_SKIP() << "Slurm needs a network namespace, which this user may not make";
    }
    Cluster::SetUp();
  }

  /// On a new cluster, whose first job has the number 1.
  std::string on_slurm(const std::string& script) {
    write("script", ". ./functions\n" + script);
    return run("$R/cli/tests/with_slurm $T/slurm bash script");
  }
};

TEST_F(RealSlurm, ASavedNumberThatIsNowAnotherJobsIsNeitherAwaitedNorCancelled) {
  EXPECT_EQ(on_slurm(R"(sbatch --quiet --hold --wrap true
      hold other
      for number in 1 2; do
        mkdir -p out/slurm; echo $number >out/slurm/job
        start Submitted $campaign out --sbatch=--hold
        queued; interrupt; queued
      done)"),
            "1 2 3\n130\n1 2\n1 2 4\n130\n1 2");
  EXPECT_THAT(err(), AllOf(HasSubstr("Cancelled Slurm job 4."), Not(HasSubstr("still at work"))));
}

TEST_F(RealSlurm, KnowsItsJobByABareNumberOrNoneAndByAnyPath) {
  EXPECT_EQ(on_slurm(R"(out=$'a 1\nb|%j'; mkdir -p "$out/slurm"; ln -s "$out" link
      sbatch --parsable --hold --job-name=queuegrid --chdir="$T/$out/slurm" --array=0-3 --wrap true >link/slurm/job
      hold link; queued
      start 'job 1 is still at work' $campaign "./$out/"; interrupt TERM; queued
      hold "$out"; rm link/slurm/job; hold link; queued)"),
            "1\n143\n\n2");
  EXPECT_THAT(err(), HasSubstr("job 2 is still at work"));
}

TEST_F(RealSlurm, VariablesNeitherHideNorShieldAJob) {
  EXPECT_EQ(on_slurm(R"(hold out
      set -- env SQUEUE_STATES=RUNNING SQUEUE_PARTITION=second SQUEUE_NAMES=x SQUEUE_USERS=nobody SQUEUE_FORMAT2=name \
        SCANCEL_STATE=RUNNING SCANCEL_PARTITION=second SCANCEL_INTERACTIVE=true
      "$@" $campaign out --detach; queued
      start 'still at work' "$@" $campaign out; interrupt; echo "left: $(queued)."
      )"),
            "1\n130\nleft: .");
}

TEST_F(RealSlurm, VariablesOfSbatchAreDefaultsButDoNotUndoOurs) {
  EXPECT_EQ(on_slurm(R"(export SBATCH_WAIT=1 SBATCH_ARRAY_INX=1 SBATCH_JOB_NAME=x SBATCH_ERROR=$T/errors
      export SBATCH_PARTITION=second SLURM_CPUS_PER_TASK=many
      timeout 60 $campaign out --detach --sbatch=--hold --tasks 2
      squeue --noheader --array --format='%i %j %P'
      scontrol release 1; $campaign out >table; cat out/slurm/1_?.log | grep -c '^3 points')"),
            "1_0 queuegrid second\n1_1 queuegrid second\n2");
  EXPECT_THAT(err(), HasSubstr("6 done, 0 to run"));
}

TEST_F(RealSlurm, TasksAndOptionsShapeTheArrayAndStayText) {
  write("text", R"(a b,"c" 'd' $(touch hacked); --wait)");
  EXPECT_EQ(
      on_slurm(
          R"sh(hold out --tasks 3 --sbatch=--cpus-per-task=2 --sbatch --mem=1M "--sbatch=--comment=$(<text)" --sbatch=-t9
      squeue --noheader --array --format='%c %m %l %k' | uniq -c | sed 's/^ *//'
      scontrol release 1; $campaign out >table
      hold wide --tasks 5
      queuegrid papers batch --executor slurm --detach --tasks 2 --sbatch=-H)sh"),
      "3 2 1M 9:00 " + read("text"));
  EXPECT_THAT(err(), AllOf(HasSubstr("6 points in 3 tasks"), HasSubstr("allows only 4"),
                           HasSubstr("6 points in 4 tasks"), HasSubstr(" points in 2 tasks")));
  run("queuegrid campaign c.toml --out local");
  EXPECT_TRUE(read("out/results.csv") == read("local/results.csv"));
  EXPECT_EQ(run("find . -name hacked; grep -cE 'tasks|sbatch' out/manifest.json || true"), "0");
}

TEST_F(RealSlurm, PassesOnWhatSbatchRefuses) {
  EXPECT_EQ(
      on_slurm(
          R"(for option in --partition=absent --comment; do $campaign out --sbatch=$option || echo $?; done
      hold out; queued | wc -w)"),
      "3\n3\n1");
  EXPECT_THAT(err(), AllOf(HasSubstr("invalid partition"), HasSubstr("lacks its value")));
}

TEST_F(RealSlurm, FindsTheJobOfAnSbatchThatTimedOut) {
  stand_in("sbatch", R"($real "$@" >/dev/null; echo 'Socket timed out on send/recv operation' >&2; exit 1)");
  EXPECT_EQ(on_slurm("hold out; cat out/slurm/job; hold out; queued"), "1\n1");
}

TEST_F(RealSlurm, CtrlCDuringSbatchCancelsWhatItSubmitted) {
  stand_in("sbatch", R"($real "$@" >/dev/null; echo stuck >&2; exec sleep 100)");
  EXPECT_EQ(on_slurm("start stuck $campaign out --sbatch=--hold; queued; interrupt; queued"), "1\n130");
}

TEST_F(RealSlurm, TwoCommandsAtOnceSubmitOneArray) {
  stand_in("sbatch", R"(echo slow >&2; sleep 2; exec $real "$@")");
  EXPECT_EQ(on_slurm("start slow hold out; hold out; finish; queued"), "0\n1");
}

/// Slurm's commands are all scripts, which note their arguments in `calls`. squeue lists what is in `queue`.
class StandInSlurm : public Cluster {
 protected:
  void SetUp() override {
    Cluster::SetUp();
    answer("scontrol", "echo 'MaxArraySize            = 1001'");
    answer("sbatch", "echo \"7 $UID $T/out/slurm\" >queue; echo 7");
    answer("squeue", "cat queue");
    answer("scancel", ": >queue");
    write("queue", "");
  }

  void answer(const std::string& name, const std::string& script) {
    stand_in(name, fmt::format("echo \"{} $*\" >>calls\n{}", name, script));
  }
  std::string act(const std::string& script) { return run(". ./functions\n" + script); }
  std::string calls(const std::string& name) { return run("grep -c ^" + name + " calls || true"); }

  static constexpr const char* time_out =
      "echo 'slurm_load_jobs error: Socket timed out on send/recv operation' >&2; exit 1";
};

TEST_F(StandInSlurm, SubmitsNothingWhileSqueueFails) {
  act("hold out");
  for (const std::string failure : {time_out, "kill -9 $$", "echo 'Down for maintenance'"}) {
    answer("squeue", failure);
    EXPECT_EQ(act("hold out || echo $?"), "3") << failure;
    EXPECT_THAT(err(), HasSubstr("nothing was submitted"));
  }
  answer("squeue", fmt::format("[[ -e failed ]] || {{ touch failed; {}; }}; cat queue", time_out));
  act("hold out");
  EXPECT_THAT(err(), HasSubstr("job 7 is still at work"));
  EXPECT_EQ(calls("sbatch"), "1");
  answer("squeue",
         "[[ $* != *--jobs* ]] || { echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1; }");
  act("hold out");
  EXPECT_EQ(calls("sbatch"), "2");
}

TEST_F(StandInSlurm, ASilentSqueueDoesNotEndTheJob) {
  answer("squeue", time_out);
  EXPECT_EQ(act("$campaign out || echo $?"), "3");
  EXPECT_THAT(err(), AllOf(HasSubstr("Socket timed out"), HasSubstr("job 7 may still be running")));
  EXPECT_EQ(calls("scancel"), "0");
  EXPECT_FALSE(std::filesystem::exists(path("out/results.csv")));
}

TEST_F(StandInSlurm, CtrlCCancelsAlthoughSqueueHangs) {
  answer("squeue", "exec sleep 1000");
  EXPECT_EQ(act("start Submitted $campaign out; await squeue calls; interrupt"), "130");
  EXPECT_EQ(calls("scancel"), "1");
}

TEST_F(StandInSlurm, CtrlCSparesANumberThatChangedHandsAndAColleaguesJob) {
  EXPECT_EQ(act(R"(start Submitted $campaign out; await squeue calls
      kill -STOP $id; echo "7 $UID $T" >queue; kill -INT $id; kill -CONT $id; wait -f $id || true
      echo "7 $((UID + 1)) $T/out/slurm" >queue; start 'still at work' $campaign out; interrupt)"),
            "130");
  EXPECT_THAT(err(), HasSubstr("job 7 is another user's, and goes on"));
  EXPECT_EQ(calls("scancel"), "0");
}

TEST_F(StandInSlurm, SaysSoIfTheJobCannotBeCancelled) {
  answer("scancel", "echo 'Unable to contact slurm controller' >&2; exit 1");
  EXPECT_EQ(act("start Submitted $campaign out; interrupt"), "130");
  EXPECT_THAT(err(), HasSubstr("(Unable to contact slurm controller), so Slurm job 7 may still be running"));
}

TEST_F(StandInSlurm, FollowsTheJobToItsCluster) {
  answer("scontrol", "[[ $1 == --clusters=west ]] && echo 'MaxArraySize = 2'");
  answer("sbatch",
         R"(printf 'CLUSTER: west\n7 %s %s\n' $UID $T/out/slurm >queue; printf 'Welcome\n7;west\n')");
  answer("squeue", "[[ $1 != --clusters=west ]] || cat queue");
  act("hold out --sbatch=-Mwest");
  EXPECT_THAT(err(), AllOf(HasSubstr("Welcome"), HasSubstr("job 7 on cluster west: 6 points in 2 tasks")));
  EXPECT_EQ(act("start 'still at work' $campaign out; interrupt"), "130");
  EXPECT_THAT(run("grep ^scancel calls"),
              AllOf(StartsWith("scancel --clusters=west "), testing::EndsWith(" 7")));
  // A bare number does not tell the cluster, but the variable that sent the job there does.
  act("hold out; echo 7 >out/slurm/job; SBATCH_CLUSTERS=west hold out");
  EXPECT_THAT(err(), HasSubstr("job 7 on cluster west is still at work"));
  EXPECT_EQ(calls("sbatch"), "2");
}

TEST_F(StandInSlurm, ShowsSbatchsMessagesWhileItRuns) {
  answer("sbatch", R"(printf 'sleeping and \033retrying\n' >&2
      for _ in {1..1200}; do [[ -e seen ]] || sleep 0.05; done
      printf 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1)");
  EXPECT_EQ(act("start sleeping $campaign out; grep -c QOS log || true; touch seen; finish"), "0\n3");
  EXPECT_THAT(err(), AllOf(HasSubstr("sleeping and \\x1"), HasSubstr("PerUserLimit\n"),
                           HasSubstr("ask for fewer with --tasks")));
}

TEST_F(StandInSlurm, WithoutArraysOneJobRunsEveryPoint) {
  answer("scontrol", "echo 'MaxArraySize = 0'");
  answer("sbatch", R"([[ $* != *--array* && ! -v SBATCH_ARRAY_INX ]] && sh "${@: -1}" >task 2>&1 && echo 7)");
  act("SBATCH_ARRAY_INX=0-3 SLURM_ARRAY_TASK_ID=5 $campaign out --workers 2");
  EXPECT_THAT(read("task"), HasSubstr("6 points: 0 done, 6 to run"));
  EXPECT_THAT(err(), HasSubstr("--workers: note:"));
}

TEST_F(StandInSlurm, RefusesOptionsThatMeanNothingOrUndoOurs) {
  for (const auto& [options, message] :
       std::vector<std::pair<std::string, std::string>>{{"--tasks 0", "whole number of 1 or more"},
                                                        {"--tasks=-1", "whole number of 1 or more"},
                                                        {"--tasks 2.5", "whole number of 1 or more"},
                                                        {"--sbatch=--array=0-9", "with --tasks"},
                                                        {"--sbatch=--arr=0-9", "with --tasks"},
                                                        {"--sbatch=-Ha0-9", "with --tasks"},
                                                        {"--sbatch=-D/", "name and working folder"},
                                                        {"--sbatch=--job-name=x", "name and working folder"},
                                                        {"--sbatch=--output=x", "keeps the logs"},
                                                        {"--sbatch=--wait", "waits for the job itself"},
                                                        {"--sbatch=--wrap=true", "script itself"},
                                                        {"--sbatch=--test-only", "submits no job"},
                                                        {"--sbatch=-Q", "hides the job's number"},
                                                        {"--time 5 --sbatch=-t9", "would replace --time"},
                                                        {"--sbatch=--mem --sbatch=4G", "not one option"},
                                                        {"--sbatch='--mem 4G'", "not one option"},
                                                        {"--sbatch=--", "not one option"}}) {
    EXPECT_EQ(act("$campaign out --detach " + options + " || echo $?"), "2") << options;
    EXPECT_THAT(err(), AllOf(HasSubstr(message), HasSubstr("fix: ")));
  }
  for (const std::string command : {"campaign c.toml --out out --tasks 2", "papers --dry-run --sbatch=-H"}) {
    EXPECT_EQ(act("queuegrid " + command + " || echo $?"), "2");
    EXPECT_THAT(err(), HasSubstr("add --executor slurm"));
  }
  EXPECT_FALSE(std::filesystem::exists(path("calls")));
  // These only look like the refused ones.
  act("hold out --time 5 --sbatch=--time-min=1 --sbatch=--wait-all-nodes=1 --sbatch=-Chaswell");
  EXPECT_THAT(read("calls"), HasSubstr(" --time=5 --time-min=1 --wait-all-nodes=1 -Chaswell --hold /"));
}

}  // namespace
}  // namespace queuegrid
