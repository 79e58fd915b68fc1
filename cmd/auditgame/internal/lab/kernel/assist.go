package kernel

import (
	"context"
	"encoding/json"
	"fmt"
	"unicode/utf8"
)

// assist replies to Tab or Shift-Tab, given the cell's text on each side of the cursor.
func (k *kernel) assist(ctx context.Context, r request, answer func(ctx context.Context, before, after string) object) {
	ctx, done := k.interruptible(ctx)
	defer done()
	defer k.busy(r)()
	var asked struct {
		Code   string `json:"code"`
		Cursor int    `json:"cursor_pos"` // In characters, not bytes.
	}
	_ = json.Unmarshal(r.content, &asked) // The zero values serve.
	code := []rune(asked.Code)
	cursor := min(max(asked.Cursor, 0), len(code))
	defer func() {
		// The type checker is given half-written code. A slip there must not lose the session.
		if cause := recover(); cause != nil {
			reply := describe(fmt.Errorf("%v", cause))
			reply["status"] = "error"
			k.reply(k.shell, r, reply)
		}
	}()
	k.reply(k.shell, r, answer(ctx, string(code[:cursor]), string(code[cursor:])))
}

func (k *kernel) complete(ctx context.Context, before, after string) object {
	word, candidates := k.session.Complete(ctx, before, after)
	end := utf8.RuneCountInString(before)
	start := end - utf8.RuneCountInString(word)
	matches, details := []string{}, []object{}
	for _, c := range candidates {
		matches = append(matches, c.Name)
		details = append(details, object{
			"start": start, "end": end, "text": c.Name, "type": c.Kind, "signature": c.Signature,
		})
	}
	return object{
		"status": "ok", "matches": matches, "cursor_start": start, "cursor_end": end,
		"metadata": object{"_jupyter_types_experimental": details},
	}
}

func (k *kernel) inspect(ctx context.Context, before, after string) object {
	data := object{}
	text := k.session.Describe(ctx, before, after)
	if text != "" {
		data["text/plain"] = text
	}
	return object{"status": "ok", "found": text != "", "data": data, "metadata": object{}}
}
