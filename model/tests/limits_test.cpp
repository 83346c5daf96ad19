#include "model/base/limits.hpp"
#include "model/base/text_file.hpp"
#include "model/read/scenario_reader.hpp"
#include "model/tests/support.hpp"

namespace queuegrid {
namespace {

std::string times(std::size_t count, const std::string& part) {
  std::string text;
  for (std::size_t index = 0; index < count; ++index) {
    text += part;
  }
  return text;
}

std::string verdict_on(const std::string& toml) {
  return refusal([&] { return parse_scenario(toml, "s.toml"); });
}

const std::string sound =
    "source = [{ name = 's', to = 'v', arrivals = 2, work = 1 }]\nvm = [{ name = 'v' }]\n";

TEST(Limits, AFileMayBeAsLargeAsItsLimitAndNoLarger) {
  Scratch scratch;
  const std::string text = sound + std::string(largest_toml_file - sound.size(), '\n');
  EXPECT_EQ(refusal([&] { return read_scenario(scratch.write("s.toml", text)); }), "accepted");
  EXPECT_THAT(refusal([&] { return read_scenario(scratch.write("s.toml", text + '\n')); }),
              HasSubstr("larger than 4 MiB"));
  EXPECT_THAT(refusal([] { return read_text_file("/dev/zero", {}); }), HasSubstr("not text"));
}

TEST(Limits, DeepNestingIsRefusedBeforeItCanOverflowTheStack) {
  for (const std::string& deep : {times(500'000, "a.") + "a = 1", "[" + times(500'000, "'a'.") + "a]",
                                  "a = " + times(101, "["), "a = " + times(40, "{ b.c.d = ")}) {
    EXPECT_THAT(verdict_on("x = \"\"\"\\\"\"\"\"\" # '\n" + deep),
                HasSubstr("s.toml:2: error: values are nested more than 100 deep"));
  }
}

TEST(Limits, TextAndLongListsAreNoNesting) {
  const std::string marks = times(200, "[.{");
  EXPECT_EQ(verdict_on("title = \"\\\"" + marks + "\" # " + marks + "\n" + sound), "accepted");
  EXPECT_EQ(refusal([] {
              check_nesting("a = [" + times(200, "[1.5, 2.5], ") + "]\n" + times(200, "[[b.c]]\n"), {});
              return 0;
            }),
            "accepted");
}

TEST(Limits, ElementsAndStatesAreCounted) {
  EXPECT_THAT(verdict_on(times(most_elements + 1, "[[vm]]\n")), HasSubstr("more than 10000 elements"));
  EXPECT_THAT(
      verdict_on("[[channel]]\nname = 'c'\nrates = [" + times(most_chain_states + 1, "'1Mbps',") + "]"),
      HasSubstr("at most 200 rates"));
}

}  // namespace
}  // namespace queuegrid
