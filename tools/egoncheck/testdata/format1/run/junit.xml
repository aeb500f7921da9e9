<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="egoncheck: partial" tests="2" failures="0" errors="0" skipped="1" time="0.023">
  <testsuite name="E303" tests="2" failures="0" errors="0" skipped="1" time="0.023" timestamp="2026-12-20T02:39:00">
    <properties>
      <property name="verdict" value="partial"></property>
      <property name="endpoint" value="http://127.0.0.1:18080"></property>
      <property name="suite_version" value="devel"></property>
    </properties>
    <testcase name="E303/status/date-in-past" classname="E303.status" time="0.011">
      <skipped message="known failure: ticket 7">KNOWN E303/status/date-in-past   refuses a date before today   (E303 §8.2, §11.1.1, MUST)&#xA;  expected  CHYBA / NEPOVOLENY DATUM&#xA;  got       VAROVANI / PREKROCEN POCET, 4 records   at AplikacniStatus/VysledekKod, line 21&#xA;  reason    ticket 7&#xA;  again     egoncheck run --endpoint http://127.0.0.1:18080 --case E303/status/date-in-past&#xA;</skipped>
    </testcase>
    <testcase name="E303/edge/ZadostInfo.Ais/too-low" classname="E303.edge" time="0.012"></testcase>
  </testsuite>
</testsuites>
