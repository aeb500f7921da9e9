package main

import (
	"cmp"
	"fmt"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/google/uuid"
)

const (
	abstractSpace = "urn:cz:isvs:iszr:schemas:IszrAbstract:v1"
	envelope      = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>
<o:%[1]s xmlns:o="urn:cz:isvs:iszr:schemas:Iszr%[2]s:v1" xmlns:h="%[3]s" xmlns:r="urn:cz:isvs:reg:schemas:RegTypy:v1"
 xmlns:d="urn:cz:isvs:rpp:schemas:RppDotazyData:v1">%[4]s
<h:ZadostInfo><r:CasZadosti>%[5]s</r:CasZadosti><r:Agenda>X999</r:Agenda><r:AgendovaRole>XR1</r:AgendovaRole><r:Ovm>12345678</r:Ovm>
<r:Ais>999001</r:Ais><r:DuvodUcel>Čtení změn</r:DuvodUcel><r:AgendaZadostId>%[6]s</r:AgendaZadostId></h:ZadostInfo>
<o:Zadost><o:%[1]sData>%[7]s</o:%[1]sData></o:Zadost></o:%[1]s></s:Body></s:Envelope>`
	pause = 200 * time.Millisecond
)

var names = map[string]string{"E105": "RppCtiZmeny", "E339": "RppRezaCtiZmenyOpravneniKZastupovani", "E100": "AsyncOdpovedZFronty"}

func stamp(instant time.Time) string {
	if *seconds {
		return instant.Format(time.RFC3339)
	}
	return instant.Format("2006-01-02T15:04:05.000Z07:00")
}

// parameters sends the last id as it is. E105 then repeats that change, which is harmless, and E339 does not.
func parameters(by, group string, from cursor, until time.Time) string {
	id, start, filter := "IdZpravy", "CasZmenyOd", parameter("TypVypisu", cmp.Or(group, "V"))
	if *service == "E339" {
		id, start, filter = "ZmenaId", "ZmenaDatumCas", parameter("KodAgendy", group)
	}
	switch by {
	case "id":
		return parameter(id, fmt.Sprint(from.ID)) + filter
	case "time":
		return parameter(start, mistakenStamp(from.Time)) + filter
	}
	return parameter(start, stamp(from.Time)) + parameter("CasZmenyDo", stamp(until)) + filter
}

func parameter(name, value string) string {
	if value == "" {
		return ""
	}
	return fmt.Sprintf("<d:%s>%s</d:%[1]s>", name, value)
}

// fetch returns the changes that the parameters ask for, at once or through the queue.
func fetch(data string) (answer, error) {
	if !*queued {
		return call(*service, "", data)
	}
	got, err := call(*service, "?async", data)
	if err != nil || makes("takes-acknowledgement-for-result") {
		return got, err
	}
	ticket := fmt.Sprintf("<o:IszrZadostId>%s</o:IszrZadostId>", got.ticket)
	for {
		if got, err = call("E100", "", ticket); err != nil || !got.isPending || makes("does-not-wait") {
			return got, err
		}
		if !makes("polls-at-once") {
			time.Sleep(max(got.wait, pause))
		}
	}
}

// call tries three times, each time with a new id and after a longer pause.
func call(code, query, data string) (got answer, err error) {
	id, tries := uuid.NewString(), 3
	if makes("hammers") {
		tries = 20
	}
	for try := range tries {
		if !makes("hammers") {
			time.Sleep(time.Duration(try) * pause)
		}
		if !makes("retries-with-same-id") {
			id = uuid.NewString()
		}
		if got, err = post(code, query, data, id); err == nil || goesOnAfter(err) {
			break
		}
	}
	return got, err
}

func post(code, query, data, id string) (answer, error) {
	element, headerSpace, opening, now := names[code], abstractSpace, "", time.Now()
	if code == "E100" {
		element, opening = "Iszr"+element, "<o:KodAsyncSluzby>E100</o:KodAsyncSluzby>"
		headerSpace = "urn:cz:isvs:iszr:schemas:" + element + ":v1"
	}
	if makes("stale-clock") {
		now = now.Add(-time.Hour)
	}
	body := fmt.Sprintf(envelope, element, names[code], headerSpace, opening, stamp(now), id, data)
	request, err := http.NewRequest(http.MethodPost, os.Getenv("EGONCHECK_ENDPOINT")+"/"+code+query, strings.NewReader(body))
	if err != nil {
		return answer{}, err
	}
	request.Header = http.Header{"Content-Type": {"text/xml; charset=utf-8"}, "SOAPAction": {`"Iszr` + names[code] + `"`}}
	response, err := (&http.Client{Timeout: time.Minute}).Do(request)
	if err != nil {
		return answer{}, fmt.Errorf("%w: %w", errConnection, err)
	}
	defer response.Body.Close()
	switch response.StatusCode {
	case http.StatusOK:
		return read(response, id)
	case http.StatusInternalServerError:
		return answer{}, errFault
	}
	return answer{}, fmt.Errorf("%w: %s", errOutage, response.Status)
}
