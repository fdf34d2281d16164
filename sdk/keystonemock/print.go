package keystonemock

import (
	"fmt"
	"log/slog"
	"strings"
)

// A fixture may hold passwords, and a mock holds those and its tokens. So none of them is printed or logged.

// printable are [Options] without their methods.
type printable Options

func (o Options) withoutFixture() printable {
	o.Fixture = nil
	return printable(o)
}

// Format prints the options without the fixture, for every verb as for %v.
func (o Options) Format(f fmt.State, _ rune) {
	fmt.Fprint(f, strings.Replace(fmt.Sprintf(fmt.FormatString(f, 'v'), o.withoutFixture()), "printable", "Options", 1))
}

// LogValue does the same for package slog.
func (o Options) LogValue() slog.Value { return slog.AnyValue(o.withoutFixture()) }

// Format prints nothing of what the mock holds.
func (*Mock) Format(f fmt.State, _ rune) { fmt.Fprint(f, "a Keystone mock") }

// Format prints the server's URL.
func (s Server) Format(f fmt.State, _ rune) { fmt.Fprint(f, "a Keystone mock at "+s.URL) }
