package astrocyte

import (
	"crypto/tls"
	"errors"
	"fmt"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/metadata"

	"astrocyte.example/sdk/internal/transport"
)

const (
	// DefaultTimeout leaves time for a full batch to be embedded, or for an LLM to answer.
	DefaultTimeout = 60 * time.Second
	// DefaultMaxAttempts rides out a dropped connection, and reports an outage within seconds.
	DefaultMaxAttempts = 5
)

const onBehalfOfHeader = "x-astrocyte-on-behalf-of"

// Options configure a [Client]. The zero value suits a server on loopback with no authentication.
type Options struct {
	// TLS turns on TLS. With nil, the connection is in cleartext.
	TLS *TLS
	// Token is a bearer token. Set this or APIKey.
	Token string
	// APIKey is a key made by CreateApiKey.
	APIKey string
	// OnBehalfOf is a principal to act for. See also [OnBehalfOf].
	OnBehalfOf string
	// AllowCleartextToken lets a token or key leave this machine without TLS, as through a mesh.
	AllowCleartextToken bool
	// Timeout limits a call whose context has no deadline, with its retries and its whole stream.
	// Zero means [DefaultTimeout].
	Timeout time.Duration
	// MaxAttempts counts the first attempt, so 1 turns retries off. Zero means [DefaultMaxAttempts].
	MaxAttempts int
	// DialOptions are applied last. Interceptors among them see each attempt.
	DialOptions []grpc.DialOption
}

// TLS names PEM files. The zero value trusts the system's CAs, and shows no certificate.
type TLS struct {
	// CAFile holds the CAs of the server's certificate.
	CAFile string
	// CertFile and KeyFile are the client's certificate, for mTLS. Each new connection reads them.
	CertFile, KeyFile string
	// ServerName is the name in the server's certificate, where it is not the address's host.
	ServerName string
}

func (options Options) transportCredentials() (credentials.TransportCredentials, error) {
	files := options.TLS
	if files == nil {
		return insecure.NewCredentials(), nil
	}
	config := &tls.Config{ServerName: files.ServerName}
	if files.CAFile != "" {
		authorities, err := transport.LoadAuthorities(files.CAFile)
		if err != nil {
			return nil, err
		}
		config.RootCAs = authorities
	}
	if files.CertFile != "" || files.KeyFile != "" {
		current, err := transport.KeyPair(files.CertFile, files.KeyFile)
		if err != nil {
			return nil, err
		}
		config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
			return current(), nil
		}
	}
	return credentials.NewTLS(config), nil
}

func (options Options) headers(address transport.Address) (metadata.MD, error) {
	if options.Token != "" && options.APIKey != "" {
		return nil, errors.New("set Token or APIKey, not both")
	}
	isExposed := options.TLS == nil && !address.IsLocal() && !options.AllowCleartextToken
	if isExposed && (options.Token != "" || options.APIKey != "") {
		return nil, fmt.Errorf("a token or key would go to %s in cleartext: set TLS or AllowCleartextToken", address.Location)
	}
	headers := metadata.MD{}
	for _, header := range []struct{ option, name, prefix, value string }{
		{"Token", "authorization", "Bearer ", options.Token},
		{"APIKey", "x-api-key", "", options.APIKey},
		{"OnBehalfOf", onBehalfOfHeader, "", options.OnBehalfOf},
	} {
		if header.value == "" {
			continue
		}
		// A secret read from a file usually ends with a line break.
		value := strings.TrimSpace(header.value)
		if err := checkHeader(header.option, value); err != nil {
			return nil, err
		}
		headers.Set(header.name, header.prefix+value)
	}
	return headers, nil
}

// checkHeader holds a value to what grpc-go can send. The value may be secret, so it is not quoted.
func checkHeader(option, value string) error {
	isUnprintable := func(character rune) bool { return character < ' ' || character > '~' }
	if value == "" || strings.ContainsFunc(value, isUnprintable) {
		return fmt.Errorf("%s must be printable ASCII, and not blank", option)
	}
	return nil
}
