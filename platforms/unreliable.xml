<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- Three servers with wattages. One is down for 10 s of every minute, and one is throttled for 20 s of it. -->
<platform version="4.1">
  <zone id="shed" routing="Full">
    <host id="steady" speed="1Gf" core="4">
      <prop id="wattage_per_state" value="60:80:160"/>
    </host>
    <host id="flaky" speed="1Gf" core="4" state_file="profiles/flaky.txt">
      <prop id="wattage_per_state" value="60:80:160"/>
      <prop id="wattage_off" value="5"/>
    </host>
    <host id="hot" speed="1Gf" core="4" speed_file="profiles/hot.txt">
      <prop id="wattage_per_state" value="60:80:160"/>
    </host>
  </zone>
</platform>
