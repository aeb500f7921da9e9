package schemas_test

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/schemas"
)

// officialBundle is the bundle with the newer common types in place of the old ones.
func officialBundle(t *testing.T) string {
	folder := t.TempDir()
	for _, part := range []string{"XopInclude.xsd", "rpp/xsd/*.xsd", "egon/xsd/IszrAsync*.xsd", "egon/xsd/IszrRpp*.xsd", "egon/wsdl/Iszr*.wsdl"} {
		files, _ := filepath.Glob(testkit.Official(t, "bundle", part))
		for _, file := range files {
			testkit.Write(t, folder, filepath.Join(filepath.Dir(part), filepath.Base(file)), testkit.Read(t, file))
		}
	}
	testkit.Write(t, folder, "RegTypy.xsd", testkit.Read(t, testkit.Official(t, "newer-common-types", "RegTypy.xsd")))
	testkit.Write(t, folder, "egon/xsd/IszrAbstract.xsd", testkit.Read(t, testkit.Official(t, "newer-common-types", "IszrAbstract.xsd")))
	return folder
}

// boundaryValues lie on both sides of every facet that the official types have.
func boundaryValues() []string {
	values := []string{
		"", " ", "a b", "a  b", " a", "a\nb", "ř", "-1", "0", "1", "1.5", "9999999", "10000000",
		"2147483647", "2147483648", "18446744073709551616", "true",
		"2012-02-29", "2013-02-29", "2012-03-13T00:00:00", "2012-03-13T00:00:00Z",
		"059C5858-EE80-47E8-9C49-87F8DE008750", "059c5858-ee80-47e8-9c49-87f8de00875g",
		strings.Repeat("A", 84) + "AA==", strings.Repeat("A", 84), "a", "X", "PRAZDNY SEZNAM",
	}
	for _, length := range []int{15, 36, 50, 65, 100, 250, 255, 1024} {
		values = append(values, strings.Repeat("x", length), strings.Repeat("x", length+1))
	}
	return values
}

type mutant struct {
	what    string
	payload *xmltree.Node
}

// mutants changes one place at a time. The places come from the official schema, so an element that ours lacks is tried too.
func mutants(g Gomega, start *soap.Request, ours *schemamodel.Element) (all []mutant) {
	var visit func(path []string, official, own *schemamodel.Element)
	visit = func(path []string, official, own *schemamodel.Element) {
		try := func(what string, change func(*xmltree.Node)) {
			request := start.Clone()
			declaration := request.Declaration
			for i, name := range path {
				if declaration = declaration.Child(name); request.Payload.Child(path[:i+1]...) == nil {
					madeup.Fill(request.Ensure(path[:i+1]...), declaration)
				}
			}
			change(request.Payload.Child(path...))
			all = append(all, mutant{strings.Join(path, "/") + ": " + what, request.Payload})
		}
		try("as it is", func(*xmltree.Node) {})
		if len(path) > 0 {
			try("dropped", (*xmltree.Node).Remove)
			try("repeated", func(n *xmltree.Node) { n.Duplicate() })
			try("renamed", func(n *xmltree.Node) { n.Name += "X" })
			try("in its parent's namespace", func(n *xmltree.Node) { n.Space = n.Parent.Space })
			try("with an attribute", func(n *xmltree.Node) { n.SetAttr(xmltree.Attr{Name: "typ", Value: "x"}) })
			try("without attributes", func(n *xmltree.Node) { n.Attrs = nil })
			for _, step := range []int{-1, 1} {
				try(fmt.Sprint("moved by ", step), func(n *xmltree.Node) {
					parent, to := n.Parent, n.Index()+step
					n.Remove()
					parent.Insert(min(max(to, 0), len(parent.Children)), n)
				})
			}
		}
		values := []string{""}
		if simple := official.Content().Value; simple != nil {
			values = append(boundaryValues(), simple.Enumeration...)
			if own.Content().Value != nil {
				values = append(values, own.Content().Value.Enumeration...)
			}
		}
		for _, value := range values {
			try(fmt.Sprintf("set to %.40q", value), func(n *xmltree.Node) { n.SetText(value) })
		}
		for _, child := range official.Content().Children {
			visit(append(slices.Clip(path), child.Name), child, own.Child(child.Name))
		}
		g.Expect(own.ChildNames()).To(Equal(official.ChildNames()), "the children of %v", path)
	}
	visit(nil, start.Declaration, ours)
	return all
}

func TestVerdictsEqualTheOfficialOnes(t *testing.T) {
	testkit.Exhaustive(t)
	folder := officialBundle(t)
	official, err := schemaset.Open(folder)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	for _, service := range []string{"IszrRppCtiZmeny", "IszrAsyncOdpovedZFronty", "IszrAsyncVypisFronty", "IszrAsyncSmazatFrontu"} {
		for _, suffix := range []string{"", "Response"} {
			t.Run(service+suffix, func(t *testing.T) {
				g := NewWithT(t)
				space, name := "urn:cz:isvs:iszr:schemas:"+service+":v1", strings.Replace(service, "IszrRpp", "Rpp", 1)+suffix
				g.Expect(official.For(space, name)).To(HaveField("IsBuiltin", false))
				theirs, _ := official.For(space, name)
				ours, err := schemaset.Builtin().For(space, name)
				g.Expect(err).NotTo(HaveOccurred())

				declaration := theirs.Model.Root(space, name)
				start := madeup.Fill(xmltree.New(space, name), declaration)
				if service == "IszrRppCtiZmeny" {
					sample, _ := xsd.Parse([]byte(testkit.Sample(t, map[string]string{"": "E105-request", "Response": "E105-response"}[suffix])))
					start = sample.Child("Body").First()
				}
				all, verdicts := mutants(g, soap.NewRequest(start, declaration), ours.Model.Root(space, name)), map[bool]int{}
				for _, m := range all {
					verdict := theirs.Accepts(m.payload)
					verdicts[verdict]++
					if strings.Contains(m.what, "AplikacniStatus/VysledekDetail/VysledekSubKod: set to") {
						g.Expect(ours.Accepts(m.payload)).To(BeTrue(), "RPP's subcode is open on purpose")
					} else if ours.Accepts(m.payload) != verdict {
						t.Errorf("%s: the official schema says valid=%t", m.what, verdict)
					}
				}
				g.Expect(verdicts).To(And(HaveKeyWithValue(true, BeNumerically(">", 100)), HaveKeyWithValue(false, BeNumerically(">", 300))))
				agreeWithXmllint(t, filepath.Join(folder, "egon/xsd", service+".xsd"), theirs, all)
				t.Log(len(all), "mutants")
			})
		}
	}
}

// agreeWithXmllint shows that the official verdicts do not depend on our binding or our linking of imports.
func agreeWithXmllint(t *testing.T, schemaFile string, schema *schemaset.Schema, all []mutant) {
	folder, arguments := t.TempDir(), []string{"--nonet", "--noout", "--schema", schemaFile}
	for i, m := range all {
		arguments = append(arguments, filepath.Base(testkit.Write(t, folder, fmt.Sprint(i), string(m.payload.Clone().Bytes()))))
	}
	xmllint := exec.Command(testkit.Tool(t, "xmllint"), arguments...)
	xmllint.Dir = folder
	output, _ := xmllint.CombinedOutput()
	for i, m := range all {
		if strings.Contains("\n"+string(output), fmt.Sprintf("\n%d validates", i)) != schema.Accepts(m.payload) {
			t.Errorf("%s: xmllint disagrees", m.what)
		}
	}
}

func eachOwnFile(t *testing.T, visit func(path string, content []byte)) {
	NewWithT(t).Expect(fs.WalkDir(schemas.FS, ".", func(path string, entry fs.DirEntry, err error) error {
		if content, _ := schemas.FS.ReadFile(path); !entry.IsDir() {
			visit(path, content)
		}
		return err
	})).To(Succeed())
}

func TestEveryTypeIsOfficialOrMarkedReconstructed(t *testing.T) {
	folder := officialBundle(t)
	eachOwnFile(t, func(path string, content []byte) {
		ours, _ := xsd.Parse(content)
		theirs, _ := os.ReadFile(filepath.Join(folder, path))
		NewWithT(t).Expect(content).NotTo(Equal(theirs), path+" is a copy")
		for _, definition := range slices.Concat(ours.Named("simpleType"), ours.Named("complexType")) {
			isOfficial := regexp.MustCompile(`Type\s+name=.` + definition.Attr("name") + `\W`).Match(theirs)
			isMarked := definition.Child("annotation", "appinfo").Attr("source") == "urn:egoncheck:reconstructed"
			NewWithT(t).Expect(isMarked).To(Equal(!isOfficial), "%s in %s", definition.Attr("name"), path)
		}
	})
}

func TestOperationsEqualTheOfficialOnes(t *testing.T) {
	official, err := schemaset.Open(officialBundle(t))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	var unconfirmed []string
	for _, ours := range schemaset.Builtin().Operations() {
		theirs, found := official.OperationOf(ours.Request.Space, ours.Request.Local)
		if !found {
			unconfirmed = append(unconfirmed, ours.Code)
			continue
		}
		if theirs.Code == "" {
			theirs.Code = ours.Code
		}
		facts := func(o schemaset.Operation) []any { return []any{o.Name, o.Code, o.Action, o.Request, o.Response} }
		NewWithT(t).Expect(facts(ours)).To(Equal(facts(theirs)))
	}
	NewWithT(t).Expect(unconfirmed).To(ConsistOf("E339", "G15"))
}

func TestOnlyTheQueueAndXOPHaveWildcards(t *testing.T) {
	var owners []string
	eachOwnFile(t, func(_ string, content []byte) {
		root, _ := xsd.Parse(content)
		for _, wildcard := range root.FindAll("any") {
			owners = append(owners, wildcard.Parent.Parent.Attr("name"))
		}
	})
	NewWithT(t).Expect(owners).To(ConsistOf("AsyncDotazDataResponseType", "Include"))
}
