package config_test

import (
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
)

func TestASavedConfigurationLoadsAsItWas(t *testing.T) {
	const text = "rate: 0\nasync: {enabled: false}\nheaders: {X-Key: '${KEY}'}\nmask: [Jmeno]\nschemas: a.zip\n" +
		"services: {G15: {url: 'https://bus.example/G15', test_data: {complaints: 'off'}, tls: {cert: bus.p12}}}"
	words := []string{"00007064", "1.10", "null", "~", "yes", "- a", "a: b", " #", "'", `"`, `\`, "{", "*", "ž", "\t", "\n", " ", "<&>", "|", "%", "@", "?"}
	typed := rapid.Custom(func(t *rapid.T) (text string) {
		for _, word := range rapid.SliceOfN(rapid.SampledFrom(words), 1, 3).Draw(t, "words") {
			text += word
		}
		return text
	})
	testkit.Property(t, func(property *rapid.T) {
		g := NewWithT(property)
		c, err := load(t, text)
		g.Expect(err).NotTo(HaveOccurred())
		c.System.Name, c.Identity.Ovm = typed.Draw(property, "name"), typed.Draw(property, "ovm")
		saved, err := c.From("").YAML()
		g.Expect(err).NotTo(HaveOccurred())
		again, err := load(t, string(saved))
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(again.From("")).To(Equal(c.From("")), "%s", saved)
	})
}

func TestACopyHasItsPathsFromAnotherFolder(t *testing.T) {
	c, folder := &config.Config{Packs: []string{"pack"}}, t.TempDir()
	NewWithT(t).Expect([][]string{c.From(folder).Packs, c.Packs}).To(Equal([][]string{{filepath.Join(folder, "pack")}, {"pack"}}))
}
