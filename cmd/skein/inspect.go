package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/telling/display"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/network"
	"github.com/skein-solver/skein/problem"
)

func newInspectCommand() *cobra.Command {
	var flags networkFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "inspect NETWORK",
		Short: "Show what is read from a network file",
		Long: `Inspect reads a network, or the network of a problem file, and shows its size,
direction, weights, components, parallel arcs, loops and coordinates, and each
decision of the reader with the setting that changes it.`,
		Example: "  skein inspect roads.csv --undirected --nodes cities.csv",
		Args:    operands("NETWORK"),
		RunE: func(cmd *cobra.Command, args []string) error {
			source, err := flags.source(args[0])
			if err == nil && args[0] != input.StandardInput && isProblemFile(args[0]) {
				source, err = networkOf(cmd, args[0])
			}
			if err != nil {
				return err
			}
			return inspect(cmd, source, asJSON)
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the figures as JSON")
	flags.register(cmd.Flags())
	return cmd
}

func networkOf(cmd *cobra.Command, path string) (network.Source, error) {
	if given := cmd.Flags().NFlag(); given > 1 || given == 1 && !cmd.Flags().Changed("json") {
		return network.Source{}, usageErrorf("%s is a problem file, so say there how to read its network, not in flags", path)
	}
	p, err := problem.LoadContext(cmd.Context(), path)
	if err != nil {
		return network.Source{}, err
	}
	return p.Network, nil
}

func inspect(cmd *cobra.Command, source network.Source, asJSON bool) error {
	ctx, out := cmd.Context(), cmd.OutOrStdout()
	n, err := input.Until(ctx, func() (*network.Network, error) { return network.Read(ctx, source) })
	if err != nil {
		return err
	}
	log := display.NewConsole(cmd.ErrOrStderr(), true).Logger(false)
	for _, warning := range n.Warnings() {
		log.Warn(warning)
	}
	warnOfLookAlikes(log, n.Instance())
	s := n.Summary()
	if asJSON {
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		return encoder.Encode(s)
	}
	row := func(label string, values ...string) {
		for _, value := range values {
			fmt.Fprintf(out, "%-14s %s\n", label, words.Plain(value))
			label = ""
		}
	}
	row("format", s.Format)
	row("nodes", words.Int(s.Nodes)+remark(s.Labelled, "with a label")+remark(s.EndsOnly,
		"closed to through traffic")+remark(s.Regions, "regions"))
	row("arcs", words.Int(s.Arcs)+map[bool]string{true: ", with ids"}[s.ArcIDs])
	row("direction", describeDirection(s))
	weights, others := describeColumns(s, n.Weights())
	row("weights", weights...)
	if len(others) > 0 {
		const most = 30 // OpenStreetMap has hundreds
		if len(others) > most {
			others = append(others[:most], fmt.Sprintf("and %d more (--json lists all)", len(others)-most))
		}
		row("other columns", strings.Join(others, ", "))
	}
	if s.Components > 1 {
		row("components", fmt.Sprintf("%s; the largest has %s", words.Int(s.Components),
			words.Count(s.LargestComponent, "node")))
	} else {
		row("components", words.Int(s.Components))
	}
	row("parallel arcs", words.Int(s.Parallel))
	row("loops", words.Int(s.Loops))
	row("coordinates", describeCoordinates(s))
	row("reading", describeReading(s.Reading)...)
	return nil
}

func remark(count int, what string) string {
	if count == 0 {
		return ""
	}
	return ", " + words.Int(count) + " " + what
}

func describeDirection(s network.Summary) string {
	switch {
	case !s.Directed && s.OneWay > 0:
		return "two-way, but for " + words.Count(s.OneWay, "one-way arc")
	case !s.Directed:
		return "undirected"
	case s.OneWay == s.Arcs-s.Loops:
		return "directed; no arc has an opposite, so if they run both ways use --undirected"
	case s.OneWay == 0:
		return "directed; every arc has an opposite"
	}
	return "directed" + remark(s.OneWay, "one-way")
}

func describeColumns(s network.Summary, names []string) (weights, others []string) {
	for _, c := range s.Columns {
		if !c.Weight {
			others = append(others, c.Name)
			continue
		}
		text := fmt.Sprintf("%s: %s to %s%s%s", c.Name, words.Number(c.Min), words.Number(c.Max), remark(c.Blank, "empty"),
			remark(c.Text, "not a number"))
		if c.Ambiguous {
			text += ", needs --decimal"
		}
		weights = append(weights, text)
	}
	if slices.Contains(names[len(weights):], "km") {
		weights = append(weights, "km: from the nodes' positions")
	}
	return append(weights, "hops: 1"), others
}

func describeCoordinates(s network.Summary) string {
	kind := "x and y"
	if s.Geographic {
		kind = "longitude and latitude"
	}
	switch s.Positioned {
	case 0:
		return "none"
	case s.Nodes:
		return kind
	}
	return fmt.Sprintf("%s; missing for %s", kind, words.Count(s.Nodes-s.Positioned, "node"))
}

func describeReading(decisions []network.Decision) (lines []string) {
	const most = 30
	for _, d := range decisions[:min(len(decisions), most)] {
		line := d.About + ": " + d.ReadAs
		if d.Setting != "" {
			line += " (" + d.Setting + ")"
		}
		lines = append(lines, line)
	}
	if len(decisions) > most {
		lines = append(lines, fmt.Sprintf("and %d more (--json lists them)", len(decisions)-most))
	}
	return lines
}
