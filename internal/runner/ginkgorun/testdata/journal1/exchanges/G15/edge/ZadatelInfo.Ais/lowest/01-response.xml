<?xml version="1.0" encoding="utf-8"?>
<soapenv:Envelope xmlns:soapenv="http://schemas.xmlsoap.org/soap/envelope/">
  <soapenv:Header/>
  <soapenv:Body>
    <OverPodporuReklamaceResponse xmlns="urn:cz:isvs:gsb:schemas:GsbOverPodporuReklamace:v1">
      <OdpovedStatus xmlns="urn:cz:isvs:gsb:schemas:GsbAbstract:v1">
        <CasOdpovedi xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">2026-12-25T05:54:35.629+01:00</CasOdpovedi>
        <Status xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">
          <VysledekKod>OK</VysledekKod>
        </Status>
      </OdpovedStatus>
      <OdpovedZadostInfo xmlns="urn:cz:isvs:gsb:schemas:GsbAbstract:v1">
        <AgendaZadostId xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">a6148612-5025-4a99-b79f-e4380cba2213</AgendaZadostId>
        <GsbZadostId xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">7bc56db1-1e78-4b39-ab5f-aeaa29968a03</GsbZadostId>
      </OdpovedZadostInfo>
      <GsbOdpoved>
        <OverPodporuReklamaceDataOdpoved>
          <SeznamKontextu>A419.1</SeznamKontextu>
        </OverPodporuReklamaceDataOdpoved>
      </GsbOdpoved>
    </OverPodporuReklamaceResponse>
  </soapenv:Body>
</soapenv:Envelope>
