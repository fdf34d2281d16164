package provider

import (
	"context"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
)

// NewServer returns the provider as Terraform speaks to it.
func NewServer(version string) tfprotov6.ProviderServer {
	return server{providerserver.NewProtocol6(keystoneProvider{version})().(withLists)}
}

// server keeps memory flat. The framework holds on to the context of every call
// until the process ends, and with it that call's loggers and gRPC stream: some
// 100 kB for each resource in a plan. So the calls that come once for each
// instance get a context that lets go of all that when the call returns.
type server struct{ withLists }

// withLists has the calls of terraform query too. They are optional, so a wrapper that lacked them would hide them in silence.
type withLists interface {
	tfprotov6.ProviderServer
	tfprotov6.ListResourceServer
}

// GetProviderSchema gives Terraform as sets what the framework handles as lists.
func (s server) GetProviderSchema(ctx context.Context, req *tfprotov6.GetProviderSchemaRequest) (*tfprotov6.GetProviderSchemaResponse, error) {
	resp, err := s.withLists.GetProviderSchema(ctx, req)
	if err != nil {
		return nil, err
	}
	for schema, path := range map[*tfprotov6.Schema][]string{
		resp.ResourceSchemas["keystone_service_provider_group"]:    {"service_provider_ids"},
		resp.DataSourceSchemas["keystone_service_provider_group"]:  {"service_provider_ids"},
		resp.DataSourceSchemas["keystone_service_provider_groups"]: {"service_provider_groups", "service_provider_ids"},
	} {
		if err := field.AsSet(schema.Block.Attributes, path); err != nil {
			return nil, err
		}
	}
	return resp, nil
}

func (s server) ValidateResourceConfig(ctx context.Context, req *tfprotov6.ValidateResourceConfigRequest) (*tfprotov6.ValidateResourceConfigResponse, error) {
	return lend(ctx, req, s.withLists.ValidateResourceConfig)
}

func (s server) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	return lend(ctx, req, s.withLists.UpgradeResourceState)
}

func (s server) UpgradeResourceIdentity(ctx context.Context, req *tfprotov6.UpgradeResourceIdentityRequest) (*tfprotov6.UpgradeResourceIdentityResponse, error) {
	return lend(ctx, req, s.withLists.UpgradeResourceIdentity)
}

func (s server) ReadResource(ctx context.Context, req *tfprotov6.ReadResourceRequest) (*tfprotov6.ReadResourceResponse, error) {
	return lend(ctx, req, s.withLists.ReadResource)
}

func (s server) PlanResourceChange(ctx context.Context, req *tfprotov6.PlanResourceChangeRequest) (*tfprotov6.PlanResourceChangeResponse, error) {
	return lend(ctx, req, s.withLists.PlanResourceChange)
}

func (s server) ApplyResourceChange(ctx context.Context, req *tfprotov6.ApplyResourceChangeRequest) (*tfprotov6.ApplyResourceChangeResponse, error) {
	return lend(ctx, req, s.withLists.ApplyResourceChange)
}

func (s server) ImportResourceState(ctx context.Context, req *tfprotov6.ImportResourceStateRequest) (*tfprotov6.ImportResourceStateResponse, error) {
	return lend(ctx, req, s.withLists.ImportResourceState)
}

func (s server) ValidateDataResourceConfig(ctx context.Context, req *tfprotov6.ValidateDataResourceConfigRequest) (*tfprotov6.ValidateDataResourceConfigResponse, error) {
	return lend(ctx, req, s.withLists.ValidateDataResourceConfig)
}

func (s server) ReadDataSource(ctx context.Context, req *tfprotov6.ReadDataSourceRequest) (*tfprotov6.ReadDataSourceResponse, error) {
	return lend(ctx, req, s.withLists.ReadDataSource)
}

func (s server) CallFunction(ctx context.Context, req *tfprotov6.CallFunctionRequest) (*tfprotov6.CallFunctionResponse, error) {
	return lend(ctx, req, s.withLists.CallFunction)
}

func lend[Request, Response any](ctx context.Context, req Request, call func(context.Context, Request) (Response, error)) (Response, error) {
	own, cancel := context.WithCancel(context.Background())
	defer cancel()
	defer context.AfterFunc(ctx, cancel)()

	lent := &loan{Context: own}
	lent.values.Store(&ctx)
	defer lent.values.Store(nil)
	return call(lent, req)
}

// loan is a context that has another's values only for a time.
type loan struct {
	context.Context
	values atomic.Pointer[context.Context]
}

func (l *loan) Value(key any) any {
	// Package context finds its own cancellation through Value.
	if own := l.Context.Value(key); own != nil {
		return own
	}
	if lender := l.values.Load(); lender != nil {
		return (*lender).Value(key)
	}
	return nil
}
