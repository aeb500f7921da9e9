// Package schemas embeds egoncheck's own XSDs and WSDLs, in the official folder layout.
// Some types are reconstructed from the service descriptions, and each of those is marked.
package schemas

import "embed"

// FS holds the schemas. A service starts at egon/wsdl or gsb/wsdl.
//
//go:embed *.xsd egon gsb rpp
var FS embed.FS
