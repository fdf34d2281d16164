package keystonemock

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// idChoice is who chooses the ID of a new object.
type idChoice int

const (
	serverChooses idChoice = iota
	idInPath               // The object is made by PUT.
	idInBody               // The caller may choose, in the body or by PUT.
)

// collection is a table with the five usual v3 routes.
type collection[T any] struct {
	table[T]
	// path is below /v3; its last part also names a list in a reply.
	path string
	// member names one object in a request or a reply.
	member string
	schema schema
	ids    idChoice
	// blank returns a new object with its defaults.
	blank func(id string) T
	// check may refuse or complete an object. old is nil for a new one.
	check func(old, next *T) error
	// checkNew may refuse a new object before its ID is looked at.
	checkNew func(*T) error
	// checkDelete may refuse a deletion.
	checkDelete func(*T) error
	// present may change a copy of an object, or its links, for a reply.
	present func(r request, value *T, links map[string]string)
	// narrow may apply more of a list's query than the keys do, and says how the result is cut.
	narrow func(query url.Values, rows []*row[T]) ([]*row[T], cutting)
	cut    cutting
	// wrapped lists put each item under its name.
	wrapped bool
	// closed objects refuse unknown fields, but only once the object is found.
	closed bool
}

func (c *collection[T]) serve(m *Mock) {
	c.noun = strings.ReplaceAll(c.member, "_", " ")
	all := "/v3/" + c.path
	one := all + "/{id}"
	if c.ids != serverChooses {
		m.route("PUT "+one, c.create)
	}
	if c.ids != idInPath {
		m.route("POST "+all, c.create)
	}
	m.route("GET "+all, func(r request) (reply, error) { return c.list(r, m.opts.ListLimit) })
	m.route("GET "+one, c.read)
	m.route("PATCH "+one, c.update)
	m.route("DELETE "+one, c.remove)
}

func (c *collection[T]) create(r request) (reply, error) {
	given, err := c.schema.read(r, c.member, true)
	if err != nil {
		return reply{}, err
	}
	id := r.PathValue("id")
	if c.ids == idInBody {
		_ = json.Unmarshal(given["id"], &id) // Where it is no text, the server chooses.
	}
	if inPath := r.PathValue("id"); inPath != "" && id != inPath {
		return reply{}, invalid("The body and the path name different IDs.")
	}
	id = cmp.Or(id, newID())
	value := c.blank(id)
	extra, err := c.overlay(&value, given)
	if err != nil {
		return reply{}, err
	}
	if err := c.insert(id, value); err != nil {
		return reply{}, err
	}
	c.rows[id].extra = extra
	return c.one(r, http.StatusCreated, id), nil
}

func (c *collection[T]) overlay(target *T, given fields) (fields, error) {
	extra, err := overlay(target, given)
	if c.closed && len(extra) > 0 {
		return nil, invalid("This call takes none of the fields %q.", slices.Sorted(maps.Keys(extra)))
	}
	return extra, err
}

// insert adds an object as a request would.
func (c *collection[T]) insert(id string, value T) error {
	if c.checkNew != nil {
		if err := c.checkNew(&value); err != nil {
			return err
		}
	}
	if c.rows[id] != nil {
		return duplicate(c.noun, id)
	}
	return c.store(id, nil, value)
}

func (c *collection[T]) store(id string, old *T, next T) error {
	if c.check != nil {
		if err := c.check(old, &next); err != nil {
			return err
		}
	}
	c.put(id, next)
	return nil
}

func (c *collection[T]) read(r request) (reply, error) {
	id := r.PathValue("id")
	if err := c.need(id); err != nil {
		return reply{}, err
	}
	return c.one(r, http.StatusOK, id), nil
}

func (c *collection[T]) update(r request) (reply, error) {
	id := r.PathValue("id")
	given, err := c.schema.read(r, c.member, false)
	if err == nil {
		_, err = overlay(new(T), c.schema.typedEarly(given))
	}
	if err := cmp.Or(err, c.need(id)); err != nil {
		return reply{}, err
	}
	if other, ok := given["id"]; ok && string(other) != string(encode(id)) {
		return reply{}, invalid("An ID cannot be changed.")
	}
	stored := c.rows[id]
	next := stored.value
	extra, err := c.overlay(&next, given)
	if err != nil {
		return reply{}, err
	}
	if err := c.store(id, new(stored.value), next); err != nil {
		return reply{}, err
	}
	stored.extra = merged(stored.extra, extra)
	return c.one(r, http.StatusOK, id), nil
}

func (c *collection[T]) remove(r request) (reply, error) {
	id := r.PathValue("id")
	err := c.need(id)
	if err == nil && c.checkDelete != nil {
		err = c.checkDelete(c.get(id))
	}
	if err != nil {
		return reply{}, err
	}
	c.delete(id)
	return noContent, nil
}

func (c *collection[T]) plural() string { return c.path[strings.LastIndex(c.path, "/")+1:] }

func (c *collection[T]) one(r request, status int, id string) reply {
	return named(status, c.member, c.render(r, c.rows[id]))
}

func (c *collection[T]) many(r request, rows []*row[T]) reply {
	return listing(r, c.plural(), c.renderAll(r, rows), nil)
}

func (c *collection[T]) renderAll(r request, rows []*row[T]) []json.RawMessage {
	items := make([]json.RawMessage, len(rows))
	for i, stored := range rows {
		if items[i] = c.render(r, stored); c.wrapped {
			items[i] = encode(fields{c.member: items[i]})
		}
	}
	return items
}

func (c *collection[T]) render(r request, stored *row[T]) json.RawMessage {
	value, links := stored.value, map[string]string{"self": r.base() + "/v3/" + c.path + "/" + stored.id}
	if c.present != nil {
		c.present(r, &value, links)
	}
	return join(encode(value), merged(stored.extra, fields{"links": encode(links)}))
}

// join adds fields to an encoded object. Neither may be empty.
func join(object json.RawMessage, more fields) json.RawMessage {
	return append(append(object[:len(object)-1], ','), encode(more)[1:]...)
}

func merged(base, over fields) fields {
	all := make(fields, len(base)+len(over))
	maps.Copy(all, base)
	maps.Copy(all, over)
	return all
}

func encodeBool(value bool) string { return string(encode(value)) }
