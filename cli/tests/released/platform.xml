<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <zone id="world" routing="Full">
    <host id="near" speed="1Gf" core="16"/>
    <host id="far" speed="1Gf" core="16">
      <prop id="wattage_per_state" value="50:60:150"/>
      <prop id="wattage_off" value="5"/>
    </host>
    <link id="wire" bandwidth="100Mbps" latency="1ms">
      <prop id="wattage_range" value="1:2"/>
    </link>
    <route src="near" dst="far">
      <link_ctn id="wire"/>
    </route>
  </zone>
</platform>
