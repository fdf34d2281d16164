package lifecycle

import (
	"path/filepath"
	"strings"
	"testing"
)

func FuzzImportID(f *testing.F) {
	for _, id := range []string{"", "a", "a/b", "a/", "/", "a/..", "a/b/c", "a b/ü?", "a/\x00"} {
		f.Add(id)
	}
	f.Fuzz(func(t *testing.T, id string) {
		parts, err := parseImportID(id, []string{"project_id", "endpoint_id"})
		if err != nil {
			if !strings.Contains(err.Error(), "PROJECT_ID/ENDPOINT_ID") {
				t.Errorf("the error lacks the expected form: %v", err)
			}
			return
		}
		// Cleaning a path changes it exactly when a part is empty or all dots.
		if joined := strings.Join(parts, "/"); len(parts) != 2 || joined != id || filepath.ToSlash(filepath.Clean("/"+joined)) != "/"+id {
			t.Errorf("%q gave the parts %q", id, parts)
		}
	})
}
