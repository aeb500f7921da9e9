<?xml version="1.0" encoding="utf-8"?>
<soapenv:Envelope xmlns:soapenv="http://schemas.xmlsoap.org/soap/envelope/">
  <soapenv:Header/>
  <soapenv:Body>
    <own:RppVypisSeznamAisAgendaResponse xmlns:own="urn:cz:isvs:iszr:schemas:IszrRppVypisSeznamAisAgenda:v1" xmlns:abs="urn:cz:isvs:iszr:schemas:IszrAbstract:v1" xmlns:reg="urn:cz:isvs:reg:schemas:RegTypy:v1">
      <abs:OdpovedInfo>
        <reg:CasOdpovedi>2026-12-20T03:39:00.088+01:00</reg:CasOdpovedi>
        <reg:Status>
          <reg:VysledekKod>CHYBA</reg:VysledekKod>
          <reg:VysledekDetail>
            <reg:VysledekSubKod>NEVALIDNI DATA</reg:VysledekSubKod>
            <reg:VysledekPopis>Element '{urn:cz:isvs:reg:schemas:RegTypy:v1}Ais': [facet 'minInclusive'] The value '0' is less than the minimum value allowed ('1').</reg:VysledekPopis>
          </reg:VysledekDetail>
        </reg:Status>
        <reg:AgendaZadostId>9ed0ea25-067b-47f5-89b0-85d527011e5e</reg:AgendaZadostId>
        <reg:IszrZadostId>1ff92d5c-6283-496b-a659-e7cd80ee453c</reg:IszrZadostId>
      </abs:OdpovedInfo>
    </own:RppVypisSeznamAisAgendaResponse>
  </soapenv:Body>
</soapenv:Envelope>
