#!/bin/sh
# `go`, for the generators, checks and tests. Its cache is keyed by flags, so with one set gRPC is
# compiled once, and with -trimpath that holds from any module cache. The rest gives up
# optimisation, debug data and some memory for a quicker first build: do not deploy what it makes.
export CGO_ENABLED=0 GOWORK=off GOGC=400
export GOFLAGS="-trimpath -buildvcs=false -modcacherw -ldflags=-s '-gcflags=all=-N -l -dwarf=false'"
exec go "$@"
