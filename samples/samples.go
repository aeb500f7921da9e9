// Package samples embeds each service's documented request and response, with the OCR damage repaired.
package samples

import "embed"

// FS holds <code>-request.xml and <code>-response.xml for each service.
//
//go:embed *.xml
var FS embed.FS
