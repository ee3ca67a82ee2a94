package highs

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// Version is the release of HiGHS that Install installs, from PyPI's highsbox wheel.
const Version = "1.15.1"

const (
	wheelFolder = "highsbox-" + Version + ".data/purelib/highsbox/highs_dist/"
	licenceName = "LICENSE.HiGHS.txt"
)

// pin names a platform's wheel, with the SHA-256 of the wheel and of the library in it.
type pin struct{ platform, wheel, library string }

var pins = map[string]pin{
	"linux/amd64": {
		"manylinux2014_x86_64",
		"17f30d23ef37488467732b45f141146f7c287826a576b4514ae39a8cc4068b28",
		"b358c169566b648d2b264d4414618cbac2bd402dfdafd1bc9ad0234684341c07",
	},
	"linux/arm64": {
		"manylinux2014_aarch64",
		"d1a3c1742d6fae36a3a18e0c7500530e46de5faa1a42dee65677bf0ae80acda3",
		"09ca7c2d241e9c29909213d31dc5c0227937cdafdd85a64fa730dd9cace5f6c5",
	},
	"darwin/amd64": {
		"macosx_10_13_x86_64",
		"bfc6176c73b7653e2aa7d6890d50d862819ef55db801cc0296c12320fcf82500",
		"9c1cd5e2bd9924cfb864d3568fb9e822d9ea471ff49561fe89567a8d51d1b360",
	},
	"darwin/arm64": {
		"macosx_11_0_arm64",
		"69dde421f36098b9aac4d2dc315350e4c21afb689ee16b51542b933eb099b318",
		"df3df043ac7e33bf4d83082486c2e05416cda1fff8cc0cd63b1bfbffdd91d573",
	},
}

// Installation says what to install where.
type Installation struct {
	Folder   string
	Platform string // such as linux/arm64; "" is this machine's
	Wheel    string // a wheel that was downloaded before; "" lets the user's pip fetch it
}

// Install puts the pinned library and its licence into a folder, each atomically, and returns the
// library's path. It reports false, and downloads nothing, if an intact copy is there already.
// A library for this machine is loaded once, to show that it works.
func Install(ctx context.Context, what Installation) (path string, installed bool, err error) {
	const here = runtime.GOOS + "/" + runtime.GOARCH
	if what.Platform == "" {
		what.Platform = here
	}
	pinned, ok := pins[what.Platform]
	if !ok {
		return "", false, fmt.Errorf("there is no HiGHS wheel for %q, only for linux and darwin on amd64 and arm64; "+
			"build HiGHS %s and name its library in SKEIN_HIGHS", what.Platform, Version)
	}
	name := "libhighs.so"
	if strings.HasPrefix(what.Platform, "darwin") {
		name = "libhighs.dylib"
	}
	path, err = filepath.Abs(filepath.Join(what.Folder, name))
	if err != nil {
		return "", false, err
	}
	held, err := os.ReadFile(path)
	if err != nil || digest(held) != pinned.library || !isFile(filepath.Join(what.Folder, licenceName)) {
		if err := unpack(ctx, what, pinned, name); err != nil {
			return "", false, err
		}
		installed = true
	}
	if what.Platform == here {
		if err := new(library).bind(path); err != nil {
			return "", false, fmt.Errorf("%s does not load: %w; it needs the system's C++ library and zlib", path, err)
		}
	}
	return path, installed, nil
}

func unpack(ctx context.Context, what Installation, pinned pin, name string) error {
	wheel, err := readWheel(ctx, what.Wheel, pinned)
	if err != nil {
		return err
	}
	if got := digest(wheel); got != pinned.wheel {
		return fmt.Errorf("the wheel has SHA-256 %s, but highsbox %s for %s has %s; nothing was installed",
			got, Version, pinned.platform, pinned.wheel)
	}
	archive, err := zip.NewReader(bytes.NewReader(wheel), int64(len(wheel)))
	if err != nil {
		return err
	}
	if err := os.MkdirAll(what.Folder, 0o755); err != nil {
		return err
	}
	if err := extract(archive, "share/doc/HIGHS/LICENSE.txt", filepath.Join(what.Folder, licenceName)); err != nil {
		return err
	}
	return extract(archive, "lib/"+name, filepath.Join(what.Folder, name))
}

func readWheel(ctx context.Context, path string, pinned pin) ([]byte, error) {
	if path != "" {
		return os.ReadFile(path)
	}
	pip, err := findPip(ctx)
	if err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp("", "skein-setup-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	pip = append(pip, "download", "--quiet", "--disable-pip-version-check", "--no-deps", "--only-binary=:all:",
		"--platform", pinned.platform, "--dest", folder, "highsbox=="+Version)
	command := exec.CommandContext(ctx, pip[0], pip[1:]...)
	command.Dir = folder // python -m would import from the user's working folder
	if output, err := command.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("pip could not download highsbox %s: %w; if this machine is offline, fetch the wheel elsewhere and pass it with --wheel\n%s",
			Version, errors.Join(err, ctx.Err()), bytes.TrimSpace(output))
	}
	return os.ReadFile(filepath.Join(folder, "highsbox-"+Version+"-py3-none-"+pinned.platform+".whl"))
}

// findPip returns the command that runs the user's pip, which knows their index and proxy.
func findPip(ctx context.Context) ([]string, error) {
	for _, pip := range [][]string{{"pip3"}, {"pip"}, {"python3", "-m", "pip"}} {
		command := exec.CommandContext(ctx, pip[0], append(pip[1:], "--version")...)
		command.Dir = "/"
		if command.Run() == nil {
			return pip, nil
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return nil, errors.New("pip is not installed; install it (Debian: apt install python3-pip), or pass the highsbox wheel with --wheel")
}

// extract renames a finished copy into place, so that a process that has the old file loaded keeps it.
func extract(archive fs.FS, name, target string) error {
	content, err := fs.ReadFile(archive, wheelFolder+name)
	if err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(target), ".skein-setup-")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }() // it is gone if all went well
	_, err = file.Write(content)
	if err := errors.Join(err, file.Chmod(0o644), file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), target)
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }
