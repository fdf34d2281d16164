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
      - { region: north, url: "https://compute.north.admin/v2.1", interface: admin }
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
  - type: dns
    name: designate
    endpoints:
      - { region: south, url: "https://dns.south.example.com" }

domains:
  - { id: customers, name: customers }

projects:
  - { id: web, name: web, domain: customers, tags: [eu] }
  - { id: shop, name: shop, domain: customers, tags: [eu] }
  - { id: shop-test, name: shop-test, parent: shop }
  - { id: analytics, name: analytics, domain: customers }

users:
  - name: developer
    password: secret
    roles: { web: member, analytics: member }
