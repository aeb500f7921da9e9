package config_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	_ "github.com/egoncheck/egoncheck/suites"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func load(t *testing.T, text string, flags ...string) (*config.Config, error) {
	given := map[string][]string{"config": {testkit.Write(t, t.TempDir(), "e.yaml", text)}}
	for i := 0; i < len(flags); i += 2 {
		given[flags[i]] = append(given[flags[i]], flags[i+1])
	}
	return config.Load(config.Call{Flags: given})
}

func TestFlagsOverVariablesOverTheFile(t *testing.T) {
	g := NewWithT(t)
	t.Setenv("EGONCHECK_PROFILE", "valid")
	t.Setenv("EGONCHECK_TIMEOUT", "2s")
	t.Setenv("EGONCHECK_SERVICE", "E105, G15")
	c, err := load(t, "profile: smoke\ntimeout: 1s\nlang: cs\nstrict: true\nselect: {services: E303}", "timeout", "3s", "strict", "false")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(c).To(And(HaveField("Lang", "cs"), HaveField("Profile", "valid"),
		HaveField("Timeout", config.Duration(3*time.Second)), HaveField("Strict", false)))
	g.Expect(c.Select.Services).To(Equal([]string{"E105", "G15"}))

	t.Setenv("EGONCHECK_ENDPONT", "http://127.0.0.1:1")
	g.Expect(load(t, "")).Error().To(MatchError(ContainSubstring("did you mean EGONCHECK_ENDPOINT?")))
}

func TestAVariableIsExpandedInAnyValueOrRefused(t *testing.T) {
	g := NewWithT(t)
	t.Setenv("CI_USER", "jana")
	t.Setenv("CI_PROFILE", "smoke")
	c, err := load(t, "identity: {uzivatel: 'ci-${CI_USER}', subjekt: '$${CI_USER}'}\nprofile: ${CI_PROFILE}\nheaders: {X-User: '${CI_USER}'}")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect([]string{c.Identity.Uzivatel, c.Identity.Subjekt, c.Profile}).To(Equal([]string{"ci-jana", "${CI_USER}", "smoke"}))
	g.Expect(c.Headers["X-User"]).To(Equal("${CI_USER}"), "a header's secret is read only when it is sent")

	t.Setenv("EGONCHECK_IDENTITY_UZIVATEL", "jana")
	g.Expect(load(t, "")).Error().To(MatchError(ContainSubstring("as the value of identity.uzivatel")))
	g.Expect(load(t, "identity: {uzivatel: '${EGONCHECK_IDENTITY_UZIVATEL}'}")).To(HaveField("Identity.Uzivatel", "jana"))
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const clean = "---\nsystem: {vendor: Žluťoučký a.s., version: 1.10}\nidentity: &us\n  ovm: 00007064 # ministry\ntls:\n  cert: certs\\client.p12\nservices:\n  G15:\n    identity: {<<: *us, ais: 7}\n"
	for _, saved := range []string{clean, charset.BOM + clean, strings.ReplaceAll(clean, "\n", "\r\n"), string(charset.UTF16([]byte(clean)))} {
		g := NewWithT(t)
		c, err := load(t, saved)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect([]string{c.System.Vendor, c.System.Version, c.Identity.Ovm}).To(Equal([]string{"Žluťoučký a.s.", "1.10", "00007064"}))
		g.Expect(c.IdentityOf("G15")).To(Equal(config.Identity{Ovm: "00007064", Ais: "7"}))
		g.Expect(c.TLS.Cert).To(Equal(filepath.Join(filepath.Dir(c.File.Path), "certs", "client.p12")))
	}
}

func TestMistakesNameFileLineAndFix(t *testing.T) {
	for text, want := range map[string]string{
		"strict: true\nendpiont: x":                  `:2: unknown key "endpiont"; did you mean endpoint\?`,
		"tls:\n  password: x":                        `:2: unknown key "password".*password_file`,
		"\nendpoint: egon.test/publikace":            `:2: .*starts with https://`,
		"timeout: 30":                                `:1: .*"30" is not a duration with a unit`,
		`tls: {ca: "C:\temp\new.pem"}`:               `:1: .*single quotes`,
		"identity:\n  uzivatel: ${NOBODY_SETS_THIS}": `:2: .*NOBODY_SETS_THIS is not set`,
		"mask: &a [" + strings.Repeat("x,", 999) + "x]\nb: [" + strings.Repeat("*a,", 999) + "*a]": ` holds more than 500000 values`,
		"rate: 2,5":                               `:1: .*such as 2.5`,
		"strict: ano":                             `:1: .*neither true nor false`,
		"profile: smok":                           `:1: .*did you mean smoke\?`,
		"identity: X999":                          `:1: identity takes lines`,
		"lang: cs\nlang: en":                      `:2: .*already defined`,
		"tls:\n\tca: x":                           `:2: .*spaces, not tabs`,
		"\nsystem: {vendor: \xf8}":                `:2: .*save it as UTF-8`,
		"lang: cs\n---\nlang: en":                 `:3: a second YAML document`,
		"lang: cs\nprofile:\u00a0smoke":           `:2: a no-break space`,
		"format: 2":                               `:1: .*use a newer one`,
		"select:\n  skip:\n    - */edge":          `:3: .*in quotes`,
		"services:\n  E150: {}":                   `:2: there is no service "E150"; did you mean E105\?`,
		"services:\n  E100:\n    headers: {a: b}": `:2: E100 takes only url`,
		"services:\n  E208:\n    test_data:\n      ovn: 1":            `:4: .*did you mean ovm\?`,
		"services:\n  E105:\n    test_data:\n      from: 13.3.2012":   `:4: .*must be a date and time`,
		"services:\n  G15:\n    test_data:\n      complaints: closed": `:4: .*use one of on, off`,
		"identity:\n  agenda: A1\n  ais: 0":                           `:3: .*must be at least 1`,
		"select:\n  cases: [E303/status/date-in-pats]":                `:2: .*did you mean E303/status/date-in-past\?`,
		"mask:\n  - uzivatel":                                         `:2: .*did you mean Uzivatel\?`,
	} {
		c, err := load(t, text)
		if err == nil {
			_, err = plan.Build(c)
		}
		NewWithT(t).Expect(err).To(MatchError(MatchRegexp(`e\.yaml`+want)), text)
	}
}

func TestEachServiceHasItsOwnWay(t *testing.T) {
	g := NewWithT(t)
	t.Setenv("BUS_TOKEN", "s3cret-token")
	c, err := load(t, `
endpoint: https://user:hunter22@egon.test/publikace/
tls: {cert: /a.pem, key: /a.key, ca: /ca.pem}
headers: {X-Env: test, X-Api-Key: literal-key}
mask: [Uzivatel]
identity: {uzivatel: Jana Nováková}
services:
  G15: {url: "https://bus.test/over", tls: {cert: /b.p12}, headers: {X-Bus: "${BUS_TOKEN}"}}`)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(c.Target("E105")).To(And(HaveField("URL", "https://egon.test/publikace/E105"), HaveField("Header", HaveKey("Authorization"))))
	g.Expect(c.Target("G15")).
		To(And(HaveField("URL", "https://bus.test/over"), HaveField("TLS", transport.Credentials{Cert: "/b.p12", CA: "/ca.pem"}),
			HaveField("Header", And(HaveKeyWithValue("X-Bus", []string{"s3cret-token"}), HaveKey("X-Env"), Not(HaveKey("Authorization"))))))
	g.Expect(string(c.Redacted())).NotTo(MatchRegexp("hunter22|literal-key|s3cret|Nováková"))

	t.Setenv("BUS_TOKEN", "")
	g.Expect(c.Target("G15")).Error().To(MatchError(ContainSubstring("e.yaml:8: the header X-Bus needs the variable BUS_TOKEN")))
}

func TestTheTemplateWorksAsItIsAndUncommented(t *testing.T) {
	for _, language := range []say.Language{say.English, say.Czech} {
		template := config.Template("", language)
		body := template[strings.Index(template, "format:"):]
		uncommented := regexp.MustCompile(`(?m)^# `).ReplaceAllString(body, "")
		for _, text := range []string{template, strings.Replace(uncommented, "known_failures:", "#", 1)} {
			c, err := load(t, text)
			NewWithT(t).Expect(err).NotTo(HaveOccurred())
			NewWithT(t).Expect(plan.Build(c)).To(HaveField("Selected", Not(BeEmpty())))
			NewWithT(t).Expect(c.Language()).To(Equal(language))
		}
	}
}
