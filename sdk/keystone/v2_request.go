package keystone

import (
	"context"
	"net/http"
)

// getV2 reads an object in either format.
func getV2[T any](ctx context.Context, r route, kind v2Kind, convert func(v2Record) T) (*T, error) {
	got, err := r.do(ctx, http.MethodGet, nil, readStatuses...)
	if err != nil {
		return nil, err
	}
	return decodeV2(got, kind, convert)
}

// postV2 sends a template, and reads the resulting object.
func postV2[T any](ctx context.Context, r route, template v2Record, kind v2Kind, convert func(v2Record) T) (*T, error) {
	body, err := r.encodeTemplate(template)
	if err != nil {
		return nil, err
	}
	got, err := r.do(ctx, http.MethodPost, body, http.StatusOK, http.StatusCreated)
	if err != nil {
		return nil, err
	}
	return decodeV2(got, kind, convert)
}

func decodeV2[T any](got reply, kind v2Kind, convert func(v2Record) T) (*T, error) {
	record, err := kind.decode(got)
	if err != nil {
		return nil, err
	}
	return new(convert(*record)), nil
}
