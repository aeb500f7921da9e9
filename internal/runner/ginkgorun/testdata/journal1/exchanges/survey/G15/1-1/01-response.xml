<?xml version="1.0" encoding="utf-8"?>
<soapenv:Envelope xmlns:soapenv="http://schemas.xmlsoap.org/soap/envelope/">
  <soapenv:Header/>
  <soapenv:Body>
    <OverPodporuReklamaceResponse xmlns="urn:cz:isvs:gsb:schemas:GsbOverPodporuReklamace:v1">
      <OdpovedStatus xmlns="urn:cz:isvs:gsb:schemas:GsbAbstract:v1">
        <CasOdpovedi xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">2026-12-25T05:54:35.626+01:00</CasOdpovedi>
        <Status xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">
          <VysledekKod>OK</VysledekKod>
        </Status>
      </OdpovedStatus>
      <OdpovedZadostInfo xmlns="urn:cz:isvs:gsb:schemas:GsbAbstract:v1">
        <AgendaZadostId xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">dfad7e69-ed2f-4006-a202-79d490b9fb2c</AgendaZadostId>
        <GsbZadostId xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">fb2c10d3-aa22-497c-90f8-838fee4cbe48</GsbZadostId>
      </OdpovedZadostInfo>
      <GsbOdpoved>
        <OverPodporuReklamaceDataOdpoved>
          <SeznamKontextu>A419.1</SeznamKontextu>
          <SeznamKontextu>A419.2</SeznamKontextu>
        </OverPodporuReklamaceDataOdpoved>
      </GsbOdpoved>
    </OverPodporuReklamaceResponse>
  </soapenv:Body>
</soapenv:Envelope>
