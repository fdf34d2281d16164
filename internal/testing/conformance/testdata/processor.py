"""Runs Keystone's own rule processor on each line of JSON, and prints the outcome in the shape of mapping.Result."""
import json
import logging
import sys
import warnings

from keystone import conf, exception
from keystone.federation import utils

conf.configure()
warnings.simplefilter("ignore")
logging.disable()


class SortedSet(set):
    """A set's order is chance. This is one of its orders."""

    def __iter__(self):
        return iter(sorted(super().__iter__()))

    def intersection(self, other):
        return SortedSet(super().intersection(other))

    def difference(self, other):
        return SortedSet(super().difference(other))


utils.set = SortedSet


def domain(owner):
    found = owner.get("domain") or {}
    return {"ID": found.get("id", ""), "Name": found.get("name", "")}


def outcome(case):
    if case["Validate"]:
        utils.validate_mapping_structure({"rules": case["Rules"], "schema_version": case["Version"]})
    processor = utils.RuleProcessorToHonorDomainOption if case["Version"] == "2.0" else utils.RuleProcessor
    try:
        got = processor("test", case["Rules"]).process({name: ";".join(values) for name, values in case["Assertion"].items()})
        # The login reads each group so, and fails on one that is plain text.
        groups = sorted({(g["name"], domain(g)["ID"], domain(g)["Name"]) for g in got["group_names"]})
    except Exception as error:
        if isinstance(error, exception.ValidationError) and "Could not map any" in str(error):
            return {}
        return {"Failed": True}
    user = got["user"]
    return {
        "Matched": True,
        "User": {"ID": user.get("id"), "Name": user.get("name"), "Email": user.get("email"), "Type": user["type"], "Domain": domain(user)},
        "GroupIDs": sorted(got["group_ids"]),
        "Groups": [{"Name": name, "Domain": {"ID": id, "Name": domain_name}} for name, id, domain_name in groups],
        "Projects": [{"Name": p["name"], "Roles": [r["name"] for r in p["roles"]], "Domain": domain(p)} for p in got["projects"]],
    }


for line in sys.stdin.buffer:
    print(json.dumps(outcome(json.loads(line))))
