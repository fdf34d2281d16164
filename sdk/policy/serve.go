package policy

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

// ErrNotSelected means that a policy gives a project nothing. The error that wraps it says why. Nothing was written, so a new project is still not filtered.
var ErrNotSelected = errors.New("the policy gives the project nothing")

// Unchecked is the finding of [Cloud.Serve] for a check that it could not make.
const Unchecked catalog.Code = "unchecked"

// Serve gives one project what the policy's rules say, as at its sign-up. A nil error means that the project has that.
// After any other it can be called again, and does only what is left. It is safe for concurrent use.
//
// It checks the project once it has written. So no finding stops it, [catalog.Unexpected] included: a filtered project is
// better than an open one. For a new project it takes at most 20 reads, and a write for each of its groups. Groups that are
// missing take three reads more, and a read and a write each. Calls within one process make each once.
func (c Cloud) Serve(ctx context.Context, p Policy, projectID string) ([]catalog.Finding, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	session := c.session(&Facts{OnlyNamed: true})
	c.Reader = &reads.PolicyReader{Session: session, NeverLists: true}
	facts, err := c.ReadProjects(ctx, p, projectID)
	if err != nil {
		return nil, err
	}
	withoutExpectations := p
	withoutExpectations.Expect = nil
	plan, project := withoutExpectations.Plan(facts), facts.Projects[0]
	now, err := readCatalog(ctx, c.Reader) // The session has it already.
	if err != nil {
		return nil, err
	}
	if why := plan.whyNothing(project, now); why != "" {
		return nil, errors.Join(fmt.Errorf("project %s: %w. %s", facts.projectName(project.ID), ErrNotSelected, why), plan.Err)
	}
	// Another call may have made a missing group by now.
	c.Reader = &reads.PolicyReader{Session: session, NeverLists: true, FreshCatalog: plan.makesGroups()}
	after, err := c.Apply(ctx, plan)
	if err != nil {
		return nil, err
	}
	if len(after.Projects) == 0 {
		return nil, fmt.Errorf("project %s has been deleted meanwhile: %w", facts.projectName(project.ID), keystone.ErrNotFound)
	}
	if now, err = readCatalog(ctx, &reads.PolicyReader{Session: session}); err != nil { // It is newer if the apply has read it again.
		return nil, err
	}
	served := p.Plan(after)
	if why := served.whyNothing(project, now); why != "" {
		return nil, fmt.Errorf("project %s has its groups, but endpoints have been deleted meanwhile. %s", facts.projectName(project.ID), why)
	}
	findings, err := served.checkServed(ctx, session, now)
	if err != nil {
		findings = append(findings, catalog.Finding{Code: Unchecked, Message: "The project has its groups, but a check could not be made: " + err.Error()})
	}
	return p.unaccepted(findings), nil
}

// checkServed checks the one project of a plan that has nothing left to write. Beside an error it returns what it has found.
func (p *Plan) checkServed(ctx context.Context, session *reads.Session, cloud catalog.Cloud) (findings []catalog.Finding, err error) {
	project := p.Facts.Projects[0]
	isService, unknown := session.Client.Projects.IsServiceProject(ctx, project.ID)
	if isService {
		cloud.ServiceProjectIDs = []string{project.ID}
	}
	then := p.addedTo(cloud)
	if findings, err = p.checkGroups(then); err != nil {
		return nil, err
	}
	findings = append(findings, p.checkBlocks(then)...)
	has := project.associations()
	if !p.Facts.Exclusive { // Then the facts lack its other associations.
		has, err = reads.BeforeMove(ctx, session.Client, then, assoc.Move{ProjectID: project.ID})
	}
	if err == nil && !project.Disabled {
		findings = append(findings, then.CheckProject(has)...)
	}
	return findings, errors.Join(unknown, err)
}

// addedTo returns a cloud with the plan's own groups, some of which are yet to be made, or have been since it was read.
func (p *Plan) addedTo(cloud catalog.Cloud) *reads.Snapshot {
	cloud.Groups = slices.Concat(cloud.Groups, p.Groups)
	return reads.NewSnapshot(cloud)
}
