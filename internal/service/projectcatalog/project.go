package projectcatalog

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

type project struct {
	ID         types.String `tfsdk:"id"`
	Name       types.String `tfsdk:"name"`
	DomainID   types.String `tfsdk:"domain_id"`
	DomainName types.String `tfsdk:"domain_name"`
	Enabled    types.Bool   `tfsdk:"enabled"`
	Tags       []string     `tfsdk:"tags"`
}

func projectSource() lifecycle.DataSource[project] {
	argument := func(description string, validators ...validator.String) schema.Attribute {
		return schema.StringAttribute{MarkdownDescription: description, Optional: true, Computed: true, Validators: validators}
	}
	id := path.MatchRoot("id")
	return lifecycle.DataSource[project]{
		Name:        "project",
		Description: "One project, by its name or its ID.",
		Extension:   keystone.ExtensionEndpointFilter,
		Attributes: field.Attributes{
			"id":          argument("The project's ID. Give this or `name`.", field.IsID, stringvalidator.ExactlyOneOf(path.MatchRoot("name"))),
			"name":        argument("The project's name. Without a domain, exactly one project of the cloud must have it.", field.NotBlank),
			"domain_id":   argument("The ID of the project's domain.", field.IsID, stringvalidator.ConflictsWith(id, path.MatchRoot("domain_name"))),
			"domain_name": argument("The name of the project's domain.", field.NotBlank, stringvalidator.ConflictsWith(id)),
			"enabled":     field.Bool("Whether the project is enabled."),
			"tags":        field.StringList("The project's tags, in order."),
		},
		Read: readProject,
	}
}

func readProject(ctx context.Context, call lifecycle.Call, m *project) error {
	found, err := findProject(ctx, call, *m)
	if err != nil {
		return err
	}
	// A domain is a project too, and is in no domain.
	if m.DomainName.IsNull() && found.DomainID != "" {
		domain, err := call.Cloud.Client.Domains.Get(ctx, found.DomainID)
		if err != nil {
			return err
		}
		m.DomainName = types.StringValue(domain.Name)
	}
	m.ID, m.Name, m.DomainID = types.StringValue(found.ID), types.StringValue(found.Name), field.Text(found.DomainID)
	m.Enabled, m.Tags = types.BoolValue(found.Enabled), append([]string{}, slices.Sorted(slices.Values(found.Tags))...)
	return nil
}

func findProject(ctx context.Context, call lifecycle.Call, m project) (*keystone.TaggedProject, error) {
	if !m.ID.IsNull() {
		return call.Cloud.Client.Projects.Get(ctx, m.ID.ValueString())
	}
	wanted := keystone.FindOpts{Name: m.Name.ValueString(), DomainID: m.DomainID.ValueString()}
	if !m.DomainName.IsNull() {
		domains, err := keystone.Collect(call.Cloud.Client.Domains.Find(ctx, keystone.FindOpts{Name: m.DomainName.ValueString()}))
		if err != nil || len(domains) == 0 {
			return nil, cmp.Or(err, fmt.Errorf("no domain is named %s", m.DomainName))
		}
		wanted.DomainID = domains[0].ID
	}
	switch found, err := keystone.Collect(call.Cloud.Client.Projects.Find(ctx, wanted)); {
	case err != nil:
		return nil, err
	case len(found) == 1:
		return &found[0], nil
	case len(found) > 1:
		return nil, fmt.Errorf("%d projects are named %s; give the domain_name of one: %s", len(found), m.Name,
			words.Some(field.Map(found, func(p keystone.TaggedProject) string { return call.Cloud.Directory.DomainName(ctx, p.DomainID) })))
	case wanted.DomainID != "":
		return nil, fmt.Errorf("no project of domain %s is named %s", call.Cloud.Directory.DomainName(ctx, wanted.DomainID), m.Name)
	}
	return nil, fmt.Errorf("no project is named %s", m.Name)
}
