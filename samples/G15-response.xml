<soapenv:Envelope xmlns:soapenv="http://schemas.xmlsoap.org/soap/envelope/">
  <soapenv:Header />
  <soapenv:Body>
    <OverPodporuReklamaceResponse xmlns="urn:cz:isvs:gsb:schemas:GsbOverPodporuReklamace:v1">
      <OdpovedStatus xmlns="urn:cz:isvs:gsb:schemas:GsbAbstract:v1">
        <CasOdpovedi xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">2023-10-21T10:35:56.5252973+02:00</CasOdpovedi>
        <Status xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">
          <VysledekKod>OK</VysledekKod>
        </Status>
      </OdpovedStatus>
      <OdpovedZadostInfo xmlns="urn:cz:isvs:gsb:schemas:GsbAbstract:v1">
        <AgendaZadostId xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">31194987-7ffb-4cec-b5e6-231b98c447c7</AgendaZadostId>
        <GsbZadostId xmlns="urn:cz:isvs:gsb:schemas:GsbTypy:v1">afcb27b5-4b95-4eac-a4d3-86550347824a</GsbZadostId>
      </OdpovedZadostInfo>
      <GsbOdpoved>
        <OverPodporuReklamaceDataOdpoved>
          <SeznamKontextu>A419.1</SeznamKontextu>
        </OverPodporuReklamaceDataOdpoved>
      </GsbOdpoved>
    </OverPodporuReklamaceResponse>
  </soapenv:Body>
</soapenv:Envelope>
