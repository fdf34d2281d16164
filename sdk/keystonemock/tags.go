package keystonemock

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

const maxTags = 80

var tagRule = textRule{regexp.MustCompile(`^[^,/]+$`), 255, "1 to 255 characters, without a comma or a slash"}

func checkTags(tags []string) error {
	for i, tag := range tags {
		if err := tagRule.check("tag", tag); err != nil {
			return err
		}
		if slices.Contains(tags[:i], tag) || i >= maxTags {
			return invalid("A project may have %d tags, and each only once.", maxTags)
		}
	}
	return nil
}

func (m *Mock) serveTags() {
	const all, one = "/v3/projects/{id}/tags", "/v3/projects/{id}/tags/{tag}"
	// Such a handler gets a copy of the project's tags. A PUT is checked before its project is looked for.
	route := func(pattern string, handle func(r request, tags []string) (reply, error)) {
		m.route(pattern, func(r request) (reply, error) {
			if err := m.projects.need(r.PathValue("id")); err != nil {
				return reply{}, err
			}
			return handle(r, slices.Clone(m.projects.get(r.PathValue("id")).Tags))
		})
	}
	route("GET "+all, func(r request, tags []string) (reply, error) { return tagList(r, tags), nil })
	m.route("PUT "+all, func(r request) (reply, error) {
		var body struct{ Tags []string }
		if json.Unmarshal(r.body, &body) != nil || body.Tags == nil {
			return reply{}, invalid("The body must hold a list tags.")
		}
		if err := cmp.Or(checkTags(body.Tags), m.projects.need(r.PathValue("id"))); err != nil {
			return reply{}, err
		}
		err := m.setTags(r, body.Tags)
		return tagList(r, body.Tags), err
	})
	route("DELETE "+all, func(r request, _ []string) (reply, error) { return noContent, m.setTags(r, nil) })
	route("GET "+one, func(r request, tags []string) (reply, error) { return noContent, needTag(r, tags) })
	m.route("PUT "+one, func(r request) (reply, error) {
		if err := cmp.Or(tagRule.check("tag", r.PathValue("tag")), m.projects.need(r.PathValue("id"))); err != nil {
			return reply{}, err
		}
		tags := append(slices.Clone(m.projects.get(r.PathValue("id")).Tags), r.PathValue("tag"))
		location := r.base() + "/v3/" + url.PathEscape(r.PathValue("id")) + "/tags/" + url.PathEscape(r.PathValue("tag"))
		if err := checkTags(tags); err != nil {
			return reply{}, err
		}
		return reply{status: http.StatusCreated, location: location}, m.setTags(r, tags)
	})
	route("DELETE "+one, func(r request, tags []string) (reply, error) {
		if err := needTag(r, tags); err != nil {
			return reply{}, err
		}
		return noContent, m.setTags(r, slices.DeleteFunc(tags, func(tag string) bool { return tag == r.PathValue("tag") }))
	})
}

func needTag(r request, tags []string) error {
	if !slices.Contains(tags, r.PathValue("tag")) {
		return missing("tag", r.PathValue("tag"))
	}
	return nil
}

// setTags trims the tags in place.
func (m *Mock) setTags(r request, tags []string) error {
	for i := range tags {
		tags[i] = strings.TrimSpace(tags[i])
	}
	old := m.projects.get(r.PathValue("id"))
	next := *old
	next.Tags = orEmpty(tags)
	return m.projects.store(old.ID, old, next)
}

func tagList(r request, tags []string) reply {
	return reply{status: http.StatusOK, body: encode(fields{"tags": encode(orEmpty(tags)), "links": encode(map[string]string{"self": r.base() + "/v3"})})}
}
