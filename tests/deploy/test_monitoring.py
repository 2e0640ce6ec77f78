"""The rules, the dashboard and the autoscaler ask only for what a running stack reports."""

import json
import re
import subprocess

import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families

from tests.stacks import ROOT, tool

DEPLOY = ROOT / "deploy"
(GROUP,) = yaml.safe_load((DEPLOY / "monitoring/alerts.yaml").read_text())["groups"]
PANELS = json.loads((DEPLOY / "monitoring/grafana/dashboard.json").read_text())["panels"]
SCALER = yaml.safe_load((DEPLOY / "kubernetes/overlays/production/autoscaling.yaml").read_text())
QUERIES = [
    *(rule["expr"] for rule in GROUP["rules"]),
    *(each["expr"].replace("$__rate_interval", "1m") for p in PANELS for each in p["targets"]),
    *(trigger["metadata"]["query"] for trigger in SCALER["spec"]["triggers"]),
]
FUNCTIONS = {"absent", "avg", "max", "min", "sum", "rate", "increase", "min_over_time"}


@pytest.fixture(scope="module")
def families(stack):
    pages = [node.fetch("/metrics")[1] for node in (stack.front_end, stack.worker)]
    return [family for page in pages for family in text_string_to_metric_families(page)]


def missing_from(query, families):
    """The metrics, labels and label values of a query that no sample has."""
    samples = [sample for family in families for sample in family.samples]
    grouped = [name for names in re.findall(r"by \((.*?)\)", query) for name in names.split(", ")]
    bare = re.sub(r"by \(.*?\)|\[.*?\]|histogram_quantile", "", query)
    missing = []
    for name, selector in re.findall(r"([a-z_]\w*)(\{.*?\})?", bare):
        if name not in FUNCTIONS:
            series = [sample.labels for sample in samples if sample.name == name]
            missing += [name] * (not series)
            missing += [label for label in grouped if not any(label in each for each in series)]
            for label, values in re.findall(r'(\w+)=~?"(.*?)"', selector):
                missing += set(values.split("|")) - {each.get(label) for each in series}
    return missing


def test_every_metric_and_label_that_is_asked_for_is_there(families):
    assert {query: gaps for query in QUERIES if (gaps := missing_from(query, families))} == {}
    wrong = 'sum by (who) (taktline_jobs_total{outcome="best"}) + taktline_nothing'
    assert set(missing_from(wrong, families)) == {"who", "best", "taktline_nothing"}


def test_every_query_is_promql(tmp_path):
    rules = [{"record": f"query_{number}", "expr": each} for number, each in enumerate(QUERIES)]
    (tmp_path / "rules").write_text(json.dumps({"groups": [{"name": "all", "rules": rules}]}))
    assert subprocess.run([tool("promtool"), "check", "rules", tmp_path / "rules"]).returncode == 0


def test_every_alert_is_tested_and_every_alert_and_metric_is_documented(families):
    page = (ROOT / "docs/operations.md").read_text()
    tests = (DEPLOY / "monitoring/alerts.test.yaml").read_text()
    alerts = {rule["alert"] for rule in GROUP["rules"]}
    assert set(re.findall(r"alertname: (\w+)", tests)) == alerts
    assert set(re.findall(r"`(Taktline[A-Z]\w+)`", page)) == alerts
    names = {f.name + "_total" * (f.type == "counter") for f in families}
    ours = {name for name in names if name.startswith("taktline") and "_created" not in name}
    assert set(re.findall(r"`(taktline_\w+)`", page)) == ours
