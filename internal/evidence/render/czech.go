package render

import (
	"cmp"
	"fmt"
)

// phrases holds the page's words: a key, the English where it differs from the key, and the Czech.
var phrases = [...][3]string{
	{"Conformance report", "", "Protokol o ověření shody"},
	{"Verdict", "", "Verdikt"},
	{"conformant", "", "vyhovuje"},
	{"partial", "", "ověřeno částečně"},
	{"nonconformant", "", "nevyhovuje"},
	{"incomplete", "", "nedokončeno"},
	{"means conformant", "Every case ran, and none failed.", "Proběhly všechny případy a žádný neselhal."},
	{"means partial", "Nothing failed, but some cases were skipped, left out or known to fail.", "Nic neselhalo, ale některé případy byly přeskočeny, vynechány nebo jde o známá selhání."},
	{"means nonconformant", "At least one requirement is not met.", "Nejméně jeden požadavek není splněn."},
	{"means incomplete", "Some cases could not be judged.", "Některé případy nebylo možné posoudit."},
	{"reference", "This run was " + ReferenceNotice + ".", "Běh proběhl na vestavěném REFERENČNÍM endpointu: žádný skutečný systém nebyl testován."},
	{"dry run", "Dry run: nothing was sent.", "Běh nanečisto: nic nebylo odesláno."},
	{"interrupted", "The run was interrupted, so it is incomplete.", "Běh byl přerušen, a je proto nedokončený."},
	{"client", "The subject is a client: the requests that it sent were judged.", "Předmětem je klient: posuzovány byly žádosti, které odeslal."},
	{"The gate fails", "", "Kontrolní brána neprošla"},
	{"passed", "", "prošlo"},
	{"warning", "", "varování"},
	{"failed", "", "selhalo"},
	{"known-failure", "known failure", "známé selhání"},
	{"skipped", "", "přeskočeno"},
	{"error", "not judged", "neposouzeno"},
	{"left-out", "left out", "vynecháno"},
	{"cases in the catalogue", "", "případů v katalogu"},
	{"What was tested", "", "Předmět ověření"},
	{"System", "", "Systém"},
	{"Vendor", "", "Dodavatel"},
	{"Version", "", "Verze"},
	{"not stated", "", "neuvedeno"},
	{"Endpoint", "", "Adresa"},
	{"Started", "", "Zahájeno"},
	{"Finished", "", "Ukončeno"},
	{"Suite", "", "Testovací sada"},
	{"Schemas", "", "Schémata"},
	{"To reproduce", "", "Zopakování běhu"},
	{"Configuration, without secrets", "", "Konfigurace bez tajných údajů"},
	{"Services and kinds of check", "", "Služby a druhy kontrol"},
	{"Service", "", "Služba"},
	{"example", "Example", "Příklad"},
	{"status", "Status table", "Tabulka stavů"},
	{"meaning", "Meaning", "Význam"},
	{"header", "Header", "Hlavička"},
	{"edge", "Schema edges", "Meze schématu"},
	{"protocol", "SOAP and HTTP", "SOAP a HTTP"},
	{"async", "Asynchronous", "Asynchronně"},
	{"pack", "Packs", "Vlastní případy"},
	{"request", "Requests", "Žádosti"},
	{"No edge cases for", "", "Bez mezních případů"},
	{"Status tables", "", "Tabulky stavů"},
	{"Situation", "", "Situace"},
	{"Status", "", "Stav"},
	{"Clause", "", "Ustanovení"},
	{"In this run", "", "V tomto běhu"},
	{"observed", "", "pozorováno"},
	{"not observed", "", "nepozorováno"},
	{"impossible to provoke", "", "nelze vyvolat"},
	{"Latency", "", "Doba odezvy"},
	{"Requests", "", "Žádostí"},
	{"Median", "", "Medián"},
	{"95th percentile", "", "95. percentil"},
	{"Longest", "", "Nejdelší"},
	{"Limit", "", "Limit"},
	{"none set", "", "nestanoven"},
	{"Requests sent again", "", "Opakovaně odeslané žádosti"},
	{"retried", "", "opakováno"},
	{"Cases", "", "Případy"},
	{"Search", "", "Hledat"},
	{"All outcomes", "", "Všechny výsledky"},
	{"All services", "", "Všechny služby"},
	{"All kinds", "", "Všechny druhy"},
	{"shown", "", "zobrazeno"},
	{"print omits", "On paper, cases that passed are only counted. report.json lists them.", "V tisku jsou úspěšné případy jen sečteny. Jejich seznam je v report.json."},
	{"Expected", "", "Očekáváno"},
	{"Got", "", "Obdrženo"},
	{"Problem", "", "Problém"},
	{"Where", "", "Místo"},
	{"line", "", "řádek"},
	{"Reason", "", "Důvod"},
	{"Note", "", "Poznámka"},
	{"Again", "", "Zopakovat"},
	{"Exchanges", "", "Komunikace"},
	{"Request", "", "Žádost"},
	{"Response", "", "Odpověď"},
	{"shortened", "Shortened. The whole message is among the exchanges.", "Zkráceno. Celá zpráva je ve složce exchanges."},
	{"Acceptance", "", "Převzetí"},
	{"Handed over by", "", "Předal(a)"},
	{"Accepted by", "", "Převzal(a)"},
	{"Name, date and signature", "", "Jméno, datum a podpis"},
}

func translate(lang string, phrase any) string {
	key := fmt.Sprint(phrase)
	for i := range phrases {
		if known := &phrases[i]; known[0] == key && lang == "cs" {
			return known[2]
		} else if known[0] == key {
			return cmp.Or(known[1], key)
		}
	}
	return key
}
