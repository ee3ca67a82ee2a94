// Package metrics serves figures to Prometheus.
package metrics

import (
	"fmt"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// Sample is a figure at one moment. It is a counter if its name ends in _total, and else a gauge.
type Sample struct {
	Name, Help string
	Value      float64
}

type source func() []Sample

// Describe names nothing, which lets samples come and go.
func (source) Describe(chan<- *prometheus.Desc) {}

func (s source) Collect(out chan<- prometheus.Metric) {
	for _, sample := range s() {
		kind := prometheus.GaugeValue
		if strings.HasSuffix(sample.Name, "_total") {
			kind = prometheus.CounterValue
		}
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("skein_"+sample.Name, sample.Help, nil, nil), kind,
			sample.Value)
	}
}

// Serve answers GET /metrics at HOST:PORT until stop is called. With no address it opens no port.
func Serve(address string, samples func() []Sample) (stop func(), err error) {
	if address == "" {
		return func() {}, nil
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("--metrics %q: %w; use a free HOST:PORT, such as 127.0.0.1:9464", address, err)
	}
	registry := prometheus.NewRegistry()
	registry.MustRegister(source(samples), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{}))
	server := &http.Server{Handler: mux, ReadHeaderTimeout: 10 * time.Second}
	go func() { _ = server.Serve(listener) }() // it ends with stop
	return func() { _ = server.Close() }, nil
}
