package testcloud

import (
	"bytes"
	"fmt"
	"strings"
)

// Fixture returns a mock's fixture with the projects p0, p1 and so on, the
// groups g0, and the endpoints e0. Group gN matches the endpoints of region rN,
// and each project has groupsEach groups, as [groupsOf] gives them.
func Fixture(projects, groups, groupsEach, endpoints int) []byte {
	var text bytes.Buffer
	section := func(name string, n int, item func(i int) string) {
		fmt.Fprintln(&text, name)
		for i := range n {
			fmt.Fprintf(&text, "    - {%s}\n", item(i))
		}
	}
	section("regions:", groups, func(i int) string { return fmt.Sprint("id: r", i) })
	section("endpoint_groups:", groups, func(i int) string { return fmt.Sprintf("id: g%[1]d, name: g%[1]d, filters: {region_id: r%[1]d}", i) })
	// The service is Keystone's own kind, so that no project has a finding.
	section("services:\n- type: identity\n  endpoints:", endpoints, func(i int) string {
		return fmt.Sprintf(`id: e%d, region: r%d, url: "https://example.com"`, i, i%groups)
	})
	section("projects:", projects, func(i int) string {
		return fmt.Sprintf("id: p%[1]d, name: p%[1]d, endpoint_groups: [%s]", i, strings.Join(groupsOf(i, groups, groupsEach), ", "))
	})
	return text.Bytes()
}

// groupsOf returns the groups of a project of a [Fixture].
func groupsOf(project, groups, groupsEach int) []string {
	ids := make([]string, groupsEach)
	for i := range ids {
		ids[i] = fmt.Sprint("g", (project+i)%groups)
	}
	return ids
}
