package view

import "math"

// Inbox holds a period's reports for an allocator, and shows whether it has read them.
type Inbox struct {
	Reports []Filed // by firm; nil until they are in
	Read    bool
}

// Filed is allocator.Report.
type Filed struct {
	Value              float64
	N                  int
	Expected, Surprise float64
}

// InboxLink is to an allocator.Firm what [FirmLink] is to a probe.Round.
type InboxLink struct {
	inbox *Inbox
	firm  int
}

func (l *InboxLink) link(to InboxLink) { *l = to }

// LinkInbox makes a *allocator.Firm read one report of the inbox.
func LinkInbox(holder interface{ link(InboxLink) }, inbox *Inbox, firm int) {
	holder.link(InboxLink{inbox, firm})
}

// FiledAt returns the report that a link points to, if it is in.
func FiledAt(l InboxLink) (report Filed, isIn bool) {
	if l.inbox == nil {
		return report, false
	}
	if l.inbox.Read = true; l.inbox.Reports == nil {
		return report, false
	}
	report = l.inbox.Reports[l.firm]
	return report, !math.IsNaN(report.Value)
}
