package plugin

import (
	"context"
	"log/slog"
	"runtime/debug"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// recoverInto makes a panic cost one call. The host repeats calls, so a request that ended the
// process would end it again after each restart.
func recoverInto(err *error, method string) {
	if cause := recover(); cause != nil {
		slog.Error("A call panicked", "method", method, "cause", cause, "stack", string(debug.Stack()))
		*err = status.Error(codes.Internal, "the plugin panicked; its log has the cause")
	}
}

func recoverUnary(ctx context.Context, request any, info *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (reply any, err error) {
	defer recoverInto(&err, info.FullMethod)
	return handle(ctx, request)
}

func recoverStream(server any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handle grpc.StreamHandler) (err error) {
	defer recoverInto(&err, info.FullMethod)
	return handle(server, stream)
}
