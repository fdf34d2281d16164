package reads

import (
	"context"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Inventory reads the services, endpoints, groups and regions, and which projects are the services'.
type Inventory struct {
	client *keystone.Client
	opts   Options

	// reading lets one read run at a time, so that those who come meanwhile share the next.
	reading sync.Mutex

	mu sync.Mutex
	// latest has begun; next has not.
	latest, next *attempt[*Snapshot]

	retries retries
	// regions only improve suggestions, so they are read once a run, and may be missing.
	regions memo[[]keystone.Region]
	// serviceProjects are read once a run, since no apply of this provider changes them.
	serviceProjects memo[[]string]
	// bare and complete are the last argument and result of [Inventory.WithServiceProjects].
	bare, complete *Snapshot
}

// Recent returns the cloud as last read, or as it is now if the last read
// failed, or lacked something that the project has.
func (i *Inventory) Recent(ctx context.Context, needs catalog.Project) (*Snapshot, error) {
	i.mu.Lock()
	latest := i.latest
	i.mu.Unlock()
	if latest == nil {
		return i.Fresh(ctx)
	}
	cloud, err := latest.get(ctx, nil)
	if (err != nil && i.retries.allows()) || (err == nil && cloud.Missing(needs) != nil) {
		return i.Fresh(ctx)
	}
	return cloud, err
}

// Fresh returns the cloud from a read that begins after the call does. Another
// provider may have added endpoints since the last.
func (i *Inventory) Fresh(ctx context.Context) (*Snapshot, error) {
	i.mu.Lock()
	if i.next == nil {
		i.next = new(attempt[*Snapshot])
	}
	next := i.next
	i.mu.Unlock()

	return next.get(ctx, func() (*Snapshot, error) {
		i.reading.Lock()
		defer i.reading.Unlock()
		i.mu.Lock()
		i.latest, i.next = next, nil
		i.mu.Unlock()
		cloud, err := i.read(ctx)
		i.retries.note(err)
		return cloud, err
	})
}

// Invalidate notes that the provider has written a group.
func (i *Inventory) Invalidate() {
	i.mu.Lock()
	defer i.mu.Unlock()
	i.latest = nil
}

func (i *Inventory) read(ctx context.Context) (*Snapshot, error) {
	cloud := catalog.Cloud{EmptyIfNoFilter: i.opts.EmptyIfNoFilter}
	var lists errgroup.Group
	lists.Go(func() (err error) {
		cloud.Services, err = keystone.Collect(i.client.Services.List(ctx))
		return err
	})
	lists.Go(func() (err error) {
		cloud.Endpoints, err = keystone.Collect(i.client.Endpoints.List(ctx))
		return err
	})
	lists.Go(func() (err error) {
		cloud.Groups, err = keystone.Collect(i.client.EndpointGroups.List(ctx, keystone.GroupListOpts{}))
		return err
	})
	cloud.Regions, _ = i.regions.get(ctx, func() ([]keystone.Region, error) { return keystone.Collect(i.client.Regions.List(ctx)) })
	if err := lists.Wait(); err != nil {
		return nil, err
	}
	return NewSnapshot(cloud), nil
}

// WithServiceProjects returns the cloud as findings need it. That takes up to eight requests, so it is left until one does.
func (i *Inventory) WithServiceProjects(ctx context.Context, now *Snapshot) *Snapshot {
	ids, err := i.serviceProjects.get(ctx, func() ([]string, error) { return i.client.Projects.ServiceProjectIDs(ctx) })
	i.mu.Lock()
	defer i.mu.Unlock()
	if i.bare != now || (i.complete.ServiceProjectsErr == nil) != (err == nil) {
		cloud := now.Cloud
		cloud.ServiceProjectIDs = ids
		i.bare, i.complete = now, NewSnapshot(cloud)
		i.complete.ServiceProjectsErr = err
	}
	return i.complete
}
