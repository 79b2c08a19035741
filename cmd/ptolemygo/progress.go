package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

// startProgress shows what a long run is doing, on a terminal only. Stop wipes
// the line.
func startProgress() (report func(string), stop func()) {
	if !onTerminal() {
		return nil, func() {}
	}
	ticker := time.NewTicker(500 * time.Millisecond)
	report, wipe := showProgress(os.Stderr, ticker.C)
	return report, func() {
		ticker.Stop()
		wipe()
	}
}

// showProgress writes the latest activity at each tick, so a run that ends
// before the first writes nothing.
func showProgress(w io.Writer, ticks <-chan time.Time) (report func(string), stop func()) {
	const wipe = "\r\x1b[K"
	var activity atomic.Value
	var running sync.WaitGroup
	activity.Store("starting")
	start, done := time.Now(), make(chan struct{})
	running.Go(func() {
		for shown := false; ; shown = true {
			select {
			case <-ticks:
				fmt.Fprintf(w, "%sptolemygo: %s (%.0fs)", wipe, activity.Load(), time.Since(start).Seconds())
			case <-done:
				if shown {
					io.WriteString(w, wipe)
				}
				return
			}
		}
	})
	return func(s string) { activity.Store(s) }, func() {
		close(done)
		running.Wait()
	}
}
