<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- A rack of four old machines, and one of four that are three times as fast. -->
<platform version="4.1">
  <zone id="room" routing="Full">
    <cluster id="old" prefix="old-" radical="0-3" suffix="" speed="1Gf" core="2" bw="1Gbps" lat="50us"
             router_id="old-switch"/>
    <cluster id="new" prefix="new-" radical="0-3" suffix="" speed="3Gf" core="2" bw="10Gbps" lat="50us"
             router_id="new-switch"/>
    <link id="trunk" bandwidth="1Gbps" latency="100us" sharing_policy="SHARED"/>
    <zoneRoute src="old" dst="new" gw_src="old-switch" gw_dst="new-switch">
      <link_ctn id="trunk"/>
    </zoneRoute>
  </zone>
</platform>
