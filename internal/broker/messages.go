package broker

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/skein-solver/skein/internal/wire"
)

// Every subject starts with "skein.", and holds nothing that a user wrote.
const (
	announcementSubject = "skein.runs"
	helloSubject        = "skein.hello"
)

func reportSubject(run wire.RunID) string { return "skein." + string(run) + ".reports" }

func (c *Conn) send(subject string, message any) error {
	data, err := c.envelop(message)
	if err != nil {
		return err
	}
	return c.nats.Publish(subject, data)
}

// subscribe calls handle, from one goroutine, with each message that can be read.
func subscribe[T any](c *Conn, subject string, handle func(T, *nats.Msg)) error {
	_, err := c.nats.Subscribe(subject, func(msg *nats.Msg) {
		var message T
		switch err := c.open(msg.Data, &message); {
		case err == nil:
			handle(message, msg)
		case errors.Is(err, errOtherRelease):
			c.shun(subject, err)
		default:
			c.log.Info("ignored a message", "subject", subject, "cause", err)
		}
	})
	return err
}

// Announce tells every worker of a run. A loss is made good by the next announcement.
func (c *Conn) Announce(a wire.Announcement) { _ = c.send(announcementSubject, a) }

// OnAnnouncement passes on the announcements of all runs, and asks them for one now.
func (c *Conn) OnAnnouncement(handle func(wire.Announcement)) error {
	err := subscribe(c, announcementSubject, func(a wire.Announcement, _ *nats.Msg) {
		if a.Run.Valid() {
			handle(a)
		}
	})
	_ = c.send(helloSubject, struct{}{}) // it only saves waiting for a heartbeat
	return err
}

// OnHello calls handle whenever a worker starts.
func (c *Conn) OnHello(handle func()) error {
	return subscribe(c, helloSubject, func(struct{}, *nats.Msg) { handle() })
}

// Tell sends a report that needs no receipt, and may be lost.
func (q *Queue) Tell(report wire.Report) { _ = q.conn.send(reportSubject(q.run), report) }

// Deliver sends a report and waits up to the given time for its receipt.
func (q *Queue) Deliver(ctx context.Context, report wire.Report, wait time.Duration) (wire.Receipt, error) {
	var receipt wire.Receipt
	data, err := q.conn.envelop(report)
	if err != nil {
		return receipt, err
	}
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	reply, err := q.conn.nats.RequestWithContext(ctx, reportSubject(q.run), data)
	if err == nil {
		err = q.conn.open(reply.Data, &receipt)
	}
	return receipt, err
}

// OnReport passes on the workers' reports, each with a function that sends its receipt.
func (q *Queue) OnReport(handle func(wire.Report, func(wire.Receipt))) error {
	return subscribe(q.conn, reportSubject(q.run), func(report wire.Report, msg *nats.Msg) {
		reply := msg.Reply
		handle(report, func(receipt wire.Receipt) {
			if reply != "" {
				_ = q.conn.send(reply, receipt) // without it the worker reports again
			}
		})
	})
}
