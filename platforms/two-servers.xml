<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- An old and a new server on one switch. -->
<platform version="4.1">
  <zone id="room" routing="Full">
    <host id="new" speed="3Gf" core="8"/>
    <host id="old" speed="1.5Gf" core="4"/>
    <link id="switch" bandwidth="1.25GBps" latency="50us"/>
    <route src="new" dst="old"><link_ctn id="switch"/></route>
  </zone>
</platform>
