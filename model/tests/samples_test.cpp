#include "model/tables/samples.hpp"
#include "model/tests/support.hpp"

namespace queuegrid {
namespace {

using testing::IsEmpty;

struct Samples {
  std::vector<double> values;
  std::vector<std::string> notes;
};

Samples read(const std::string& text, Dimension dimension) {
  Scratch scratch;
  Samples samples;
  samples.values = read_samples({scratch.write("s.csv", text)}, dimension, samples.notes);
  return samples;
}

TEST(Samples, TimesOfArrivalGiveTheGapsBetweenThem) {
  for (const char* text :
       {"arrival\n10\n12\n12\n12.5\n", "Arrival time (ms)\n0\n2000\n2000\n2500\n",
        "# arrival\n0\n2\n2\n2.5\n", "work,arrival\n1,12\n1,10\n1,12.5\n1,12\n",
        "timestamp\n10:00:00\n10:00:02\n10:00:02\n10:00:02.5\n",
        "1700000000\n1700000002\n1700000002\n1700000002.5\n",
        "Nov 30 2017 23:59:59\nDec 1 2017 0:00:01\nDec 1 2017 0:00:01\nDec 1 2017 0:00:01.5\n"}) {
    const Samples gaps = read(text, Dimension::time);
    EXPECT_THAT(gaps.values, ElementsAre(2, 0, 0.5)) << text;
    EXPECT_THAT(gaps.notes, Contains(HasSubstr("holds times of arrival"))) << text;
  }
  EXPECT_THAT(refusal([] { return read("arrival\n5\n5\n", Dimension::time); }), HasSubstr("makes no gap"));
  EXPECT_THAT(refusal([] { return read("arrival\n1700000000000\n1700000000100\n", Dimension::time); }),
              HasSubstr("arrival_ms"));
}

TEST(Samples, GapsStayGaps) {
  for (const char* text :
       {"gap\n1\n2\n4\n", "arrival,gap\n1,1\n3,2\n7,4\n", "gap\n0:00:01\n0:00:02\n0:00:04\n"}) {
    const Samples gaps = read(text, Dimension::time);
    EXPECT_THAT(gaps.values, ElementsAre(1, 2, 4)) << text;
    EXPECT_THAT(gaps.notes, Not(Contains(HasSubstr("times of arrival")))) << text;
  }
  EXPECT_THAT(read("interarrival\n2\n1\n4\n", Dimension::time).notes, IsEmpty());
}

TEST(Samples, ValuesThatCouldBeTimesOfArrivalAreNoted) {
  const Samples gaps = read("t\n1\n2\n4\n", Dimension::time);
  EXPECT_THAT(gaps.values, ElementsAre(1, 2, 4));
  EXPECT_THAT(gaps.notes, ElementsAre(HasSubstr("only rise")));
  EXPECT_THAT(read("t\n1\n2\n4\n", Dimension::work).notes, IsEmpty());
  EXPECT_THAT(read("arrival\n1\n2\n", Dimension::work).notes, ElementsAre(HasSubstr("was read as work")));
  EXPECT_THAT(refusal([] { return read("10:00:00\n10:00:02\n10:00:03\n", Dimension::time); }),
              HasSubstr("times of day or gaps"));
}

TEST(Samples, CommasWithoutAHeaderAreNotedAndEachCureWorks) {
  const std::string rows = "0,25\n7,5\n3,75\n";
  const Samples bare = read(rows, Dimension::work);
  EXPECT_THAT(bare.values, ElementsAre(0.25, 7.5, 3.75));
  EXPECT_THAT(bare.notes, ElementsAre(AllOf(HasSubstr("decimal commas"), HasSubstr("two columns"),
                                            HasSubstr("\"work\""), HasSubstr("\"other,work\""))));
  EXPECT_EQ(read("work\n" + rows, Dimension::work).values, bare.values);
  EXPECT_THAT(read("work\n" + rows, Dimension::work).notes, IsEmpty());
  EXPECT_THAT(read("other,work\n" + rows, Dimension::work).values, ElementsAre(25, 5, 75));
  EXPECT_THAT(read(rows + "2\n", Dimension::work).notes, IsEmpty());
}

TEST(Samples, SeveralColumnsNeedAName) {
  for (const char* text :
       {"id\tlatency\n1\t2\n", "id;latency\n1;2\n", "id|latency\n1|2\n", "1\t2\n", "1;2\n"}) {
    EXPECT_THAT(refusal([&] { return read(text, Dimension::work); }),
                HasSubstr("s.csv:1: error: the file has several columns, and none is named work"))
        << text;
  }
  for (const char* text : {"1 2\n", "1,0.5\n"}) {
    EXPECT_THAT(refusal([&] { return read(text, Dimension::work); }), HasSubstr("such as id,work")) << text;
  }
  EXPECT_THAT(read("id\twork\n1\t2\n", Dimension::work).values, ElementsAre(2));
  EXPECT_THAT(read("500\tms\n", Dimension::work).values, ElementsAre(0.5));
}

}  // namespace
}  // namespace queuegrid
