package param

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/suggest"
)

// Part is a probe, a policy or a rule.
type Part interface{ Name() string }

// Entry is a part that configs can name.
type Entry struct {
	Name, About string
	Defaults    Part
	aliases     []string
	builtIn     bool
}

// Catalog holds the named parts of one kind. In a tree a part is its name, or
// {name, params} with the settings of the kind's wrapper beside them.
type Catalog struct {
	kind    string
	part    reflect.Type // the interface
	wrapper reflect.Type // a struct whose first field is the wrapped part, or nil

	mu      sync.RWMutex
	entries []Entry
}

var catalogs = map[reflect.Type]*Catalog{}

// NewCatalog makes the catalog of interface T. Call it during initialisation.
func NewCatalog[T Part](kind string, wrapper Part) *Catalog {
	c := &Catalog{kind: kind, part: reflect.TypeFor[T](), wrapper: reflect.TypeOf(wrapper)}
	catalogs[c.part] = c
	Use[T](Codec{Decode: c.decode, Encode: c.Encode, Schema: c.schema})
	return c
}

// CatalogOf returns the catalog of interface T.
func CatalogOf[T Part]() *Catalog { return catalogs[reflect.TypeFor[T]()] }

// BuiltIn adds one of the project's own parts. Call it during initialisation.
func (c *Catalog) BuiltIn(name, about string, defaults Part, aliases ...string) {
	c.entries = append(c.entries, Entry{name, about, defaults, aliases, true})
}

// Register adds a user's part.
func (c *Catalog) Register(name, about string, defaults Part) error {
	if strings.TrimSpace(name) == "" || Missing(defaults) {
		return fmt.Errorf("registering a %s needs a name and a value", c.kind)
	}
	if reflect.TypeOf(defaults) == c.wrapper {
		return fmt.Errorf("register %s %q bare: a label, disclosure or rule belongs in the config", c.kind, name)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if slices.ContainsFunc(c.entries, func(e Entry) bool { return e.answersTo(name) }) {
		return fmt.Errorf("a %s named %q is already registered", c.kind, name)
	}
	c.entries = append(c.entries, Entry{Name: name, About: about, Defaults: defaults})
	return nil
}

// Missing reports whether p is nil, or a nil pointer or function in an interface.
func Missing(p Part) bool { return p == nil || isNil(reflect.ValueOf(p)) }

// Entries lists the parts by name.
func (c *Catalog) Entries() []Entry {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return slices.SortedFunc(slices.Values(c.entries), func(a, b Entry) int { return strings.Compare(a.Name, b.Name) })
}

// Names lists the names in order.
func (c *Catalog) Names() []string {
	return lists.Map(c.Entries(), func(e Entry) string { return e.Name })
}

func (e Entry) answersTo(name string) bool {
	return SameName(name, e.Name) || slices.ContainsFunc(e.aliases, func(a string) bool { return SameName(name, a) })
}

func (c *Catalog) find(match func(Entry) bool) (Entry, bool) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	if i := slices.IndexFunc(c.entries, match); i >= 0 {
		return c.entries[i], true
	}
	return Entry{}, false
}

// registered reports whether a user has registered a part under name.
func (c *Catalog) registered(name string) bool {
	_, found := c.find(func(e Entry) bool { return !e.builtIn && e.answersTo(name) })
	return found
}

// New returns the named part with params in place of its defaults.
func (c *Catalog) New(name string, params any) (Part, error) {
	e, ok := c.find(func(e Entry) bool { return e.answersTo(name) })
	if !ok {
		return nil, At(suggest.Unknown(c.kind, name, c.Names()), "name")
	}
	part, fields := editable(reflect.ValueOf(e.Defaults))
	if err := decodeStruct(params, fields, nil); err != nil {
		return nil, At(err, "params")
	}
	return part.Interface().(Part), nil
}

// editable returns a copy of a part, and the settable struct inside that copy.
func editable(v reflect.Value) (part, fields reflect.Value) {
	if v.Kind() == reflect.Pointer {
		part = shallowCopy(v)
		return part, part.Elem()
	}
	part = addressable(v)
	return part, part
}

var entryKeys = []string{"name", "params", "code"}

func (c *Catalog) decode(tree any) (any, error) {
	if name, ok := tree.(string); ok {
		tree = Map{{"name", name}}
	}
	wrapper := reflect.New(reflect.TypeFor[struct{}]()).Elem()
	if c.wrapper != nil {
		wrapper = reflect.New(c.wrapper).Elem()
	}
	pairs, _ := asMap(tree)
	name, named := pairs.Get("name").(string)
	if err := decodeStruct(tree, wrapper, entryKeys); err != nil {
		return nil, c.explainStrayParam(err, name)
	}
	if !named {
		return nil, fmt.Errorf("a %s needs a name, one of %s", c.kind, strings.Join(c.Names(), ", "))
	}
	if !c.registered(name) && pairs.Get("code") != nil {
		return nil, fmt.Errorf("%s %q was written in Go; register it under that name to read this config", c.kind, name)
	}
	part, err := c.New(name, pairs.Get("params"))
	if err != nil || wrapper.IsZero() {
		return part, err
	}
	wrapper.Field(0).Set(reflect.ValueOf(part))
	return wrapper.Interface(), nil
}

// explainStrayParam rewords an unknown key that is one of the part's parameters.
func (c *Catalog) explainStrayParam(err error, name string) error {
	e, found := c.find(func(e Entry) bool { return e.answersTo(name) })
	if fault, ok := errors.AsType[*Error](err); ok && found && len(fault.Path) == 1 {
		key := fmt.Sprint(fault.Path[0])
		if slices.ContainsFunc(fieldsOf(reflect.ValueOf(e.Defaults)), func(f Field) bool { return f.answersTo(key) }) {
			return Errorf(key, "unknown key here; it belongs under params: {%s: ...}", key)
		}
	}
	return err
}

// Encode returns the tree of a part. One that no entry can rebuild is marked as code.
func (c *Catalog) Encode(value any) any {
	var extras Map
	if v := reflect.ValueOf(value); v.Type() == c.wrapper {
		extras, value = EncodeFields(value), v.Field(0).Interface()
	}
	part, _ := value.(Part)
	if Missing(part) {
		return nil
	}
	part = c.complete(part)
	e, rebuilds := c.entryOf(part)
	out := Map{{"name", e.Name}}
	if !rebuilds {
		out = Map{{"name", c.codeName(part)}, {"code", true}}
	}
	params := encodeFieldsOver(part, e.Defaults)
	if len(params) > 0 {
		out = out.With("params", params)
	}
	return append(out, extras...)
}

// codeName is the name of a part that no entry rebuilds. It differs from that of
// any registered part, which would otherwise be read in its place.
func (c *Catalog) codeName(p Part) string {
	if c.registered(p.Name()) {
		return p.Name() + " (not as registered)"
	}
	return p.Name()
}
