package mapping

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strconv"
)

// Keystone takes the number at the beginning of projects_json, and heeds nothing after it.
var (
	jsonPlaceholder = regexp.MustCompile(`^\{?(\p{Nd}+)`)
	surrogate       = regexp.MustCompile(`(?i)(\\ud[89ab]..\\ud[c-f]..)|\\ud[89a-f]`)
)

// jsonSource returns the number of the value that a local's projects_json stands for.
func (l Local) jsonSource(values int) (int, error) {
	found := jsonPlaceholder.FindStringSubmatch(text(l.ProjectsJSON))
	if found == nil {
		return 0, fmt.Errorf("projects_json must be a placeholder such as {0}, not %.100q", text(l.ProjectsJSON))
	}
	n, err := strconv.Atoi(found[1])
	if err != nil {
		return 0, unsupported("the number in projects_json %.100q cannot be evaluated here", *l.ProjectsJSON)
	}
	return n, template{{value: n}}.within(values)
}

// assertedProjects returns those of a local's projects_json.
func (l Local) assertedProjects(values [][]string) ([]LocalProject, error) {
	n, err := l.jsonSource(len(values))
	switch {
	case err != nil || len(values[n]) == 0:
		return nil, err
	case len(values[n]) > 1:
		return nil, errors.New("projects_json has several values, and needs one; a ; in the JSON parts it")
	}
	return readProjects(values[n][0])
}

func readProjects(written string) (projects []LocalProject, err error) {
	var document, again any
	if json.Unmarshal([]byte(written), &document) != nil || document == nil || convert(document, &projects) != nil ||
		convert(projects, &again) != nil || sameShape(".projects", document, again) != nil {
		return nil, fmt.Errorf("%.100q is not a JSON list of projects, each with a name, its roles and at most a domain", written)
	}
	for _, found := range surrogate.FindAllStringSubmatch(written, -1) {
		if found[1] == "" {
			return nil, unsupported("%.100q has half of a surrogate pair", written)
		}
	}
	return projects, nil
}
