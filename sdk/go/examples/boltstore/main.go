// Boltstore is a vector store for Astrocyte that keeps everything in one bbolt file.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"

	"astrocyte.example/sdk/plugin"
)

const version = "0.1.0"

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "boltstore:", err)
		os.Exit(1)
	}
}

func run() (err error) {
	var options plugin.Options
	var files plugin.TLS
	path := flag.String("data", "vectors.db", "the `file` to keep the vectors in")
	flag.StringVar(&options.Address, "address", "127.0.0.1:50051", "where to listen: `host:port` or unix:PATH")
	flag.StringVar(&files.CertFile, "cert", "", "the `file` of a certificate, which turns on TLS")
	flag.StringVar(&files.KeyFile, "key", "", "the `file` of its key")
	flag.StringVar(&files.ClientCAFile, "client-ca", "", "the `file` of the CA of the host's certificate, which turns on mTLS")
	flag.Parse()
	if flag.NArg() > 0 {
		return fmt.Errorf("unexpected argument %q: see -help", flag.Arg(0))
	}
	if files != (plugin.TLS{}) {
		options.TLS = &files
	}

	vectors, err := openStore(*path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, vectors.database.Close()) }()
	return plugin.Serve(context.Background(), plugin.Plugin{
		Name:      "boltstore",
		Version:   version,
		Providers: []plugin.Provider{plugin.VectorStore(vectors, plugin.AllFilters())},
	}, options)
}
