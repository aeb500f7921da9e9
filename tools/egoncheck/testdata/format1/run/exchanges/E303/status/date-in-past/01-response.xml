<?xml version="1.0" encoding="utf-8"?>
<soapenv:Envelope xmlns:soapenv="http://schemas.xmlsoap.org/soap/envelope/">
  <soapenv:Header/>
  <soapenv:Body>
    <own:RppVypisSeznamAisAgendaResponse xmlns:own="urn:cz:isvs:iszr:schemas:IszrRppVypisSeznamAisAgenda:v1" xmlns:abs="urn:cz:isvs:iszr:schemas:IszrAbstract:v1" xmlns:reg="urn:cz:isvs:reg:schemas:RegTypy:v1" xmlns:data="urn:cz:isvs:rpp:schemas:RppDotazyData:v1" xmlns:rpp="urn:cz:isvs:rpp:schemas:RppTypy:v1" xmlns:query="urn:cz:isvs:rpp:schemas:RppDotazyTypy:v1" xmlns:edit="urn:cz:isvs:rpp:schemas:RppEditaceTypy:v1">
      <abs:OdpovedInfo>
        <reg:CasOdpovedi>2026-12-20T03:39:00.099+01:00</reg:CasOdpovedi>
        <reg:Status>
          <reg:VysledekKod>OK</reg:VysledekKod>
          <reg:VysledekDetail>
            <reg:VysledekSubKod>APLIKACNI CHYBA</reg:VysledekSubKod>
            <reg:VysledekPopis>Maximální počet záznamů: 4.</reg:VysledekPopis>
          </reg:VysledekDetail>
        </reg:Status>
        <reg:AgendaZadostId>154d2006-1017-45c9-853c-035b22cbacdd</reg:AgendaZadostId>
        <reg:IszrZadostId>3b13647a-8081-44f0-9fc3-0d6e7f5b0dc6</reg:IszrZadostId>
      </abs:OdpovedInfo>
      <own:RppOdpoved>
        <own:RppVypisSeznamAisAgendaDataResponse>
          <data:AplikacniStatus>
            <rpp:VysledekKod>VAROVANI</rpp:VysledekKod>
            <rpp:VysledekDetail>
              <rpp:VysledekSubKod>PREKROCEN POCET</rpp:VysledekSubKod>
              <rpp:VysledekPopis>Maximální počet záznamů: 4.</rpp:VysledekPopis>
            </rpp:VysledekDetail>
          </data:AplikacniStatus>
          <data:SeznamAisAgend>
            <query:AisAgenda>
              <query:IdentifikatorOs>01894897</query:IdentifikatorOs>
              <query:KodAgendy>A115</query:KodAgendy>
              <query:KodCinnosti>CR58067</query:KodCinnosti>
              <query:SeznamKoduAis>
                <edit:KodAis>762</edit:KodAis>
              </query:SeznamKoduAis>
            </query:AisAgenda>
            <query:AisAgenda>
              <query:IdentifikatorOs>00274046</query:IdentifikatorOs>
              <query:KodAgendy>A115</query:KodAgendy>
              <query:KodCinnosti>CR57975</query:KodCinnosti>
              <query:SeznamKoduAis>
                <edit:KodAis>744</edit:KodAis>
                <edit:KodAis>752</edit:KodAis>
              </query:SeznamKoduAis>
            </query:AisAgenda>
            <query:AisAgenda>
              <query:IdentifikatorOs>00007064</query:IdentifikatorOs>
              <query:KodAgendy>A115</query:KodAgendy>
              <query:KodCinnosti>CR816</query:KodCinnosti>
              <query:SeznamKoduAis>
                <edit:KodAis>33</edit:KodAis>
              </query:SeznamKoduAis>
            </query:AisAgenda>
            <query:AisAgenda>
              <query:IdentifikatorOs>00298221</query:IdentifikatorOs>
              <query:KodAgendy>A115</query:KodAgendy>
              <query:KodCinnosti>CR58065</query:KodCinnosti>
              <query:SeznamKoduAis>
                <edit:KodAis>2126</edit:KodAis>
              </query:SeznamKoduAis>
            </query:AisAgenda>
          </data:SeznamAisAgend>
        </own:RppVypisSeznamAisAgendaDataResponse>
      </own:RppOdpoved>
    </own:RppVypisSeznamAisAgendaResponse>
  </soapenv:Body>
</soapenv:Envelope>
