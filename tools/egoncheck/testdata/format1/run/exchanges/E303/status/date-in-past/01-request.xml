<?xml version="1.0" encoding="utf-8"?>
<soapenv:Envelope xmlns:soapenv="http://schemas.xmlsoap.org/soap/envelope/" xmlns:urn="urn:cz:isvs:iszr:schemas:IszrRppVypisSeznamAisAgenda:v1" xmlns:urn1="urn:cz:isvs:iszr:schemas:IszrAbstract:v1" xmlns:urn2="urn:cz:isvs:reg:schemas:RegTypy:v1" xmlns:urn3="urn:cz:isvs:rpp:schemas:RppDotazyData:v1">
  <soapenv:Header/>
  <soapenv:Body>
    <urn:RppVypisSeznamAisAgenda>
      <urn1:ZadostInfo>
        <urn2:CasZadosti>2026-12-20T03:39:00.098+01:00</urn2:CasZadosti>
        <urn2:Agenda>X999</urn2:Agenda>
        <urn2:AgendovaRole>XR1</urn2:AgendovaRole>
        <urn2:Ovm>12345678</urn2:Ovm>
        <urn2:Ais>999001</urn2:Ais>
        <urn2:Subjekt>Office</urn2:Subjekt>
        <urn2:Uzivatel>***</urn2:Uzivatel>
        <urn2:DuvodUcel>acceptance</urn2:DuvodUcel>
        <urn2:AgendaZadostId>154d2006-1017-45c9-853c-035b22cbacdd</urn2:AgendaZadostId>
      </urn1:ZadostInfo>
      <urn1:AutorizaceInfo>
        <urn1:MaximalniPocetZaznamu>10</urn1:MaximalniPocetZaznamu>
        <urn1:SeznamUdaju>RPPCti KategorieOvm KategorieSpuu PravniPredpisKategorieOvm PravniPredpisKategorieSpuu Agenda PravniPredpisAgendy Cinnosti OhlasenaOvm</urn1:SeznamUdaju>
      </urn1:AutorizaceInfo>
      <urn:Zadost>
        <urn:RppVypisSeznamAisAgendaData>
          <urn3:KodAgendy>A115</urn3:KodAgendy>
          <urn3:KDatu>2026-12-19</urn3:KDatu>
          <urn3:Pocet>4</urn3:Pocet>
        </urn:RppVypisSeznamAisAgendaData>
      </urn:Zadost>
    </urn:RppVypisSeznamAisAgenda>
  </soapenv:Body>
</soapenv:Envelope>
