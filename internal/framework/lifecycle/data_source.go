package lifecycle

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// DataSource describes a data source whose model is M.
type DataSource[M any] struct {
	// Name is the type's name without "keystone_".
	Name        string
	Description string
	Extension   keystone.Extension
	Attributes  map[string]schema.Attribute
	Blocks      map[string]schema.Block
	// Read fills in the results for the model's arguments.
	Read func(ctx context.Context, call Call, config *M) error
}

// New returns the data source in the framework's terms.
func (d DataSource[M]) New() datasource.DataSource { return &data[M]{DataSource: d} }

type data[M any] struct {
	DataSource[M]
	provider Data
}

var _ datasource.DataSourceWithConfigure = (*data[struct{}])(nil)

func (d *data[M]) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_" + d.Name
}

func (d *data[M]) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{MarkdownDescription: d.Description + "\n\n" + servers(d.Extension), Attributes: d.Attributes, Blocks: d.Blocks}
}

func (d *data[M]) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	d.provider, _ = req.ProviderData.(Data)
}

func (d *data[M]) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	model, call, ok := begin[M](ctx, d.provider, req.Config, &resp.Diagnostics)
	if !ok {
		return
	}
	defer call.tellOfFallback()
	if err := d.DataSource.Read(ctx, call, &model); err != nil {
		Report(&resp.Diagnostics, "read", noun(d.Name), err)
		return
	}
	resp.Diagnostics.Append(resp.State.Set(ctx, model)...)
}
