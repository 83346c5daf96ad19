#include "model/tests/support.hpp"
#include "sim/actors/platform_loader.hpp"

namespace queuegrid {
namespace {

Scenario load_text(const std::string& xml) {
  Scratch scratch;
  scratch.write("speed.profile", "0 1\n");
  Scenario scenario{.platform_file = Reference{scratch.write("p.xml", xml)}};
  load_platform(scenario);
  return scenario;
}

/// `elements` start on line 4.
std::string platform_with(const std::string& elements) {
  return "<platform version='4.1'>\n<zone id='z' routing='Full'>\n<host id='a' speed='2Gf' core='4'/>\n" +
         elements + "\n</zone>\n</platform>\n";
}

TEST(Platform, TakesWhatSimGridAloneWouldReject) {
  const Scenario scenario = load_text(
      "\xEF\xBB\xBF" + platform_with("<host id='A &amp; b' speed='1.5Mf' speed_file='speed.profile'/>\r\n"
                                     "<link id='l' bandwidth='1MBps'/>"));
  const std::vector<Host>& hosts = scenario.platform.value().hosts;
  ASSERT_EQ(hosts.size(), 2);
  EXPECT_EQ(std::tie(hosts[0].name, hosts[0].speed, hosts[0].cores), std::tuple("A & b", 1.5e6, 1));
  EXPECT_EQ(hosts[0].given.rate.value().file.where.line, 4);
  EXPECT_EQ(std::tie(hosts[1].name, hosts[1].speed, hosts[1].cores), std::tuple("a", 2e9, 4));
  EXPECT_FALSE(hosts[1].given.rate);
}

TEST(Platform, SaysThatItsSettingsAreNotUsed) {
  EXPECT_THAT(load_text("<platform version='4.1'><config><prop id='cpu/optim' value='TI'/></config>"
                        "<zone id='z' routing='Full'><host id='a' speed='1f' core='2'/></zone></platform>")
                  .notes,
              ElementsAre(HasSubstr("<config>")));
}

TEST(Platform, ABrokenFileIsRefusedWithItsLine) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"<host id='b' speed='1Gf' core='0'/>", "p.xml:4: error: core is \"0\""},
      {"<host id='b' speed='-1Gf'/>", "p.xml:4: error: speed is \"-1Gf\""},
      {"<host id='b' speed='fast'/>", "p.xml:4: error: speed is \"fast\""},
      {"<host id='b' speed='1,500Gf'/>", "use a decimal point"},
      {"<link id='l' bandwidth='1Bps' latency='-1ms'/>", "p.xml:4: error: latency is"},
      {"<cluster radical='0-1000000'/>", "more than 1000000 hosts"},
      {"<cluster radical='0-3' topology='FAT_TREE' topo_parameters='2;2,2;9999,9999;1,1'/>",
       "topo_parameters"},
      {"<cluster radical='0-3' topology='TORUS'/>",
       "p.xml:4: error: the topology TORUS needs topo_parameters"},
      {"<cluster radical='0-3' topo_parameters='2,2'/>", "FLAT takes no topo_parameters"},
      {"<cluster radical='0-7' topology='TORUS' topo_parameters='2,3'/>",
       "8 hosts, and the topology has places for 6"},
      {"<cluster radical='0-7' topology='FAT_TREE' topo_parameters='2;3,4;1,2;1,2'/>", "has places for 12"},
      {"<cluster radical='0-7' topology='DRAGONFLY' topo_parameters='3,4;4,3;5,1;2'/>", "has places for 120"},
      {"<cluster radical='0-3' sharing_policy='FATPIPE'/>", "shares a cluster's own links"},
      {"<cluster radical='0-3' topology='TORUS' topo_parameters='2,2' bb_bw='1kBps'/>", "has no backbone"},
      {"<cluster radical='0-3' bb_lat='1ms'/>", "a latency and no bandwidth"},
      {"<cluster radical='0-3' limiter_link='-1kBps'/>", "limiter_link is"},
      {"<host id='a' speed='1Gf'/>", "p.xml:4: error: the host \"a\" is already declared on line 3"},
      {"<host id='b' speed='1Gf' state_file='absent'/>",
       "p.xml:4: error: the profile \"absent\" does not exist"},
      {"<host id='b' speed='1Gf'><prop id='wattage_per_state' value='90W:200W'/></host>",
       "p.xml:4: error: wattage_per_state"},
      {"<trace_connect kind='SPEED' trace='t' element='a'/>", "p.xml:4: error: no <trace> above"},
      {"<host id='b' speed='1Gf'", "not well-formed XML"},
      {"<zone id='y' routing='Ful'/>", "did you mean \"Full\""},
      {"\n<host id='b' speed='1GHz'/>", "p.xml:5: error: SimGrid cannot load this platform"},
      {"<host id='b' speed='1Gf' colour='red'/>", "p.xml:4: error: SimGrid cannot load this platform"},
      {"<route src='a' dst='nowhere'/>", "nowhere"},
      // SimGrid aborts on this one: the first route already goes both ways.
      {"<host id='b' speed='1f'/><link id='l' bandwidth='1Bps'/><route src='a' dst='b'><link_ctn "
       "id='l'/></route>"
       "<route src='b' dst='a'><link_ctn id='l'/></route>",
       "already exists"},
  };
  for (const auto& entry : cases) {
    EXPECT_THAT(refusal([&] { return load_text(platform_with(entry.first)); }), HasSubstr(entry.second));
  }
  EXPECT_THAT(refusal([] { return load_text(""); }), HasSubstr("not well-formed"));
  EXPECT_THAT(refusal([] { return load_text("<platform version='3'/>"); }), HasSubstr("version is \"3\""));
  EXPECT_THAT(
      refusal([] { return load_text("<platform version='4.1'><zone id='z' routing='Full'/></platform>"); }),
      HasSubstr("no host"));
}

TEST(Platform, TakesADecimalCommaBeforeAUnit) {
  EXPECT_EQ(load_text(platform_with("<host id='b' speed='1,5Gf'/>")).platform->hosts.at(1).speed, 1.5e9);
}

TEST(Platform, ReadsItsVersionAsANumber) {
  EXPECT_EQ(
      load_text(
          "<platform version='4.0'><zone id='z' routing='Full'><host id='a' speed='3f'/></zone></platform>")
          .platform->hosts.at(0)
          .speed,
      3);
}

TEST(Platform, RefusesZonesTooDeepOrTooWide) {
  std::string hosts;
  for (int index = 0; index <= 5000; ++index) {
    hosts += "<host id='" + std::to_string(index) + "' speed='1f'/>";
  }
  EXPECT_THAT(refusal([&] { return load_text(platform_with("<zone routing='Floyd'>" + hosts + "</zone>")); }),
              HasSubstr("more than 5000 members"));
  std::string zones;
  for (int depth = 0; depth < 100; ++depth) {
    zones.insert(0, "<zone>").append("</zone>");
  }
  EXPECT_THAT(refusal([&] { return load_text(platform_with(zones)); }), HasSubstr("more than 100 deep"));
}

TEST(Platform, ExpandsNoEntity) {
  Scratch scratch;
  const std::string entities = "<!DOCTYPE platform [<!ENTITY x 'xx'><!ENTITY y '&x;&x;'><!ENTITY z SYSTEM '" +
                               scratch.write("secret", "text") + "'>]>";
  EXPECT_EQ(load_text(entities + platform_with("<host id='&y;&z;' speed='1f'/>")).platform->hosts.at(0).name,
            "&y;&z;");
}

}  // namespace
}  // namespace queuegrid
