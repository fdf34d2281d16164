package keystone

import (
	"context"
	"errors"
	"fmt"
	"iter"
)

// ServiceEntry is a service's URLs in one region, as Identity v2.0 has them.
type ServiceEntry struct {
	Type string
	// Name is required by the 2011 server, where it and Type must name a
	// service. The document has it in XML only, so JSON replies may lack it.
	Name   string
	Region string
	// In a template's URLs, %tenant_id% stands for the tenant's ID.
	PublicURL, InternalURL, AdminURL string
	Version                          APIVersion
}

// APIVersion is the version of a service's API.
type APIVersion struct {
	ID string
	// Info and List are the URLs that describe this version, and list them all. They need an ID.
	Info, List string
}

// answers reports whether e is how a server would return the given entry.
func (e ServiceEntry) answers(given ServiceEntry) bool {
	if e.Name == "" || given.Name == "" {
		e.Name = given.Name
	}
	return e == given
}

// EndpointTemplate is an entry that tenants' catalogs can have.
type EndpointTemplate struct {
	ID string
	ServiceEntry
	// Global puts the template in every tenant's catalog.
	Global bool
	// Enabled is stored by the 2011 server, whose tokens have the template either way.
	Enabled bool
}

func (t EndpointTemplate) identity() string { return t.ID }

func (r v2Record) template() EndpointTemplate {
	// The server leaves out what is false.
	return EndpointTemplate{ID: string(r.ID), ServiceEntry: r.entry(), Global: r.Global != nil && *r.Global, Enabled: r.Enabled != nil && *r.Enabled}
}

// EndpointTemplateCreateOpts describe a new template.
type EndpointTemplateCreateOpts struct {
	ServiceEntry
	Global, Enabled bool
	// ID asks for an ID, as the document allows. The 2011 server chooses its own all the same.
	ID string
}

// EndpointTemplateListOpts narrow a list of templates.
type EndpointTemplateListOpts struct {
	ServiceID string
}

// EndpointTemplateClient manages endpoint templates. The document has no update;
// the 2011 server has a PUT, which this client does not use. It needs [ExtensionCatalog].
type EndpointTemplateClient struct{ api api }

// Create makes a template.
func (c *EndpointTemplateClient) Create(ctx context.Context, opts EndpointTemplateCreateOpts) (*EndpointTemplate, error) {
	if v := opts.Version; v.ID == "" && v != (APIVersion{}) {
		return nil, errors.New("a version with Info or List needs an ID: without one, the 2011 server never returns them")
	}
	record := newRecord(opts.ServiceEntry)
	record.ID, record.Global, record.Enabled = v2ID(opts.ID), &opts.Global, &opts.Enabled
	made, err := creation[EndpointTemplate]{
		lock: "endpoint template " + opts.Type + " " + opts.Region + " " + opts.PublicURL,
		send: func(ctx context.Context) (*EndpointTemplate, error) {
			return postV2(ctx, c.api.at("OS-KSCATALOG/endpointTemplates"), record, templateKind, v2Record.template)
		},
		lookalikes: func(ctx context.Context) ([]EndpointTemplate, error) {
			return matching(c.List(ctx, EndpointTemplateListOpts{}), func(t EndpointTemplate) bool {
				return t.answers(opts.ServiceEntry) && t.Global == opts.Global && t.Enabled == opts.Enabled
			})
		},
		remove: c.Delete,
	}.run(ctx, c.api.connection)
	// XML leaves out what is false, and a server may take an absent enabled for true, as the extension's XML schema does.
	if err == nil && ((made.Global && !opts.Global) || (made.Enabled && !opts.Enabled)) {
		const wider = "the server made the template %s global or enabled though it was not asked to; use the JSON format"
		if err := c.Delete(ctx, made.ID); err != nil {
			return nil, fmt.Errorf(wider+", and delete that template, since this failed: %s", made.ID, err.Error())
		}
		return nil, fmt.Errorf(wider+". That template is deleted again", made.ID)
	}
	return made, err
}

// Get returns a template.
func (c *EndpointTemplateClient) Get(ctx context.Context, id string) (*EndpointTemplate, error) {
	return getV2(ctx, c.api.at("OS-KSCATALOG/endpointTemplates/{}", id), templateKind, v2Record.template)
}

// Delete removes a template, and the tenant endpoints made from it.
func (c *EndpointTemplateClient) Delete(ctx context.Context, id string) error {
	return remove(ctx, c.api.at("OS-KSCATALOG/endpointTemplates/{}", id))
}

// List returns the cloud's templates.
func (c *EndpointTemplateClient) List(ctx context.Context, opts EndpointTemplateListOpts) iter.Seq2[EndpointTemplate, error] {
	return listV2(ctx, c.api.at("OS-KSCATALOG/endpointTemplates").where("serviceId", opts.ServiceID), templateKind, v2Record.template)
}
