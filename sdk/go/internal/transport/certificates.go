package transport

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
)

// readPEM drops the byte order mark that some editors add, which would hide the first block.
func readPEM(file string) ([]byte, error) {
	contents, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	if !bytes.Contains(contents, []byte("-----BEGIN ")) {
		return nil, fmt.Errorf("%s is not PEM text in UTF-8", file)
	}
	return bytes.TrimPrefix(contents, []byte("\uFEFF")), nil
}

// LoadAuthorities reads a bundle of CA certificates.
func LoadAuthorities(file string) (*x509.CertPool, error) {
	contents, err := readPEM(file)
	if err != nil {
		return nil, fmt.Errorf("reading the CA: %w", err)
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(contents) {
		return nil, fmt.Errorf("reading the CA: %s holds no certificate", file)
	}
	return pool, nil
}

// KeyPair checks a certificate and its key, and returns a function that reads them again, for each
// handshake to see a renewal. While the files are half replaced, it gives the pair first read.
func KeyPair(certFile, keyFile string) (func() *tls.Certificate, error) {
	first, err := loadKeyPair(certFile, keyFile)
	if err != nil {
		return nil, err
	}
	return func() *tls.Certificate {
		if current, err := loadKeyPair(certFile, keyFile); err == nil {
			return current
		}
		return first
	}, nil
}

func loadKeyPair(certFile, keyFile string) (*tls.Certificate, error) {
	if certFile == "" || keyFile == "" {
		return nil, errors.New("a certificate needs both its file and its key's")
	}
	certificate, err := readPEM(certFile)
	if err != nil {
		return nil, fmt.Errorf("reading the certificate: %w", err)
	}
	key, err := readPEM(keyFile)
	if err != nil {
		return nil, fmt.Errorf("reading the key: %w", err)
	}
	pair, err := tls.X509KeyPair(certificate, key)
	if err != nil {
		return nil, fmt.Errorf("pairing %s with %s: %w", certFile, keyFile, err)
	}
	return &pair, nil
}
