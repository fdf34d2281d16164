package conformance_test

import (
	"cmp"
	"crypto/ecdsa"
	"crypto/elliptic"
	cryptorand "crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

// identity is a certificate and its key, in PEM.
type identity struct{ cert, key string }

// newPKI returns a private CA's certificate, and a server and a client that it has signed.
func newPKI(t *testing.T) (ca string, server, client identity) {
	var (
		root    *x509.Certificate
		rootKey *ecdsa.PrivateKey
	)
	issue := func(template x509.Certificate) identity {
		key := testcloud.Must(ecdsa.GenerateKey(elliptic.P256(), cryptorand.Reader))(t)
		template.NotBefore, template.NotAfter = time.Now().Add(-time.Hour), time.Now().Add(time.Hour)
		der := testcloud.Must(x509.CreateCertificate(cryptorand.Reader, &template, cmp.Or(root, &template), &key.PublicKey, cmp.Or(rootKey, key)))(t)
		if root == nil {
			root, rootKey = testcloud.Must(x509.ParseCertificate(der))(t), key
		}
		return identity{
			cert: string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})),
			key:  string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: testcloud.Must(x509.MarshalPKCS8PrivateKey(key))(t)})),
		}
	}
	ca = issue(x509.Certificate{Subject: pkix.Name{CommonName: "test CA"}, IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign}).cert
	server = issue(x509.Certificate{Subject: pkix.Name{CommonName: "server"}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}})
	client = issue(x509.Certificate{Subject: pkix.Name{CommonName: "client"}})
	return ca, server, client
}

// serveTLS serves a handler, and asks for a client's certificate if clientCA is set.
func serveTLS(t *testing.T, handler http.Handler, own identity, clientCA string) string {
	server := httptest.NewUnstartedServer(handler)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.TLS = &tls.Config{Certificates: []tls.Certificate{testcloud.Must(tls.X509KeyPair([]byte(own.cert), []byte(own.key)))(t)}}
	if clientCA != "" {
		server.TLS.ClientAuth, server.TLS.ClientCAs = tls.RequireAndVerifyClientCert, x509.NewCertPool()
		server.TLS.ClientCAs.AppendCertsFromPEM([]byte(clientCA))
	}
	server.StartTLS()
	t.Cleanup(server.Close)
	return server.URL
}

func serve(t *testing.T, handler http.Handler) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}
