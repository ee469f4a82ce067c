package astrocyte

import (
	"context"
	"errors"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/grpc/metadata"
	"google.golang.org/protobuf/proto"
)

func (calls *caller) stream(ctx context.Context, description *grpc.StreamDesc, connection *grpc.ClientConn, method string, open grpc.Streamer, options ...grpc.CallOption) (grpc.ClientStream, error) {
	ctx, cancel, err := calls.begin(ctx)
	if err != nil {
		return nil, err
	}
	stream := &replyStream{
		canReplay: !description.ClientStreams,
		cancel:    cancel,
		open: func() (grpc.ClientStream, error) {
			return open(ctx, description, connection, method, options...)
		},
		retry: func(attempt func() *Error) error { return calls.retry(ctx, method, attempt) },
	}
	// A failure to connect is left for the first RecvMsg, so that one count covers all attempts.
	stream.ClientStream, err = stream.open()
	if err != nil {
		if !stream.canReplay {
			cancel()
			return nil, errorOf(err, nil)
		}
		stream.ClientStream = unopenedStream{ctx: ctx, err: err}
	}
	return stream, nil
}

// replyStream starts a call again if it fails before its first message. After that it cannot, since
// the caller would see the beginning twice.
type replyStream struct {
	grpc.ClientStream
	open      func() (grpc.ClientStream, error)
	retry     func(attempt func() *Error) error
	cancel    context.CancelFunc
	canReplay bool
	request   any
}

func (stream *replyStream) SendMsg(request any) error {
	if err := checkSize(request); err != nil {
		stream.cancel()
		return err
	}
	if message, isMessage := request.(proto.Message); isMessage && stream.canReplay {
		stream.request = proto.Clone(message)
	}
	err := stream.ClientStream.SendMsg(request)
	if err == nil || errors.Is(err, io.EOF) {
		return err
	}
	stream.cancel()
	return errorOf(err, nil)
}

func (stream *replyStream) RecvMsg(reply any) error {
	var hasEnded, isRepeat bool
	attempt := func() *Error {
		if isRepeat {
			if err := stream.replay(); err != nil {
				return errorOf(err, nil)
			}
		}
		isRepeat = true
		err := stream.ClientStream.RecvMsg(reply)
		hasEnded = errors.Is(err, io.EOF)
		if err == nil || hasEnded {
			return nil
		}
		header, _ := stream.Header()
		return errorOf(err, header)
	}

	var err error
	if stream.canReplay {
		stream.canReplay = false
		err = stream.retry(attempt)
	} else if failure := attempt(); failure != nil {
		err = failure
	}
	if hasEnded {
		err = io.EOF
	}
	if err != nil {
		stream.cancel()
	}
	return err
}

func (stream *replyStream) replay() error {
	opened, err := stream.open()
	if err != nil {
		return err
	}
	stream.ClientStream = opened
	if err := opened.SendMsg(stream.request); err != nil {
		return err
	}
	return opened.CloseSend()
}

// unopenedStream stands for an attempt that could not connect.
type unopenedStream struct {
	ctx context.Context
	err error
}

func (stream unopenedStream) Context() context.Context     { return stream.ctx }
func (stream unopenedStream) Header() (metadata.MD, error) { return nil, nil }
func (stream unopenedStream) Trailer() metadata.MD         { return nil }
func (stream unopenedStream) SendMsg(any) error            { return nil }
func (stream unopenedStream) CloseSend() error             { return nil }
func (stream unopenedStream) RecvMsg(any) error            { return stream.err }
