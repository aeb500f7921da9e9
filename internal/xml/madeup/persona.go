package madeup

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/egoncheck/egoncheck/internal/xml/keys"
)

type town struct {
	name, district, postcode string
	code, districtCode       int
}

var (
	towns = []town{
		{"Brno", "Brno-město", "60200", 582786, 3702}, {"Plzeň", "Plzeň-město", "30100", 554791, 3405},
		{"Olomouc", "Olomouc", "77900", 500496, 3805}, {"Tábor", "Tábor", "39001", 552046, 3308}, {"Třebíč", "Třebíč", "67401", 590266, 3710},
	}
	streets    = []string{"Husova", "Nádražní", "Školní", "Zahradní", "Palackého", "Žižkova", "Příční"}
	firstNames = [2][]string{{"Jiří", "Jan", "Petr", "Tomáš", "Ondřej", "Lukáš"}, {"Jana", "Marie", "Eva", "Kateřina", "Věra", "Šárka"}}
	surnames   = [2][]string{
		{"Novák", "Dvořák", "Černý", "Procházka", "Kučera", "Veselý"}, {"Nováková", "Dvořáková", "Černá", "Procházková", "Kučerová", "Veselá"},
	}
	trades = []string{"Stavby", "Pekařství", "Účetnictví", "Strojírny", "Doprava", "Zahradnictví"}
)

func randomFor(key string) *rand.Rand { return rand.New(rand.NewChaCha8(sha256.Sum256([]byte(key)))) }

func oneOf[T any](random *rand.Rand, items []T) T { return items[random.IntN(len(items))] }

// persona returns plausible values by the ends of elements' names, the more telling first. The same key gives the same values.
// The address has a key of its own, so that it is the same for whoever lives there. Without one, it follows from the key.
func persona(key, address string) [][2]string {
	random := randomFor(key)
	sex := random.IntN(2)
	born := time.Date(1945, 1, 1+random.IntN(20_000), 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	founded := time.Date(1993, 1, 1+random.IntN(9000), 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	values := [][2]string{
		{"RodnePrijmeni", oneOf(random, surnames[sex])}, {"Prijmeni", oneOf(random, surnames[sex])}, {"Jmeno", oneOf(random, firstNames[sex])},
		{"Pohlavi", []string{"muz", "zena"}[sex]}, {"DatumNarozeni", born}, {"Obcanstvi", "203"}, {"OmezeniSvepravnosti", "ne"},
		{"NazevOsoby", oneOf(random, trades) + " " + oneOf(random, surnames[0]) + " s.r.o."},
		{"KodPravniFormy", "112"}, {"NazevPravniFormy", "Společnost s ručením omezeným"}, {"NazevPravnihoStavu", "Bez omezení v činnosti"},
		{"DatumVznikuOpravneni", founded}, {"DatumZahajeniCinnosti", founded}, {"PlatnostDo", "2034-05-31"},
		{"PlatnostDo", "2034-05-31T00:00:00Z"}, {"CasZmeny", founded + "T09:30:00Z"},
		{"DatovaSchranka", strconv.FormatInt(36*36*36*36*36*36*10+random.Int64N(1<<34), 36)},
		{"Email", fmt.Sprint("posta", 100+random.IntN(900), "@example.org")}, {"Druh", "ID"}, {"Vydavatel", "Zkušební autorita"},
		{"Doklady/Cislo", fmt.Sprint(200_000_000 + random.IntN(99_999_999))}, {"OsobaIco", icoLike(random)}, {"Ico", icoLike(random)},
		{"NarozeniCr", strconv.Itoa(oneOf(random, towns).code)},
	}
	return append(addressOf(cmp.Or(address, fmt.Sprint(20_000_000+random.IntN(9_000_000)))), values...)
}

func addressOf(code string) [][2]string {
	random := randomFor(code)
	at, street, house, door := oneOf(random, towns), oneOf(random, streets), 1+random.IntN(1900), 1+random.IntN(60)
	values := [][2]string{
		{"ObecKod", strconv.Itoa(at.code)}, {"CastObceKod", strconv.Itoa(at.code / 4)}, {"OkresKod", strconv.Itoa(at.districtCode)},
		{"OkresNazev", at.district}, {"UliceNazev", street}, {"UliceKod", strconv.Itoa(20_000 + random.IntN(700_000))},
		{"PostaKod", at.postcode}, {"Psc", at.postcode}, {"StavebniObjektKod", strconv.Itoa(19_000_000 + random.IntN(900_000))},
		{"CisloDomovni", strconv.Itoa(house)}, {"CisloOrientacni", strconv.Itoa(door)},
		{"RadekAdresy1", fmt.Sprintf("%s %d/%d", street, house, door)}, {"RadekAdresy2", at.postcode + " " + at.name},
		{"AdresaTextem", fmt.Sprintf("%s %d/%d, %s", street, house, door, at.name)},
	}
	for _, name := range []string{"ObecNazev", "CastObceNazev", "PostaNazev"} {
		values = append(values, [2]string{name, at.name})
	}
	return append(values, [2]string{keys.Address.Type, code})
}

func icoLike(random *rand.Rand) string {
	for {
		if ico := fmt.Sprint(25_000_000 + random.IntN(4_000_000)); IsIco(ico) {
			return ico
		}
	}
}
