<?xml version="1.0" encoding="utf-8"?>
<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">
  <s:Header/>
  <s:Body xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:xsd="http://www.w3.org/2001/XMLSchema">
    <OverPodporuReklamace xmlns="urn:cz:isvs:gsb:schemas:GsbOverPodporuReklamace:v1">
      <ZadatelInfo xmlns="urn:cz:isvs:gsb:schemas:GsbAbstract:v1">
        <Agenda xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">X999</Agenda>
        <AgendovaRole xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">XR1</AgendovaRole>
        <Ovm xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">12345678</Ovm>
        <Ais xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">1</Ais>
        <Subjekt xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">Subjekt F5klient eGSB</Subjekt>
        <Uzivatel xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">Uzivatel eGSB</Uzivatel>
        <DuvodUcel xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">Duvod a ucel eGSB</DuvodUcel>
      </ZadatelInfo>
      <ZadostAgendaInfo xmlns="urn:cz:isvs:gsb:schemas:GsbAbstract:v1">
        <AgendaCasZadosti xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">2026-12-25T05:54:35.628+01:00</AgendaCasZadosti>
        <AgendaZadostId xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">a6148612-5025-4a99-b79f-e4380cba2213</AgendaZadostId>
      </ZadostAgendaInfo>
      <Zadost>
        <OverPodporuReklamaceData>
          <Agenda>A419</Agenda>
          <KontextKod>A419.1</KontextKod>
        </OverPodporuReklamaceData>
      </Zadost>
    </OverPodporuReklamace>
  </s:Body>
</s:Envelope>
