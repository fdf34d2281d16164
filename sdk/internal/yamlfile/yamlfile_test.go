package yamlfile_test

import (
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/unicode"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/yamlfile"
)

func utf16(order unicode.Endianness, bom unicode.BOMPolicy, text string) string {
	encoded, _ := unicode.UTF16(order, bom).NewEncoder().String(text)
	return encoded
}

func TestEverySavedFormGivesTheSameValue(t *testing.T) {
	const (
		want   = "zoë/🔑\"\\/\u2028"
		asYAML = "key: \"zoë/🔑\\\"\\\\/\\L\"\n"
		asJSON = "{\n\t\"key\": \"zo\\u00eb\\/\\ud83d\\udd11\\\"\\\\/\u2028\"\n}\n"
	)
	for format, text := range map[string]string{"YAML": asYAML, "JSON": asJSON} {
		for form, file := range map[string]string{
			"plain": text, "BOM": "\ufeff" + text, "CRLF": strings.ReplaceAll(text, "\n", "\r\n"),
			"UTF-16LE": utf16(unicode.LittleEndian, unicode.UseBOM, text), "UTF-16BE": utf16(unicode.BigEndian, unicode.UseBOM, text),
		} {
			var got struct{ Key string }
			prepared, err := yamlfile.Prepare([]byte(file))
			if err == nil {
				err = yaml.Unmarshal(prepared, &got)
			}
			if err != nil || got.Key != want {
				t.Errorf("%s, %s: got %q and %v, want %q", format, form, got.Key, err, want)
			}
		}
	}
}

func TestOtherEncodingsAreRefusedByLine(t *testing.T) {
	for file, want := range map[string]string{
		"a: b\nc: zo\xeb\n":                                    "line 2 is not UTF-8",
		"\ufeffa: b\nc: zo\xeb\n":                              "line 2 is not UTF-8",
		utf16(unicode.LittleEndian, unicode.IgnoreBOM, "a: b"): "line 1 is not UTF-8",
	} {
		if _, err := yamlfile.Prepare([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}
