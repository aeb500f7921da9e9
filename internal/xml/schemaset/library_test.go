package schemaset_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/runner/listing"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

func schema(space, content string) string {
	return `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:types" targetNamespace="` +
		space + `" elementFormDefault="qualified">` + content + `</xs:schema>`
}

func restriction(name, base string) string {
	return `<xs:simpleType name="` + name + `"><xs:restriction base="` + base + `"/></xs:simpleType>`
}

var untidy = map[string]string{
	`Balík 2024\svc\Service.XSD`: charset.BOM + schema("urn:service", `<xs:import namespace="urn:types" schemaLocation="..\Common\FIRST.xsd"/>
		<xs:import namespace="urn:types" schemaLocation="../common/second%20part.xsd"/><xs:import namespace="urn:unused" schemaLocation="gone.xsd"/>
		<xs:element name="Ask"><xs:complexType><xs:sequence><xs:element name="a" type="t:A"/><xs:element name="b" type="t:B"/><xs:element name="c" type="t:C"/></xs:sequence></xs:complexType></xs:element>`),
	`Balík 2024\svc\Broken.xsd`:         schema("urn:broken", `<xs:import namespace="urn:types" schemaLocation="../common/first.xsd"/><xs:element name="Ask" type="t:Lost"/>`),
	`Balík 2024\common\first.xsd`:       string(charset.UTF16([]byte(schema("urn:types", restriction("A", "xs:int")+restriction("Both", "xs:int"))))),
	`Balík 2024\common\second part.xsd`: `<!DOCTYPE schema [<!ENTITY e "x">]>` + schema("urn:types", `<xs:include schemaLocation="http://schemas.invalid/web.xsd"/>`+restriction("B", "xs:date")+restriction("Both", "xs:int")),
	`Balík 2024\common\local\web.xsd`:   schema("urn:types", restriction("C", "xs:boolean")),
	`Balík 2024\garbage.xsd`:            "not XML",
	`Balík 2024\inline.wsdl`:            `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:x="http://www.w3.org/2001/XMLSchema"><types><x:schema targetNamespace="urn:inline"><x:element name="Ping" type="x:int"/></x:schema></types></definitions>`,
}

func zipped(t *testing.T, add func(*zip.Writer)) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	add(archive)
	NewWithT(t).Expect(archive.Close()).To(Succeed())
	return testkit.Write(t, t.TempDir(), "bundle.zip", packed.String())
}

func accepts(g Gomega, library *schemaset.Library, document string) bool {
	root, err := xsd.Parse([]byte(document))
	g.Expect(err).NotTo(HaveOccurred())
	found, err := library.For(root.Space, root.Name)
	g.Expect(err).NotTo(HaveOccurred())
	return found.Accepts(root)
}

func TestBundlesAsTheyCome(t *testing.T) {
	folder := t.TempDir()
	archive := zipped(t, func(archive *zip.Writer) {
		for name, content := range untidy {
			testkit.Write(t, folder, strings.ReplaceAll(name, `\`, "/"), content)
			entry, _ := archive.Create(name)
			_, _ = entry.Write([]byte(content))
		}
	})
	for _, location := range []string{folder, archive} {
		g := NewWithT(t)
		library, err := schemaset.Open(location)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(library.For("urn:broken", "Ask")).To(HaveField("Missing", ConsistOf("Lost")))
		g.Expect(accepts(g, library, `<Ask xmlns="urn:service"><a>1</a><b>2024-01-01</b><c>true</c></Ask>`)).To(BeTrue())
		g.Expect(accepts(g, library, `<Ask xmlns="urn:service"><a>1</a><b>2024-01-01</b><c>maybe</c></Ask>`)).To(BeFalse())
		g.Expect(accepts(g, library, `<Ping xmlns="urn:inline">x</Ping>`)).To(BeFalse())
		g.Expect(library.For("urn:service", "Other")).Error().To(MatchError("no schema declares Other in urn:service"))
	}
}

func TestUnusableLocations(t *testing.T) {
	g := NewWithT(t)
	g.Expect(schemaset.Open("nowhere")).Error().To(MatchError(fs.ErrNotExist))
	g.Expect(schemaset.Open(t.TempDir())).Error().To(MatchError(ContainSubstring("holds no .xsd")))
	g.Expect(schemaset.Open(testkit.Write(t, t.TempDir(), "a.zip", "text"))).Error().To(MatchError(ContainSubstring("neither a folder nor a ZIP")))
	g.Expect(schemaset.Open(zipped(t, func(archive *zip.Writer) {
		for _, name := range []string{"a.xsd", "b.xsd"} {
			_, _ = archive.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: 200 << 20})
		}
	}))).Error().To(MatchError(ContainSubstring("more than the limit of 256 MiB")))
}

func TestTheOfficialBundle(t *testing.T) {
	testkit.Exhaustive(t)
	g, folder := NewWithT(t), testkit.Official(t, "bundle")
	library, err := schemaset.Open(folder)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(library.Operations()).To(HaveLen(360))

	compiling, coded, edges, constructs := 0, 0, 0, 0
	for _, operation := range library.Operations() {
		if operation.Code != "" {
			coded++
		}
		loaded, err := library.For(operation.Request.Space, operation.Request.Local)
		if g.Expect(err).NotTo(HaveOccurred()); loaded.Missing != nil || loaded.IsBuiltin {
			continue
		}
		all := listing.EdgesOf(library, operation)
		derived, leftOut := all.Edges, all.LeftOut
		g.Expect(len(derived)).To(BeNumerically(">=", 30), "%s: %v", operation.Name, leftOut)
		ids := map[string]bool{}
		for _, edge := range derived {
			ids[edge.Place+"/"+edge.Family] = true
		}
		g.Expect(ids).To(HaveLen(len(derived)), "the ids of "+operation.Name)
		compiling, edges, constructs = compiling+1, edges+len(derived), constructs+len(leftOut)
	}
	t.Logf("%d compile, %d have a code; %d edges, %d constructs left out", compiling, coded, edges, constructs)
	g.Expect(compiling).To(BeNumerically(">=", 254))
	g.Expect(coded).To(BeNumerically(">=", 344))
	g.Expect(constructs).To(BeNumerically(">", 0))

	official := os.DirFS(testkit.Official(t))
	archive, err := schemaset.Open(zipped(t, func(archive *zip.Writer) { g.Expect(archive.AddFS(official)).To(Succeed()) }))
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(archive.For("urn:cz:isvs:iszr:schemas:IszrRppCtiZmeny:v1", "RppCtiZmeny")).To(HaveField("Origin.String()", "bundle.zip: bundle/egon/xsd/IszrRppCtiZmeny.xsd"))
	g.Expect(archive.For("urn:cz:isvs:iszr:schemas:IszrRppVypisSeznamAisAgenda:v1", "RppVypisSeznamAisAgenda")).
		To(HaveField("Origin", MatchRegexp(`^built-in: .*fallback.*lacks RppVypisSeznamAisAgendaDataType`)))
}

func TestARedefinedTypeInAFileOfAnyName(t *testing.T) {
	g, folder := NewWithT(t), t.TempDir()
	short := func(base string, most int) string {
		return fmt.Sprintf(`<xs:simpleType name="T"><xs:restriction base="%s"><xs:maxLength value="%d"/></xs:restriction></xs:simpleType>`, base, most)
	}
	testkit.Write(t, folder, "old.inc", schema("urn:types", short("xs:string", 3)))
	testkit.Write(t, folder, "a.xsd", schema("urn:types", `<xs:redefine schemaLocation="old.inc">`+short("t:T", 2)+`</xs:redefine><xs:element name="V" type="t:T"/>`))
	library, err := schemaset.Open(folder)
	g.Expect(err).NotTo(HaveOccurred())
	compiled, err := library.For("urn:types", "V")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(compiled.Model.Root("urn:types", "V").Content().Value).To(And(HaveField("Builtin", "string"), HaveField("Facets", HaveKeyWithValue("maxLength", "2"))))
}
