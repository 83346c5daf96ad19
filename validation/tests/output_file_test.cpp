#include "validation/files/output_file.hpp"

#include <chrono>

#include "model/tests/support.hpp"
#include "validation/store/point_store.hpp"

namespace queuegrid {
namespace {

namespace fs = std::filesystem;

std::ptrdiff_t count_files(const fs::path& folder) {
  return std::distance(fs::directory_iterator(folder), {});
}

TEST(Drafts, OfWritersWithOneProcessIdStayApart) {
  // As on two nodes, or in two containers.
  const Scratch scratch;
  OutputFile first(scratch.path("table"), "--out");
  OutputFile second(scratch.path("table"), "--out");
  first.append("the first, and longer");
  second.append("the second");
  OutputFile(scratch.path("table"), "--out").append("one that gives up");
  first.commit();
  EXPECT_EQ(scratch.read("table"), "the first, and longer");
  second.commit(false);
  EXPECT_EQ(scratch.read("table"), "the second");
  EXPECT_EQ(count_files(scratch.path("")), 1);
}

TEST(Drafts, FitBesideTheLongestName) {
  const Scratch scratch;
  const std::string name(255, 'x');
  write_file(scratch.path(name), "whole");
  EXPECT_EQ(scratch.read(name), "whole");
}

TEST(Drafts, AreTidiedAwayOnlyWhenOld) {
  const Scratch scratch;
  const PointStore store(scratch.path(""));
  store.make();
  const auto hour_ago = fs::file_time_type::clock::now() - std::chrono::hours(1);
  fs::last_write_time(scratch.write("points/a.json.1.part", "stale"), hour_ago);
  fs::last_write_time(scratch.write("points/b.json", "finished"), hour_ago);
  OutputFile live(store.path_of("c"), "--out");
  live.append("under way");
  fs::last_write_time(scratch.path("points"), hour_ago);
  store.tidy();
  live.commit();
  EXPECT_EQ(scratch.read("points/b.json") + ", " + scratch.read("points/c.json"), "finished, under way");
  EXPECT_EQ(count_files(scratch.path("points")), 2);
}

}  // namespace
}  // namespace queuegrid
