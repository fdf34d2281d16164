# A fixture for keystone-mock: the cloud that `make demo` filters.
regions:
  - id: north
  - id: south

services:
  - type: compute
    name: nova
    endpoints:
      - { region: north, url: "https://compute.north.example.com/v2.1" }
      - { region: north, url: "https://compute.north.internal/v2.1", interface: internal }
      - { region: south, url: "https://compute.south.example.com/v2.1" }
  - type: image
    name: glance
    endpoints:
      - { region: north, url: "https://image.north.example.com" }
      - { region: south, url: "https://image.south.example.com" }
  - type: object-store
    name: swift
    endpoints:
      - { region: north, url: "https://objects.north.example.com/v1/AUTH_$(project_id)s" }
      - { region: south, url: "https://objects.south.example.com/v1/AUTH_$(project_id)s" }

projects:
  - { id: web, name: web, tags: [eu] }
  - { id: shop, name: shop, tags: [eu] }
  - { id: analytics, name: analytics, tags: [africa] }

users:
  - name: developer
    password: secret
    roles: { web: member }
