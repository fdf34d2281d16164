package auth

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// cloud is one entry of clouds.yaml, with its profile, its secure.yaml and its
// region applied.
type cloud struct{ top, auth settings }

// configFile is the clouds of one file, which has no path if none was found.
type configFile struct {
	path   string
	clouds mapping
}

// part is what one file says about a cloud.
type part struct {
	fields mapping
	path   string
}

// loadCloud reads the named cloud. Without a name it reads the only cloud, if
// there is exactly one.
func loadCloud(name, region string, env environment) (cloud, error) {
	dirs := searchDirs(env)
	public, err := findFile("clouds", "clouds", env.get("OS_CLIENT_CONFIG_FILE"), dirs)
	if err != nil {
		return cloud{}, err
	}
	secure, err := findFile("secure", "clouds", env.get("OS_CLIENT_SECURE_FILE"), dirs)
	if err != nil {
		return cloud{}, err
	}

	names := slices.AppendSeq(slices.Collect(maps.Keys(public.clouds)), maps.Keys(secure.clouds))
	slices.Sort(names)
	names = slices.Compact(names)
	file := cmp.Or(public.path, secure.path)
	switch {
	case name == "" && len(names) == 0:
		return cloud{}, nil
	case name == "" && len(names) == 1:
		name = names[0]
	case name == "":
		return cloud{}, fmt.Errorf("no auth_url is given, and %s has several clouds: name one of %q in cloud or OS_CLOUD", file, names)
	case file == "":
		return cloud{}, fmt.Errorf("cloud %q: found no clouds.yaml at OS_CLIENT_CONFIG_FILE or in %s", name, strings.Join(dirs, ", "))
	case !slices.Contains(names, name):
		return cloud{}, fmt.Errorf("cloud %q is not in %s, which has %q", name, file, names)
	}

	parts := []part{{public.clouds.child(name), public.path}, {secure.clouds.child(name), secure.path}}
	entry := cloud{top: settings{}, auth: settings{}}
	if parts, err = entry.addProfile(parts, dirs); err != nil {
		return cloud{}, err
	}
	for _, p := range parts {
		if err := entry.add(p); err != nil {
			return cloud{}, err
		}
	}
	return entry, entry.addRegion(parts, name, region)
}

func (c cloud) add(p part) error {
	var err error
	read := func(fields mapping) settings {
		return gather(func(name string) (string, string) {
			value, problem := fields.text(name)
			if problem != nil {
				err = fmt.Errorf("%s: %w", p.path, problem)
			}
			return value, p.path
		})
	}
	fields := maps.Clone(p.fields)
	delete(fields, string(regionName)) // It may be a list, which addRegion reads.
	maps.Copy(c.top, read(fields))
	maps.Copy(c.auth, read(fields.child("auth")))
	return err
}

// addProfile puts the cloud's entry of clouds-public.yaml before its other parts.
func (c cloud) addProfile(parts []part, dirs []string) ([]part, error) {
	for _, p := range slices.Backward(parts) {
		node := cmp.Or(p.fields["profile"], p.fields["cloud"])
		if node == nil || node.Value == "" {
			continue
		}
		vendors, err := findFile("clouds-public", "public-clouds", "", dirs)
		if vendors.clouds[node.Value] == nil {
			c.top[profile] = setting{value: node.Value, source: p.path + ", but not found in any clouds-public.yaml"}
		}
		return slices.Insert(parts, 0, part{vendors.clouds.child(node.Value), vendors.path}), err
	}
	return parts, nil
}

// addRegion applies the wanted region's values, or the first region's.
func (c cloud) addRegion(parts []part, cloudName, want string) error {
	for _, p := range slices.Backward(parts) {
		listed := cmp.Or(p.fields["regions"], p.fields[string(regionName)])
		var names []string
		for _, region := range items(listed) {
			fields := asMapping(region)
			name := cmp.Or(fields["name"], region).Value
			if want == "" || want == name {
				c.top[regionName] = setting{value: name, source: p.path}
				return c.add(part{fields.child("values"), p.path})
			}
			names = append(names, name)
		}
		// A lone region_name is a default; a list is all that there are.
		if len(names) > 0 && listed.Kind == yaml.SequenceNode {
			return fmt.Errorf("cloud %q in %s has no region %q, only %q", cloudName, p.path, want, names)
		}
		if len(names) > 0 {
			break
		}
	}
	return nil
}

// searchDirs lists the CLI's folders in its order.
func searchDirs(env environment) []string {
	dirs := []string{"."}
	if xdg := env.get("XDG_CONFIG_HOME"); xdg != "" {
		dirs = append(dirs, filepath.Join(xdg, "openstack"))
	}
	if local := env.get("LOCALAPPDATA"); local != "" {
		dirs = append(dirs, filepath.Join(local, "OpenStack", "openstack"))
	}
	if user, err := os.UserConfigDir(); err == nil {
		dirs = append(dirs, filepath.Join(user, "openstack"))
	}
	if home, err := os.UserHomeDir(); err == nil {
		dirs = append(dirs, filepath.Join(home, ".config", "openstack"))
	}
	site := filepath.SplitList(cmp.Or(env.get("XDG_CONFIG_DIRS"), "/etc/xdg"))[0]
	return slices.Compact(append(dirs, filepath.Join(site, "openstack"), "/etc/openstack"))
}

// findFile reads the first file that exists. Like the CLI it passes over those
// that it may not read, such as root's /etc/openstack/secure.yaml.
func findFile(stem, section, override string, dirs []string) (configFile, error) {
	var paths []string
	if override != "" {
		paths = append(paths, override)
	}
	for _, dir := range dirs {
		for _, ext := range []string{".yaml", ".yml", ".json"} {
			paths = append(paths, filepath.Join(dir, stem+ext))
		}
	}
	for _, path := range paths {
		data, err := os.ReadFile(path) //nolint:gosec // The user's own configuration.
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
			continue
		}
		if err != nil {
			return configFile{}, err
		}
		root, err := parseYAML(data)
		if err != nil {
			return configFile{}, fmt.Errorf("%s: %w", path, err)
		}
		return configFile{path: path, clouds: root.child(section)}, nil
	}
	return configFile{}, nil
}
