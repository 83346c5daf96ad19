// The files are laid out as proc(5) and cgroups(7) describe. A quota in cores is its time over its period.

#include "sim/process/usable_cores.hpp"

#include <sched.h>

#include "model/tests/support.hpp"
#include "sim/process/workers.hpp"

namespace queuegrid {
namespace {

class UsableCores : public testing::Test, protected Scratch {
 protected:
  void put(const std::string& name, const std::string& text) {
    create_directories(std::filesystem::path(path(name)).parent_path());
    write(name, text + "\n");
  }
  void put_v1(const std::string& group, const std::string& quota) {
    put(group + "/cpu.cfs_quota_us", quota);
    put(group + "/cpu.cfs_period_us", "50000");
  }
  void mount_v2(const std::string& group) {
    put("proc/self/mountinfo", "30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate");
    put("proc/self/cgroup", "0::" + group);
  }
  [[nodiscard]] std::optional<double> quota() const { return cpu_quota(path("")); }
};

TEST_F(UsableCores, TheTightestOfNestedGroupsHoldsUnderV2) {
  EXPECT_EQ(quota(), std::nullopt);
  mount_v2("/pods/a:b/app");
  put("sys/fs/cgroup/pods/other/cpu.max", "1000 100000");
  put("sys/fs/cgroup/pods/a:b/app/cpu.max", "max 100000");
  EXPECT_EQ(quota(), std::nullopt);
  put("sys/fs/cgroup/pods/cpu.max", "250000 100000");
  EXPECT_EQ(quota(), 2.5);
  put("sys/fs/cgroup/pods/a:b/app/cpu.max", "400000 100000");
  EXPECT_EQ(quota(), 2.5);
  put("sys/fs/cgroup/pods/a:b/app/cpu.max", "15000 10000");
  EXPECT_EQ(quota(), 1.5);
}

TEST_F(UsableCores, AContainersOwnGroupIsItsRoot) {
  mount_v2("/");
  put("sys/fs/cgroup/cpu.max", "300000 100000");
  EXPECT_EQ(quota(), 3);
  mount_v2("/../outside");
  EXPECT_EQ(quota(), std::nullopt);
}

TEST_F(UsableCores, FindsTheCpuControllerAmongThoseOfV1) {
  put("proc/self/mountinfo",
      "31 22 0:27 / /cg/unified rw - cgroup2 cgroup2 rw\n"
      "32 22 0:28 / /cg/cpuset rw - cgroup cgroup rw,cpuset\n"
      "33 22 0:29 /docker/f00 /cg/cpu\\040time rw master:9 - cgroup cgroup rw,cpu,cpuacct");
  put("proc/self/cgroup", "3:cpuset:/elsewhere\n2:cpu,cpuacct:/docker/f00/job\n0::/");
  put_v1("cg/cpuset", "1000");
  put_v1("cg/cpu time", "-1");
  put_v1("cg/cpu time/job", "-1");
  EXPECT_EQ(quota(), std::nullopt);
  put_v1("cg/cpu time", "200000");
  EXPECT_EQ(quota(), 4);
  put_v1("cg/cpu time/job", "100000");
  EXPECT_EQ(quota(), 2);
}

TEST_F(UsableCores, AreTheFewerOfTheMaskAndTheQuotaRoundedUp) {
  cpu_set_t all;
  ASSERT_EQ(sched_getaffinity(0, sizeof all, &all), 0);
  mount_v2("/");
  for (const auto& [limit, cores] : {std::pair("10000", 1),
                                     {"100000", 1},
                                     {"110000", std::min(2, CPU_COUNT(&all))},
                                     {"max", CPU_COUNT(&all)}}) {
    put("sys/fs/cgroup/cpu.max", limit + std::string(" 100000"));
    EXPECT_EQ(usable_cores(path("")), cores) << limit;
  }
  put("sys/fs/cgroup/cpu.max", "800000 100000");
  cpu_set_t one{};
  CPU_SET(sched_getcpu(), &one);
  ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
  EXPECT_EQ(usable_cores(path("")), 1);
  EXPECT_EQ(available_cores(), 1);
  EXPECT_EQ(sched_setaffinity(0, sizeof all, &all), 0);
}

}  // namespace
}  // namespace queuegrid
