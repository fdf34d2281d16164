provider "keystone" {}
