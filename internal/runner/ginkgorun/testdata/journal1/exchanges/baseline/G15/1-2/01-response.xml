<?xml version="1.0" encoding="utf-8"?>
<soapenv:Envelope xmlns:soapenv="http://schemas.xmlsoap.org/soap/envelope/">
  <soapenv:Header/>
  <soapenv:Body>
    <OverPodporuReklamaceResponse xmlns="urn:cz:isvs:gsb:schemas:GsbOverPodporuReklamace:v1">
      <OdpovedStatus xmlns="urn:cz:isvs:gsb:schemas:GsbAbstract:v1">
        <CasOdpovedi xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">2026-12-25T05:54:35.622+01:00</CasOdpovedi>
        <Status xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">
          <VysledekKod>OK</VysledekKod>
        </Status>
      </OdpovedStatus>
      <OdpovedZadostInfo xmlns="urn:cz:isvs:gsb:schemas:GsbAbstract:v1">
        <AgendaZadostId xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">71c5869a-adaa-40a9-b7ba-5bac1e8afab8</AgendaZadostId>
        <GsbZadostId xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">6ce43c98-5018-4221-b795-6d351269225c</GsbZadostId>
      </OdpovedZadostInfo>
      <GsbOdpoved>
        <OverPodporuReklamaceDataOdpoved>
          <SeznamKontextu>A419.1</SeznamKontextu>
        </OverPodporuReklamaceDataOdpoved>
      </GsbOdpoved>
    </OverPodporuReklamaceResponse>
  </soapenv:Body>
</soapenv:Envelope>
