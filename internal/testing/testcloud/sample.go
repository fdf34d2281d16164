package testcloud

import "github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"

// Sample is a small cloud: compute and image, each public in north and in
// south, beside Keystone's three endpoints in RegionOne; and two projects.
type Sample struct {
	Compute, Image                                     string
	ComputeNorth, ComputeSouth, ImageNorth, ImageSouth string
	Web, Data                                          string
}

// WholeSample is the size of a [Sample]'s whole catalog.
const WholeSample = 7

// Sample makes a [Sample].
func (c *Cloud) Sample() Sample {
	c.t.Helper()
	c.Region("north", "")
	c.Region("south", "")
	s := Sample{Compute: c.Service("compute"), Image: c.Service("image"), Web: c.Project("web"), Data: c.Project("data")}
	s.ComputeNorth, s.ComputeSouth = c.Endpoint(s.Compute, "public", "north"), c.Endpoint(s.Compute, "public", "south")
	s.ImageNorth, s.ImageSouth = c.Endpoint(s.Image, "public", "north"), c.Endpoint(s.Image, "public", "south")
	return s
}

// Estate is a [Sample] with four groups that no project has yet.
type Estate struct {
	*Cloud
	Sample
	// Keystone matches the three identity endpoints, and Typo nothing.
	Keystone, North, South, Typo string
}

// Estate makes an [Estate].
func (c *Cloud) Estate() Estate {
	c.t.Helper()
	return Estate{
		Cloud: c, Sample: c.Sample(),
		Keystone: c.Group("identity", keystone.EndpointFilters{ServiceID: c.IdentityServiceID}),
		North:    c.Group("north", keystone.EndpointFilters{RegionID: "north"}),
		South:    c.Group("south", keystone.EndpointFilters{RegionID: "south"}),
		Typo:     c.Group("typo", keystone.EndpointFilters{RegionID: "nroth"}),
	}
}
