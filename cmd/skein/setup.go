package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/internal/solving/highs"
)

func newSetupCommand() *cobra.Command {
	var what highs.Installation
	cmd := &cobra.Command{
		Use:   "setup",
		Short: "Install the HiGHS library for this user",
		Long: `Setup fetches HiGHS ` + highs.Version + ` with your pip, checks its SHA-256, and keeps the library
and its licence in ~/.local/share/skein (or under XDG_DATA_HOME). It installs no Python
package, and downloads nothing if an intact copy is there.`,
		Example: "  skein setup",
		Args:    operands(),
		RunE:    func(cmd *cobra.Command, _ []string) error { return runSetup(cmd, what) },
	}
	cmd.Flags().StringVar(&what.Folder, "into", "", "install into this `folder` instead, as for a package")
	cmd.Flags().StringVar(&what.Platform, "platform", "", "with --into: the library for another `os/arch`, such as linux/arm64")
	cmd.Flags().StringVar(&what.Wheel, "wheel", "", "take the library from this highsbox wheel `file`, with no download")
	return cmd
}

func runSetup(cmd *cobra.Command, what highs.Installation) (err error) {
	if what.Folder == "" {
		if what.Platform != "" {
			return usageErrorf("--platform needs --into, since this user's own library must fit this machine")
		}
		if what.Folder, err = highs.UserFolder(); err != nil {
			return err
		}
	}
	path, installed, err := highs.Install(cmd.Context(), what)
	if err != nil {
		return err
	}
	if installed {
		fmt.Fprintf(cmd.OutOrStdout(), "Installed HiGHS %s as %s\n", highs.Version, path)
	} else {
		fmt.Fprintf(cmd.OutOrStdout(), "HiGHS %s is already installed as %s\n", highs.Version, path)
	}
	return nil
}
