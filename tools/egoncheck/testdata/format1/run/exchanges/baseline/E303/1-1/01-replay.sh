#!/bin/sh
cd "$(dirname "$0")" || exit
curl -sS --http1.1 --globoff -X POST -H Accept: -H Expect: -H 'Accept-Encoding: gzip' -H 'Content-Type: text/xml; charset=utf-8' -H 'Host: 127.0.0.1:18080' -H 'SOAPAction: "IszrRppVypisSeznamAisAgenda"' -H 'User-Agent: egoncheck/devel' -H 'X-Env: test' --data-binary @01-request.xml --url http://127.0.0.1:18080/E303 "$@"
