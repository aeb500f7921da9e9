<soapenv:Envelope xmlns:soapenv="http://schemas.xmlsoap.org/soap/envelope/"
    xmlns:urn="urn:cz:isvs:iszr:schemas:IszrRppRezaCtiZmenyOpravneniKZastupovani:v1"
    xmlns:urn1="urn:cz:isvs:iszr:schemas:IszrAbstract:v1"
    xmlns:urn2="urn:cz:isvs:reg:schemas:RegTypy:v1"
    xmlns:urn3="urn:cz:isvs:rpp:schemas:RppDotazyData:v1">
  <soapenv:Header/>
  <soapenv:Body>
    <urn:RppRezaCtiZmenyOpravneniKZastupovani>
      <urn1:ZadostInfo>
        <urn2:CasZadosti>2011-11-28T00:00:00.000+01:00</urn2:CasZadosti>
        <urn2:Agenda>X999</urn2:Agenda>
        <urn2:AgendovaRole>XR1</urn2:AgendovaRole>
        <urn2:Ovm>12345678</urn2:Ovm>
        <urn2:Ais>999001</urn2:Ais>
        <urn2:Subjekt>Subjekt F5klient</urn2:Subjekt>
        <urn2:Uzivatel>Uzivatel</urn2:Uzivatel>
        <urn2:DuvodUcel>Duvod a ucel</urn2:DuvodUcel>
        <urn2:AgendaZadostId>00000000-0000-0000-0000-000000000000</urn2:AgendaZadostId>
      </urn1:ZadostInfo>
      <urn1:AutorizaceInfo>
        <urn1:SeznamUdajuKodRpp>104-5-1 104-5-2 104-5-3 104-5-4 104-5-5 104-5-6 104-5-7 104-5-8 104-5-9 104-5-10 104-5-11 104-5-12 104-5-13</urn1:SeznamUdajuKodRpp>
      </urn1:AutorizaceInfo>
      <urn:Zadost>
        <urn:RppRezaCtiZmenyOpravneniKZastupovaniData>
          <urn3:ZmenaDatumCas>2024-05-01T00:00:00.000+02:00</urn3:ZmenaDatumCas>
        </urn:RppRezaCtiZmenyOpravneniKZastupovaniData>
      </urn:Zadost>
    </urn:RppRezaCtiZmenyOpravneniKZastupovani>
  </soapenv:Body>
</soapenv:Envelope>
