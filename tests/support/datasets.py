"""Where the larger networks lie in the shared data, and what is published about them."""

import csv
import json

import pytest

NETWORKS = {
    "twitch": ("ENGB_edges.csv", "ENGB_target.csv", "views"),
    "enron": ("email-Enron.txt.gz", "synthetic-weights.csv", "weight"),
    "astro": ("ca-AstroPh.txt.gz", "synthetic-weights.csv", "weight"),
    "facebook": ("facebook_combined.txt.gz", "synthetic-weights.csv", "weight"),
    "air": ("reachability.txt", "reachability-meta.csv", "metro_pop"),
}


def network(data, name):
    edges, vertices, weight = NETWORKS[name]
    folder = data / "networks" / name
    return {"edges": folder / edges, "vertices": folder / vertices, "weight": weight}


def expected(data, name):
    return json.loads((data / "networks" / "expected.json").read_text())[name]


def check_paper_tables(data, ranking):
    """`ranking(measure, alpha)` gives rows. The paper's last digit is off by one in places."""
    with (data / "tuesday-lake" / "paper-tables.csv").open() as file:
        printed = list(csv.DictReader(file))
    checked = 0
    for row in printed:
        for alpha in ("0", "0.5", "1"):
            rows = ranking(row["measure"], float(alpha))
            (ours,) = [r for r in rows if list(r["vertices"]) == [row["u"], row["v"]]]
            figure = row[f"alpha_{alpha}"]
            digit = 10.0 ** -len(figure.partition(".")[2]) if "." in figure else 0
            assert ours["value"] == pytest.approx(float(figure), abs=1.5 * digit, rel=1e-12)
            checked += 1
        assert ours["weight"] == pytest.approx(float(row["weight"]), abs=1.5e-4)
        assert ours["rank"] == int(row["rank"])
    assert checked == 135
