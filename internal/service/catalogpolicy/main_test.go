package catalogpolicy_test

import (
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

func TestMain(m *testing.M) { testcloud.Main(m) }
