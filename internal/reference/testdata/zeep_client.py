"""Calls the reference endpoint with zeep. Arguments: its URL, the official E105 WSDL, our schemas."""
import datetime
import sys
import uuid

import zeep

base, official_wsdl, ours = sys.argv[1:]
IDENTITY = {"Agenda": "X999", "AgendovaRole": "XR1", "Ovm": "12345678", "Ais": 999001, "DuvodUcel": "zkouška"}


def now() -> datetime.datetime:
    return datetime.datetime.now(datetime.timezone.utc)


def client_of(wsdl: str) -> zeep.Client:
    transport = zeep.Transport()
    transport.session.trust_env = False
    return zeep.Client(wsdl, transport=transport)


def service(wsdl: str, code: str) -> zeep.proxy.ServiceProxy:
    client = client_of(wsdl)
    return client.create_service(next(iter(client.wsdl.bindings)), f"{base}/{code}")


def rpp(code: str, name: str, parameters: dict, wsdl: str = "") -> object:
    header = {"CasZadosti": now(), "AgendaZadostId": str(uuid.uuid4()), **IDENTITY}
    operation = service(wsdl or f"{ours}/egon/wsdl/Iszr{name}.wsdl", code)[f"Iszr{name}"]
    answer = operation(ZadostInfo=header, Zadost={f"{name}Data": parameters})
    assert answer.OdpovedInfo.AgendaZadostId == header["AgendaZadostId"]
    return answer.RppOdpoved[f"{name}DataResponse"]


def isss(proxy: zeep.proxy.ServiceProxy, agenda: str) -> object:
    return proxy.GsbOverPodporuReklamace(
        ZadatelInfo=IDENTITY,
        ZadostAgendaInfo={"AgendaCasZadosti": now(), "AgendaZadostId": str(uuid.uuid4())},
        Zadost={"OverPodporuReklamaceData": {"Agenda": agenda}},
    )


interval = {"CasZmenyOd": "2012-03-13T00:00:00+01:00", "CasZmenyDo": "2012-05-05T00:00:00+01:00", "TypVypisu": "P"}
data = rpp("E105", "RppCtiZmeny", interval, official_wsdl)
print("E105", data.AplikacniStatus.VysledekKod, [change.IdZpravy for change in data.ZmenaTypP])

data = rpp("E208", "RppVypisOpravneniKonzumace", {"KodAgendy": "A110", "DatumPlatnostiAgendyOd": "2015-05-01", "KodOvm": "00007064"})
permissions = data.SeznamCerpajicichAgend.CerpajiciAgenda[0].SeznamOpravneni.Opravneni
print("E208", data.AplikacniStatus.VysledekKod, [permission.KodUdaje for permission in permissions])

data = rpp("E303", "RppVypisSeznamAisAgenda", {"KodAgendy": "A115", "Pocet": 2})
print("E303", data.AplikacniStatus.VysledekDetail[0].VysledekSubKod, [row.KodCinnosti for row in data.SeznamAisAgend.AisAgenda])

data = rpp("E339", "RppRezaCtiZmenyOpravneniKZastupovani", {"ZmenaId": 2226})
print("E339", data.AplikacniStatus.VysledekKod, [change.ZmenaId for change in data.ZmenaOpravneniSeznam.ZmenaOpravneni])

answer = isss(service(f"{ours}/gsb/wsdl/GsbOverPodporuReklamace.wsdl", "G15"), "A419")
contexts = answer.GsbOdpoved.OverPodporuReklamaceDataOdpoved.SeznamKontextu
print("G15", answer.OdpovedStatus.Status.VysledekKod, [code for words in contexts for code in words])

answer = isss(client_of(f"{base}/G15?wsdl").service, "A420")
print("served WSDL", answer.OdpovedStatus.Status.VysledekDetail[0].VysledekSubKod)
