package auth

import (
	"cmp"
	"maps"
	"strings"
)

// fileWins are the settings for which the CLI prefers a cloud's auth section to
// the environment.
var fileWins = []key{
	projectID, projectName, userDomainID, userDomainName,
	projectDomainID, projectDomainName, domainID, domainName, token,
}

// resolve merges the arguments, the environment and clouds.yaml.
func resolve(cfg Config, env environment) (settings, error) {
	arguments, variables := cfg.settings(), env.settings()
	found := maps.Clone(variables)

	name := cmp.Or(cfg.Cloud, env.get("OS_CLOUD"))
	hasURL := cmp.Or(arguments.get(authURL), variables.first(authURL, endpoint)) != ""
	if name != "" || (!hasURL && !env.ignored) {
		entry, err := loadCloud(name, cmp.Or(cfg.Region, variables.get(regionName)), env)
		if err != nil {
			return nil, err
		}
		if cfg.Cloud != "" {
			found.overrule(entry.beneath(nil), fromNamedCloud)
		} else {
			found = entry.beneath(variables)
		}
	}
	found.overrule(arguments, fromArgument)
	if cfg.SystemScope != nil && !*cfg.SystemScope {
		delete(found, systemScope)
	}

	// Vendors' entries write URLs such as https://{region_name}.example.com.
	if u, ok := found[authURL]; ok {
		u.value = strings.ReplaceAll(u.value, "{region_name}", found.get(regionName))
		found[authURL] = u
	}
	return found, nil
}

// beneath combines a cloud with the environment as the CLI does.
func (c cloud) beneath(variables settings) settings {
	merged := settings{}
	maps.Copy(merged, c.auth)
	maps.Copy(merged, c.top)
	for k, variable := range variables {
		if variable.rank >= ambient || merged.get(k) == "" {
			merged[k] = variable
		}
	}
	for _, k := range fileWins {
		if inFile, ok := c.auth[k]; ok {
			merged[k] = inFile
		}
	}
	return merged
}
