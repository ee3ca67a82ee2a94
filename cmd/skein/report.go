package main

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/internal/telling/display"
	"github.com/skein-solver/skein/internal/telling/report"
	"github.com/skein-solver/skein/problem"
)

func newReportCommand() *cobra.Command {
	var line problemFlags
	var output, title string
	cmd := &cobra.Command{
		Use:   "report PROBLEM RESULT -o FILE",
		Short: "Show a result as a web page, a picture, a GIS file or a table",
		Long: `Report checks a result against its problem, and writes it in the format that
the name of FILE gives:

  .html     one page that needs no network: map, paths, loads, rules, downloads
  .svg      the map as a picture
  .geojson  a line for each path, for a GIS; the nodes need positions
  .gpkg     a GeoPackage: the paths, the links in use and their load, the findings
  .kml      the same for Google Earth; the nodes need lon and lat
  .csv      a row for each path
  .xlsx     a workbook: the paths, the links in use and their load, the findings

A plan that no longer fits its problem is shown too, with what it breaks.`,
		Example: `  skein report problem.yaml result.json -o result.html
  skein report problem.yaml result.json -o routes.geojson`,
		Args: operands("PROBLEM", "RESULT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := report.CheckName(output); err != nil {
				return err
			}
			if err := claimOutputs(cmd, output); err != nil {
				return err
			}
			result, err := problem.ReadResult(args[1])
			if err != nil {
				return err
			}
			in, err := line.compile(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			broken, err := report.WritePlan(output, cmp.Or(title, filepath.Base(args[0])), in, result)
			if err == nil && len(broken) > 0 {
				display.NewConsole(cmd.ErrOrStderr(), true).Logger(false).Warn(fmt.Sprintf(
					"the result no longer fits this problem, and is shown with all that it breaks, such as: %s", broken[0]))
			}
			return err
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "",
		"write to `FILE`: .html, .svg, .geojson, .gpkg, .kml, .csv or .xlsx")
	cmd.Flags().StringVar(&title, "title", "",
		"head the page or picture with `TEXT` (default: the problem's file name)")
	_ = cmd.MarkFlagRequired("output") // fails only for an unknown flag
	line.register(cmd)
	return cmd
}
