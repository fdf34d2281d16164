variables {
  project_id = "web"
}

run "sees_only_its_region" {
  variables {
    region_id = "south"
  }
  assert {
    condition     = output.regions == tolist(["south"]) && length(output.findings) == 0
    error_message = "The project should see the south alone, with no finding."
  }
}

run "a_mistyped_region_is_found" {
  variables {
    region_id = "suoth"
  }
  assert {
    condition     = contains(output.findings, "matches_nothing")
    error_message = "The group should match nothing."
  }
}
