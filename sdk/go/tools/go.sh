#!/bin/sh
# `go`, with the flags that every build in this repository uses. Go's cache is keyed by flags, so
# gRPC is compiled once. With -trimpath that holds from any module cache too.
CGO_ENABLED=0 GOWORK=off GOFLAGS="-trimpath -buildvcs=false -modcacherw" exec go "$@"
