package policy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/parallel"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// outcome is what has become of one project's change.
type outcome struct {
	left Change
	gone bool
	err  error
}

// changeProjects also brings the facts' projects up to date.
func (a *application) changeProjects(ctx context.Context) error {
	changes := a.ordered(a.writer.Changes(a.Plan))
	a.replan(a.Facts.clone()) // The writer may keep the plan that it has seen.
	outcomes := make([]*outcome, len(changes))
	for i, change := range changes {
		outcomes[i] = &outcome{left: change}
	}
	err := parallel.Each(ctx, outcomes, func(o *outcome) error {
		projectID := o.left.ProjectID
		if *o = a.write(ctx, o.left); o.err != nil && !a.Facts.OnlyNew {
			return fmt.Errorf("project %s: %w", a.Facts.projectName(projectID), o.err)
		}
		return nil
	})
	if err == nil {
		err = a.unserved(outcomes)
	}
	a.record(outcomes)
	if err != nil && len(changes) > 0 {
		return fmt.Errorf("%w\n\n%s", err, progress(changes, outcomes))
	}
	return err
}

func (a *application) write(ctx context.Context, change Change) (o outcome) {
	var obstacle error
	if a.opens(change.ProjectID, a.matchingNow) {
		obstacle = errNothingLeft
	}
	for _, l := range change.Add {
		obstacle = cmp.Or(obstacle, a.unmade[l.ID])
	}
	if obstacle != nil {
		return outcome{left: change, err: obstacle}
	}
	if o.left, o.err = a.writer.Write(ctx, change); o.err != nil {
		if _, lookup := a.client.Projects.Get(ctx, change.ProjectID); errors.Is(lookup, keystone.ErrNotFound) {
			o.gone, o.err = true, nil
		}
	}
	return o
}

// record puts in the facts what the plan changes, less what is left of that.
func (a *application) record(outcomes []*outcome) {
	planned, byProject := map[string]Change{}, map[string]outcome{}
	for _, change := range a.Changes {
		planned[change.ProjectID] = change
	}
	for _, o := range outcomes {
		byProject[o.left.ProjectID] = *o
	}
	a.Facts.Projects = slices.DeleteFunc(a.Facts.Projects, func(p Project) bool { return byProject[p.ID].gone })
	for i, p := range a.Facts.Projects {
		change, left := planned[p.ID], byProject[p.ID].left
		removed := sets.Except(change.Remove, left.Remove)
		a.Facts.Projects[i].GroupIDs = sets.Sorted(groupIDsOf(sets.Except(append(linksTo(p.GroupIDs), change.Add...), slices.Concat(removed, left.Add))))
		a.Facts.Projects[i].Others = sets.Except(p.Others, removed)
	}
}

// unserved names the new projects that could not be served, and for the first few, why.
func (a *application) unserved(outcomes []*outcome) error {
	const most = 3
	causes := map[string]error{}
	maps.Copy(causes, a.Unservable)
	for _, o := range outcomes {
		if o.err != nil {
			causes[o.left.ProjectID] = o.err
		}
	}
	var errs []error
	var rest []string
	for _, p := range a.Facts.Projects {
		if cause := causes[p.ID]; cause != nil && len(errs) < most {
			errs = append(errs, fmt.Errorf("project %s has not got its groups: %w", a.Facts.projectName(p.ID), cause))
		} else if cause != nil {
			rest = append(rest, quote(p.Name))
		}
	}
	if rest != nil {
		errs = append(errs, fmt.Errorf("nor have these: %s", words.List(rest, mostNamed)))
	}
	return errors.Join(errs...)
}

// progress says how far the changes have come.
func progress(changes []Change, outcomes []*outcome) string {
	done, inPart := 0, 0
	for i, o := range outcomes {
		if o.left.writes() == 0 {
			done++
		} else if o.left.writes() < changes[i].writes() {
			inPart++
		}
	}
	text := fmt.Sprintf("Done: %d of the %s to change", done, words.Count(len(changes), "project"))
	if inPart > 0 {
		text += fmt.Sprintf(", and %d in part", inPart)
	}
	return text
}

// ordered puts what a project needs most first among its additions, and last among its removals.
func (a *application) ordered(changes []Change) []Change {
	now, ordered := reads.NewSnapshot(a.now), make([]Change, len(changes))
	for i, change := range changes {
		move := now.Ordered(change.move())
		// A deleted group or endpoint has taken its associations with it.
		move.Remove = slices.DeleteFunc(move.Remove, func(l assoc.Link) bool { return !now.Has(l) })
		ordered[i] = Change{ProjectID: move.ProjectID, Add: assoc.As[Link](move.Add), Remove: assoc.As[Link](move.Remove)}
	}
	return ordered
}

func (f *Facts) projectName(id string) string {
	if i := slices.IndexFunc(f.Projects, func(p Project) bool { return p.ID == id }); i >= 0 {
		return quote(f.Projects[i].Name) + " (" + id + ")"
	}
	return id
}
