// Package export writes what decides a cloud's catalogs as a fixture for the mock. It only reads.
package export

import (
	"bytes"
	"context"
	"fmt"
	"io"

	"go.yaml.in/yaml/v3"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

const heading = `# A copy of a cloud's catalogs, for keystone-mock --fixture. It has no users and no federation.
# Keystone does not reveal return_all_endpoints_if_no_filter: correct it if keystone.conf has false.
`

// Cloud returns the fixture, or nothing if any read fails. It says on progress what it is reading.
func Cloud(ctx context.Context, client *keystone.Client, progress io.Writer) ([]byte, error) {
	found, err := read(ctx, client, progress)
	if err != nil {
		return nil, err
	}
	file := bytes.NewBufferString(heading)
	encoder := yaml.NewEncoder(file)
	encoder.SetIndent(2)
	if err := encoder.Encode(newFixture(found)); err != nil {
		return nil, fmt.Errorf("writing the fixture: %w", err)
	}
	if _, err := keystonemock.New(keystonemock.Options{Fixture: file.Bytes()}); err != nil {
		return nil, fmt.Errorf("the lists do not fit together. If the cloud has changed while they were read, try again: %w", err)
	}
	return file.Bytes(), nil
}

// cloud is what has been read.
type cloud struct {
	catalog.Cloud
	associated   []catalog.Project
	projects     []keystone.TaggedProject
	domains      []keystone.Named
	ownProjectID string
}

// read lists the projects after the associations, and the domains last, so that a sign-up meanwhile leaves no reference to nothing.
func read(ctx context.Context, client *keystone.Client, progress io.Writer) (c cloud, err error) {
	session := reads.New(client, reads.Options{Batch: true})
	step := func(what string, read func() error) {
		if err == nil {
			fmt.Fprintf(progress, "Reading %s\n", what)
			if err = read(); err != nil {
				err = fmt.Errorf("reading %s: %w", what, err)
			}
		}
	}
	var now *reads.Snapshot
	step("the services, endpoints and groups", func() (err error) { now, err = session.Inventory.Fresh(ctx); return err })
	if err != nil {
		return c, err
	}
	for _, entry := range now.Matches(keystone.EndpointFilters{}) {
		if entry.Service.ID == "" {
			return c, fmt.Errorf("the service of the endpoint %s has come or gone during the reads; try again", entry.Endpoint.ID)
		}
	}
	c.Cloud, c.ownProjectID = now.Cloud, client.Scope().ProjectID
	// The inventory goes on without the regions if it cannot list them.
	step("the regions", func() (err error) { c.Regions, err = keystone.Collect(client.Regions.List(ctx)); return err })
	step(fmt.Sprintf("the projects of %d groups and %d endpoints", len(c.Groups), len(c.Endpoints)), func() (err error) {
		c.associated, err = session.Memberships.CachedAssociated(ctx, now)
		return err
	})
	step("which projects are the services'", func() (err error) { c.ServiceProjectIDs, err = client.Projects.ServiceProjectIDs(ctx); return err })
	step("the projects", func() (err error) { c.projects, err = session.Directory.FreshProjects(ctx, ""); return err })
	step("the domains", func() (err error) {
		c.domains, err = keystone.Collect(client.Domains.Find(ctx, keystone.FindOpts{}))
		return err
	})
	return c, err
}
