package plugin

import (
	"crypto/tls"
	"errors"
	"io/fs"
	"net"
	"os"
	"syscall"

	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"

	"astrocyte.example/sdk/internal/transport"
)

// TLS names PEM files.
type TLS struct {
	// CertFile and KeyFile are the plugin's certificate. Each new connection reads them.
	CertFile, KeyFile string
	// ClientCAFile turns on mTLS: the host must show a certificate from one of its CAs.
	ClientCAFile string
}

func (files *TLS) credentials() (credentials.TransportCredentials, error) {
	if files == nil {
		return insecure.NewCredentials(), nil
	}
	current, err := transport.KeyPair(files.CertFile, files.KeyFile)
	if err != nil {
		return nil, err
	}
	config := &tls.Config{
		GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return current(), nil },
	}
	if files.ClientCAFile != "" {
		config.ClientAuth = tls.RequireAndVerifyClientCert
		if config.ClientCAs, err = transport.LoadAuthorities(files.ClientCAFile); err != nil {
			return nil, err
		}
	}
	return credentials.NewTLS(config), nil
}

// listen also returns the address that it got, in the form that it was given.
func listen(text string) (net.Listener, string, error) {
	address, err := transport.ParseAddress(text)
	if err != nil {
		return nil, "", err
	}
	if address.Network == "unix" && isAbandonedSocket(address.Location) {
		if err := os.Remove(address.Location); err != nil {
			return nil, "", err
		}
	}
	listener, err := net.Listen(address.Network, address.Location)
	if err != nil {
		return nil, "", err
	}
	if address.Network == "unix" {
		return listener, text, nil
	}
	return listener, listener.Addr().String(), nil
}

// isAbandonedSocket is true of what a killed process leaves, and of no live socket or other file.
func isAbandonedSocket(path string) bool {
	info, err := os.Lstat(path)
	if err != nil || info.Mode().Type() != fs.ModeSocket {
		return false
	}
	connection, err := net.Dial("unix", path)
	if err == nil {
		connection.Close()
	}
	return errors.Is(err, syscall.ECONNREFUSED)
}
