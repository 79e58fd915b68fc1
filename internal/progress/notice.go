package progress

import "context"

type noticeKey struct{}

// WithNotices returns a context whose notices go to show.
func WithNotices(ctx context.Context, show func(text string)) context.Context {
	return context.WithValue(ctx, noticeKey{}, show)
}

// Notice tells whoever waits something that they should not have to wait for. The
// result must say it too, as nobody may be listening.
func Notice(ctx context.Context, text string) {
	show, listening := ctx.Value(noticeKey{}).(func(string))
	if listening {
		show(text)
	}
}
