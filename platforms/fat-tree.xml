<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- Thirty-two nodes under four leaf switches, each with one cable to each of two spines: 4 to 1 oversubscribed. -->
<platform version="4.1">
  <zone id="hall" routing="Full">
    <cluster id="tree" prefix="node-" radical="10-41" suffix="" speed="1Gf" core="4" bw="1Gbps" lat="25us"
             topology="FAT_TREE" topo_parameters="2;8,4;1,2;1,1"/>
  </zone>
</platform>
