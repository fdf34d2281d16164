package projectcatalog

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/association"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/model"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

const concurrentLists = 8

type audit struct {
	Groups           []model.Group     `tfsdk:"endpoint_groups"`
	ProjectGroups    []projectGroup    `tfsdk:"project_endpoint_groups"`
	ProjectEndpoints []projectEndpoint `tfsdk:"project_endpoints"`
	Findings         []finding         `tfsdk:"findings"`
}

type projectGroup struct {
	ProjectID string `tfsdk:"project_id"`
	GroupID   string `tfsdk:"endpoint_group_id"`
}

type projectEndpoint struct {
	ProjectID  string `tfsdk:"project_id"`
	EndpointID string `tfsdk:"endpoint_id"`
}

func auditSource() lifecycle.DataSource[audit] {
	return lifecycle.DataSource[audit]{
		Name: "catalog_audit",
		Description: "Every endpoint group, association and finding of the cloud. It takes one request for each group and each endpoint, " +
			"however many projects there are. Projects without any association are not looked at.",
		Extension: keystone.ExtensionEndpointFilter,
		Attributes: field.Attributes{
			"endpoint_groups": field.List("The groups, in order of ID.", model.GroupAttributes()),
			"project_endpoint_groups": field.List("The associations with groups, in order of project and group.", field.Attributes{
				"project_id":        field.String("The project's ID."),
				"endpoint_group_id": field.String("The group's ID."),
			}),
			"project_endpoints": field.List("The direct associations, in order of project and endpoint.", field.Attributes{
				"project_id":  field.String("The project's ID."),
				"endpoint_id": field.String("The endpoint's ID."),
			}),
			"findings": findingsAttribute("What is wrong: first with groups, then with projects, each in order of ID."),
		},
		Read: readAudit,
	}
}

func readAudit(ctx context.Context, call lifecycle.Call, m *audit) error {
	cloud, err := call.Inventory.Fresh(ctx)
	if err != nil {
		return err
	}
	projects, err := associatedProjects(ctx, call.Client, cloud)
	if err != nil {
		return err
	}
	groups := slices.SortedFunc(slices.Values(cloud.Groups), func(a, b keystone.EndpointGroup) int { return cmp.Compare(a.ID, b.ID) })
	*m = audit{
		Groups:           field.Map(groups, model.NewGroup),
		ProjectGroups:    []projectGroup{},
		ProjectEndpoints: []projectEndpoint{},
		Findings:         field.Map(catalog.New(cloud).Audit(projects), newFinding),
	}
	for _, project := range projects {
		for _, id := range project.GroupIDs {
			m.ProjectGroups = append(m.ProjectGroups, projectGroup{project.ID, id})
		}
		for _, id := range project.EndpointIDs {
			m.ProjectEndpoints = append(m.ProjectEndpoints, projectEndpoint{project.ID, id})
		}
	}
	return nil
}

// associatedProjects returns the projects that have associations, with all IDs in order.
func associatedProjects(ctx context.Context, client *keystone.Client, cloud catalog.Cloud) ([]catalog.Project, error) {
	all := slices.Concat(
		field.Map(cloud.Groups, func(g keystone.EndpointGroup) link { return link{group: true, id: g.ID} }),
		field.Map(cloud.Endpoints, func(e keystone.Endpoint) link { return link{id: e.ID} }),
	)
	slices.SortFunc(all, func(a, b link) int { return cmp.Compare(a.id, b.id) })

	members := make([][]string, len(all))
	lists, ctx := errgroup.WithContext(ctx)
	lists.SetLimit(concurrentLists)
	for i, l := range all {
		projectsOf := client.ProjectEndpoints.Projects
		if l.group {
			projectsOf = client.EndpointGroups.Projects
		}
		lists.Go(func() (err error) {
			members[i], err = association.ProjectIDs(projectsOf(ctx, l.id))
			return err
		})
	}
	if err := lists.Wait(); err != nil {
		return nil, err
	}

	byProject := map[string][]link{}
	for i, l := range all {
		for _, projectID := range members[i] {
			byProject[projectID] = append(byProject[projectID], l)
		}
	}
	return field.Map(slices.Sorted(maps.Keys(byProject)), func(id string) catalog.Project { return withLinks(id, byProject[id]...) }), nil
}
