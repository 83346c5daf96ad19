<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- A device that reaches a small cloud over a radio link. A channel can drive that link. -->
<platform version="4.1">
  <zone id="world" routing="Full">
    <zone id="field" routing="Full">
      <host id="device" speed="200Mf"/>
    </zone>
    <cluster id="cloud" prefix="cloud-" radical="0-3" suffix="" speed="2Gf" core="4" bw="1Gbps" lat="50us"
             router_id="base-station"/>
    <link id="radio" bandwidth="10Mbps" latency="20ms"/>
    <zoneRoute src="field" dst="cloud" gw_src="device" gw_dst="base-station">
      <link_ctn id="radio"/>
    </zoneRoute>
  </zone>
</platform>
