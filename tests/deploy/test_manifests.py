"""The manifests fit the product and each other. .ci/deploy checks them against their schemas."""

import re
import subprocess

import click
import pytest
import yaml

from benchmarks.cluster import free_port, wait_for
from taktline import Client, Options
from taktline_cli.main import app
from tests.stacks import FAR, ROOT, small, tool

DEPLOY = ROOT / "deploy"
COMPONENT = "app.kubernetes.io/component"


@pytest.fixture(scope="module", params=["trial", "production"])
def resources(request):
    command = [tool("kubectl"), "kustomize", DEPLOY / "kubernetes/overlays" / request.param]
    return list(yaml.safe_load_all(subprocess.check_output(command)))


def specs(resources, *kinds):
    return [each["spec"] for each in resources if each["kind"] in kinds]


def pods(resources):
    templates = [spec["template"] for spec in specs(resources, "Deployment", "StatefulSet")]
    return {each["metadata"]["labels"][COMPONENT]: each for each in templates}


def assert_runs(arguments, variables):
    command = app.commands[arguments[0]]
    command.make_context(arguments[0], arguments[1:]).close()
    known = {each.envvar for each in command.params if isinstance(each, click.Option)}
    assert {name for name in variables if name.startswith("TAKTLINE_")} <= known
    assert "TAKTLINE_REDIS" in variables


def selects(selector, labels):
    return selector.get("matchLabels", {}).items() <= labels.items() and all(
        labels.get(each["key"]) in each["values"] for each in selector.get("matchExpressions", ())
    )


def test_the_commands_take_what_the_pods_give_them(resources):
    maps = {each["metadata"]["name"]: each.get("data") for each in resources}
    for name in ("front-end", "worker"):
        (container,) = pods(resources)[name]["spec"]["containers"]
        shared = maps[container["envFrom"][0]["configMapRef"]["name"]]
        assert_runs(container["args"], [*shared, *(each["name"] for each in container["env"])])


def test_the_commands_take_what_compose_gives_them():
    services = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
    for name in ("front-end", "worker"):
        assert_runs(services[name]["command"], services[name]["environment"])
    for service in services.values():
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ()))
        for volume in service.get("volumes", ()):
            assert not volume.startswith(".") or (DEPLOY / volume.partition(":")[0]).exists()


def test_prometheus_can_mount_the_rules_and_all_else_is_in_one_namespace(resources):
    for each in resources:
        is_monitoring = each["metadata"]["name"] in ("taktline-alerts", "taktline-dashboard")
        assert each["metadata"]["namespace"] == ("monitoring" if is_monitoring else "taktline")


def test_every_pod_is_confined_probed_and_budgeted(resources):
    budgets = [spec["selector"] for spec in specs(resources, "PodDisruptionBudget")]
    assert pods(resources).keys() == {"front-end", "worker", "redis"}
    for pod in pods(resources).values():
        (container,) = pod["spec"]["containers"]
        assert pod["spec"]["securityContext"]["runAsNonRoot"]
        assert container["securityContext"]["readOnlyRootFilesystem"]
        assert {"livenessProbe", "readinessProbe"} <= container.keys()
        assert container["resources"]["limits"]["memory"]
        assert sum(selects(budget, pod["metadata"]["labels"]) for budget in budgets) == 1
    assert "Secret" not in {each["kind"] for each in resources}


def test_who_may_reach_whom(resources):
    labels = {name: pod["metadata"]["labels"] for name, pod in pods(resources).items()}
    labels |= {"caller": {"taktline-client": "true"}, "stranger": {}}

    def allows(own, direction, peers, other, port):
        policies = [
            spec
            for spec in specs(resources, "NetworkPolicy")
            if selects(spec["podSelector"], own) and direction.title() in spec["policyTypes"]
        ]
        return not policies or any(
            port in [each["port"] for each in rule["ports"]]
            and any(selects(peer["podSelector"], other) for peer in rule[peers])
            for spec in policies
            for rule in spec.get(direction, ())
        )

    assert {
        (source, target)
        for target, port in (("front-end", 50051), ("worker", 50051), ("redis", 6379))
        for source in labels
        if allows(labels[source], "egress", "to", labels[target], port)
        and allows(labels[target], "ingress", "from", labels[source], port)
    } == {("caller", "front-end"), ("front-end", "redis"), ("worker", "redis")}


def test_redis_is_set_up_as_the_promise_needs(cluster):
    settings = str(DEPLOY / "kubernetes/base/valkey.conf")
    port = free_port()
    cluster.valkey(
        *("--appendonly", "no", "--appendfsync", "no", "--include", settings),
        *("--port", str(port), "--requirepass", "0f0f0f"),
    )
    cluster.url = f"redis://:0f0f0f@127.0.0.1:{port}"
    front_end, _ = cluster.front_end(), cluster.worker()
    with Client(front_end.ready().address) as client:
        assert client.solve(small(), Options(deadline=FAR)).outcome == "optimal"
    wait_for(lambda: front_end.metric("taktline_store_memory_ratio"), "the inspection")
    assert front_end.metric("taktline_store_unsafe_settings") == 0


def test_the_manual_has_every_setting():
    page = (ROOT / "docs/operations.md").read_text()
    flags = {each.opts[0] for name in ("serve", "worker") for each in app.commands[name].params}
    assert not [flag for flag in flags if not re.search(f"`{flag}[ `]", page)]
