package main

import (
	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/runner/listing"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

func listCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the cases, or with --schemas alone the services of a bundle", Args: cobra.NoArgs}
	load := withSettings(cmd, "scope", "service", "case", "skip", "profile", "schemas", "pack", "request")
	format := withFormat(cmd, listing.Formats)
	defects := cmd.Flags().Bool("defects", false, "list the defects and dialects of the reference endpoint")
	edges := cmd.Flags().Bool("edges", false, "with --schemas, count each service's edge cases and name what gets none")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *defects {
			return listing.Variants(cmd.OutOrStdout(), *format)
		}
		c, err := load()
		if err != nil {
			return err
		}
		given := cmd.Flags().Changed
		if given("schemas") && !given("request") && !given("pack") && !given("scope") && !given("service") && !given("case") {
			schemas, err := schemaset.Open(c.Schemas...)
			if err != nil {
				return err
			}
			return listing.Bundle(cmd.OutOrStdout(), terminal.New(cmd.ErrOrStderr(), c.Language()), schemas, *format, *edges)
		} else if *edges {
			return say.Errorf("--edges goes with --schemas alone")
		}
		planned, err := plan.Build(c)
		if err != nil {
			return err
		}
		return listing.Cases(cmd.OutOrStdout(), planned, *format)
	}
	return cmd
}
