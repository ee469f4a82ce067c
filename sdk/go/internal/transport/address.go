// Package transport reads the addresses and certificates that clients and plugins both take.
package transport

import (
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
)

// Address is a place to dial or to listen on, in the terms of package net.
type Address struct {
	// Network is "tcp" or "unix".
	Network string
	// Location is host:port, or the path of a socket.
	Location string
}

// ParseAddress reads host:port or unix:PATH.
func ParseAddress(text string) (Address, error) {
	if path, isSocket := strings.CutPrefix(text, "unix:"); isSocket && path != "" {
		return Address{Network: "unix", Location: strings.TrimPrefix(path, "//")}, nil
	}
	host, port, err := net.SplitHostPort(text)
	if err == nil && host != "" && isPort(port) {
		return Address{Network: "tcp", Location: text}, nil
	}
	return Address{}, fmt.Errorf("the address %q must be host:port or unix:PATH", text)
}

func isPort(text string) bool {
	_, err := strconv.ParseUint(text, 10, 16)
	return err == nil
}

// IsLocal reports whether traffic to the address stays on this machine.
func (address Address) IsLocal() bool {
	if address.Network == "unix" {
		return true
	}
	host, _, _ := net.SplitHostPort(address.Location)
	if ip, err := netip.ParseAddr(host); err == nil {
		return ip.IsLoopback()
	}
	return strings.EqualFold(host, "localhost")
}
