<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- One host with four cores. -->
<platform version="4.1">
  <zone id="office" routing="Full">
    <host id="server" speed="1Gf" core="4"/>
  </zone>
</platform>
