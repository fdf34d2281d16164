regions: [{ id: north }, { id: south }]
services:
  - type: compute
    name: nova
    endpoints:
      - { region: north, url: "https://compute.north.example.com" }
      - { region: north, url: "https://compute.north.internal", interface: internal }
      - { region: south, url: "https://compute.south.example.com" }
endpoint_groups:
  - { id: identity, name: identity, filters: { service_id: identity } }
  - { id: north, name: north, filters: { region_id: north } }
  - { id: south, name: south, filters: { region_id: south } }
projects:
  - { id: 3f2a, name: web, tags: [eu], endpoint_groups: [identity, north] }
  - { id: 91c4, name: shop, tags: [eu], endpoint_groups: [identity, north] }
  - { id: 7be0, name: analytics, endpoint_groups: [south] }
  - { id: d85e, name: trial }
