<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- Sixteen nodes on 10 Gbit/s links around a 1 Gbit/s backbone, and a client outside. -->
<platform version="4.1">
  <zone id="site" routing="Full">
    <cluster id="nodes" prefix="node-" radical="0-15" suffix="" speed="1Gf" core="8" bw="10Gbps" lat="20us"
             bb_bw="1Gbps" bb_lat="50us" router_id="gateway"/>
    <zone id="outside" routing="Full">
      <host id="client" speed="1Gf" core="8"/>
    </zone>
    <link id="access" bandwidth="10Gbps" latency="1ms"/>
    <zoneRoute src="outside" dst="nodes" gw_src="client" gw_dst="gateway">
      <link_ctn id="access"/>
    </zoneRoute>
  </zone>
</platform>
