package browser

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// firefox speaks W3C WebDriver to geckodriver.
type firefox struct {
	session string // its address
	noted   []string
}

type object = map[string]any

// Firefox starts a page that ends with the test. It needs firefox and geckodriver on the PATH.
func Firefox(t *testing.T) Page {
	t.Helper()
	f, downloads := &firefox{session: startGeckodriver(t) + "/session"}, t.TempDir()
	page := Page{t, f, downloads}
	options := object{"args": []string{"-headless"}, "prefs": object{
		"browser.download.folderList": 2, "browser.download.dir": downloads,
		"browser.download.alwaysOpenPanel": false, "network.dns.disabled": true,
	}}
	var started struct{ SessionID string }
	page.must(f.post("", object{"capabilities": object{"alwaysMatch": object{"moz:firefoxOptions": options}}}, &started))
	f.session += "/" + started.SessionID
	t.Cleanup(func() { page.must(f.send(http.MethodDelete, "", nil, nil)) })
	page.must(f.resize(laptop[0], laptop[1]))
	return page
}

var listening = regexp.MustCompile(`Listening on (127\.0\.0\.1:\d+)`)

func startGeckodriver(t *testing.T) (address string) {
	t.Helper()
	driver := exec.Command("geckodriver", "--port=0", "--websocket-port=0", "--profile-root", t.TempDir())
	output, err := driver.StdoutPipe()
	if err == nil {
		err = driver.Start()
	}
	if err != nil {
		t.Fatalf("cannot start geckodriver; install it, as make test-full does: %v", err)
	}
	t.Cleanup(func() {
		_ = driver.Process.Kill() // it may have ended
		_ = driver.Wait()
	})
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if match := listening.FindStringSubmatch(lines.Text()); match != nil {
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return "http://" + match[1]
		}
	}
	t.Fatal("geckodriver has ended before it listened")
	return ""
}

func (f *firefox) post(path string, body, into any) error {
	return f.send(http.MethodPost, path, body, into)
}

func (f *firefox) send(method, path string, body, into any) error {
	var content bytes.Buffer
	if body != nil {
		_ = json.NewEncoder(&content).Encode(body) // plain maps and lists
	}
	request, err := http.NewRequest(method, f.session+path, &content)
	if err != nil {
		return err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close() //nolint:errcheck // it is only read
	var answer struct{ Value json.RawMessage }
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil || response.StatusCode != http.StatusOK {
		return fmt.Errorf("WebDriver's %s answers %s: %.300s", path, response.Status, answer.Value)
	}
	if into == nil {
		return nil
	}
	return json.Unmarshal(answer.Value, into)
}

// WebDriver has no log, so the page is made to keep its exceptions.
const keepFaults = `(window.faults = [], ["error", "unhandledrejection"].forEach((type) =>
	addEventListener(type, (event) => window.faults.push(type + ": " + (event.message ?? event.reason)))))`

func (f *firefox) open(url string) error {
	f.noted = f.faults()
	err := f.post("/url", object{"url": url}, nil)
	if err == nil {
		_, err = f.evaluate(keepFaults)
	}
	return err
}

func (f *firefox) faults() []string {
	var fresh []string
	value, _ := f.evaluate("window.faults?.splice(0)")
	_ = json.Unmarshal(value, &fresh) // a page that has just gone has none
	fresh, f.noted = append(f.noted, fresh...), nil
	return fresh
}

func (f *firefox) evaluate(expression string) (value json.RawMessage, err error) {
	err = f.post("/execute/sync", object{"script": "return " + expression, "args": []any{}}, &value)
	return value, err
}

func (f *firefox) act(kind string, steps []object) error {
	if err := f.post("/actions", object{"actions": []object{{"type": kind, "id": kind, "actions": steps}}}, nil); err != nil {
		return err
	}
	return f.send(http.MethodDelete, "/actions", nil, nil) // so that the next click is no double click
}

func (f *firefox) click(x, y float64, times int) error {
	steps := []object{{"type": "pointerMove", "x": int(x), "y": int(y)}}
	for range times {
		steps = append(steps, object{"type": "pointerDown", "button": 0}, object{"type": "pointerUp", "button": 0})
	}
	return f.act("pointer", steps)
}

func (f *firefox) keys(text string) error {
	steps := []object{}
	for _, key := range strings.NewReplacer(Enter, "\ue007", Tabulator, "\ue004").Replace(text) {
		steps = append(steps, object{"type": "keyDown", "value": string(key)}, object{"type": "keyUp", "value": string(key)})
	}
	return f.act("key", steps)
}

// resize sets the window, whose least width is 500.
func (f *firefox) resize(width, height int) error {
	const toolbars = 86
	return f.post("/window/rect", object{"width": width, "height": height + toolbars}, nil)
}

func (f *firefox) screenshot() (picture []byte, err error) {
	err = f.send(http.MethodGet, "/screenshot", nil, &picture)
	return picture, err
}
