package keystonemock

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"maps"
	"slices"
)

func newID() string {
	var random [16]byte
	_, _ = rand.Read(random[:]) // It never fails.
	return hex.EncodeToString(random[:])
}

// relation is a set of pairs that can be read from either side, so that no
// request pays for pairs that are not its own.
type relation struct{ right, left map[string]map[string]bool }

func (r *relation) has(left, right string) bool { return r.right[left][right] }

func (r *relation) add(left, right string) {
	if r.right == nil {
		r.right, r.left = map[string]map[string]bool{}, map[string]map[string]bool{}
	}
	insert := func(side map[string]map[string]bool, from, to string) {
		if side[from] == nil {
			side[from] = map[string]bool{}
		}
		side[from][to] = true
	}
	insert(r.right, left, right)
	insert(r.left, right, left)
}

func (r *relation) remove(left, right string) {
	erase := func(side map[string]map[string]bool, from, to string) {
		if delete(side[from], to); len(side[from]) == 0 {
			delete(side, from)
		}
	}
	erase(r.right, left, right)
	erase(r.left, right, left)
}

func (r *relation) rightOf(left string) []string { return slices.Sorted(maps.Keys(r.right[left])) }
func (r *relation) leftOf(right string) []string { return slices.Sorted(maps.Keys(r.left[right])) }

func (r *relation) dropLeft(left string) {
	for right := range r.right[left] {
		r.remove(left, right)
	}
}

func (r *relation) dropRight(right string) {
	for left := range r.left[right] {
		r.remove(left, right)
	}
}

// table holds objects in the order of their creation, with an index for each key.
type table[T any] struct {
	noun string
	// keys give the values by which objects are found.
	keys map[string]func(*T) string

	rows     map[string]*row[T]
	index    relation // of key=value and ID
	inserted int
	onDelete []func(id string)
}

type row[T any] struct {
	id    string
	value T
	// extra holds the fields that Keystone stores without knowing them.
	extra fields
	order int
}

// get returns nil if there is no such object.
func (t *table[T]) get(id string) *T {
	if found := t.rows[id]; found != nil {
		return &found.value
	}
	return nil
}

// need returns the 404 for an object that does not exist.
func (t *table[T]) need(id string) error {
	if t.rows[id] == nil {
		return missing(t.noun, id)
	}
	return nil
}

func (t *table[T]) put(id string, value T) *row[T] {
	if t.rows == nil {
		t.rows = map[string]*row[T]{}
	}
	stored := t.rows[id]
	if stored == nil {
		t.inserted++
		stored = &row[T]{id: id, order: t.inserted}
		t.rows[id] = stored
	}
	stored.value = value
	t.index.dropRight(id)
	for name, key := range t.keys {
		t.index.add(name+"="+key(&value), id)
	}
	return stored
}

func (t *table[T]) delete(id string) {
	for _, cascade := range t.onDelete {
		cascade(id)
	}
	t.index.dropRight(id)
	delete(t.rows, id)
}

// deleteWith makes an object go when the owner that its key names goes.
func deleteWith[T, Owner any](t *table[T], key string, owners *table[Owner]) {
	owners.onDelete = append(owners.onDelete, func(id string) {
		for _, owned := range t.find(where{key: id}) {
			t.delete(owned.id)
		}
	})
}

// where gives the wanted value of some keys.
type where map[string]string

func (t *table[T]) find(wanted where) []*row[T] {
	candidates, fewest := maps.Keys(t.rows), len(t.rows)
	for name, value := range wanted {
		if bucket := t.index.right[name+"="+value]; len(bucket) < fewest {
			candidates, fewest = maps.Keys(bucket), len(bucket)
		}
	}
	var found []*row[T]
candidate:
	for id := range candidates {
		for name, value := range wanted {
			if !t.index.has(name+"="+value, id) {
				continue candidate
			}
		}
		found = append(found, t.rows[id])
	}
	return oldestFirst(found)
}

func oldestFirst[T any](rows []*row[T]) []*row[T] {
	slices.SortFunc(rows, func(a, b *row[T]) int { return cmp.Compare(a.order, b.order) })
	return rows
}

// first returns the oldest object that matches, or nil.
func (t *table[T]) first(wanted where) *T {
	if found := t.find(wanted); len(found) > 0 {
		return &found[0].value
	}
	return nil
}

// taken reports whether an object other than the one with this ID matches.
func (t *table[T]) taken(wanted where, id string) bool {
	return slices.ContainsFunc(t.find(wanted), func(other *row[T]) bool { return other.id != id })
}

func (t *table[T]) byIDs(ids []string) []*row[T] {
	rows := make([]*row[T], len(ids))
	for i, id := range ids {
		rows[i] = t.rows[id]
	}
	return rows
}
