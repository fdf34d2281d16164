# A copy of a cloud's catalogs, for keystone-mock --fixture. It has no users and no federation.
# Keystone does not reveal return_all_endpoints_if_no_filter: correct it if keystone.conf has false.
whole_cloud: true
sign_in_project: 435c5f6b6b2aeb6fbd014ea4cc6c4f4d
return_all_endpoints_if_no_filter: true
regions:
  - id: RegionOne
  - id: north
  - id: south
services:
  - id: 1f692b377b71feaab65ff5fefe557263
    type: dns
    name: designate
    endpoints:
      - id: d7e143eaefbd98703c9b646a551c222c
        interface: public
        region: south
        url: https://dns.south.example.com
  - id: 72f6eb24646ab865cb73632a58e52419
    type: compute
    name: nova
    endpoints:
      - id: 6317ae34face2be25ebd165140d510ca
        interface: admin
        region: north
        url: https://compute.north.admin/v2.1
      - id: 899022de10907334a8116d4e96fb3b3a
        interface: public
        region: south
        url: https://compute.south.example.com/v2.1
      - id: a43ee2ab50ebbd27818236d487aad486
        interface: internal
        region: north
        url: https://compute.north.internal/v2.1
      - id: b59926e62905b4c11608daabdcad917f
        interface: public
        region: north
        url: https://compute.north.example.com/v2.1
  - id: b4d3bece28bb83d7787f850f36c72574
    type: image
    name: glance
    endpoints:
      - id: 01404ca8ace4e45b6d107673aaa4c892
        interface: public
        region: south
        url: https://image.south.example.com
      - id: 059b7d248b9d36a37a8b3be69ee5db78
        interface: public
        region: north
        url: https://image.north.example.com
  - id: b793a7dd422a02b525d3287945a12a41
    type: object-store
    name: swift
    endpoints:
      - id: 3909be09b728f30471ca5df14f15fb8e
        interface: public
        region: north
        url: https://objects.north.example.com/v1/AUTH_$(project_id)s
      - id: 9293a3e700996343fbbef796cf1f803d
        interface: public
        region: south
        url: https://objects.south.example.com/v1/AUTH_$(project_id)s
  - id: identity
    type: identity
    name: keystone
    endpoints:
      - id: 07b41d50c70d4bdf0207636e77ad81b4
        interface: internal
        region: RegionOne
      - id: 99d0ebd16b1b6bd0b6b63b67764a47ff
        interface: admin
        region: RegionOne
      - id: d2735f96ff5241c3b347e995b753fb0b
        interface: public
        region: RegionOne
endpoint_groups: []
domains:
  - id: customers
    name: customers
  - id: default
    name: Default
projects:
  - id: 435c5f6b6b2aeb6fbd014ea4cc6c4f4d
    name: admin
    domain: default
  - id: analytics
    name: analytics
    domain: customers
  - id: shop
    name: shop
    domain: customers
    tags: [eu]
  - id: web
    name: web
    domain: customers
    tags: [eu]
  - id: shop-test
    name: shop-test
    domain: customers
    parent: shop
