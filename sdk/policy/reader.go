package policy

import (
	"context"
	"errors"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

// Reader makes the reads of [Cloud.Read] and [Cloud.Apply], so that several policies can share them.
//
// Deprecated: It is exported only for the Terraform provider. It keeps working.
type Reader interface {
	// Catalog returns the services, endpoints and endpoint groups.
	Catalog(ctx context.Context) (catalog.Cloud, error)
	// DomainID returns the ID of the domain with exactly this name, or "" if there is none.
	DomainID(ctx context.Context, name string) (string, error)
	// Domains leaves out those that are gone.
	Domains(ctx context.Context, ids []string) ([]keystone.Named, error)
	// Projects returns those of a domain, or with an empty ID, of the cloud.
	Projects(ctx context.Context, domainID string) ([]keystone.TaggedProject, error)
	// Members returns a group's projects. A deleted group has none.
	// [Cloud.Apply] deletes a group if it has none, so there it must ask the server anew.
	Members(ctx context.Context, groupID string) ([]keystone.Project, error)
	// MembersAmong gives each group those of the projects that have it. Both lists of projects are in order.
	MembersAmong(ctx context.Context, groupIDs, projectIDs []string) (map[string][]string, error)
	// DirectAmong is MembersAmong for endpoints, and their direct associations.
	DirectAmong(ctx context.Context, endpointIDs, projectIDs []string) (map[string][]string, error)
}

// reader returns the reader of a new session, unless the program has given its own.
func (c Cloud) reader(f *Facts, how reads.PolicyReader) Reader {
	if c.Reader != nil {
		return c.Reader
	}
	how.Session = c.session(f)
	how.NeverLists = !how.Options.Batch
	return &how
}

// session makes no list that grows with the cloud for the facts of named or new projects.
func (c Cloud) session(f *Facts) *reads.Session {
	return reads.New(c.Client, reads.Options{Batch: !f.OnlyNamed && !f.OnlyNew, EmptyIfNoFilter: c.EmptyIfNoFilter})
}

func unlessGone(err error) error {
	if errors.Is(err, keystone.ErrNotFound) {
		return nil
	}
	return err
}
