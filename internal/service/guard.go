package service

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/input"
)

// openPaths need no token. They tell nothing of networks or runs.
var openPaths = []string{"/", "/healthz", "/openapi.json"}

// admit returns why a request is refused, or nil.
func (s *Service) admit(r *http.Request) *Error {
	if s.config.Token == "" {
		return fromThisMachine(r)
	}
	if slices.Contains(openPaths, r.URL.Path) {
		return nil
	}
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	given, want := sha256.Sum256([]byte(strings.TrimSpace(token))), sha256.Sum256([]byte(s.config.Token))
	if !strings.EqualFold(scheme, "Bearer") || subtle.ConstantTimeCompare(given[:], want[:]) != 1 {
		return refuse(http.StatusUnauthorized, "the token is missing or wrong; send it as Authorization: Bearer TOKEN").
			with("Www-Authenticate", "Bearer")
	}
	return nil
}

// fromThisMachine keeps other sites' pages from using a service that has no token. A browser
// names such a page in Origin or Sec-Fetch-Site, and a name that was pointed at loopback in Host.
func fromThisMachine(r *http.Request) *Error {
	const remedy = "without a token the service answers only this machine; start it with SKEIN_TOKEN set"
	if !IsLoopback((&url.URL{Host: r.Host}).Hostname()) {
		return refuse(http.StatusForbidden, "the host %s is foreign: %s", input.Quote(r.Host), remedy)
	}
	if origin := r.Header.Get("Origin"); origin != "" && origin != "http://"+r.Host && origin != "https://"+r.Host {
		return refuse(http.StatusForbidden, "the origin %s is foreign: %s", input.Quote(origin), remedy)
	}
	if site := r.Header.Get("Sec-Fetch-Site"); (site == "cross-site" || site == "same-site") && r.URL.Path != "/" {
		return refuse(http.StatusForbidden, "the request comes from another site's page: %s", remedy)
	}
	return nil
}

// IsLoopback reports whether a host's name or address can mean only this machine.
func IsLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}
