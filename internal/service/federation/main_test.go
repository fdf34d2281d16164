package federation_test

import (
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testcloud"
)

func TestMain(m *testing.M) { testcloud.Main(m) }
