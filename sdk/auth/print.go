package auth

import (
	"fmt"
	"log/slog"
	"strings"
)

// printable is a [Config] without its methods.
type printable Config

// withoutSecrets also hides a URL that may hold one, and PEM text, since a certificate's may include its key.
func (c Config) withoutSecrets() printable {
	hide := func(value *string, isSecret bool) {
		if *value != "" && isSecret {
			*value = "(hidden)"
		}
	}
	hide(&c.Password, true)
	hide(&c.Token, true)
	hide(&c.ApplicationCredentialSecret, true)
	hide(&c.ClientKey, true)
	hide(&c.ClientCert, isPEM(c.ClientCert))
	hide(&c.CACert, isPEM(c.CACert))
	hide(&c.AuthURL, strings.ContainsAny(c.AuthURL, "@?"))
	return printable(c)
}

// Format prints the fields with the secrets hidden, for every verb as for %v.
func (c Config) Format(f fmt.State, _ rune) {
	fmt.Fprint(f, strings.Replace(fmt.Sprintf(fmt.FormatString(f, 'v'), c.withoutSecrets()), "auth.printable", "auth.Config", 1))
}

// LogValue does the same for package slog.
func (c Config) LogValue() slog.Value { return slog.AnyValue(c.withoutSecrets()) }
