<platform version="4.1"><config><prop id="a" value="b"/></config><zone id="z" routing="Floyd">
<host id="a" speed="1,5Gf" state_file="flaky.txt"/><link id="l" bandwidth="1MBps" latency_file="hot.txt"/>
<trace id="t" periodicity="2">0 1
1 0.5</trace><trace_connect kind="SPEED" trace="t" element="a"/></zone></platform>
