package service

import (
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// meter counts requests, and serves the figures to Prometheus.
type meter struct {
	http.Handler
	requests *prometheus.CounterVec
	seconds  *prometheus.HistogramVec
}

func newMeter(s *Service) *meter {
	registry := prometheus.NewRegistry()
	m := &meter{
		Handler: promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		requests: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "skein_http_requests_total", Help: "Requests answered.",
		}, []string{"route", "code"}),
		seconds: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "skein_http_request_seconds", Help: "Time taken to answer.",
			Buckets: prometheus.ExponentialBuckets(0.001, 3, 12),
		}, []string{"route"}),
	}
	registry.MustRegister(m.requests, m.seconds,
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), collectors.NewGoCollector())
	gauge := func(name, help string, value func() int) {
		registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: "skein_" + name, Help: help},
			func() float64 { return float64(value()) }))
	}
	gauge("runs_running", "Runs being solved.", s.running.inside)
	gauge("runs_queued", "Runs that wait for their turn.", s.running.waiting)
	gauge("solves_running", "Calls of /v1/solve being solved.", s.solving.inside)
	gauge("solves_queued", "Calls of /v1/solve that wait for their turn.", s.solving.waiting)
	gauge("networks", "Networks loaded.", func() int { return len(s.networks.all()) })
	gauge("runners", "Processes that do or await the work of a request.", s.team.Size)
	gauge("workers", "Jobs that the workers present can solve at once.", func() (slots int) {
		for _, worker := range s.workers() {
			slots += worker.Slots
		}
		return slots
	})
	gauge("jobs_running", "Jobs being solved.", func() (busy int) {
		for _, worker := range s.workers() {
			busy += worker.Busy
		}
		return busy
	})
	return m
}

func (m *meter) count(route string, status int, took time.Duration) {
	m.requests.WithLabelValues(route, strconv.Itoa(status)).Inc()
	m.seconds.WithLabelValues(route).Observe(took.Seconds())
}
