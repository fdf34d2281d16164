// Package session holds what a configured provider gives its resources and data sources.
package session

import (
	"context"
	"errors"
	"sync"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Session lasts for one plan or one apply.
type Session struct {
	Client *keystone.Client
	Reads  *cloud.Reads
	Checks *plancheck.Checker

	mu         sync.Mutex
	extensions map[keystone.Extension]error
}

// Require fails if the server lacks the extension. It asks once for each.
func (s *Session) Require(ctx context.Context, ext keystone.Extension) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.extensions == nil {
		s.extensions = map[keystone.Extension]error{}
	}
	if _, asked := s.extensions[ext]; !asked {
		s.extensions[ext] = s.Client.CheckExtension(ctx, ext)
	}
	// Any other failure says nothing about the extension, and the real call will meet it too.
	if err := s.extensions[ext]; errors.Is(err, keystone.ErrUnsupported) {
		return err
	}
	return nil
}
