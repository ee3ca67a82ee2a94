//go:build full

package service_test

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/skein-solver/skein/internal/service"
)

func TestFullEventsPassThroughAStockNginx(t *testing.T) {
	c := start(t, stalled(service.Config{Limits: service.Limits{Running: 1}}))
	folder := t.TempDir()
	socket, settings := filepath.Join(folder, "s"), filepath.Join(folder, "nginx.conf")
	text := fmt.Sprintf(`daemon off; master_process off; pid pid; error_log stderr; events {}
		http {
			access_log off; client_body_temp_path .; proxy_temp_path .;
			fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
			server { listen unix:%s; location / { proxy_pass %s; } }
		}`, socket, c.url)
	if err := os.WriteFile(settings, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	nginx := exec.Command("nginx", "-p", folder, "-c", settings, "-e", "stderr")
	nginx.Stderr = os.Stderr
	if err := nginx.Start(); err != nil {
		t.Fatal(err)
	}
	defer nginx.Wait()         //nolint:errcheck // it is killed
	defer nginx.Process.Kill() //nolint:errcheck // it may have ended
	dial := func(context.Context, string, string) (net.Conn, error) { return net.Dial("unix", socket) }
	c.await("nginx", func() bool {
		conn, err := dial(t.Context(), "", "")
		return err == nil && conn.Close() == nil
	})
	c.wantEvents(&http.Client{Transport: &http.Transport{DialContext: dial}}, "http://localhost", 0)
}
